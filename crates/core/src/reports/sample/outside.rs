//! Checks the nodes outside the slice, for what sampling only the slice would hide. The original
//! has the slice's distribution unless Q₀ lets no mass through, or a dropped node fails.

use pslice_cfg::NodeSet;
use pslice_density::limits::MAX_RUN_STEPS;
use pslice_density::{Chain, Model, NoStart, generator};
use pslice_eval::addresses::doubtful_sites;
use pslice_eval::{Arithmetic, Budget, may_fail};

use super::chains::{CHAINS, no_start};
use crate::Fault;
use crate::program::LoadedProgram;
use crate::run::{Evaluated, on_unchecked};

/// The most steps for each check that the exact evaluator makes.
const EXACT_STEPS: u64 = 10_000_000;

pub(super) struct Outside {
    pub note: String,
    pub warning: Option<String>,
}

/// Checks that Q₀ lets mass through, and notes the dropped nodes that may fail. `needed` is Q
/// together with Q₀.
pub(super) fn check_outside(
    program: &LoadedProgram,
    q: &NodeSet,
    needed: &NodeSet,
    seed: u64,
) -> Result<Outside, Fault> {
    let (cfg, everything) = (program.cfg(), program.cfg().reachable());
    let dropped = || everything.iter().filter(|&node| !q.contains(node));
    if dropped().next().is_none() {
        return Ok(Outside { note: "The whole program was sampled.".into(), warning: None });
    }
    let mut machine = program.machine()?;
    let search = {
        // One run of positive density shows that Q₀ has mass.
        let (whole, budget) =
            (Model::new(cfg, &everything, &machine), &mut Budget::new(MAX_RUN_STEPS));
        Chain::new(&whole, generator(seed, CHAINS), false, budget).map(drop)
    };
    let q0: NodeSet = needed.iter().filter(|&node| !q.contains(node)).collect();
    let warning = match search {
        Err(failure @ NoStart::Failure(_)) => return Err(no_start(program, failure)),
        Err(not_found) if !q0.is_empty() => {
            let exact = Evaluated::of_nodes(
                program,
                &q0,
                Arithmetic::Float,
                &mut machine,
                &mut Budget::new(EXACT_STEPS),
            );
            match exact.map(|found| found.evaluation) {
                Ok(evaluation) if !evaluation.returned().is_zero() => None,
                Ok(evaluation) if evaluation.is_exact() => {
                    let message = "no start of positive density exists: no run returns".into();
                    let hint = "the slice has a result, but the nodes of Q₀ let no mass through";
                    return Err(Fault { message, ..no_start(program, not_found) }.hint(hint));
                }
                _ => Some(
                    "No start of positive density was found for the whole program. These are the samples of its slice, which leaves out Q₀: if that lets no mass through, the program has no result.".into(),
                ),
            }
        }
        _ => None,
    };
    let (kept, all) = (program.count(q.iter()), program.count(everything.iter()));
    let budget = &mut Budget::new(EXACT_STEPS);
    let mut doubtful = may_fail(cfg, dropped(), &machine, budget);
    doubtful.extend(doubtful_sites(cfg, budget).iter().filter(|&site| !q.contains(site)));
    let mut note = format!("The slice was sampled: {kept} of {all} nodes.");
    note.extend(on_unchecked(program, &doubtful).map(|unchecked| format!(" {unchecked}")));
    Ok(Outside { note, warning })
}
