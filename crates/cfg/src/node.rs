//! What a node does.

use pslice_syntax::ast::{Distribution, Expr, ExprKind};
use pslice_syntax::{Span, VarId, Variables, print};

#[derive(Clone, Debug)]
pub struct Node {
    /// From 1 in source order. Nodes that stand for no statement of the author's have none.
    pub number: Option<u32>,
    pub span: Span,
    pub kind: NodeKind,
    pub role: Role,
    /// Whether this is the test of a loop that the author marked `@terminates`.
    pub is_vouched_for: bool,
    uses: Vec<VarId>,
}

#[derive(Clone, Debug)]
pub enum NodeKind {
    Assign {
        targets: Vec<VarId>,
        value: Expr,
    },
    Draw {
        target: VarId,
        distribution: Distribution,
    },
    Observe(Expr),
    Skip,
    Branch(Expr),
    End(Expr),
    /// Sits on a cycle that has no way out, and gives it an edge to End that is never taken.
    Forever,
}

/// Which piece of source a node comes from, where its kind does not tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// The test of a `while` or `for`.
    LoopTest,
    /// One of several `return`s: it sets the hidden result.
    Return,
    /// The End that reads the hidden result.
    HiddenEnd,
    /// Notes the values that a [`Criterion`](crate::Criterion) asks for.
    Record,
}

impl Node {
    pub(crate) fn new(number: Option<u32>, span: Span, kind: NodeKind, role: Role) -> Self {
        let mut node = Self { number, span, kind, role, is_vouched_for: false, uses: Vec::new() };
        let mut uses = Vec::new();
        node.each_read(&mut |variable, _| uses.push(variable));
        uses.sort_unstable();
        uses.dedup();
        node.uses = uses;
        node
    }

    /// The paper's Use(v), sorted.
    pub fn uses(&self) -> &[VarId] {
        &self.uses
    }

    /// The paper's Def(v).
    pub fn defines(&self) -> &[VarId] {
        match &self.kind {
            NodeKind::Assign { targets, .. } => targets,
            NodeKind::Draw { target, .. } => std::slice::from_ref(target),
            _ => &[],
        }
    }

    pub fn is_observe(&self) -> bool {
        matches!(self.kind, NodeKind::Observe(_))
    }

    pub fn is_forever(&self) -> bool {
        matches!(self.kind, NodeKind::Forever)
    }

    pub(crate) fn tests_true(&self) -> bool {
        matches!(&self.kind, NodeKind::Branch(Expr { kind: ExprKind::Bool(true), .. }))
    }

    pub(crate) fn each_read(&self, visit: &mut impl FnMut(VarId, Span)) {
        match &self.kind {
            NodeKind::Assign { value, .. }
            | NodeKind::Observe(value)
            | NodeKind::Branch(value)
            | NodeKind::End(value) => value.each_variable(visit),
            NodeKind::Draw { distribution, .. } => distribution.each_variable(visit),
            NodeKind::Skip | NodeKind::Forever => {}
        }
    }

    /// The paper's Lab(v), in the standard spelling.
    pub fn text(&self, variables: &Variables) -> String {
        let show = |value| print::expression(value, variables);
        match (&self.kind, self.role) {
            (NodeKind::End(_), Role::HiddenEnd) => "End".into(),
            (NodeKind::End(value), _) | (NodeKind::Assign { value, .. }, Role::Return) => {
                format!("return {}", show(value))
            }
            (NodeKind::Assign { targets, value }, _) => {
                print::assignment(targets, value, variables)
            }
            (NodeKind::Draw { target, distribution }, _) => {
                format!(
                    "{} ~ {}",
                    variables.name(*target),
                    print::distribution(distribution, variables)
                )
            }
            (NodeKind::Observe(condition), _) => format!("observe({})", show(condition)),
            (NodeKind::Skip, Role::Return) => "return".into(),
            (NodeKind::Skip, _) => "skip".into(),
            (NodeKind::Branch(condition), Role::LoopTest) => format!("while ({})", show(condition)),
            (NodeKind::Branch(condition), _) => format!("if ({})", show(condition)),
            (NodeKind::Forever, _) => "∞".into(),
        }
    }
}
