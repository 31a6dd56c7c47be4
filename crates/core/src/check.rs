//! Whether the user's own Q and Q₀ form a slicing pair.

use pslice_cfg::{NodeId, NodeSet};
use pslice_slice::check::{Violation, check, place_forever_nodes};
use pslice_slice::{Dependences, Proofs, Side};
use pslice_syntax::Diagnostic;
use serde::{Deserialize, Serialize};

use crate::naming::{capitalised, counted, listed};
use crate::{Analysis, Fault, Method};

/// Node numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Painting {
    pub q: Vec<u32>,
    pub q0: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub verdict: Validity,
    /// The first condition of Definition 5.6 that does not hold, from 1 to 4.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub condition: Option<u8>,
    /// The nodes where it does not.
    pub nodes: Vec<u32>,
    /// Whether the pair is valid and no slicing pair has a smaller Q.
    pub least: bool,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Validity {
    Valid,
    Invalid,
    /// It rests on a loop that is neither proved to end nor shown to diverge.
    Unknown,
}

impl Analysis<'_> {
    pub fn check(&self, painting: &Painting) -> Result<Check, Fault> {
        self.refuse_procedures()?;
        let (q, q0) = self.painted(painting)?;
        let best = self.sliced(Method::Pair, Proofs::All);
        if let Err(violation) = check(&best.dependences, &best.loops, &q, &q0) {
            return Ok(self.violated(violation));
        }
        let spare = painting.q.iter().filter_map(|&number| self.cfg.with_number(number));
        let spare: NodeSet = spare.filter(|&node| !best.pair.q.contains(node)).collect();
        let mut message = match spare.len() {
            0 => "This is a slicing pair, and its Q is the least.".to_owned(),
            count => format!(
                "This is a slicing pair, but not the best: Q could do with {} fewer.",
                counted(count, "node")
            ),
        };
        let is_out = |node| !q.contains(node) && !q0.contains(node);
        for assumption in self.namer().assumptions(&best.loops, is_out) {
            message += &format!(" {}", assumption.sentence);
        }
        Ok(Check {
            verdict: Validity::Valid,
            condition: None,
            nodes: Vec::new(),
            least: spare.is_empty(),
            message,
        })
    }

    fn refuse_procedures(&self) -> Result<(), Fault> {
        let Some((head, _)) = self.program.procedures().next() else { return Ok(()) };
        let message =
            "with procedures, a slicing pair is not two sets of nodes: each call has its own";
        Err(self.fault(Diagnostic::new(head, message).hint("write the body where it is called")))
    }

    /// Q and Q₀, without nodes that never run and with those that have no number.
    pub(crate) fn painted(&self, painting: &Painting) -> Result<(NodeSet, NodeSet), Fault> {
        let nodes = |numbers: &[u32]| -> Result<NodeSet, Fault> {
            let mut is_painted = vec![false; self.size() + 1];
            for &number in numbers {
                let place = is_painted.get_mut(number as usize).filter(|_| number > 0);
                *place.ok_or_else(|| self.no_such_node(number))? = true;
            }
            let nodes = self.cfg.numbered().iter().copied();
            Ok(nodes
                .filter(|&node| is_painted[self.id(node) as usize] && self.cfg.is_reachable(node))
                .collect())
        };
        let is_record =
            |&node: &NodeId| !self.cfg[node].is_forever() && self.cfg.is_reachable(node);
        let records = self.cfg.unnumbered().iter().copied().filter(is_record).collect();
        let (mut q, mut q0) = (nodes(&painting.q)?.union(&records), nodes(&painting.q0)?);
        place_forever_nodes(&Dependences::new(&self.cfg), &mut q, &mut q0);
        Ok((q, q0))
    }

    fn violated(&self, violation: Violation) -> Check {
        let set_name = |set| if set == Side::Q { "Q" } else { "Q₀" };
        let mut verdict = Validity::Invalid;
        let (condition, nodes, message) = match violation {
            Violation::EndNotInQ => {
                let end = self.cfg.end();
                (1, vec![end], format!("Q must hold End, which is {}.", self.name(end)))
            }
            Violation::NotClosed { set, reader, variable, setter } => {
                let (set, variable) = (set_name(set), self.variable_name(variable));
                let (reads, sets) = (self.name(reader), self.name(setter));
                (
                    1,
                    vec![reader, setter],
                    format!(
                        "{set} is not closed under data dependence: {reads} reads `{variable}` from {sets}, which is not in {set}."
                    ),
                )
            }
            Violation::NoNextVisible { set, branch, visibles } => {
                let (set, name) = (set_name(set), self.name(branch));
                let firsts =
                    listed(&visibles.iter().map(|&node| self.name(node)).collect::<Vec<_>>());
                (
                    1,
                    vec![branch],
                    format!(
                        "{set} does not provide next visibles: {name} is not in {set}, yet it decides which of {firsts} comes first."
                    ),
                )
            }
            Violation::InBoth(node) => (
                2,
                vec![node],
                format!("Q and Q₀ must be disjoint, but {} is in both.", self.name(node)),
            ),
            Violation::ObserveLeftOut(node) => (
                3,
                vec![node],
                format!("Every observe must be in Q or Q₀, but {} is in neither.", self.name(node)),
            ),
            Violation::LoopLeftOut(node, loop_verdict) => {
                if loop_verdict.is_open() {
                    verdict = Validity::Unknown;
                }
                let (name, reason) =
                    (capitalised(&self.name(node)), self.namer().verdict_text(&loop_verdict));
                (
                    4,
                    vec![node],
                    format!(
                        "{name} is in neither set, so its loop must end with probability 1. {reason}"
                    ),
                )
            }
        };
        Check {
            verdict,
            condition: Some(condition),
            nodes: self.numbers(nodes),
            least: false,
            message,
        }
    }
}
