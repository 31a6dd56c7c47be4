//! Forward invariants: a fact for each variable before each node, in the *original* program. They
//! are the predicates β of Mastroeni–Zanardini, section 7.

use std::collections::BTreeSet;
use std::rc::Rc;

use pslice_cfg::{Cfg, EdgeKind, NodeId, NodeSet};
use pslice_eval::Budget;
use pslice_syntax::VarId;
use pslice_syntax::ast::Expr;

use super::facts::Fact;
use super::guards::refine;
use super::steps::Steps;
use super::terms::Builder;

/// States share their facts in runs of this many variables.
const CHUNK: usize = 16;
/// The steps for working out one term, and for holding one chunk.
pub const TERM_STEPS: usize = 20;
const CHUNK_STEPS: usize = 4;

/// A fact for each variable. `None` for a variable that may be unset, or set by a node outside the
/// concrete slice. So no statement is ever erased on the strength of such a node, which would then
/// have to stay.
#[derive(Clone)]
struct State(Vec<Rc<[Option<Fact>; CHUNK]>>);

impl State {
    fn get(&self, variable: VarId) -> Option<Fact> {
        self.0[variable.index() / CHUNK][variable.index() % CHUNK]
    }

    fn set(&mut self, variable: VarId, fact: Option<Fact>) {
        if self.get(variable) != fact {
            Rc::make_mut(&mut self.0[variable.index() / CHUNK])[variable.index() % CHUNK] = fact;
        }
    }

    fn narrowed(mut self, facts: Vec<(VarId, Fact)>) -> Self {
        for (variable, fact) in facts {
            self.set(variable, self.get(variable).map(|_| fact));
        }
        self
    }

    /// Joins or widens this state with `other`, and returns whether it grew.
    fn absorb(&mut self, other: &Self, merge: fn(Fact, Fact) -> Fact, budget: &mut Budget) -> bool {
        let mut grew = false;
        for (own, more) in self.0.iter_mut().zip(&other.0).filter(|(a, b)| !Rc::ptr_eq(a, b)) {
            budget.take(CHUNK * CHUNK_STEPS);
            let merged = std::array::from_fn(|i| own[i].zip(more[i]).map(|(a, b)| merge(a, b)));
            if merged != **own {
                *own = if merged == **more { more.clone() } else { Rc::new(merged) };
                grew = true;
            }
        }
        grew
    }
}

pub struct Invariants<'a> {
    cfg: &'a Cfg,
    steps: &'a Steps,
    /// The state before each node. `None` for a node that no run gets to.
    before: Vec<Option<State>>,
    /// For each node, the successors that a run can go on to.
    successors: Vec<Vec<NodeId>>,
}

impl<'a> Invariants<'a> {
    /// Computes the invariants, given the `concrete` slice and that the inputs meet the `assumed`
    /// conditions. `None` if the budget runs out.
    pub fn new(
        cfg: &'a Cfg,
        steps: &'a Steps,
        concrete: &NodeSet,
        assumed: &[Expr],
        budget: &mut Budget,
    ) -> Option<Self> {
        let count = cfg.node_count();
        let mut found =
            Self { cfg, steps, before: vec![None; count], successors: vec![Vec::new(); count] };
        found.before[cfg.start().index()] = found.at_start(assumed);
        let mut pending = BTreeSet::from([(cfg.rank(cfg.start()), cfg.start())]);
        while let Some((rank, node)) = pending.pop_first() {
            for (next, state) in found.after(node, concrete, budget)? {
                if !found.successors[node.index()].contains(&next) {
                    found.successors[node.index()].push(next);
                }
                let merge = if cfg.rank(next) <= rank { Fact::widen } else { Fact::join };
                let grew = match &mut found.before[next.index()] {
                    Some(known) => known.absorb(&state, merge, budget),
                    unknown => unknown.replace(state).is_none(),
                };
                pending.extend(grew.then(|| (cfg.rank(next), next)));
            }
        }
        Some(found)
    }

    fn at_start(&self, assumed: &[Expr]) -> Option<State> {
        let variables = self.cfg.variables();
        let unset = Rc::new([None; CHUNK]);
        let mut state = State(vec![unset; variables.count().div_ceil(CHUNK)]);
        variables
            .ids()
            .for_each(|variable| state.set(variable, self.steps.starts[variable.index()]));
        assumed.iter().try_fold(state, |state, condition| {
            let read = |variable| self.read(&state, variable);
            let mut builder = Builder::new(&read);
            let test = builder.test(condition);
            let terms = builder.finish();
            let narrower = refine(&terms, &terms.types, test, true)?;
            Some(state.narrowed(narrower))
        })
    }

    fn after(
        &self,
        node: NodeId,
        concrete: &NodeSet,
        budget: &mut Budget,
    ) -> Option<Vec<(NodeId, State)>> {
        let (cfg, step) = (self.cfg, &self.steps[node]);
        let Some(mut state) = self.before[node.index()].clone() else { return Some(Vec::new()) };
        let per_term = if step.test.is_some() { 16 * TERM_STEPS } else { TERM_STEPS };
        budget
            .take(CHUNK_STEPS * (CHUNK + state.0.len()) + per_term * step.terms.list.len())
            .then_some(())?;
        let facts = self.facts(node);
        for (&target, &result) in cfg[node].defines().iter().zip(&step.results) {
            if facts[result].is_empty() {
                return Some(Vec::new());
            }
            let is_followed = concrete.contains(node) && !cfg.variables().is_field(target);
            state.set(target, is_followed.then_some(facts[result]));
        }
        let along = |(kind, next)| {
            let narrower = match step.test {
                _ if kind == EdgeKind::Never => return None,
                Some(test) => refine(&step.terms, &facts, test, kind != EdgeKind::False)?,
                None => Vec::new(),
            };
            Some((next, state.clone().narrowed(narrower)))
        };
        Some(cfg.edges(node).filter_map(along).collect())
    }

    fn read(&self, state: &State, variable: VarId) -> Fact {
        state.get(variable).unwrap_or(self.steps.type_of(variable))
    }

    pub fn is_feasible(&self, node: NodeId) -> bool {
        self.before[node.index()].is_some()
    }

    pub fn successors(&self, node: NodeId) -> &[NodeId] {
        &self.successors[node.index()]
    }

    pub fn predecessors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.cfg.predecessors(node).filter(move |&from| self.successors(from).contains(&node))
    }

    /// Whether the variable is set before `node`, and only by nodes of the concrete slice.
    pub fn follows(&self, node: NodeId, variable: VarId) -> bool {
        self.before[node.index()].as_ref().is_some_and(|state| state.get(variable).is_some())
    }

    pub fn fact(&self, node: NodeId, variable: VarId) -> Fact {
        self.before[node.index()].as_ref().map_or(Fact::NOTHING, |state| self.read(state, variable))
    }

    /// The fact of each of the node's terms, under the invariant before it.
    pub fn facts(&self, node: NodeId) -> Vec<Fact> {
        self.steps[node].terms.facts(&|variable| self.fact(node, variable))
    }
}
