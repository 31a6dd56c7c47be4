//! Bundling TypeScript and CSS, with esbuild.

use std::path::Path;

use anyhow::Result;
use serde_json::Value;

use crate::process::{node_tool, run};
use crate::{files, wasm};

/// Bundles `entry` and all it imports into `output`.
pub fn bundle(entry: &str, output: &Path, flags: &[&str]) -> Result<()> {
    run(node_tool("esbuild", &[entry, "--bundle", "--minify", "--log-level=warning"])
        .arg(format!("--target=es2022,{}", oldest_browsers()?))
        .arg("--alias:pslice-bridge=./www/src/bridge.ts")
        .arg(format!("--alias:pslice-wasm=./{}", wasm::OUTPUT))
        .args(["--loader:.woff2=file", "--loader:.svg=file", "--asset-names=[name]"])
        .args(flags)
        .arg(format!("--outfile={}", output.display())))
}

/// The `browserslist` of `package.json`, as esbuild spells it: `chrome111,safari16.4`.
fn oldest_browsers() -> Result<String> {
    let mut manifest: Value = serde_json::from_slice(&files::read("package.json")?)?;
    let browsers: Vec<String> = serde_json::from_value(manifest["browserslist"].take())?;
    Ok(browsers.join(",").replace(" >= ", ""))
}

/// Bundles a classic script. Unlike a module, one loads from another origin without CORS headers.
pub fn script(entry: &str, output: &Path, flags: &[&str]) -> Result<()> {
    let classic = [
        "--format=iife",
        // The glue names the bridge once for each function that it imports.
        "--log-override:duplicate-object-key=silent",
    ];
    bundle(entry, output, &[&classic, flags].concat())
}
