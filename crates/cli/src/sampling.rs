//! The flags of `factor` and `sample`.

use clap::Args;
use pslice_core::Settings;
use pslice_core::factor::FactorOptions;
use pslice_core::sample::{DEFAULT_SAMPLES, DEFAULT_SEED, MAX_SAMPLES, SampleOptions};

use crate::arguments::Inputs;

#[derive(Args)]
pub struct Factoring {
    /// Write out the loops of a fixed count first, for finer factors
    #[arg(long)]
    unroll: bool,
    /// Give the density of the trace with this value at this address; may be repeated
    #[arg(long, value_name = "ADDRESS=VALUE", value_parser = entry)]
    trace: Vec<(String, String)>,
    /// Give the density of a trace drawn with this seed, after the changes of --trace
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    #[command(flatten)]
    inputs: Inputs,
}

#[derive(Args)]
pub struct Sampling {
    /// How many samples to take, over all chains
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SAMPLES, value_parser = clap::value_parser!(u64).range(1..=MAX_SAMPLES))]
    samples: u64,
    /// The same seed gives the same samples
    #[arg(long, value_name = "S", default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// Sample the whole program, without slicing first
    #[arg(long)]
    no_slice: bool,
    /// Compute every factor at each move; the samples are the same
    #[arg(long)]
    no_factor: bool,
    #[command(flatten)]
    inputs: Inputs,
}

/// Parses `ADDRESS=VALUE`. An address in quotes may hold a `=` of its own.
fn entry(text: &str) -> Result<(String, String), String> {
    let after_quotes = text.starts_with('"').then(|| text.find("\"=")).flatten().map(|at| at + 1);
    let at = after_quotes.or(text.find('=')).ok_or("write ADDRESS=VALUE, as in mu=0.5")?;
    Ok((text[..at].to_owned(), text[at + 1..].to_owned()))
}

impl Factoring {
    pub fn settings(&self) -> Settings {
        self.inputs.settings()
    }

    pub fn options(&self) -> FactorOptions {
        FactorOptions {
            unroll: self.unroll,
            trace: self.trace.iter().cloned().collect(),
            seed: self.seed,
        }
    }
}

impl Sampling {
    pub fn settings(&self) -> Settings {
        Settings { no_slice: self.no_slice, ..self.inputs.settings() }
    }

    pub fn options(&self) -> SampleOptions {
        SampleOptions { samples: self.samples, seed: self.seed, no_factor: self.no_factor }
    }
}
