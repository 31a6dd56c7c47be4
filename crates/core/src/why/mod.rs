//! Says why a node is kept, in Q₀, or dropped. Code in these sentences stands between backticks.

mod across;
mod namer;
mod sli;
mod verdict;

use pslice_cfg::{NodeId, NodeKind, NodeSet};
use pslice_slice::simplify::Simplified;
use pslice_slice::{Dependences, Link, Loops, Reason, SlicingPair, Verdict};

use crate::naming::{capitalised, listed};
use crate::picture::Why;
use crate::slice::{Answer, Set};
use crate::{Analysis, Method};
pub(crate) use across::Reasons;
pub(crate) use namer::Namer;

impl Analysis<'_> {
    /// Prepares to say it of any node of the original.
    pub(crate) fn why<'a>(&'a self, answer: &'a Answer) -> Box<dyn Fn(NodeId) -> Why + 'a> {
        let result =
            |dependences: &Dependences| dependences.least_weak_slice_set([dependences.cfg.end()]);
        let only = |sentence| Why { sentence, next: None, arrow: None, termination: None };
        match answer {
            Answer::Sli(sli) => Box::new(move |node| only(self.why_in_sli(sli, node))),
            Answer::Abstract(abstracted) => Box::new(|node| abstracted.why(node)),
            Answer::Nodes(sliced) => {
                let teller = Teller {
                    names: self.namer(),
                    pair: &sliced.pair,
                    loops: &sliced.loops,
                    needed_by_result: result(&sliced.dependences),
                    is_textbook: sliced.method == Method::Weak,
                };
                Box::new(move |node| teller.why(node))
            }
            Answer::Simplified(simplified) => {
                let teller = Teller {
                    names: Namer { analysis: self, simplified: Some(simplified) },
                    pair: &simplified.pair,
                    loops: &simplified.loops,
                    needed_by_result: result(&Dependences::new(&simplified.cfg)),
                    is_textbook: false,
                };
                Box::new(move |node| match simplified.image(node) {
                    Some(image) => teller.why(image),
                    None => only(self.why_rewritten_away(simplified, node)),
                })
            }
        }
    }

    fn why_rewritten_away(&self, simplified: &Simplified, node: NodeId) -> String {
        let name = capitalised(&self.name(node));
        let mut own = simplified.rewrites.iter().filter(|rewrite| rewrite.node == node);
        match own.find(|rewrite| rewrite.after.is_empty()) {
            Some(rewrite) => format!("{name} is rewritten away. {}", self.reason_for(rewrite)),
            None if self.cfg[node].is_forever() => {
                format!("{name} is no statement, so the rewritten program has its own or none.")
            }
            None => format!("{name} is rewritten away: it lies on a way that is never taken."),
        }
    }
}

fn is_end(name: &str) -> String {
    format!("{name} is End. It gives the result, so every slice keeps it.")
}

fn is_independent(name: &str, risk: &str) -> String {
    format!(
        "{name} may {risk} some runs, but nothing that it needs is in Q. So it scales every result by the same constant, and can go."
    )
}

/// Tells of a slicing pair, in terms of the nodes of the program that was sliced.
struct Teller<'a> {
    names: Namer<'a>,
    pair: &'a SlicingPair,
    loops: &'a Loops,
    /// The textbook slice.
    needed_by_result: NodeSet,
    is_textbook: bool,
}

impl Teller<'_> {
    fn why(&self, node: NodeId) -> Why {
        // The original's text may read a variable, or take a way, that the rewritten one does not.
        let name = match self.names.simplified {
            Some(_) if !self.pair.q.contains(node) => {
                format!("After the rewrites, {}", self.names.name(node))
            }
            _ => capitalised(&self.names.name(node)),
        };
        let (sentence, link) = match (self.pair.reason(node), Set::from(self.pair.side(node))) {
            (None, _) => (format!("{name} goes: {}.", self.why_dropped(node)), None),
            (Some(Reason::Seed), Set::Q) => (is_end(&name), None),
            (Some(Reason::Seed), _) => {
                let risk = if self.names.cfg()[node].is_observe() { "reject" } else { "trap" };
                (is_independent(&name, risk), None)
            }
            (Some(Reason::NeededBy(other, link)), set) => {
                let place = if set == Set::Q { "stays" } else { "is in Q₀" };
                let reason = match link {
                    Link::Data(variable) => format!(
                        "{} reads `{}` from it",
                        self.names.name(other),
                        self.names.variable_name(variable)
                    ),
                    Link::Control => format!("it decides whether {} runs", self.names.name(other)),
                };
                (
                    format!("{name} {place} because {reason}."),
                    Some((other, self.names.arrow(node, other, link))),
                )
            }
            (Some(Reason::Needs(other, link)), _) => {
                let tie = match link {
                    Link::Data(variable) => format!(
                        "reads `{}` from {}",
                        self.names.variable_name(variable),
                        self.names.name(other)
                    ),
                    Link::Control => format!("is controlled by {}", self.names.name(other)),
                };
                let also = if self.needed_by_result.contains(other) {
                    "which the result needs too"
                } else {
                    "which is in Q"
                };
                let stake = match self.essential_served(node) {
                    essential if essential != node => {
                        format!("{} needs it, and it", self.names.name(essential))
                    }
                    _ if self.names.cfg()[node].is_observe() => "it".into(),
                    _ => "it is not known to end, and it".into(),
                };
                (
                    format!("{name} stays because {stake} {tie}, {also}."),
                    Some((other, self.names.arrow(other, node, link))),
                )
            }
        };
        let verdict = self.loops.verdict(node).filter(|_| !self.is_textbook);
        let termination =
            verdict.map(|verdict| self.names.worded(|words| words.termination(verdict)));
        let (next, arrow) = link.and_then(|(other, arrow)| self.names.id(other).zip(arrow)).unzip();
        Why { sentence, next, arrow, termination }
    }

    fn essential_served(&self, mut node: NodeId) -> NodeId {
        while let Some(Reason::NeededBy(other, _)) = self.pair.purpose(node) {
            node = other;
        }
        node
    }

    fn why_dropped(&self, node: NodeId) -> String {
        let is_textbook = self.is_textbook;
        let kept = if is_textbook { "the slice" } else { "Q or Q₀" };
        match (&self.names.cfg()[node].kind, self.loops.verdict(node)) {
            _ if !self.names.cfg().is_reachable(node) => "no path from Start reaches it".into(),
            (NodeKind::Observed(observed), _) if observed.target.is_some() => "nothing in the slice reads its value, and the textbook slice ignores its weight. That can change the distribution".into(),
            (NodeKind::Observe(_) | NodeKind::Observed(_), _) => "it sets no variable, so the textbook slice never keeps it. That can change the distribution".into(),
            (_, Some(_)) if is_textbook => "it decides nothing in the slice, and the textbook slice does not ask whether a loop ends".into(),
            (_, Some(Verdict::Vouched(_))) => format!("its loop is marked `@terminates`, and it decides nothing in {kept}"),
            (_, Some(_)) => format!("its loop ends with probability 1, and it decides nothing in {kept}"),
            (NodeKind::Branch(_), _) => format!("whichever way it goes, the same node of {kept} comes next"),
            (NodeKind::Skip, _) => "it does nothing".into(),
            _ => {
                let names = self.names.cfg()[node].defines().iter().map(|&v| format!("`{}`", self.names.variable_name(v)));
                format!("nothing in {kept} reads the {} that it sets", listed(&names.collect::<Vec<_>>()))
            }
        }
    }
}
