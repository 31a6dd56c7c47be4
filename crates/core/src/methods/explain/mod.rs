//! Says why a node is in Q, in Q₀, or dropped. Code in these sentences stands between backticks.
//!
//! The sentences that all slicers by dependence share are here. [`pair`] picks them for a slice of
//! one graph, and [`interprocedural`] for a slice by summaries.

pub mod interprocedural;
pub(super) mod overlays;
pub(super) mod pair;
pub mod termination;

use pslice_cfg::{Cfg, NodeId, NodeKind, Role, Set};
use pslice_slice::interprocedural::Goal;
use pslice_slice::{Link, Verdict};
use pslice_syntax::Variables;

use crate::text::listed;

pub(super) fn is_end(name: &str) -> String {
    format!("{name} is End. It gives the result, so every slice keeps it.")
}

/// The sentence for an essential node in Q₀. `risk` is what it may do to a run: `reject` or `trap`.
fn is_independent(name: &str, risk: &str) -> String {
    format!(
        "{name} may {risk} some runs, but nothing that it needs is in Q. So it scales every result by the same constant, and can go."
    )
}

/// The sentence for a node in `set`, from a clause that gives the reason.
fn because(name: &str, set: Set, reason: &str) -> String {
    match set {
        Set::Q => format!("{name} stays because {reason}."),
        Set::Q0 => format!("{name} is in Q₀ because {reason}."),
        Set::Out => format!("{name} goes: {reason}."),
    }
}

/// The clause for a node that `other` depends on: "node 4 reads `x` from it".
fn needed_by(other: &str, link: Link, variables: &Variables) -> String {
    match link {
        Link::Data(variable) => {
            format!("{other} reads `{}` from it", variables.display_name(variable))
        }
        Link::Control => format!("it decides whether {other} runs"),
    }
}

/// The predicate for a node that depends on `other`: "reads `x` from node 1".
fn needs(other: &str, link: Link, variables: &Variables) -> String {
    match link {
        Link::Data(variable) => {
            format!("reads `{}` from {other}", variables.display_name(variable))
        }
        Link::Control => format!("is controlled by {other}"),
    }
}

/// The phrase for all the nodes that a slicer keeps: "Q or Q₀", or "the slice".
fn kept_nodes(goal: Goal) -> &'static str {
    match goal {
        Goal::Pair => "Q or Q₀",
        Goal::Weak | Goal::Strong => "the slice",
    }
}

/// The clause for a statement that is in neither set. It has a `verdict` if it decides a loop.
fn why_dropped(cfg: &Cfg, node: NodeId, verdict: Option<&Verdict>, goal: Goal) -> String {
    let (own, kept, is_weak) = (&cfg[node], kept_nodes(goal), goal == Goal::Weak);
    let names: Vec<_> = own
        .defines()
        .iter()
        .map(|&set| format!("`{}`", cfg.variables().display_name(set)))
        .collect();
    let is_late = "no run gets to the criterion after it";
    match verdict {
        _ if !cfg.is_reachable(node) => "no path from Start reaches it".into(),
        _ if own.is_observe() && !is_weak => is_late.into(),
        _ if own.is_observe() && names.is_empty() => {
            "it sets no variable, so the textbook slice never keeps it. That can change the distribution".into()
        }
        _ if own.is_observe() => {
            "nothing in the slice reads its value, and the textbook slice ignores its weight. That can change the distribution".into()
        }
        Some(_) if is_weak => {
            "it decides nothing in the slice, and the textbook slice does not ask whether a loop ends".into()
        }
        Some(Verdict::Assumed(_)) => {
            format!("its loop is marked `@terminates`, and it decides nothing in {kept}")
        }
        Some(Verdict::Terminates(_)) => {
            format!("its loop ends with probability 1, and it decides nothing in {kept}")
        }
        Some(_) => is_late.into(),
        None if matches!(own.kind, NodeKind::Branch(_)) => {
            format!("whichever way it goes, the same node of {kept} comes next")
        }
        None if !names.is_empty() => {
            format!("nothing in {kept} reads the {} that it sets", listed(&names))
        }
        None if own.role == Role::Return => "it only jumps to the end".into(),
        None => "it does nothing".into(),
    }
}
