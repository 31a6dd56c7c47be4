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
            command
                .env("RUSTC_BOOTSTRAP", "1")
                .env("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort")
                .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", DEBIAN_LINKER);
        }
        if compiler == Compiler::Debian && profile == Profile::Shipped {
            // A library built from source can be built small. A panic is a trap either way.
            command.env("CARGO_UNSTABLE_BUILD_STD_FEATURES", "optimize_for_size").env(
                "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS",
                "-Zunstable-options -Cpanic=immediate-abort",
            );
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
