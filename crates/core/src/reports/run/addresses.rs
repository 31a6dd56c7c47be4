//! Checks that no run reaches an address twice, which is a failure.

use pslice_cfg::{Cfg, NodeId, NodeSet, Restriction};
use pslice_eval::Budget;
use pslice_eval::addresses::{Repeat, doubtful_sites, find_repeat};
use pslice_slice::Proofs;

use crate::Fault;
use crate::program::LoadedProgram;

/// The most steps for each search for an address that is reached twice.
const ADDRESS_STEPS: u64 = 10_000_000;

/// Fails if a run reaches an address twice. Returns the statements for which the search could not
/// decide that.
pub(crate) fn check_addresses(program: &LoadedProgram) -> Result<Vec<NodeId>, Fault> {
    let has_address =
        |(cfg, node): (&Cfg, NodeId)| matches!(cfg[node].kind.sampled(), Some((_, Some(_))));
    if !program.source_nodes().any(has_address) {
        return Ok(Vec::new());
    }
    let (cfg, allowance) = (program.cfg(), || Budget::new(ADDRESS_STEPS));
    let sites = doubtful_sites(cfg, &mut allowance());
    if sites.is_empty() {
        return Ok(Vec::new());
    }
    let (dependences, mut machine) = (program.dependences(), program.machine()?);
    let mut deciding = Vec::new();
    for site in sites.iter() {
        let mut read = Vec::new();
        if let Some((_, Some(address))) = cfg[site].kind.sampled() {
            address.each_variable(&mut |variable, _| read.push(variable));
        }
        let setters = cfg.data_dependence().definitions(site).into_iter();
        deciding.extend(
            setters.filter(|(variable, _)| read.contains(variable)).map(|(_, setter)| setter),
        );
        deciding.extend(dependences.control.deciders(site));
    }
    let mut search = |also: &NodeSet| {
        let needed = dependences.least_weak_slice_set(also.iter().chain(deciding.clone()));
        let restriction = Restriction::new(cfg, &needed.union(&sites));
        find_repeat(&restriction, &sites, &needed, &mut machine, &mut allowance())
    };
    // A repeat that the addresses alone allow may be out of every run's reach, because of an
    // observe or an endless loop.
    let found = match search(&NodeSet::default()) {
        Repeat::Found(repeat) => {
            match program.proved_loops(Proofs::Decisive).essential(&dependences) {
                guards if guards.is_empty() => Repeat::Found(repeat),
                guards => search(&guards),
            }
        }
        found => found,
    };
    match found {
        Repeat::Never => Ok(Vec::new()),
        Repeat::Found(repeat) => Err(program.fault(repeat)),
        Repeat::Unknown => Ok(sites.iter().collect()),
    }
}
