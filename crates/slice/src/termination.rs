//! Which loops end with probability 1: the oracle that Amtoft–Banerjee assume in section 7.
//!
//! A loop-deciding node is judged on the program restricted to its least weak slice set. That set
//! holds no observe, so it reaches at least the stores that the program reaches.

use std::collections::BTreeMap;

use pslice_cfg::{NodeId, NodeSet, Restriction};
use pslice_eval::{Budget, Escape, Machine, Unexplorable, Value, escapes};
use pslice_syntax::VarId;

use crate::Dependences;
use crate::dependence::Vertex;

/// The steps that the proof for one loop may take: enough for about 100,000 stores.
pub const PROOF_STEPS: u64 = 12_000_000;
/// What a program's proofs share, and what each may spend when that is gone.
const SHARED_STEPS: u64 = 4 * PROOF_STEPS;
const OWN_STEPS: u64 = 20_000;
const STEPS_PER_NODE: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proofs {
    None,
    /// Only where the verdict can change the best slicing pair.
    Decisive,
    All,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    /// Finitely many `stores` reach the node, and a way out stays open from each.
    Terminates {
        stores: usize,
    },
    /// From this store the loop runs for ever: always, or with some probability.
    MayDiverge {
        store: Vec<(VarId, Value)>,
        never_leaves: bool,
    },
    /// No edge leaves the cycle.
    NoWayOut,
    Unknown(Unexplorable),
    NotTried,
}

/// A verdict for each loop-deciding node.
pub struct Loops {
    verdicts: BTreeMap<NodeId, Verdict>,
}

impl Loops {
    pub fn new(dependences: &Dependences, proofs: Proofs) -> Self {
        let cfg = dependences.cfg;
        let needed = dependences.least_weak_slice_set(observes(dependences).chain([cfg.end()]));
        let (in_pair_anyway, decisive): (Vec<_>, Vec<_>) =
            (dependences.control.loop_deciders().into_iter())
                .partition(|group| group.iter().any(|node| needed.contains(node)));

        let mut machine = Machine::without_inputs(cfg);
        let mut verdicts = BTreeMap::new();
        // Each kind has its own budget, so that asking for all verdicts changes no slice.
        for (groups, is_tried) in
            [(decisive, proofs != Proofs::None), (in_pair_anyway, proofs == Proofs::All)]
        {
            let mut shared = SHARED_STEPS;
            for group in groups {
                let steps = shared.clamp(OWN_STEPS, PROOF_STEPS);
                let mut budget = Budget::new(steps);
                let found = is_tried.then(|| prove(dependences, &group, &mut machine, &mut budget));
                shared = shared.saturating_sub(steps - budget.left());
                for (index, node) in group.iter().enumerate() {
                    let verdict = match &found {
                        _ if cfg[node].is_forever() => Verdict::NoWayOut,
                        None => Verdict::NotTried,
                        Some(Err(why)) => Verdict::Unknown(why.clone()),
                        Some(Ok(escapes)) => escapes[index].clone().into(),
                    };
                    verdicts.insert(node, verdict);
                }
            }
        }
        Self { verdicts }
    }

    /// `None` for a node that decides no loop.
    pub fn verdict(&self, node: NodeId) -> Option<&Verdict> {
        self.verdicts.get(&node)
    }

    /// The loop-deciding nodes whose loops are not proved to end.
    pub fn unproved(&self) -> impl Iterator<Item = (NodeId, &Verdict)> {
        let verdicts = self.verdicts.iter().map(|(&node, verdict)| (node, verdict));
        verdicts.filter(|(_, verdict)| !matches!(verdict, Verdict::Terminates { .. }))
    }

    /// The paper's ESS (Definition 7.2).
    pub fn essential(&self, dependences: &Dependences) -> NodeSet {
        observes(dependences).chain(self.unproved().map(|(node, _)| node)).collect()
    }
}

impl From<Escape> for Verdict {
    fn from(escape: Escape) -> Self {
        match escape {
            Escape::Certain { stores } => Verdict::Terminates { stores },
            Escape::Trapped { store, never_leaves } => Verdict::MayDiverge { store, never_leaves },
        }
    }
}

pub(crate) fn observes<'a>(dependences: &'a Dependences) -> impl Iterator<Item = NodeId> + 'a {
    let cfg = dependences.cfg;
    cfg.nodes().filter(|&node| cfg[node].is_observe() && cfg.is_reachable(node))
}

/// The nodes of a group depend on each other, so they share their least weak slice set.
fn prove(
    dependences: &Dependences,
    group: &NodeSet,
    machine: &mut Machine,
    budget: &mut Budget,
) -> Result<Vec<Escape>, Unexplorable> {
    let cfg = dependences.cfg;
    let closure = dependences
        .closure(group.iter())
        .map(|vertex| budget.take(STEPS_PER_NODE).then_some(vertex));
    let closure: Vec<_> = closure.collect::<Option<_>>().ok_or(Unexplorable::TooManyStores)?;
    let program = Restriction::new(cfg, &closure.into_iter().filter_map(Vertex::node).collect());
    let exit = |node| cfg.first_postdominator(node).unwrap_or(cfg.end());
    escapes(
        &program,
        &group.iter().map(|node| (node, exit(node))).collect::<Vec<_>>(),
        machine,
        budget,
    )
}
