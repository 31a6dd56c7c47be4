//! An *abstract slice* keeps a property of the result, such as its parity, in place of its value
//! (Mastroeni and Zanardini, "Abstract Program Slicing"). With draws and observes, it keeps that
//! property's distribution. `docs/theory/abstraction.md` has the rules and the argument.

mod agreement;
mod algebra;
mod cases;
mod component;
mod demand;
pub mod domains;
mod explore;
mod facts;
mod growth;
mod guards;
mod invariants;
mod preservation;
mod propagation;
mod relations;
mod rules;
mod sharing;
mod steps;
mod terms;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use pslice_cfg::outline::Item;
use pslice_cfg::{Cfg, NodeId, NodeSet, Role};
use pslice_eval::{Budget, Value};
use pslice_syntax::VarId;
use pslice_syntax::ast::Expr;
use pslice_syntax::ast::{LoopForm, Spelling};
use rustc_hash::FxHashMap;

use crate::items::each_item;
use crate::{Dependences, Reason, SlicingPair};
use agreement::{Agreement, Library, Need};
use domains::{Domain, Remainder};
pub use explore::{Coarser, Exploration, Influence, Unanswered, explore};
use facts::Operation;
use growth::Growth;
use invariants::Invariants;
pub use preservation::Erasure;
use propagation::Labels;
pub use relations::MAX_SLOTS;
use sharing::Sharing;
use steps::Steps;
use terms::Term;

/// The steps that one abstract slice may take.
pub const ABSTRACTION_STEPS: u64 = 60_000_000;

/// The properties that an abstract slice must keep, and what is known of the inputs.
pub struct Goal<'a> {
    /// The properties of the result, or with several entries, those of each of its parts.
    pub parts: &'a [Vec<Rc<dyn Domain>>],
    /// Conditions that the inputs meet.
    pub assumed: &'a [Expr],
    /// Values for inputs, whose types count too.
    pub inputs: &'a [(VarId, Value)],
}

/// Why there is no abstract slice, so that the concrete one is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GivenUp {
    TooLarge,
    /// No run gets to End, so there is no property to keep.
    NoResult,
}

/// An abstract slice, with the agreements that justify it.
pub struct AbstractSlice {
    /// The nodes of the slice, which are a subset of the concrete pair's Q.
    pub q: NodeSet,
    pub q0: NodeSet,
    /// Why each node is in Q, indexed by node.
    reasons: Vec<Option<Reason>>,
    labels: Labels,
    after: Vec<Agreement>,
    library: Library,
    steps: Steps,
}

/// All that is known of a program before agreements are propagated.
struct Context<'a> {
    cfg: &'a Cfg,
    dependences: &'a Dependences<'a>,
    steps: &'a Steps,
    invariants: Invariants<'a>,
    sharing: Sharing<'a>,
    growth: Growth,
    library: Library,
    goal: Vec<Need>,
    /// The first node and the step of each `for`, by its test.
    counters: FxHashMap<NodeId, Vec<NodeId>>,
    has_record: bool,
}

impl Context<'_> {
    /// The nodes without which this one cannot be printed where it is.
    fn required_to_print(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let counters = self.counters.get(&node).into_iter().flatten().copied();
        self.dependences.control.deciders(node).chain(counters)
    }
}

impl AbstractSlice {
    /// Computes the abstract slice for `goal`. `concrete` must be the best pair for the `essential`
    /// nodes.
    pub fn new(
        dependences: &Dependences,
        essential: &NodeSet,
        concrete: &SlicingPair,
        goal: &Goal,
        budget: &mut Budget,
    ) -> Result<Self, GivenUp> {
        let cfg = dependences.cfg;
        let steps = Steps::new(cfg, goal.inputs, budget).ok_or(GivenUp::TooLarge)?;
        let invariants = Invariants::new(cfg, &steps, &concrete.q, goal.assumed, budget)
            .ok_or(GivenUp::TooLarge)?;
        if !invariants.is_feasible(cfg.end()) {
            return Err(GivenUp::NoResult);
        }
        let mut library = Library::standard();
        let mut need = |domains: &Vec<_>| {
            domains.iter().map(|domain| library.add(Rc::clone(domain))).collect()
        };
        let needs = goal.parts.iter().map(&mut need).collect();
        for remainder in
            concrete.q.iter().flat_map(|node| moduli(&steps[node].terms)).filter_map(Remainder::new)
        {
            library.add(Rc::new(remainder));
        }
        let context = Context {
            cfg,
            dependences,
            steps: &steps,
            invariants,
            sharing: Sharing::new(cfg, &steps, budget).ok_or(GivenUp::TooLarge)?,
            growth: Growth::new(cfg),
            library,
            goal: needs,
            counters: counters(cfg, &concrete.q),
            has_record: cfg.nodes().any(|node| cfg[node].role == Role::Record),
        };
        let seeds = essential.intersection(&concrete.q).iter().chain([cfg.end()]).collect();
        let labels = propagation::propagate(&context, &seeds, budget).ok_or(GivenUp::TooLarge)?;
        let reasons = component::reasons(&context, &labels);
        let (q, q0): (Vec<_>, Vec<_>) = (cfg.nodes().filter(|node| labels.is_kept[node.index()]))
            .partition(|node| reasons[node.index()].is_some());
        let after = cfg.nodes().map(|node| labels.after(&context, node)).collect();
        let library = context.library;
        let q0 = concrete.q0.iter().chain(q0).collect();
        Ok(Self { q: NodeSet::from_iter(q), q0, reasons, labels, after, library, steps })
    }

