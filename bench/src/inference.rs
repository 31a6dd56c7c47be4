//! Our answers and times beside those of the specialist tools.

use std::collections::BTreeMap;
use std::fs::read_to_string;

use anyhow::{Result, ensure};
use pslice_core::Settings;
use serde::Deserialize;

use crate::peers;
use crate::table::{Table, ratio, time};
use crate::timing::{Timed, agree, best, run};

fn workload(name: &str, extension: &str) -> String {
    format!("bench/workloads/{name}.{extension}")
}

fn ours(path: &str, settings: &Settings) -> Result<Timed> {
    best(|| run(&read_to_string(path)?, settings))
}

pub fn chains(filter: &str) -> Result<()> {
    let mut table = Table::new("chains", &["Storm, exact", "pslice, exact", "faster by"], filter);
    for name in ["ruin", "race", "grid"] {
        table.row(name, || {
            let storm = peers::python(&["storm", &workload(name, "pm")])?;
            let ours = ours(&workload(name, "pslice"), &Settings::default())?;
            ensure!(ours.answer.get("true") == storm.answer.get("true"), "the fractions differ");
            Ok(vec![time(storm.seconds), time(ours.seconds), ratio(storm.seconds, ours.seconds)])
        })?;
    }
    Ok(())
}

pub fn enumeration(filter: &str) -> Result<()> {
    let mut table = Table::new("wasm", &["WebPPL, floats", "pslice, exact", "faster by"], filter);
    for name in ["dice", "hidden-markov"] {
        table.row(name, || {
            let webppl = peers::webppl(&workload(name, "wppl"))?;
            let ours = peers::our_package(&workload(name, "pslice"))?;
            agree(&ours.answer, &webppl.answer, 1e-9)?;
            Ok(vec![time(webppl.seconds), time(ours.seconds), ratio(webppl.seconds, ours.seconds)])
        })?;
    }
    Ok(())
}

#[derive(Deserialize)]
struct Query {
    network: String,
    query: String,
    evidence: BTreeMap<String, String>,
}

pub fn networks(filter: &str) -> Result<()> {
    let heading = ["pyAgrum", "pslice, floats", "faster by", "pslice, exact", "exact ÷ floats"];
    let mut table = Table::new("networks", &heading, filter);
    let queries: Vec<Query> = serde_json::from_str(&read_to_string(workload("queries", "json"))?)?;
    for Query { network, query, evidence } in queries {
        table.row(&network, || {
            let path = format!("{}/{network}.bif", peers::FOLDER);
            let observed = serde_json::to_string(&evidence)?;
            let peer = peers::python(&["pyagrum", &network, &path, &query, &observed])?;
            let settings = Settings { query: vec![query], evidence, ..Settings::default() };
            let exact = ours(&path, &settings)?;
            let floats = ours(&path, &Settings { float: true, ..settings })?;
            agree(&exact.answer, &peer.answer, 1e-6)?;
            agree(&floats.answer, &exact.answer, 1e-11)?;
            Ok(vec![
                time(peer.seconds),
                time(floats.seconds),
                ratio(peer.seconds, floats.seconds),
                time(exact.seconds),
                ratio(exact.seconds, floats.seconds),
            ])
        })?;
    }
    Ok(())
}
