//! Tools that need no special rights: those built by Cargo, and the npm packages.

use std::env::{self, consts::EXE_SUFFIX};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::files;
use crate::process::{announce, command, output, run};

/// A program from crates.io, at one exact version.
pub struct CargoTool<'a> {
    package: &'a str,
    binary: &'a str,
    version: &'a str,
    install_flags: &'a [&'a str],
}

pub const TRUNK: CargoTool = CargoTool {
    package: "trunk",
    binary: "trunk",
    version: "0.21.14",
    install_flags: &["--locked", "--no-default-features"],
};

/// The site generator in whose output the tests embed the playground.
pub const MDBOOK: CargoTool = CargoTool {
    package: "mdbook",
    binary: "mdbook",
    version: "0.5.4",
    install_flags: &["--locked", "--no-default-features"],
};

impl CargoTool<'_> {
    /// The program's path: in our cache, or on PATH if that one has the right version.
    pub fn ensure(&self) -> Result<PathBuf> {
        let Self { package, binary, version, install_flags } = self;
        // Outside the checkout, so that a fresh clone does not build the tools again.
        let root = user_cache()?.join("pslice").join("tools");
        let cached = root.join("bin").join(format!("{binary}{EXE_SUFFIX}"));

        let candidates = [Some(cached.clone()), which::which(binary).ok()];
        let installed = candidates.into_iter().flatten().find(|path| {
            output(&mut command(path, &["--version"])).is_some_and(|said| says(&said, version))
        });
        if let Some(path) = installed {
            return Ok(path);
        }

        announce(&format!("installing {package} {version} into {}", root.display()));
        // Unoptimised, the tools build several times sooner and still run fast enough.
        run(command("cargo", &["install", package, "--version", version, "--bin", binary])
            .args(["--debug", "--force"])
            .args(*install_flags)
            .arg("--root")
            .arg(&root))?;
        Ok(cached)
    }
}

/// The wasm-bindgen command, which must have exactly the version of the library.
pub fn ensure_wasm_bindgen() -> Result<PathBuf> {
    let lock_file = files::read_text("Cargo.lock")?;
    let version =
        locked_version(&lock_file, "wasm-bindgen").context("Cargo.lock lacks wasm-bindgen")?;
    // Not `--locked`: its lock file can name versions that a registry no longer serves.
    CargoTool { package: "wasm-bindgen-cli", binary: "wasm-bindgen", version, install_flags: &[] }
        .ensure()
}

pub fn ensure_npm_packages() -> Result<()> {
    const INSTALLED_LOCK_FILE: &str = "node_modules/.installed-lock.json";
    let wanted = files::read("package-lock.json")?;
    if files::read(INSTALLED_LOCK_FILE).is_ok_and(|installed| installed == wanted) {
        return Ok(());
    }
    ensure!(which::which("npm").is_ok(), "npm is not on PATH: install Node.js 20.19 or later");
    announce("installing the npm packages into node_modules");
    run(&mut command("npm", &["ci", "--include=dev", "--ignore-scripts"]))?;
    files::write(INSTALLED_LOCK_FILE, wanted)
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

/// Whether the output of `--version` names this version.
fn says(version_output: &str, version: &str) -> bool {
    version_output.split_whitespace().any(|word| word.trim_start_matches('v') == version)
}

fn locked_version<'a>(lock_file: &'a str, package: &str) -> Option<&'a str> {
    let name_line = format!("name = \"{package}\"");
    let version_line = lock_file.lines().skip_while(|line| *line != name_line).nth(1)?;
    version_line.strip_prefix("version = \"")?.strip_suffix('"')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_package_is_not_confused_with_one_of_a_longer_name() {
        let lock_file = "[[package]]\nname = \"wasm-bindgen-futures\"\nversion = \"0.4.1\"\n\n\
                         [[package]]\nname = \"wasm-bindgen\"\nversion = \"0.2.9\"\n";
        assert_eq!(locked_version(lock_file, "wasm-bindgen"), Some("0.2.9"));
        assert_eq!(locked_version(lock_file, "wasm"), None);
    }

    #[test]
    fn versions_match_whole() {
        assert!(says("mdbook v0.5.4", "0.5.4"));
        assert!(says("wasm-bindgen 0.2.13 (1a2b3c)", "0.2.13"));
        assert!(!says("wasm-bindgen 0.2.130", "0.2.13"));
    }
}
