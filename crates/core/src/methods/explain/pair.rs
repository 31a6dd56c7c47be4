//! Explains a slicing pair of one graph.

use std::cell::OnceCell;

use pslice_cfg::{NodeId, NodeSet, Set};
use pslice_slice::interprocedural::Goal;
use pslice_slice::{Dependences, Loops, Reason, SlicingPair};

use super::termination::termination;
use super::{because, is_end, is_independent, needed_by, needs, why_dropped};
use crate::methods::{Arrow, Why};
use crate::program::Namer;
use crate::text::capitalised;

/// Says why each node of one graph is in Q, in Q₀, or dropped.
pub struct Explainer<'a> {
    namer: Namer<'a>,
    goal: Goal,
    pair: &'a SlicingPair,
    loops: &'a Loops,
    /// The textbook slice.
    needed_by_result: OnceCell<NodeSet>,
}

impl<'a> Explainer<'a> {
    /// Makes an explainer. `namer` must have the graph that `pair` and `loops` were found on.
    pub fn new(namer: Namer<'a>, goal: Goal, pair: &'a SlicingPair, loops: &'a Loops) -> Self {
        Self { namer, goal, pair, loops, needed_by_result: OnceCell::new() }
    }

    pub fn why(&self, node: NodeId) -> Why {
        let (namer, set, verdict) = (self.namer, self.pair.set_of(node), self.loops.verdict(node));
        let (cfg, reason) = (namer.cfg, self.pair.reason(node));
        // The original's text may read a variable, or take a branch, that the rewritten one does
        // not.
        let name = match namer.rewritten {
            Some(_) if set != Set::Q => format!("After the rewrites, {}", namer.name(node)),
            _ => capitalised(&namer.name(node)),
        };
        let sentence = match reason {
            None => because(&name, set, &why_dropped(cfg, node, verdict, self.goal)),
            Some(Reason::Seed) if set == Set::Q => is_end(&name),
            Some(Reason::Seed) => {
                is_independent(&name, if cfg[node].is_observe() { "reject" } else { "trap" })
            }
            Some(Reason::NeededBy(other, link)) => {
                because(&name, set, &needed_by(&namer.name(other), link, cfg.variables()))
            }
            Some(Reason::Needs(other, link)) => {
                let tie = needs(&namer.name(other), link, cfg.variables());
                let also = match self.needed_by_result().contains(other) {
                    true => "which the result needs too",
                    false => "which is in Q",
                };
                because(&name, set, &format!("{} {tie}, {also}", self.stake(node)))
            }
        };
        let verdict = verdict.filter(|_| self.goal != Goal::Weak);
        Why {
            termination: verdict.map(|verdict| termination(namer, verdict)),
            ..linked(namer, node, reason, sentence)
        }
    }

    fn needed_by_result(&self) -> &NodeSet {
        let cfg = self.namer.cfg;
        self.needed_by_result
            .get_or_init(|| Dependences::new(cfg).least_weak_slice_set([cfg.end()]))
    }

    /// The subject of a sentence about a node that has to be in Q or Q₀, with the reason for that.
    fn stake(&self, node: NodeId) -> String {
        let mut essential = node;
        while let Some(Reason::NeededBy(other, _)) = self.pair.purpose(essential) {
            essential = other;
        }
        match self.namer.cfg[node].is_observe() {
            _ if essential != node => format!("{} needs it, and it", self.namer.name(essential)),
            true => "it".into(),
            false => "it is not known to end, and it".into(),
        }
    }
}

/// Makes a [`Why`] from `sentence`, with the next node and the arrow that `reason` leads to.
pub fn linked(namer: Namer, node: NodeId, reason: Option<Reason>, sentence: String) -> Why {
    let id = |node| Some(namer.program.id(namer.original(node)?));
    let arrow = |from, to, link| Some(Arrow::new(id(from)?, id(to)?, link, namer.cfg.variables()));
    let (next, arrow) = match reason {
        Some(Reason::NeededBy(other, link)) => id(other).zip(arrow(node, other, link)).unzip(),
        Some(Reason::Needs(other, link)) => id(other).zip(arrow(other, node, link)).unzip(),
        Some(Reason::Seed) | None => (None, None),
    };
    Why { sentence, next, arrow, termination: None }
}
