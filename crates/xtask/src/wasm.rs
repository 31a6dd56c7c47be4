//! Building the app and the worker: Cargo compiles them to wasm, wasm-bindgen writes their
//! JavaScript glue, and for the shipped site wasm-opt shrinks them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, panic, thread};

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

use crate::process::{announce, command, node_tool, run};
use crate::{compiler, files};

/// Holds `NAME_bg.wasm` and its glue `NAME.js`, for each module.
pub const OUTPUT: &str = "target/site/wasm";

/// A target folder of its own, or two compilers would keep rebuilding each other's macros.
const TARGET_FOLDER: &str = "target/wasm";

/// The binaries of `crates/web`, each with its level of optimisation in wasm-opt.
pub const MODULES: [(&str, &str); 2] = [("app", "-Oz"), ("worker", "-Os")];

/// Flags of wasm-opt that help gzip: similar functions stay whole, and their names sort together.
const COMPRESSIBLE: &[&str] =
    &["--one-caller-inline-max-function-size", "0", "--reorder-functions-by-name"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Dev,
    Shipped,
}

impl Profile {
    /// The profile's name in `Cargo.toml`.
    fn name(self) -> &'static str {
        match self {
            Profile::Dev => "wasm-dev",
            Profile::Shipped => "wasm",
        }
    }
}

pub fn build(profile: Profile) -> Result<()> {
    let mut cargo = cargo("build", profile)?;
    announce("compiling the app and the worker to wasm");
    run(cargo.arg("--bins"))?;

    thread::scope(|scope| {
        let jobs = MODULES.map(|(name, level)| scope.spawn(move || finish(name, level, profile)));
        jobs.into_iter()
            .try_for_each(|job| job.join().unwrap_or_else(|fault| panic::resume_unwind(fault)))
    })
}

/// Runs the reproducer for `crates/web/src/allocator.rs`, which traps if the workaround fails.
pub fn test_allocator() -> Result<()> {
    const SCRIPT: &str = "const module = new WebAssembly.Module(fs.readFileSync(process.argv[1]));
        new WebAssembly.Instance(module).exports.run();";
    let profile = Profile::Shipped;
    run(cargo("rustc", profile)?.args(["--example", "zeroed", "--", "-Copt-level=2"]))?;
    run(&mut command("node", &["--eval", SCRIPT, &compiled("examples/zeroed", profile)]))
}

/// A Cargo command on `crates/web`, for wasm.
fn cargo(subcommand: &str, profile: Profile) -> Result<Command> {
    let mut cargo = compiler::cargo_for_wasm(profile)?;
    cargo.args([subcommand, "--package", "pslice-web", "--profile", profile.name()]);
    cargo.args(["--target", compiler::TARGET, "--target-dir", TARGET_FOLDER]);
    Ok(cargo)
}

/// The path at which Cargo leaves a module.
fn compiled(name: &str, profile: Profile) -> String {
    format!("{TARGET_FOLDER}/{}/{}/{name}.wasm", compiler::TARGET, profile.name())
}

/// The path of a finished module.
pub fn module(name: &str) -> PathBuf {
    Path::new(OUTPUT).join(format!("{name}_bg.wasm"))
}

/// Runs wasm-bindgen and wasm-opt on a module, unless Cargo has left it as it was.
fn finish(name: &str, level: &str, profile: Profile) -> Result<()> {
    let compiled = compiled(name, profile);
    let flags = [&[level], COMPRESSIBLE].concat();
    let receipt = format!("{compiled} {:?} {flags:?}", fs::metadata(&compiled)?.modified()?);
    files::once(format!("{OUTPUT}/{name}.receipt"), receipt, || {
        announce(&format!("finishing {name}.wasm"));
        Bindgen::new()
            .input_path(&compiled)
            .web(true)?
            // Names are most of an unoptimised module. wasm-opt sorts by them, and then drops them.
            .demangle(profile == Profile::Shipped)
            .remove_name_section(profile == Profile::Dev)
            .generate(OUTPUT)
            .with_context(|| format!("wasm-bindgen failed on {compiled}"))?;
        if profile == Profile::Dev {
            return Ok(());
        }
        run(node_tool("wasm-opt", &flags).arg(module(name)).arg("--output").arg(module(name)))
    })
}
