//! Which loops end with probability 1: the oracle that Amtoft–Banerjee assume in section 7.
//!
//! A loop is first argued about from its text. Failing that, it is judged on the program restricted
//! to its least weak slice set. That set holds no observe, so it reaches at least the stores that
//! the program reaches.

mod activation;
mod argument;
mod assumed;
mod cycles;
mod draws;
mod execution;
mod linear;
mod ranking;
mod recursion;
mod round;
mod symbolic;

use std::cell::OnceCell;
use std::collections::BTreeMap;

use pslice_cfg::{Cfg, NodeId, NodeKind, NodeSet, Restriction};
use pslice_eval::{AlmostSureExit, Budget, Machine, Mass, Unexplorable, Value, almost_sure_exits};
use pslice_syntax::VarId;
use rustc_hash::FxHashSet;

use crate::Dependences;
use crate::dependence::Vertex;
use assumed::Promises;
pub(crate) use linear::is_short;
pub use ranking::Ranking;
pub use recursion::Recursion;
pub(crate) use recursion::judge_recursion;

/// The steps that listing the stores of one loop may take: enough for about 100,000 of them.
pub const PROOF_STEPS: u64 = 12_000_000;
const STEPS_PER_NODE: usize = 40;

const LISTING: Allowance = Allowance { shared: 2 * PROOF_STEPS, most: PROOF_STEPS, own: 600 };
const ARGUING: Allowance = Allowance { shared: 30_000_000, most: 15_000_000, own: 1_200 };

/// Which loops to try to prove terminating.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proofs {
    None,
    /// Only where the verdict can change the best slicing pair.
    Decisive,
    All,
}

/// What is known of whether a loop ends.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// With probability 1 a run leaves the loop, unless it fails or an observe rejects it.
    Terminates(Proof),
    /// The loop is assumed to end, by its `@terminates` promise. Holds the verdict found without
    /// that.
    Assumed(Box<Verdict>),
    /// From this store the loop runs for ever: always, or with some probability.
    MayDiverge {
        store: Vec<(VarId, Value)>,
        never_leaves: bool,
    },
    /// No edge leaves the cycle.
    NoWayOut,
    Unknown(Unexplorable),
    /// The loop would end if the loop of the given node, which it leads into, did.
    WaitsFor(NodeId),
    NotTried,
}

/// Why a loop ends with probability 1.
#[derive(Clone, Debug)]
pub enum Proof {
    /// This many stores reach the node, and a way out stays open from each.
    FewStores(usize),
    /// From any store, the given number of `rounds` leave the loop with a fixed probability above
    /// 0, which is at least `chance`.
    WayOut { chance: Mass, rounds: u8 },
    /// A ranking measure falls over every stretch of that many `rounds`.
    Ranking { ranking: Ranking, rounds: u8 },
}

/// A verdict for each loop-deciding node.
pub struct Loops {
    verdicts: BTreeMap<NodeId, Verdict>,
}

/// Judges the loops of one graph. It keeps what it finds, so that no proof is searched for twice.
#[derive(Default)]
pub struct Prover {
    /// Each group's verdicts before `@terminates` counts: first for the decisive loops, then for
    /// the others.
    found: [OnceCell<Vec<Vec<Verdict>>>; 2],
}

impl Prover {
    /// The verdicts without regard to `@terminates`, so that evaluation can rely on them.
    pub fn proved(&self, dependences: &Dependences, proofs: Proofs) -> Loops {
        self.judge(dependences, proofs, false, &mut Judging::new(false))
    }

    /// The verdicts with `@terminates` taken for a proof, where one is tried and not found.
    pub fn trusting(&self, dependences: &Dependences, proofs: Proofs) -> Loops {
        self.judge(dependences, proofs, true, &mut Judging::new(false))
    }