    /// Why `node` is in Q. `None` if it is not.
    pub fn reason(&self, node: NodeId) -> Option<Reason> {
        self.reasons[node.index()]
    }

    /// Why a node that is in neither set was erased.
    pub fn erasure(&self, node: NodeId) -> Erasure {
        self.labels.erasures[node.index()]
    }

    /// Whether the slice must take the same branch as the original at this test of Q.
    pub fn is_decisive(&self, node: NodeId) -> bool {
        self.labels.is_decisive[node.index()]
    }

    pub fn before(&self, node: NodeId) -> impl Iterator<Item = VarId> {
        self.labels.before[node.index()].entries().iter().map(|&(variable, _)| variable)
    }

    pub fn after(&self, node: NodeId) -> impl Iterator<Item = VarId> {
        self.after[node.index()].entries().iter().map(|&(variable, _)| variable)
    }

    /// The domains in which the variable must agree before any of the `nodes`.
    pub fn agreed_before(&self, nodes: &[NodeId], variable: VarId) -> Vec<Rc<dyn Domain>> {
        self.domains(nodes.iter().map(|node| &self.labels.before[node.index()]), variable)
    }

    pub fn agreed_after(&self, nodes: &[NodeId], variable: VarId) -> Vec<Rc<dyn Domain>> {
        self.domains(nodes.iter().map(|node| &self.after[node.index()]), variable)
    }

    /// The domains in which the node itself asks the variable to agree.
    pub fn asked_by(&self, node: NodeId, variable: VarId) -> Vec<Rc<dyn Domain>> {
        self.domains([&self.labels.asks[node.index()]].into_iter(), variable)
    }

    fn domains<'s>(
        &self,
        agreements: impl Iterator<Item = &'s Agreement>,
        variable: VarId,
    ) -> Vec<Rc<dyn Domain>> {
        let need = agreements.map(|agreement| agreement.get(variable)).collect();
        let finest = self.library.finest(need, self.steps.type_of(variable));
        finest.into_iter().map(|one| self.library.domain(one).clone()).collect()
    }
}

/// The constants that the terms take remainders by, apart from 2, whose domain is parity.
fn moduli(terms: &terms::Terms) -> impl Iterator<Item = i64> {
    terms.list.iter().filter_map(|term| match *term {
        Term::Apply(Operation::Remainder, [_, divisor]) => {
            terms.types[divisor].single().map(i64::abs).filter(|&k| k != 2)
        }
        _ => None,
    })
}

/// The other nodes of the head of each `for (x in …)`, by its test. The head is printed whole, so
/// its test cannot stay without them.
fn counters(cfg: &Cfg, concrete: &NodeSet) -> FxHashMap<NodeId, Vec<NodeId>> {
    let mut counters = FxHashMap::default();
    each_item(cfg.outline(), &mut |item| {
        if let Item::Loop(own) = item
            && let LoopForm::Over(..) = own.form
        {
            let nodes =
                own.start.iter().chain(&own.step).chain(&own.arm.body).filter_map(Item::node);
            let is_in_head = |&node: &NodeId| {
                matches!(
                    cfg[node].kind.spelling(),
                    Spelling::Start | Spelling::Step | Spelling::Fetch
                ) && concrete.contains(node)
            };
            counters.insert(own.arm.test, nodes.filter(is_in_head).collect());
        }
    });
    counters
}
