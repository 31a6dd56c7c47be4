//! [`Slicing`], the result that every slicing method returns, and its parts.

use pslice_cfg::{NodeSet, Set};
use pslice_slice::interprocedural::IcfgNode;
use pslice_slice::{Link, Proofs};
use pslice_syntax::Variables;
use serde::{Deserialize, Serialize};

use crate::program::IcfgView;

/// A slice, in terms of the nodes of the source.
#[derive(Default)]
pub(crate) struct Slicing {
    /// Each node's set, indexed by its id less 1. Nodes without a number are included only if a
    /// [`Detail`] was given.
    pub sets: Vec<Set>,
    /// An explanation for each node in [`Detail::explained`].
    pub explanations: Vec<Explanation>,
    /// The slice as a program that runs, and how many nodes it has.
    pub program: String,
    pub size: usize,
    /// The nodes of the original that the slice keeps, if the slice is just the original with the
    /// other nodes left out.
    pub restriction: Option<NodeSet>,
    pub rewrites: Vec<Rewrite>,
    pub assumptions: Vec<Assumption>,
}

/// What a drawing needs of a slicer: the sets of all nodes, and the reasons for some.
pub(crate) struct Detail<'a> {
    pub icfg: &'a IcfgView<'a>,
    pub explained: &'a [IcfgNode],
}

impl Detail<'_> {
    /// Which termination proofs to try. Explanations give a verdict on every loop, but a slice
    /// alone needs only the verdicts that decide it.
    pub fn proofs(detail: Option<&Self>) -> Proofs {
        match detail.is_some_and(|detail| !detail.explained.is_empty()) {
            true => Proofs::All,
            false => Proofs::Decisive,
        }
    }
}

/// What a slicer says of one node.
pub(crate) struct Explanation {
    pub why: Why,
    /// The id of the node's next visible in Q, for a node outside Q.
    pub next_visible: Option<u32>,
    /// The variables that are relevant before the node, for Q and for Q₀. These and the next
    /// visible are defined for weak slice sets only, so other slicers leave them empty.
    pub relevant: [Vec<String>; 2],
}

impl From<Why> for Explanation {
    fn from(why: Why) -> Self {
        Self { why, next_visible: None, relevant: Default::default() }
    }
}

/// Why a node is in its set: one link in a chain of reasons.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Why {
    /// The reason as a sentence, with any code between backticks.
    pub sentence: String,
    /// The id of the node whose own reason comes next.
    pub next: Option<u32>,
    pub arrow: Option<Arrow>,
    /// The termination verdict, if the node is a loop or a recursive call.
    pub termination: Option<Termination>,
}

impl From<String> for Why {
    fn from(sentence: String) -> Self {
        Self { sentence, next: None, arrow: None, termination: None }
    }
}

/// The termination verdict on a loop or a recursion, with its reason in words.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Termination {
    /// `terminates`, `may diverge`, `unknown`, or `assumed` where `@terminates` is taken on trust.
    pub verdict: String,
    pub reason: String,
}

/// A dependence between two nodes, by their ids: `to` depends on `from`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Arrow {
    pub from: u32,
    pub to: u32,
    /// The variable of a data dependence. `None` for a control dependence.
    pub variable: Option<String>,
}

impl Arrow {
    pub(crate) fn new(from: u32, to: u32, link: Link, variables: &Variables) -> Self {
        let variable = match link {
            Link::Data(variable) => Some(variables.display_name(variable)),
            Link::Control => None,
        };
        Self { from, to, variable }
    }
}

/// A promise that the slice relies on: a loop's `@terminates`, or a condition on the inputs, which
/// stands at the first node.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assumption {
    pub node: u32,
    pub line: u32,
    pub sentence: String,
}

/// One change that simplifying makes to the program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rewrite {
    /// The id of the original's node.
    pub node: u32,
    pub line: u32,
    pub before: String,
    /// The node's text after the rewrite. Empty if the node is dropped.
    pub after: String,
    pub reason: String,
}
