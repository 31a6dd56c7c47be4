//! Finding a Rust compiler that targets wasm, or installing one.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{announce, command, output, run};
use crate::system;
use crate::wasm::Profile;

pub const TARGET: &str = "wasm32-unknown-unknown";

const DEBIAN_PACKAGES: &[&str] = &["rustc-web", "cargo-web", "rust-web-src", "lld-22"];
const DEBIAN_CARGO: &str = "/usr/bin/cargo";
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";
const DEBIAN_LINKER: &str = "/usr/bin/wasm-ld-22";
const DEBIAN_LIBRARY_SOURCE: &str = "/usr/lib/rustlib/src/rust/library";

/// Makes a panic a bare trap, so that no panic's message is in the download.
const BARE_PANICS: &str = "-Zunstable-options -Cpanic=immediate-abort";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Compiler {
    /// The `rustc` on PATH, which has a standard library for wasm.
    Default,
    /// Debian's `rustc`, which builds that library from source.
    Debian,
}

/// A `cargo` command that can build for [`TARGET`].
pub fn cargo_for_wasm(profile: Profile) -> Result<Command> {
    let is_debian = ensure_compiler()? == Compiler::Debian;
    let has_small_library = profile == Profile::Shipped && (is_debian || ensure_library_source());

    let mut cargo = command(if is_debian { DEBIAN_CARGO } else { "cargo" }, &[]);
    if is_debian {
        cargo
            .env("RUSTC", DEBIAN_RUSTC)
            .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", DEBIAN_LINKER);
    }
    if is_debian || has_small_library {
        cargo.env("RUSTC_BOOTSTRAP", "1").env("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort");
    }
    if has_small_library {
        cargo
            .env("CARGO_UNSTABLE_BUILD_STD_FEATURES", "optimize_for_size")
            .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS", BARE_PANICS);
    }
    Ok(cargo)
}

fn ensure_compiler() -> Result<Compiler> {
    if default_compiler_targets_wasm() {
        return Ok(Compiler::Default);
    }
    let debian_files = [DEBIAN_CARGO, DEBIAN_RUSTC, DEBIAN_LINKER, DEBIAN_LIBRARY_SOURCE];
    if debian_files.iter().all(|path| Path::new(path).exists()) {
        return Ok(Compiler::Debian);
    }
    if which::which("rustup").is_ok() {
        announce(&format!("installing Rust's {TARGET} target with rustup"));
        let added = run(&mut command("rustup", &["target", "add", TARGET]));
        if added.is_ok() && default_compiler_targets_wasm() {
            return Ok(Compiler::Default);
        }
        announce("rustup cannot provide the target, so Debian's compiler will build the wasm");
    }
    system::install_debian_packages(DEBIAN_PACKAGES).with_context(|| {
        format!("no compiler for wasm: it takes `rustup target add {TARGET}`, or Debian's packages")
    })?;
    Ok(Compiler::Debian)
}

/// Whether the default compiler has the standard library's source. Building that for size takes an
/// eighth off the download. Without the source, the ready-made library serves.
fn ensure_library_source() -> bool {
    let Some(sysroot) = output(&mut command("rustc", &["--print", "sysroot"])) else {
        return false;
    };
    let source = Path::new(&sysroot).join("lib/rustlib/src/rust/library");
    if !source.is_dir() && which::which("rustup").is_ok() {
        announce("installing the standard library's source with rustup");
        if run(&mut command("rustup", &["component", "add", "rust-src"])).is_err() {
            announce("rustup cannot provide it, so the wasm will be somewhat larger");
        }
    }
    source.is_dir()
}

fn default_compiler_targets_wasm() -> bool {
    output(&mut command("rustc", &["--print", "target-libdir", "--target", TARGET]))
        .is_some_and(|folder| Path::new(&folder).is_dir())
}
