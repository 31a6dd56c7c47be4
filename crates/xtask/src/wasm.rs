//! Compiling the app and the worker to wasm, with Trunk.

use std::ffi::OsStr;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::{env, iter};

use anyhow::{Context, Result};

use crate::process::{announce, command, output, run};
use crate::{system, tools};

/// Where Trunk leaves `index.html`, and each module with its JavaScript glue. See `Trunk.toml`.
pub const OUTPUT: &str = "target/trunk";

const TARGET: &str = "wasm32-unknown-unknown";
const DEBIAN_PACKAGES: &[&str] = &["rustc-web", "cargo-web", "rust-web-src", "lld-22"];
const DEBIAN_PROGRAMS: &str = "/usr/bin";
const DEBIAN_LINKER: &str = "wasm-ld-22";
/// On wasm a panic is a trap either way, so its message is dead weight.
const BARE_PANICS: &[&str] = &["-Zunstable-options", "-Cpanic=immediate-abort"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Dev,
    Shipped,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Compiler {
    /// The `rustc` on PATH, which has a standard library for wasm.
    Default,
    /// Debian's `rustc`, which builds that library from source.
    Debian,
}

pub fn build(profile: Profile) -> Result<()> {
    let compiler = ensure_compiler()?;
    let has_small_library =
        profile == Profile::Shipped && (compiler == Compiler::Debian || ensure_library_source());
    let trunk = tools::TRUNK.ensure()?;
    let wasm_bindgen = tools::ensure_wasm_bindgen()?;

    // Trunk finds wasm-bindgen, wasm-opt and cargo on PATH.
    let mut folders = vec![path::absolute("node_modules/.bin")?];
    folders.extend(wasm_bindgen.parent().map(Path::to_owned));
    if compiler == Compiler::Debian {
        folders.push(DEBIAN_PROGRAMS.into());
    }
    folders.extend(env::var_os("PATH").iter().flat_map(env::split_paths));
    let search_path = env::join_paths(folders)?;
    // A folder of its own, or two compilers would keep rebuilding each other's macros.
    let target_folder = path::absolute("target/wasm")?;

    let for_wasm = |program: &OsStr, arguments: &[&str]| -> Command {
        let mut command = Command::new(program);
        command.args(arguments).env("PATH", &search_path).env("CARGO_TARGET_DIR", &target_folder);
        // Trunk rejects every value of this variable but `true` and `false`.
        if env::var_os("NO_COLOR").is_some() {
            command.env("NO_COLOR", "true");
        }
        if compiler == Compiler::Debian {
            command.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", DEBIAN_LINKER);
        }
        if compiler == Compiler::Debian || has_small_library {
            command.env("RUSTC_BOOTSTRAP", "1").env("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort");
        }
        if has_small_library {
            command
                .env("CARGO_UNSTABLE_BUILD_STD_FEATURES", "optimize_for_size")
                .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS", BARE_PANICS.join(" "));
        }
        command
    };

    announce("compiling the app and the worker to wasm");
    // Offline, Trunk downloads no tools of its own, and no crates either. Naming the target also
    // fetches what the standard library is built from.
    run(&mut for_wasm("cargo".as_ref(), &["fetch", "--target", TARGET]))?;
    let profile_flags: &[&str] = match profile {
        Profile::Dev => &["--cargo-profile", "wasm-dev"],
        Profile::Shipped => &["--cargo-profile", "wasm", "--release"],
    };
    // After a compile error, a backtrace of Trunk would only bury the message.
    run(for_wasm(trunk.as_ref(), &["build", "--offline"])
        .args(profile_flags)
        .env("RUST_LIB_BACKTRACE", "0"))
}

fn ensure_compiler() -> Result<Compiler> {
    if default_compiler_targets_wasm() {
        return Ok(Compiler::Default);
    }
    if debian_compiler_is_installed() {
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

/// Whether the default compiler can build the standard library for size, which takes an eighth off
/// the download. Where it cannot, the ready-made library serves.
fn ensure_library_source() -> bool {
    let mut probe = command("rustc", &["--print", "sysroot"]);
    let Some(sysroot) = output(probe.args(BARE_PANICS).env("RUSTC_BOOTSTRAP", "1")) else {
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

fn debian_compiler_is_installed() -> bool {
    let programs =
        ["rustc", "cargo", DEBIAN_LINKER].map(|name| Path::new(DEBIAN_PROGRAMS).join(name));
    let library_source = PathBuf::from("/usr/lib/rustlib/src/rust/library");
    iter::once(library_source).chain(programs).all(|path| path.exists())
}