    fn judge(
        &self,
        dependences: &Dependences,
        proofs: Proofs,
        is_trusting: bool,
        Judging { allowances, is_part }: &mut Judging,
    ) -> Loops {
        let (cfg, mut loops) = (dependences.cfg, Loops { verdicts: BTreeMap::new() });
        if !cfg.has_cycle() {
            return loops;
        }
        let needed = dependences.least_weak_slice_set(observes(dependences).chain([cfg.end()]));
        let (in_pair_anyway, decisive): (Vec<_>, Vec<_>) =
            (dependences.control.loop_deciders().into_iter())
                .partition(|group| group.iter().any(|node| needed.contains(node)));

        let promises = is_trusting.then(|| Promises::of(cfg));
        // Each kind has its own budgets, so that asking for all verdicts changes no slice.
        let kinds = [(decisive, proofs != Proofs::None), (in_pair_anyway, proofs == Proofs::All)];
        for (((groups, is_tried), known), [arguing, listing, assuming]) in
            kinds.into_iter().zip(&self.found).zip(allowances)
        {
            let search = || {
                let mut machine = Machine::without_inputs(cfg);
                let each =
                    |group| prove(dependences, group, *is_part, &mut machine, [arguing, listing]);
                groups.iter().map(each).collect()
            };
            let known = (is_tried && !groups.is_empty()).then(|| known.get_or_init(search));
            for (index, group) in groups.iter().enumerate() {
                let found = known
                    .map_or_else(|| vec![Verdict::NotTried; group.len()], |all| all[index].clone());
                let is_open =
                    is_tried && has_way_out(cfg, group) && !found.iter().all(Verdict::ends);
                let is_assumed = (promises.as_ref().filter(|_| is_open)).is_some_and(|promises| {
                    assuming.spend(|budget| promises.cover(cfg, group, budget))
                });
                loops.verdicts.extend(group.iter().zip(found).map(
                    |(node, verdict)| match verdict {
                        _ if cfg[node].is_forever() => (node, Verdict::NoWayOut),
                        _ if is_assumed => (node, Verdict::Assumed(Box::new(verdict))),
                        _ => (node, verdict),
                    },
                ));
            }
        }
        loops.wait_for_inner_loops(dependences);
        loops
    }
}

fn has_way_out(cfg: &Cfg, group: &NodeSet) -> bool {
    !group.iter().any(|node| cfg[node].is_forever())
}

/// A verdict for each node of `group`: by an argument from the text, or else by listing its stores.
fn prove(
    dependences: &Dependences,
    group: &NodeSet,
    is_part: bool,
    machine: &mut Machine,
    [arguing, listing]: [&mut Allowance; 2],
) -> Vec<Verdict> {
    let argue = |budget: &mut Budget| argument::argue(dependences, group, budget);
    if let Some(proofs) =
        has_way_out(dependences.cfg, group).then(|| arguing.spend(argue)).flatten()
    {
        return proofs.into_iter().map(Verdict::Terminates).collect();
    }
    match listing.spend(|budget| list_stores(dependences, group, is_part, machine, budget)) {
        Ok(exits) => exits.into_iter().map(Verdict::from).collect(),
        Err(why) => vec![Verdict::Unknown(why); group.len()],
    }
}

impl Loops {
    /// The verdicts of [`Prover::proved`], for a graph that is judged only once.
    pub fn new(dependences: &Dependences, proofs: Proofs) -> Self {
        Prover::default().proved(dependences, proofs)
    }

    /// The verdicts of [`Prover::trusting`] for the main program and each procedure, on one budget.
    pub(crate) fn of_units(units: &[&Dependences], proofs: Proofs) -> Vec<Self> {
        let judging = &mut Judging::new(units.len() > 1);
        units.iter().map(|unit| Prover::default().judge(unit, proofs, true, judging)).collect()
    }

    /// Withdraws the verdict on each loop around an unproved one, since a proof takes for granted
    /// that the loops inside end. This changes no slice, since an unproved loop is essential and
    /// needs the branches around it.
    fn wait_for_inner_loops(&mut self, dependences: &Dependences) {
        let mut stack: Vec<_> = self.unproved().map(|(node, _)| (node, node)).collect();
        let mut seen: FxHashSet<_> = stack.iter().map(|&(node, _)| node).collect();
        while let Some((node, inner)) = stack.pop() {
            for outer in dependences.control.deciders(node).filter(|&outer| seen.insert(outer)) {
                stack.push((outer, inner));
                // A test that no run reaches has nothing to wait for.
                if let Some(verdict) = self.verdicts.get_mut(&outer)
                    && !matches!(verdict, Verdict::Terminates(Proof::FewStores(0)))
                {
                    *verdict = Verdict::WaitsFor(inner);
                }
            }
        }
    }

    /// The verdict on the loop that `node` decides. `None` if it decides no loop.
    pub fn verdict(&self, node: NodeId) -> Option<&Verdict> {
        self.verdicts.get(&node)
    }

    /// The loop-deciding nodes whose loops are neither proved nor assumed to end.
    pub fn unproved(&self) -> impl Iterator<Item = (NodeId, &Verdict)> {
        self.all().filter(|(_, verdict)| !verdict.ends())
    }

