//! Runs the other tools, from where `cargo xtask bench` puts them.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;

use crate::timing::Timed;

pub const FOLDER: &str = "target/bench";

pub fn python(arguments: &[&str]) -> Result<Timed> {
    report(
        Command::new(format!("{FOLDER}/python/bin/python"))
            .arg("bench/peers/peers.py")
            .args(arguments),
    )
}

pub fn webppl(program: &str) -> Result<Timed> {
    node(&["webppl", &format!("{FOLDER}/node/node_modules/webppl"), program])
}

pub fn our_package(program: &str) -> Result<Timed> {
    node(&["pslice", "target/site/npm/api/node.js", program])
}

fn node(arguments: &[&str]) -> Result<Timed> {
    report(Command::new("node").arg(format!("{FOLDER}/node.mjs")).args(arguments))
}

/// The JSON on the last line that a command prints.
pub fn report<T: DeserializeOwned>(command: &mut Command) -> Result<T> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(serde_json::from_str(String::from_utf8(output.stdout)?.lines().last().unwrap_or_default())?)
}
