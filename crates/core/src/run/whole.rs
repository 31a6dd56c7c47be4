//! The result of the program as written, by whichever way suits it.

use pslice_cfg::{Icfg, NodeId, NodeSet, Restriction};
use pslice_eval::addresses::{Repeat, doubtful_sites, find_repeat};
use pslice_eval::{Arithmetic, Budget, evaluate_calls, has_summaries};
use pslice_slice::{Dependences, Loops, Proofs};

use super::plan::{Findings, Plan};
use crate::{Analysis, Fault};

/// The most steps for each search for an address that is reached twice.
const ADDRESS_STEPS: u64 = 10_000_000;

pub(crate) struct Whole {
    pub findings: Findings,
    /// The nodes of the flat graph that decided the result, and Q among them if it was sliced.
    pub needed: NodeSet,
    pub q: Option<NodeSet>,
}

impl Analysis<'_> {
    pub(crate) fn whole(
        &self,
        arithmetic: Arithmetic,
        budget: &mut Budget,
    ) -> Result<Whole, Fault> {
        self.refuse_arbitrary()?;
        let mut whole = match self.by_summaries(budget)? {
            Some(summed) if summed.findings.evaluation.is_tight() => summed,
            // The flat graph is sliced first, so it may have fewer stores.
            Some(summed) => match self.by_plan(arithmetic, budget) {
                Ok(flat) if flat.findings.unexplored() < summed.findings.unexplored() => flat,
                _ => summed,
            },
            None => self.by_plan(arithmetic, budget)?,
        };
        whole.findings.may_repeat = self.check_addresses()?;
        Ok(whole)
    }

    /// The procedures, if calls can be evaluated by their summaries.
    pub(crate) fn summarised(&self) -> Option<&Icfg> {
        self.procedures.as_deref().filter(|icfg| self.criterion.is_none() && has_summaries(icfg))
    }

    fn by_summaries(&self, budget: &mut Budget) -> Result<Option<Whole>, Fault> {
        let Some(icfg) = self.summarised().filter(|icfg| !icfg.can_inline()) else {
            return Ok(None);
        };
        let mut machine = self.machine_for(&icfg.main)?;
        let steps = budget.left() / 3 * 2;
        match budget.at_most(steps, |budget| evaluate_calls(icfg, None, &mut machine, budget)) {
            Ok((evaluation, stores)) => {
                let findings = Findings {
                    summed_stores: Some(stores),
                    ..Findings::of(evaluation, Vec::new())
                };
                Ok(Some(Whole { findings, needed: NodeSet::default(), q: None }))
            }
            Err(failure) if failure.needs_sampling => Ok(None),
            Err(failure) => Err(self.fault(failure)),
        }
    }

    fn by_plan(&self, arithmetic: Arithmetic, budget: &mut Budget) -> Result<Whole, Fault> {
        let mut plan = Plan::new(self)?;
        let findings = plan.evaluate(arithmetic, budget)?;
        Ok(Whole { findings, q: plan.q().cloned(), needed: plan.needed })
    }

    /// Fails if a run reaches an address twice. Gives the statements of which that is not known.
    pub(crate) fn check_addresses(&self) -> Result<Vec<NodeId>, Fault> {
        let has_address = |(procedure, node): (_, NodeId)| {
            matches!(self.source_graph(procedure)[node].kind.sampled(), Some((_, Some(_))))
        };
        if !self.source_nodes().any(has_address) {
            return Ok(Vec::new());
        }
        let (cfg, allowance) = (&*self.cfg, || Budget::new(ADDRESS_STEPS));
        let sites = doubtful_sites(cfg, &mut allowance());
        if sites.is_empty() {
            return Ok(Vec::new());
        }
        let (dependences, mut machine) = (Dependences::new(cfg), self.machine()?);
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
            let program = Restriction::new(cfg, &needed.union(&sites));
            find_repeat(&program, &sites, &needed, &mut machine, &mut allowance())
        };
        // An observe or an endless loop may keep every run from a repeat that the addresses alone have.
        let found = match search(&NodeSet::default()) {
            Repeat::Found(repeat) => {
                match Loops::new(&dependences, Proofs::Decisive).essential(&dependences) {
                    guards if guards.is_empty() => Repeat::Found(repeat),
                    guards => search(&guards),
                }
            }
            found => found,
        };
        match found {
            Repeat::Never => Ok(Vec::new()),
            Repeat::Found(repeat) => Err(self.fault(repeat)),
            Repeat::Unknown => Ok(sites.iter().collect()),
        }
    }
}
