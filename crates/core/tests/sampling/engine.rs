//! Short ways to ask for factors and samples, and the programs that the tests share.

use pslice_cfg::{CallLowering, Cfg, Flat, Icfg};
use pslice_core::factor::{FactorOptions, Factors};
use pslice_core::sample::{Sample, SampleOptions};
use pslice_core::{Analysis, Fault, Settings};
use pslice_eval::Machine;

use crate::support::{analyse, files, in_repository};

pub fn case(name: &str) -> String {
    std::fs::read_to_string(in_repository(&format!("tests/cases/{name}.pslice"))).unwrap()
}

pub fn addressed_cases() -> impl Iterator<Item = String> {
    files("tests/cases/addresses", "pslice").into_iter().map(|(_, source)| source)
}

pub fn graph(source: &str) -> (Cfg, Machine) {
    let program = pslice_syntax::parse(source).unwrap();
    let cfg = if program.procedures().next().is_some() {
        let icfg = Icfg::new(&program).unwrap();
        Flat::new(&program, &icfg, None, CallLowering::best(&icfg)).cfg
    } else {
        Cfg::new(&program.body.statements, &program.variables, None).unwrap()
    };
    let machine = Machine::new(&cfg, &[]).unwrap();
    (cfg, machine)
}

pub fn factor_with(source: &str, options: FactorOptions) -> Factors {
    analyse(source, |analysis| analysis.factor(&options).unwrap())
}

pub fn factor(source: &str) -> Factors {
    factor_with(source, FactorOptions::default())
}

pub fn unrolled(source: &str) -> Factors {
    factor_with(source, FactorOptions { unroll: true, ..FactorOptions::default() })
}

/// The trace is written `x=1 y=2`.
pub fn on_trace(source: &str, trace: &str) -> Factors {
    let entries = trace.split(' ').filter_map(|entry| entry.split_once('='));
    let trace = entries.map(|(address, value)| (address.into(), value.into())).collect();
    factor_with(source, FactorOptions { trace, ..FactorOptions::default() })
}

/// Each factor's addresses, without their quotes: `F P0; F P0 D0`.
pub fn scopes(factors: &Factors) -> String {
    let each: Vec<_> = factors.factors.iter().map(|factor| factor.addresses.join(" ")).collect();
    each.join("; ").replace('"', "")
}

pub fn try_sample(source: &str, samples: u64, no_slice: bool) -> Result<Sample, Fault> {
    let settings = Settings { no_slice, ..Settings::default() };
    Analysis::new(source, &settings)?.sample(&SampleOptions { samples, ..SampleOptions::default() })
}

pub fn sample(source: &str, samples: u64) -> Sample {
    try_sample(source, samples, false).unwrap_or_else(|fault| panic!("{fault:?} in\n{source}"))
}