    /// The loop-deciding nodes that are assumed to end, each with the verdict found without the
    /// `@terminates` promise.
    pub fn assumed(&self) -> impl Iterator<Item = (NodeId, &Verdict)> {
        self.all().filter_map(|(node, verdict)| match verdict {
            Verdict::Assumed(found) => Some((node, &**found)),
            _ => None,
        })
    }

    /// The essential nodes, which are the paper's ESS (Definition 7.2): the observes and the
    /// unproved loops. Loop-deciding nodes stand in for the paper's cycle-inducing ones
    /// (Amtoft–Banerjee, Definition 3.6).
    pub fn essential(&self, dependences: &Dependences) -> NodeSet {
        observes(dependences).chain(self.unproved().map(|(node, _)| node)).collect()
    }

    pub fn all(&self) -> impl Iterator<Item = (NodeId, &Verdict)> {
        self.verdicts.iter().map(|(&node, verdict)| (node, verdict))
    }
}

impl Verdict {
    pub(crate) fn ends(&self) -> bool {
        matches!(self, Verdict::Terminates(_) | Verdict::Assumed(_))
    }

    /// Whether a proof was tried, and neither termination nor divergence was shown.
    pub fn is_open(&self) -> bool {
        matches!(self, Verdict::Unknown(_) | Verdict::WaitsFor(_))
    }
}

impl From<AlmostSureExit> for Verdict {
    fn from(escape: AlmostSureExit) -> Self {
        match escape {
            AlmostSureExit::Certain { stores } => Verdict::Terminates(Proof::FewStores(stores)),
            AlmostSureExit::Trapped { store, never_leaves } => {
                Verdict::MayDiverge { store, never_leaves }
            }
        }
    }
}

/// The budgets that the graphs of one program share while their loops are judged.
struct Judging {
    /// The allowances for arguing from the text, listing stores and checking `@terminates`
    /// promises: first for the decisive loops, then for the others.
    allowances: [[Allowance; 3]; 2],
    /// Whether each graph is only a part of the program.
    is_part: bool,
}

impl Judging {
    fn new(is_part: bool) -> Self {
        Self { allowances: [const { [ARGUING, LISTING, ARGUING] }; 2], is_part }
    }
}

/// The steps that a program's loops have for one kind of work.
struct Allowance {
    shared: u64,
    /// The most steps for one loop. `own` is what each loop has once the shared steps are gone.
    most: u64,
    own: u64,
}

impl Allowance {
    fn spend<T>(&mut self, work: impl FnOnce(&mut Budget) -> T) -> T {
        let steps = (self.own + self.shared).min(self.most);
        let mut budget = Budget::new(steps);
        let result = work(&mut budget);
        self.shared -= (steps - budget.left()).saturating_sub(self.own);
        result
    }
}

pub(crate) fn observes<'a>(dependences: &'a Dependences) -> impl Iterator<Item = NodeId> + 'a {
    let cfg = dependences.cfg;
    cfg.nodes().filter(|&node| cfg[node].is_observe() && cfg.is_reachable(node))
}

/// Decides by listing stores whether each node of `group` has an almost-sure exit. The nodes of a
/// group depend on each other, so they share their least weak slice set.
fn list_stores(
    dependences: &Dependences,
    group: &NodeSet,
    is_part: bool,
    machine: &mut Machine,
    budget: &mut Budget,
) -> Result<Vec<AlmostSureExit>, Unexplorable> {
    let cfg = dependences.cfg;
    let closure = dependences
        .closure(group.iter())
        .map(|vertex| budget.take(STEPS_PER_NODE).then_some(vertex));
    let closure: Vec<_> = closure.collect::<Option<_>>().ok_or(Unexplorable::TooManyStores)?;
    let nodes: NodeSet = closure.into_iter().filter_map(Vertex::node).collect();
    if let Some(variable) =
        nodes.iter().filter(|_| is_part).find_map(|node| from_elsewhere(cfg, node))
    {
        return Err(Unexplorable::ReadsInput(variable));
    }
    let program = Restriction::new(cfg, &nodes);
    let exit = |node| cfg.first_postdominator(node).unwrap_or(cfg.end());
    almost_sure_exits(
        &program,
        &group.iter().map(|node| (node, exit(node))).collect::<Vec<_>>(),
        machine,
        budget,
    )
}

/// A variable of this node that another procedure may have set.
fn from_elsewhere(cfg: &Cfg, node: NodeId) -> Option<VarId> {
    match &cfg[node].kind {
        NodeKind::Call(call) => call.targets.first().copied(),
        _ => cfg[node].uses().iter().copied().find(|&read| cfg.variables().is_field(read)),
    }
}
