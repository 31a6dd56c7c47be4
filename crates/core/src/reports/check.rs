//! Whether the user's own Q and Q₀ form a slicing pair.

use pslice_cfg::{NodeId, NodeSet, Set};
use pslice_slice::Proofs;
use pslice_slice::check::{self, Violation, place_forever_nodes};
use pslice_syntax::Diagnostic;
use serde::{Deserialize, Serialize};

use crate::Fault;
use crate::methods::explain::termination::{assumptions, verdict_text};
use crate::methods::pair::FlatPair;
use crate::program::LoadedProgram;
use crate::text::{capitalised, counted, listed};

/// The user's own Q and Q₀, as node numbers. On the page they are painted onto the graph.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Painting {
    pub q: Vec<u32>,
    pub q0: Vec<u32>,
}

/// The report of `check`: whether the user's Q and Q₀ form a slicing pair, and if not, why.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub verdict: Validity,
    /// The first condition of Definition 5.6 that does not hold, from 1 to 4.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub condition: Option<u8>,
    /// The numbers of the nodes at which that condition fails.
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
    /// The answer depends on a loop that is neither proved to end nor shown to diverge.
    Unknown,
}

pub(crate) fn check(program: &LoadedProgram, painting: &Painting) -> Result<Check, Fault> {
    refuse_procedures(program)?;
    let (q, q0) = painted(program, painting)?;
    let best = FlatPair::best(program, Proofs::All);
    if let Err(violation) = check::check(&best.dependences, &best.loops, &q, &q0) {
        return Ok(violated(program, violation));
    }
    let spare = painting.q.iter().filter_map(|&number| program.cfg().with_number(number));
    let spare: NodeSet = spare.filter(|&node| !best.pair.q.contains(node)).collect();
    let mut message = match spare.len() {
        0 => "This is a slicing pair, and its Q is the least.".to_owned(),
        count => format!(
            "This is a slicing pair, but not the best: Q could do with {} fewer.",
            counted(count, "node")
        ),
    };
    let set_of = |node| Set::of(q.contains(node), q0.contains(node));
    for assumption in assumptions(program.namer(), &best.loops, &set_of) {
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

fn refuse_procedures(program: &LoadedProgram) -> Result<(), Fault> {
    let Some((head, _)) = program.source.tree.procedures().next() else { return Ok(()) };
    let message = "with procedures, a slicing pair is not two sets of nodes: each call has its own";
    Err(program.fault(Diagnostic::new(head, message).hint("write the body where it is called")))
}

/// Turns a [`Painting`] into the node sets Q and Q₀. Leaves out unreachable nodes, and places the
/// unnumbered ones, which the user cannot paint.
pub(crate) fn painted(
    program: &LoadedProgram,
    painting: &Painting,
) -> Result<(NodeSet, NodeSet), Fault> {
    let nodes = |numbers: &[u32]| -> Result<NodeSet, Fault> {
        let mut is_painted = vec![false; program.size() + 1];
        for &number in numbers {
            let place = is_painted.get_mut(number as usize).filter(|_| number > 0);
            *place.ok_or_else(|| program.source.no_such_node(number))? = true;
        }
        let nodes = program.cfg().numbered().iter().copied();
        Ok(nodes
            .filter(|&node| {
                is_painted[program.id(node) as usize] && program.cfg().is_reachable(node)
            })
            .collect())
    };
    let is_record =
        |&node: &NodeId| !program.cfg()[node].is_forever() && program.cfg().is_reachable(node);
    let records = program.unnumbered().iter().copied().filter(is_record).collect();
    let (mut q, mut q0) = (nodes(&painting.q)?.union(&records), nodes(&painting.q0)?);
    place_forever_nodes(&program.dependences(), &mut q, &mut q0);
    Ok((q, q0))
}

fn violated(program: &LoadedProgram, violation: Violation) -> Check {
    let mut verdict = Validity::Invalid;
    let (condition, nodes, message) = match violation {
        Violation::EndNotInQ => {
            let end = program.cfg().end();
            (1, vec![end], format!("Q must hold End, which is {}.", program.name(end)))
        }
        Violation::NotClosed { set, reader, variable, setter } => {
            let (set, variable) = (set.badge(), program.variable_name(variable));
            let (reads, sets) = (program.name(reader), program.name(setter));
            (
                1,
                vec![reader, setter],
                format!(
                    "{set} is not closed under data dependence: {reads} reads `{variable}` from {sets}, which is not in {set}."
                ),
            )
        }
        Violation::NoNextVisible { set, branch, visibles } => {
            let (set, name) = (set.badge(), program.name(branch));
            let firsts =
                listed(&visibles.iter().map(|&node| program.name(node)).collect::<Vec<_>>());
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
            format!("Q and Q₀ must be disjoint, but {} is in both.", program.name(node)),
        ),
        Violation::ObserveLeftOut(node) => (
            3,
            vec![node],
            format!("Every observe must be in Q or Q₀, but {} is in neither.", program.name(node)),
        ),
        Violation::LoopLeftOut(node, loop_verdict) => {
            if loop_verdict.is_open() {
                verdict = Validity::Unknown;
            }
            let (name, reason) =
                (capitalised(&program.name(node)), verdict_text(program.namer(), &loop_verdict));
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
        nodes: program.numbers(nodes),
        least: false,
        message,
    }
}
