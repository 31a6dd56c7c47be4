//! Control passes through *points* on its way from node to node. A label is a point and a jump
//! joins two points, so neither leaves a node behind.

use pslice_syntax::ast::{Stmt, StmtKind};
use pslice_syntax::{Diagnostic, Result, Span, nearest_name};

use super::Lowering;
use crate::outline::Item;
use crate::{EdgeKind, Node, NodeId, NodeKind, Role};

/// A position between nodes, which control passes through.
#[derive(Clone, Copy, Default)]
pub struct Point(pub usize);

/// Where control goes from a point.
#[derive(Clone, Copy)]
pub enum Leads {
    /// Not known yet, or being followed by `landing`.
    Nowhere,
    ToPoint(Point),
    ToNode(NodeId),
}

pub struct Label {
    pub point: Point,
    /// The innermost `for` around the label, if any. The outer `None` means that the label is not
    /// defined yet.
    defined_in: Option<Option<Span>>,
}

impl<'a> Lowering<'a> {
    #[inline(never)]
    pub(super) fn jump_or_label(
        &mut self,
        statement: &'a Stmt,
        items: &mut Vec<Item>,
    ) -> Result<()> {
        let span = statement.span;
        let innermost = |word: &str| {
            let outside = || Diagnostic::new(span, format!("this `{word}` is not inside a loop"));
            self.loops.last().copied().ok_or_else(outside)
        };
        let target = match &statement.kind {
            StmtKind::Break => innermost("break")?.1,
            StmtKind::Goto(name) => {
                self.gotos.push((name, span, self.counting_loops.clone()));
                self.label(name).point
            }
            StmtKind::Label(name) => {
                let within = self.counting_loops.last().copied();
                let label = self.label(name);
                if label.defined_in.replace(within).is_some() {
                    return Err(Diagnostic::new(
                        span,
                        format!("the label `{name}` is there twice"),
                    ));
                }
                let point = label.point;
                self.pass(point);
                items.push(Item::Label(name.clone(), NodeId::new(point.0)));
                return Ok(());
            }
            _ => innermost("continue")?.0,
        };
        self.jump(target);
        items.push(Item::Jump(NodeId::new(target.0)));
        Ok(())
    }

    pub(super) fn label(&mut self, name: &'a str) -> &mut Label {
        let point = self.point();
        self.labels.entry(name).or_insert(Label { point, defined_in: None })
    }

    pub(super) fn check_labels(&self) -> Result<()> {
        for (name, span, around) in &self.gotos {
            match self.labels.get(name).and_then(|label| label.defined_in) {
                None => {
                    let defined =
                        self.labels.iter().filter(|(_, label)| label.defined_in.is_some());
                    return Err(Diagnostic::new(
                        *span,
                        format!("there is no label called `{name}`"),
                    )
                    .hint(format!("write `{name}:` before the statement to go to"))
                    .did_you_mean(nearest_name(name, defined.map(|(&name, _)| name))));
                }
                Some(Some(within)) if !around.contains(&within) => {
                    return Err(Diagnostic::new(*span, "a `goto` cannot enter a `for` loop")
                        .hint("its counter would not be started; write the loop with `while`"));
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    pub(super) fn point(&mut self) -> Point {
        self.points.push(Leads::Nowhere);
        Point(self.points.len() - 1)
    }

    /// Leads the current point to `point`, and continues lowering from there.
    pub(super) fn pass(&mut self, point: Point) {
        self.points[self.here.0] = Leads::ToPoint(point);
        self.here = point;
    }

    /// Leads the current point to `point` by a jump, so control does not fall through to the next
    /// statement.
    pub(super) fn jump(&mut self, point: Point) {
        self.pass(point);
        self.here = self.point();
    }

    /// The node that control comes to from `point`. A cycle of jumps becomes a node of its own.
    pub(super) fn landing(&mut self, mut point: Point, span: Span) -> NodeId {
        let mut passed = Vec::new();
        let node = loop {
            passed.push(point);
            match std::mem::replace(&mut self.points[point.0], Leads::Nowhere) {
                Leads::ToPoint(next) => point = next,
                Leads::ToNode(node) => break node,
                Leads::Nowhere => {
                    let node =
                        self.graph.add_node(Node::new(None, span, NodeKind::Forever, Role::Plain));
                    self.graph.add_edge(node, node, EdgeKind::Next);
                    break node;
                }
            }
        };
        for point in passed {
            self.points[point.0] = Leads::ToNode(node);
        }
        node
    }
}
