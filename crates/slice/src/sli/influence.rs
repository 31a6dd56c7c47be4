//! Observed variables, the dependence graph and the influencers (Hur et al., Figures 9 and 10).
//!
//! A statement depends here only on the innermost condition around it. That condition's variable is
//! set inside the outer ones, so the paper's other control edges add no influence.

use std::collections::VecDeque;

use pslice_syntax::VarId;

use super::prob::{Kind, Statement};

/// An edge of the dependence graph: `to` depends on `from`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dependence {
    pub from: VarId,
    pub to: VarId,
    pub is_control: bool,
}

/// Why a variable is an influencer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Returned,
    /// The given influencer depends on the variable.
    Feeds(VarId),
    /// The variable depends on the given influencer, and is or leads to an observed variable.
    Follows(VarId),
}

/// A v-structure, in which influence passes from `from` through `meeting` to `to`: both lead to
/// `meeting`, which is or leads to `observed`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VStructure {
    pub from: VarId,
    pub meeting: VarId,
    pub to: VarId,
    pub observed: VarId,
}

/// The dependence graph of a program in SSA form, and the influencers of its result.
pub struct Influence {
    /// The edges of the dependence graph, sorted.
    pub dependences: Vec<Dependence>,
    /// The paper's O: the conditions of observes and loops.
    pub observed: Vec<VarId>,
    /// The v-structures that bring in an influencer.
    pub opened: Vec<VStructure>,
    is_direct: Vec<bool>,
    causes: Vec<Option<Cause>>,
    leads_to: Vec<Option<VarId>>,
}

impl Influence {
    pub(super) fn of(body: &[Statement], variable_count: usize) -> Self {
        let mut influence = Self {
            dependences: Vec::new(),
            observed: Vec::new(),
            opened: Vec::new(),
            is_direct: Vec::new(),
            causes: vec![None; variable_count],
            leads_to: vec![None; variable_count],
        };
        influence.collect(body, None);
        influence.dependences.sort_unstable();
        influence.dependences.dedup_by_key(|edge| (edge.from, edge.to));
        influence.spread(body.last().map_or(Vec::new(), Statement::reads));
        influence
    }

    /// Whether the variable is in DINF of the result.
    pub fn is_direct(&self, variable: VarId) -> bool {
        self.is_direct[variable.index()]
    }

    /// Why the variable is an influencer. `None` if it is not in INF of the result.
    pub fn cause(&self, variable: VarId) -> Option<Cause> {
        self.causes[variable.index()]
    }

    /// The nearest observed variable that this one is a direct influencer of.
    pub fn leads_to(&self, variable: VarId) -> Option<VarId> {
        self.leads_to[variable.index()]
    }

    fn collect(&mut self, block: &[Statement], around: Option<VarId>) {
        for statement in block {
            let reads = statement.reads();
            let is_observed = matches!(statement.kind, Kind::Observe(_) | Kind::While(..));
            self.observed.extend(reads.iter().filter(|_| is_observed));
            self.observed.extend(
                statement.sets().iter().filter(|_| matches!(statement.kind, Kind::Observed(..))),
            );
            for &to in statement.sets() {
                let data = reads.iter().map(|&from| Dependence { from, to, is_control: false });
                let control = around.map(|from| Dependence { from, to, is_control: true });
                self.dependences.extend(data.chain(control).filter(|edge| edge.from != to));
            }
            for inner in statement.blocks() {
                self.collect(inner, reads.first().copied());
            }
        }
    }

    /// Finds the influencers of the `returned` variables. The paper's rule for observes adds all of
    /// DINF({z}) once that holds an influencer. Following edges backwards everywhere, and forwards
    /// within DINF(O), adds the same with each edge once.
    fn spread(&mut self, returned: Vec<VarId>) {
        let mut parents = vec![Vec::new(); self.causes.len()];
        self.dependences.iter().for_each(|edge| parents[edge.to.index()].push(edge.from));

        let mut queue: VecDeque<_> = self.observed.iter().map(|&z| (z, z)).collect();
        while let Some((variable, observed)) = queue.pop_front() {
            if self.leads_to(variable).is_none() {
                self.leads_to[variable.index()] = Some(observed);
                queue.extend(parents[variable.index()].iter().map(|&parent| (parent, observed)));
            }
        }

        let mut order = Vec::new();
        self.close(returned.into_iter().map(|v| (v, Cause::Returned)), &parents, &mut order);
        self.is_direct = self.causes.iter().map(Option::is_some).collect();
        let mut next = 0;
        while let Some(&from) = order.get(next) {
            next += 1;
            let edges = [from.index(), from.index() + 1]
                .map(|bound| self.dependences.partition_point(|edge| edge.from.index() < bound));
            for edge in edges[0]..edges[1] {
                let meeting = self.dependences[edge].to;
                let (Some(observed), None) = (self.leads_to(meeting), self.cause(meeting)) else {
                    continue;
                };
                let is_new = |to: &&VarId| self.causes[to.index()].is_none();
                let others = parents[meeting.index()].iter().filter(is_new);
                self.opened.extend(others.map(|&to| VStructure { from, meeting, to, observed }));
                self.close([(meeting, Cause::Follows(from))], &parents, &mut order);
            }
        }
    }

    fn close(
        &mut self,
        seeds: impl IntoIterator<Item = (VarId, Cause)>,
        parents: &[Vec<VarId>],
        order: &mut Vec<VarId>,
    ) {
        let mut queue = VecDeque::from_iter(seeds);
        while let Some((variable, cause)) = queue.pop_front() {
            if self.cause(variable).is_none() {
                self.causes[variable.index()] = Some(cause);
                order.push(variable);
                queue
                    .extend(parents[variable.index()].iter().map(|&p| (p, Cause::Feeds(variable))));
            }
        }
    }
}
