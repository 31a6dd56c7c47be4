//! The slice of a program.

use pslice_cfg::{NodeId, NodeSet};
use pslice_slice::{Dependences, Loops, Proofs, Side, SlicingPair, print_slice};
use serde::{Deserialize, Serialize};

use crate::{Analysis, LoopPolicy, Method};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slice {
    pub method: Method,
    pub nodes: Vec<SliceNode>,
    /// The slice as a program that runs.
    pub program: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SliceNode {
    pub id: u32,
    pub line: u32,
    pub text: String,
    pub set: Set,
}

/// In order of precedence, for a line that holds several nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Set {
    Q,
    Q0,
    Out,
}

impl Slice {
    pub fn ids(&self, set: Set) -> Vec<u32> {
        self.nodes.iter().filter(|node| node.set == set).map(|node| node.id).collect()
    }
}

impl Set {
    pub fn badge(self) -> &'static str {
        match self {
            Set::Q => "Q",
            Set::Q0 => "Q₀",
            Set::Out => "–",
        }
    }
}

/// A slicer's answer, with what led to it.
pub(crate) struct Sliced<'a> {
    pub dependences: Dependences<'a>,
    pub loops: Loops,
    pub essential: NodeSet,
    pub pair: SlicingPair,
}

impl Sliced<'_> {
    pub fn set(&self, node: NodeId) -> Set {
        match self.pair.side(node) {
            Side::Q => Set::Q,
            Side::Q0 => Set::Q0,
            Side::Out => Set::Out,
        }
    }
}

impl Analysis<'_> {
    pub fn slice(&self) -> Slice {
        self.slice_report(&self.sliced(self.settings.method, Proofs::Decisive))
    }

    /// `proofs` are tried only if the method and the settings call for proofs at all.
    pub(crate) fn sliced(&self, method: Method, proofs: Proofs) -> Sliced<'_> {
        let dependences = Dependences::new(&self.cfg);
        let proves = method == Method::Pair && self.settings.loops == LoopPolicy::Prove;
        let loops = Loops::new(&dependences, if proves { proofs } else { Proofs::None });
        let essential = match method {
            Method::Pair => loops.essential(&dependences),
            Method::Weak => NodeSet::default(),
        };
        Sliced { pair: SlicingPair::best(&dependences, &essential), dependences, loops, essential }
    }

    pub(crate) fn slice_report(&self, sliced: &Sliced) -> Slice {
        let node = |&node| SliceNode {
            id: self.id(node),
            line: self.line(node),
            text: self.cfg.text(node),
            set: sliced.set(node),
        };
        Slice {
            method: self.settings.method,
            nodes: self.cfg.numbered().iter().map(node).collect(),
            program: print_slice(&self.cfg, &sliced.pair.q),
        }
    }
}
