//! The slice of a program.

pub use pslice_cfg::Set;
use serde::{Deserialize, Serialize};

use crate::Method;
pub use crate::methods::Assumption;
use crate::methods::{self, Rewrite, Slicing};
use crate::program::LoadedProgram;

/// The report of `slice`: each node's set, and the slice as a program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slice {
    pub method: Method,
    /// The original's nodes, whatever the method makes of them.
    pub nodes: Vec<SliceNode>,
    /// The slice as a program that runs.
    pub program: String,
    /// How many nodes the slice has: those of Q, and any that SLI or a rewrite adds.
    pub size: usize,
    /// What `simplify` changed before slicing.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rewrites: Vec<Rewrite>,
    /// The promises and conditions that must hold for the slice to be right.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<Assumption>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SliceNode {
    pub id: u32,
    pub line: u32,
    pub text: String,
    pub set: Set,
}

pub(crate) fn slice(program: &LoadedProgram) -> Slice {
    Slice::new(program, program.settings.method, methods::slice_as_asked(program, None))
}

impl Slice {
    pub(crate) fn new(program: &LoadedProgram, method: Method, slicing: Slicing) -> Self {
        let Slicing { sets, program: text, size, rewrites, assumptions, .. } = slicing;
        let nodes = program.source_nodes().zip(sets).zip(1..).map(|(((cfg, node), set), id)| {
            SliceNode { id, line: program.line_at(cfg[node].span), text: cfg.text(node), set }
        });
        Self { method, nodes: nodes.collect(), program: text, size, rewrites, assumptions }
    }

    /// The numbers of the nodes in `set`.
    pub fn ids(&self, set: Set) -> Vec<u32> {
        self.nodes.iter().filter(|node| node.set == set).map(|node| node.id).collect()
    }
}
