//! Bundling TypeScript and CSS, with esbuild.

use std::path::Path;

use anyhow::Result;

use crate::process::{node_tool, run};
use crate::wasm;

/// Bundles `entry` and all it imports into `output`.
pub fn bundle(entry: &str, output: &Path, flags: &[&str]) -> Result<()> {
    run(node_tool("esbuild", &[entry, "--bundle", "--minify", "--log-level=warning"])
        .arg("--target=es2022,chrome111,firefox115,safari16.4")
        .arg("--alias:pslice-bridge=./www/src/bridge.ts")
        .arg(format!("--alias:pslice-wasm=./{}", wasm::OUTPUT))
        .args(["--loader:.woff2=file", "--loader:.svg=file", "--asset-names=[name]"])
        .args(flags)
        .arg(format!("--outfile={}", output.display())))
}

/// Bundles a classic script. Unlike a module, one loads from another origin without CORS headers.
pub fn script(entry: &str, output: &Path, flags: &[&str]) -> Result<()> {
    // wasm-bindgen's glue reads its own address only when it is handed no module, and we always
    // hand it one.
    let classic = [
        "--format=iife",
        "--define:import.meta.url=undefined",
        // The glue names the bridge once for each function that it imports.
        "--log-override:duplicate-object-key=silent",
    ];
    bundle(entry, output, &[&classic, flags].concat())
}
