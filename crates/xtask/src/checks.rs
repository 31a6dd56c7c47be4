//! `cargo xtask test`: every check, the quick ones first.

use anyhow::Result;

use crate::process::{announce, command, node_tool, run};
use crate::wasm::{self, Profile};
use crate::{package, site, system, tools};

/// A page, a worker and Node each have their own globals, so each has its own configuration.
const TYPESCRIPT_PROJECTS: &[&str] = &["www", "www/src/worker", "www/package"];

pub fn run_all() -> Result<()> {
    // Whatever needs the user's help should say so before the long steps.
    let chromium = system::ensure_chromium()?;
    let other_browsers = system::ensure_other_browsers()?;
    tools::ensure_rust_linters()?;
    tools::ensure_npm_packages()?;

    announce("checking the Rust");
    run(&mut command("cargo", &["fmt", "--all", "--check"]))?;
    run(command("cargo", &["clippy", "--workspace", "--all-targets"])
        .args(["--", "-D", "warnings"]))?;

    announce("checking the TypeScript");
    run(&mut node_tool("prettier", &["--check", "**/*.ts"]))?;
    run(&mut node_tool("eslint", &["--max-warnings=0", "."]))?;
    for project in TYPESCRIPT_PROJECTS {
        run(&mut node_tool("tsc", &["--strict", "--noEmit", "--project", project]))?;
    }

    announce("running the Rust tests");
    run(&mut command("cargo", &["test", "--workspace"]))?;

    site::build(Profile::Shipped)?;
    wasm::test_allocator()?;
    package::pack()?;
    let mdbook = tools::ensure_mdbook()?;

    announce("running the browser tests");
    run(node_tool("playwright", &["test"])
        .env("PSLICE_CHROMIUM", chromium)
        .envs(other_browsers)
        .env("PSLICE_MDBOOK", mdbook))?;
    announce("all checks passed");
    Ok(())
}
