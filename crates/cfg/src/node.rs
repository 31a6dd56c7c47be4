//! A node of the graph.

use pslice_syntax::ast::{Expr, ExprKind, LoopForm};
use pslice_syntax::{Span, VarId, Variables, print};

use crate::NodeKind;

/// A node of the control-flow graph: one simple statement, one test, or End.
#[derive(Clone, Debug)]
pub struct Node {
    /// The node's number, counted from 1 in source order. Nodes that stand for no statement of the
    /// author's have none. In a [flat](crate::Flat) graph, the copies of a statement share its
    /// number.
    pub number: Option<u32>,
    pub span: Span,
    pub kind: NodeKind,
    pub role: Role,
    /// Whether this is the test of a loop that the author marked `@terminates`.
    pub is_assumed_to_end: bool,
    /// The form of the `for (x in …)` whose head this node is part of.
    pub(crate) part_of: Option<Box<LoopForm>>,
    uses: Vec<VarId>,
}

/// Which piece of source a node comes from, where its kind does not tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// The test of a loop.
    LoopTest,
    /// One of several `return`s: it sets the hidden result.
    Return,
    /// The End that reads the hidden result.
    HiddenEnd,
    /// The node that records the values which a [`Criterion`](crate::Criterion) asks for.
    Record,
}

impl Node {
    pub(crate) fn new(number: Option<u32>, span: Span, kind: NodeKind, role: Role) -> Self {
        let mut node = Self {
            number,
            span,
            kind,
            role,
            is_assumed_to_end: false,
            part_of: None,
            uses: Vec::new(),
        };
        let mut uses = Vec::new();
        node.kind.each_read(&mut |variable, _| uses.push(variable));
        node.also_read(uses);
        node
    }

    /// The variables that the node reads, sorted: the paper's Use(v).
    pub fn uses(&self) -> &[VarId] {
        &self.uses
    }

    /// The variables that the node sets: the paper's Def(v).
    pub fn defines(&self) -> &[VarId] {
        self.kind.defines()
    }

    /// Whether the node weighs a run: an `observe`, or a `sample` with an observed value.
    pub fn is_observe(&self) -> bool {
        self.kind.is_observe()
    }

    pub fn is_call(&self) -> bool {
        matches!(self.kind, NodeKind::Call(_))
    }

    pub fn is_forever(&self) -> bool {
        matches!(self.kind, NodeKind::Forever)
    }

    /// Whether it is the test of `if (*)` or `while (*)`.
    pub fn is_arbitrary(&self) -> bool {
        matches!(&self.kind, NodeKind::Branch(Expr { kind: ExprKind::Arbitrary, .. }))
    }

    pub(crate) fn tests_true(&self) -> bool {
        matches!(&self.kind, NodeKind::Branch(Expr { kind: ExprKind::Bool(true), .. }))
    }

    pub(crate) fn also_read(&mut self, variables: impl IntoIterator<Item = VarId>) {
        self.uses.extend(variables);
        self.uses.sort_unstable();
        self.uses.dedup();
    }

    /// The node's statement for people to read: the paper's Lab(v). A draw or a call inside an
    /// expression is as the author wrote it, and the rest is in the standard spelling.
    pub fn text(&self, variables: &Variables) -> String {
        if let [target] = self.defines()
            && let Some(text) = variables.effect_text(*target, self.span)
        {
            return text.into();
        }
        let variables = variables.as_written();
        if let Some(text) = print::loop_part(&self.kind, self.part_of.as_deref(), variables) {
            return text;
        }
        let show = |value| print::expression(value, variables);
        match (&self.kind, self.role) {
            (NodeKind::End(_), Role::HiddenEnd) => "End".into(),
            (NodeKind::Assign { value, .. }, Role::Return) => format!("return {}", show(value)),
            (NodeKind::Skip, Role::Return) => "return".into(),
            (NodeKind::Branch(condition), Role::LoopTest) => format!("while ({})", show(condition)),
            (kind, _) => print::node(kind, variables),
        }
    }
}
