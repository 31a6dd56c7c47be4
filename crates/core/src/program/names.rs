//! How reports refer to nodes and variables.
//!
//! In data a node is its *id*: its number, or for a node that has none, a count on from the last
//! number. In a sentence it is its *name*, such as `observe 3`. A variable has its display name.

use pslice_cfg::{Cfg, Node, NodeId, NodeKind, NodeSet, Role};
use pslice_slice::simplify::{Origin, Simplified};
use pslice_syntax::ast::Expr;
use pslice_syntax::{VarId, print};

use super::LoadedProgram;

/// Names the nodes of any graph by what the reader sees of them.
#[derive(Clone, Copy)]
pub(crate) struct Namer<'a> {
    pub program: &'a LoadedProgram,
    pub cfg: &'a Cfg,
    /// The rewrites that made `cfg`, whose nodes are then named after the original's.
    pub rewritten: Option<&'a Simplified>,
}

impl<'a> Namer<'a> {
    pub fn of(program: &'a LoadedProgram, cfg: &'a Cfg) -> Self {
        Self { program, cfg, rewritten: None }
    }

    pub fn of_rewritten(program: &'a LoadedProgram, rewritten: &'a Simplified) -> Self {
        Self { program, cfg: &rewritten.cfg, rewritten: Some(rewritten) }
    }

    /// The node that `node` was before any rewrites. `None` for one that they added.
    pub fn original(self, node: NodeId) -> Option<NodeId> {
        match self.rewritten.map_or(Origin::Node(node), |rewritten| rewritten.origin(node)) {
            Origin::Node(original) => Some(original),
            Origin::After(_) | Origin::Start | Origin::Cycle => None,
        }
    }

    /// The statement, span and number of the [original](Self::original) node.
    pub fn written(self, node: NodeId) -> Option<&'a Node> {
        let cfg = if self.rewritten.is_some() { self.program.cfg() } else { self.cfg };
        Some(&cfg[self.original(node)?])
    }

    pub fn name(self, node: NodeId) -> String {
        match self.rewritten.map(|rewritten| rewritten.origin(node)) {
            None => node_name(&self.cfg[node]),
            Some(Origin::Node(original)) => self.program.name(original),
            Some(Origin::After(original)) => {
                format!("the assignment added after {}", self.program.name(original))
            }
            Some(Origin::Start) => "the empty record of the criterion".into(),
            Some(Origin::Cycle) => "the endless cycle".into(),
        }
    }

    pub fn variable_name(self, variable: VarId) -> String {
        self.cfg.variables().display_name(variable)
    }
}

/// A node's name in a sentence: `observe 3`.
pub(crate) fn node_name(node: &Node) -> String {
    let noun = match node.role {
        _ if node.is_forever() => return "the endless cycle".into(),
        Role::Record => return "the record of the criterion".into(),
        Role::LoopTest => "loop",
        _ if node.is_observe() => "observe",
        _ if matches!(node.kind, NodeKind::Branch(_)) => "branch",
        _ => "node",
    };
    format!("{noun} {}", node_label(node))
}

/// A node's short label, as written in a set: `3`.
pub(super) fn node_label(node: &Node) -> String {
    match node.number {
        Some(number) => number.to_string(),
        None if node.is_forever() => "∞".into(),
        None => "record".into(),
    }
}

/// Names for the nodes and variables of [`LoadedProgram::cfg`].
impl LoadedProgram {
    pub fn namer(&self) -> Namer<'_> {
        Namer::of(self, self.cfg())
    }

    /// The nodes that have no number, in the order of their ids.
    pub fn unnumbered(&self) -> &[NodeId] {
        self.graphs.unnumbered(&self.source)
    }

    pub fn id(&self, node: NodeId) -> u32 {
        let after_last =
            || self.size() + 1 + self.unnumbered().partition_point(|&other| other < node);
        self.cfg()[node].number.unwrap_or_else(|| after_last() as u32)
    }

    pub fn ids(&self, nodes: &NodeSet) -> Vec<u32> {
        nodes.iter().map(|node| self.id(node)).collect()
    }

    /// The numbers of those nodes that have one.
    pub fn numbers(&self, nodes: impl IntoIterator<Item = NodeId>) -> Vec<u32> {
        let cfg = self.cfg();
        nodes.into_iter().filter_map(|node| cfg[node].number).collect()
    }

    /// How many different numbers the nodes have, so that the copies of a statement count once.
    pub fn count(&self, nodes: impl IntoIterator<Item = NodeId>) -> usize {
        let mut is_counted = vec![false; self.size() + 1];
        let numbers = self.numbers(nodes).into_iter();
        numbers.filter(|&number| !std::mem::replace(&mut is_counted[number as usize], true)).count()
    }

    pub fn label(&self, node: NodeId) -> String {
        node_label(&self.cfg()[node])
    }

    /// A set of nodes as text: `{1, 4}`.
    pub fn set_text(&self, nodes: &NodeSet) -> String {
        let labels: Vec<_> = nodes.iter().map(|node| self.label(node)).collect();
        if labels.is_empty() { "∅".into() } else { format!("{{{}}}", labels.join(", ")) }
    }

    pub fn name(&self, node: NodeId) -> String {
        node_name(&self.cfg()[node])
    }

    pub fn variable_name(&self, variable: VarId) -> String {
        self.cfg().variables().display_name(variable)
    }

    pub fn variable_names(&self, variables: &[VarId]) -> Vec<String> {
        self.cfg().variables().display_names(variables)
    }

    /// An expression of [`cfg`](Self::cfg), in the author's words.
    pub fn expression_text(&self, expression: &Expr) -> String {
        print::expression(expression, self.cfg().variables().as_written())
    }
}
