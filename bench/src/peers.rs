//! Runs the other tools, from where `cargo xtask bench` puts them.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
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

/// Times a WebPPL program whose answer is a list of chains of samples.
pub fn webppl_chains(program: &str) -> Result<Timed<Vec<Vec<f64>>>> {
    node(&["webppl-chains", &format!("{FOLDER}/node/node_modules/webppl"), program])
}

#[derive(Deserialize)]
pub struct Estimate {
    pub mean: f64,
    pub variance: f64,
    pub ess: f64,
}

pub fn our_estimate(program: &str, samples: u64) -> Result<Timed<Estimate>> {
    node(&["pslice-sample", "target/site/npm/api/node.js", program, &samples.to_string()])
}

fn node<T: DeserializeOwned>(arguments: &[&str]) -> Result<T> {
    report(Command::new("node").arg(format!("{FOLDER}/node.mjs")).args(arguments))
}

/// Runs a command, and parses the last line that it prints as JSON.
pub fn report<T: DeserializeOwned>(command: &mut Command) -> Result<T> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(serde_json::from_str(String::from_utf8(output.stdout)?.lines().last().unwrap_or_default())?)
}
