//! Says why a node is kept, in Q₀, or dropped. Code in these sentences stands between backticks.

mod verdict;

use pslice_cfg::{NodeId, NodeKind, NodeSet};
use pslice_slice::{Link, Reason, Verdict};

use crate::naming::{capitalised, listed};
use crate::picture::{Arrow, Why};
use crate::slice::{Set, Sliced};
use crate::{Analysis, Method};

impl Analysis<'_> {
    /// `needed_by_result` is the textbook slice.
    pub(crate) fn why(&self, sliced: &Sliced, needed_by_result: &NodeSet, node: NodeId) -> Why {
        let name = capitalised(&self.name(node));
        let (sentence, link) = match (sliced.pair.reason(node), sliced.set(node)) {
            (None, _) => (format!("{name} goes: {}.", self.why_dropped(sliced, node)), None),
            (Some(Reason::Seed), Set::Q) => {
                (format!("{name} is End. It gives the result, so every slice keeps it."), None)
            }
            (Some(Reason::Seed), _) => {
                let loses = if self.cfg[node].is_observe() { "may reject" } else { "may trap" };
                (
                    format!(
                        "{name} {loses} some runs, but nothing that it needs is in Q. So it scales every result by the same constant, and can go."
                    ),
                    None,
                )
            }
            (Some(Reason::NeededBy(other, link)), set) => {
                let place = if set == Set::Q { "stays" } else { "is in Q₀" };
                let reason = match link {
                    Link::Data(variable) => format!(
                        "{} reads `{}` from it",
                        self.name(other),
                        self.variable_name(variable)
                    ),
                    Link::Control => format!("it decides whether {} runs", self.name(other)),
                };
                (
                    format!("{name} {place} because {reason}."),
                    Some((other, self.arrow(node, other, link))),
                )
            }
            (Some(Reason::Needs(other, link)), _) => {
                let tie = match link {
                    Link::Data(variable) => format!(
                        "reads `{}` from {}",
                        self.variable_name(variable),
                        self.name(other)
                    ),
                    Link::Control => format!("is controlled by {}", self.name(other)),
                };
                let also = if needed_by_result.contains(other) {
                    "which the result needs too"
                } else {
                    "which is in Q"
                };
                let stake = match self.essential_served(sliced, node) {
                    essential if essential != node => {
                        format!("{} needs it, and it", self.name(essential))
                    }
                    _ if self.cfg[node].is_observe() => "it".into(),
                    _ => "it is not known to end, and it".into(),
                };
                (
                    format!("{name} stays because {stake} {tie}, {also}."),
                    Some((other, self.arrow(other, node, link))),
                )
            }
        };
        let verdict = sliced.loops.verdict(node).filter(|_| self.settings.method == Method::Pair);
        let termination = verdict.map(|verdict| self.termination(verdict));
        let (next, arrow) = link.map(|(other, arrow)| (self.id(other), arrow)).unzip();
        Why { sentence, next, arrow, termination }
    }

    pub(crate) fn arrow(&self, from: NodeId, to: NodeId, link: Link) -> Arrow {
        let variable = if let Link::Data(variable) = link {
            Some(self.variable_name(variable).to_owned())
        } else {
            None
        };
        Arrow { from: self.id(from), to: self.id(to), variable }
    }

    fn essential_served(&self, sliced: &Sliced, mut node: NodeId) -> NodeId {
        while let Some(Reason::NeededBy(other, _)) = sliced.pair.purpose(node) {
            node = other;
        }
        node
    }

    fn why_dropped(&self, sliced: &Sliced, node: NodeId) -> String {
        let is_textbook = self.settings.method == Method::Weak;
        let kept = if is_textbook { "the slice" } else { "Q or Q₀" };
        match (&self.cfg[node].kind, sliced.loops.verdict(node)) {
            _ if !self.cfg.is_reachable(node) => "no path from Start reaches it".into(),
            (NodeKind::Observe(_), _) => "it sets no variable, so the textbook slice never keeps it. That can change the distribution".into(),
            (_, Some(_)) if is_textbook => "it decides nothing in the slice, and the textbook slice does not ask whether a loop ends".into(),
            (_, Some(Verdict::Vouched(_))) => format!("its loop is marked `@terminates`, and it decides nothing in {kept}"),
            (_, Some(_)) => format!("its loop ends with probability 1, and it decides nothing in {kept}"),
            (NodeKind::Branch(_), _) => format!("whichever way it goes, the same node of {kept} comes next"),
            (NodeKind::Skip, _) => "it does nothing".into(),
            _ => {
                let names = self.cfg[node].defines().iter().map(|&v| format!("`{}`", self.variable_name(v)));
                format!("nothing in {kept} reads the {} that it sets", listed(&names.collect::<Vec<_>>()))
            }
        }
    }
}
