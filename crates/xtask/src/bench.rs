//! `cargo xtask bench`: installs the peers, and has the program in `bench/` time them and us.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::process::{announce, command, run};
use crate::wasm::Profile;
use crate::{bundle, files, package, site, system};

const FOLDER: &str = "target/bench";
const PYTHON_PEERS: &[&str] = &["stormpy==2.0.0", "pyagrum==3.3.1"];
/// Only its files of networks are used.
const PGMPY: &str = "pgmpy==1.1.2";
const WEBPPL: &str = "webppl@0.9.15";
const WASM_ROWS: &[&str] =
    &["wasm/dice", "wasm/hidden-markov", "webppl/prior", "webppl/drift", "webppl/incremental"];

pub fn run_matching(filter: &str) -> Result<()> {
    once("python", &[PYTHON_PEERS, &[PGMPY]].concat(), |folder| {
        ensure!(which::which("python3").is_ok(), "python3 is not on PATH");
        run(&mut command("python3", &["-m", "venv", folder]))?;
        let pip = || command(format!("{folder}/bin/python"), &["-m", "pip", "install", "--quiet"]);
        run(pip().args(PYTHON_PEERS))?;
        run(pip().args(["--no-deps", PGMPY]))
    })?;
    let (measures_wasm, measures_page) =
        (WASM_ROWS.iter().any(|row| row.contains(filter)), "page".contains(filter));
    if measures_wasm || measures_page {
        site::build(Profile::Shipped)?;
    }
    if measures_page {
        let chromium = system::ensure_chromium()?;
        let script = format!("{FOLDER}/page.mjs");
        bundle::bundle(
            "bench/page.ts",
            Path::new(&script),
            &["--format=esm", "--platform=node", "--packages=external"],
        )?;
        run(command("node", &[&script]).env("PSLICE_CHROMIUM", chromium))?;
    }
    if measures_wasm {
        once("node", &[WEBPPL], |folder| {
            run(&mut command("npm", &["install", "--ignore-scripts", "--prefix", folder, WEBPPL]))
        })?;
        let script = Path::new(FOLDER).join("node.mjs");
        bundle::bundle("bench/peers/node.ts", &script, &["--format=esm", "--platform=node"])?;
        package::pack()?;
    }
    run(&mut command("cargo", &["run", "--release", "--package", "pslice-bench", "--", filter]))
}

/// Installs `packages` into a folder of their own, unless they are there.
fn once(name: &str, packages: &[&str], install: impl FnOnce(&str) -> Result<()>) -> Result<()> {
    let (folder, wanted) = (format!("{FOLDER}/{name}"), packages.join(" "));
    files::once(format!("{folder}/installed.txt"), &wanted, || {
        announce(&format!("installing {wanted} into {folder}"));
        files::reset_folder(Path::new(&folder))?;
        install(&folder)
    })
}
