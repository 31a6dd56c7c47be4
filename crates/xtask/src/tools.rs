//! Tools that need no special rights: mdBook, the npm packages and the Rust linters.

use std::env::{self, consts::EXE_SUFFIX};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::files;
use crate::process::{announce, command, output, run};

const MDBOOK_VERSION: &str = "0.5.4";

/// The path of mdBook, the site generator in whose output the tests embed the playground.
pub fn ensure_mdbook() -> Result<PathBuf> {
    // Outside the checkout, so that a fresh clone does not build it again.
    let root = user_cache()?.join("pslice").join("tools");
    let cached = root.join("bin").join(format!("mdbook{EXE_SUFFIX}"));

    let candidates = [Some(cached.clone()), which::which("mdbook").ok()];
    let installed = candidates.into_iter().flatten().find(|path| {
        output(&mut command(path, &["--version"])) == Some(format!("mdbook v{MDBOOK_VERSION}"))
    });
    if let Some(path) = installed {
        return Ok(path);
    }

    announce(&format!("installing mdbook {MDBOOK_VERSION} into {}", root.display()));
    // Unoptimised, it builds several times sooner and still runs fast enough.
    run(command("cargo", &["install", "mdbook", "--version", MDBOOK_VERSION, "--bin", "mdbook"])
        .args(["--debug", "--force", "--locked", "--no-default-features", "--root"])
        .arg(&root))?;
    Ok(cached)
}

pub fn ensure_npm_packages() -> Result<()> {
    files::once("node_modules/.installed-lock.json", files::read("package-lock.json")?, || {
        ensure!(which::which("npm").is_ok(), "npm is not on PATH: install Node.js 20.19 or later");
        announce("installing the npm packages into node_modules");
        run(&mut command("npm", &["ci", "--include=dev", "--ignore-scripts"]))
    })
}

/// rustfmt and clippy, which rustup's minimal profile leaves out.
pub fn ensure_rust_linters() -> Result<()> {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if output(&mut command("cargo", &[subcommand, "--version"])).is_none() {
            announce(&format!("installing {component} with rustup"));
            run(&mut command("rustup", &["component", "add", component]))?;
        }
    }
    Ok(())
}

fn user_cache() -> Result<PathBuf> {
    env::var_os("XDG_CACHE_HOME")
        .filter(|path| !path.is_empty())
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".cache")))
        .context("there is no home folder to keep tools in: set XDG_CACHE_HOME")
}
