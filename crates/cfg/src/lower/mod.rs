//! Lowers statements to nodes and edges.

mod compound;
mod points;

use pslice_syntax::ast::{
    Declaration, DeclarationKind, Expr, ExprKind, Stmt, StmtKind, each_statement,
};
use pslice_syntax::{Diagnostic, Result, Span, VarId, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::Graph;
use crate::outline::{Item, each_item_mut};
use crate::{Criterion, EdgeKind, Initial, Node, NodeId, NodeKind, Role};
use points::{Label, Leads, Point};

/// A graph fresh from lowering, before it is checked and analysed.
pub struct Lowered {
    pub graph: Graph,
    pub start: NodeId,
    pub end: NodeId,
    pub variables: Variables,
    pub initial: Vec<Option<Initial>>,
    pub outline: Vec<Item>,
    /// Whether the program has no `return`. End then reads all the author's variables.
    pub lacks_return: bool,
    pub is_procedure: bool,
    /// The first thing that is wrong with the jumps or the declarations.
    pub fault: Option<Diagnostic>,
}

/// The source of one graph: the main program or one procedure.
#[derive(Clone, Copy)]
pub struct Unit<'a> {
    pub body: &'a [Stmt],
    pub variables: &'a Variables,
    /// The procedure's parameters, or `None` for the main program.
    pub parameters: Option<&'a [VarId]>,
    pub criterion: Option<&'a Criterion>,
    /// The copies of the criterion's node, if it has several: each one's number, and the variables
    /// that it records.
    pub copies: &'a [(u32, Vec<VarId>)],
}

impl<'a> Unit<'a> {
    pub fn main(
        body: &'a [Stmt],
        variables: &'a Variables,
        criterion: Option<&'a Criterion>,
    ) -> Self {
        Self { body, variables, parameters: None, criterion, copies: &[] }
    }
}

impl Lowered {
    pub fn noun(&self) -> &'static str {
        if self.is_procedure { "procedure" } else { "program" }
    }
}

/// Lowers the main program or one procedure to a graph.
pub fn lower(Unit { body, variables, parameters, criterion, copies }: Unit) -> Lowered {
    // A procedure's `return`s stay what they are, whatever the criterion.
    let own = criterion.filter(|_| parameters.is_none());
    let mut lowering =
        Lowering { variables: variables.clone(), criterion: own, ..Lowering::default() };
    let entry = lowering.point();
    lowering.here = entry;
    lowering.exit = lowering.point();
    if let Some(Criterion { before: Some(number), variables, snapshot_fields }) = criterion {
        lowering.snapshot_fields = snapshot_fields.as_deref();
        let record = lowering.variables.temporary("record");
        lowering.initial.insert(record, Initial::Null);
        lowering.record = Some(record);
        lowering.recorded.extend(copies.iter().map(|(number, reads)| (*number, &reads[..])));
        lowering.recorded.extend(copies.is_empty().then_some((*number, &variables[..])));
    }
    if let Some(parameters) = parameters {
        lowering.initial.extend(parameters.iter().map(|&each| (each, Initial::Parameter)));
        lowering.gives_nothing = !returns_a_value(body);
    }
    let is_code = |statement: &Stmt| !matches!(statement.kind, StmtKind::Procedure(_));
    let body = &body[..body.iter().rposition(is_code).map_or(0, |last| last + 1)];
    let (last, before) = match body.split_last() {
        Some((last @ Stmt { kind: StmtKind::Return(_), .. }, before)) => (Some(last), before),
        _ => (None, body),
    };
    let mut outline = lowering.block(before);
    let end = body.last().map_or(0, |last| last.span.end) as usize;
    let (end, lacks_return) = lowering.end(last, Span::new(end, end), &mut outline);
    let fault = lowering.fault.take().or(lowering.check_labels().err());
    let lowered = lowering.finish(entry, end, lacks_return, outline);
    Lowered { is_procedure: parameters.is_some(), fault, ..lowered }
}

fn returns_a_value(body: &[Stmt]) -> bool {
    let mut found = false;
    each_statement(body, &mut |statement, _| {
        found |= matches!(&statement.kind, StmtKind::Return(value) if !matches!(value.kind, ExprKind::Null));
    });
    found
}

#[derive(Default)]
struct Lowering<'a> {
    graph: Graph,
    variables: Variables,
    initial: FxHashMap<VarId, Initial>,
    mentioned: FxHashSet<VarId>,
    numbers: u32,
    points: Vec<Leads>,
    /// The point that the next node follows.
    here: Point,
    exit: Point,
    edges: Vec<(NodeId, EdgeKind, Point)>,
    /// For each loop around the current statement, where `continue` and `break` go.
    loops: Vec<(Point, Point)>,
    /// The heads of the `for` loops around the current statement.
    counting_loops: Vec<Span>,
    labels: FxHashMap<&'a str, Label>,
    gotos: Vec<(&'a str, Span, Vec<Span>)>,
    result: Option<VarId>,
    has_early_return: bool,
    criterion: Option<&'a Criterion>,
    record: Option<VarId>,
    /// What is recorded, by the number of the node that it comes before.
    recorded: FxHashMap<u32, &'a [VarId]>,
    snapshot_fields: Option<&'a [Box<str>]>,
    /// Whether this is a procedure whose every `return` is bare.
    gives_nothing: bool,
    fault: Option<Diagnostic>,
}

impl<'a> Lowering<'a> {
    fn block(&mut self, statements: &'a [Stmt]) -> Vec<Item> {
        let mut items = Vec::new();
        statements.iter().for_each(|statement| self.statement(statement, &mut items));
        items
    }

    fn statement(&mut self, statement: &'a Stmt, items: &mut Vec<Item>) {
        let span = statement.span;
        let mut outcome = Ok(());
        match &statement.kind {
            StmtKind::Procedure(_) => {}
            StmtKind::Declare(declaration) => outcome = self.declare(declaration, span),
            StmtKind::Return(value) => self.early_return(value, span, items),
            StmtKind::If { arms, otherwise } => {
                self.conditional(arms, &otherwise.statements, items)
            }
            StmtKind::Loop(own) => self.repetition(own, items),
            StmtKind::Simple(kind) => self.simple(span, kind, items),
            StmtKind::Break | StmtKind::Continue | StmtKind::Goto(_) | StmtKind::Label(_) => {
                outcome = self.jump_or_label(statement, items)
            }
        }
        self.fault = self.fault.take().or(outcome.err());
    }

    #[inline(never)]
    fn simple(&mut self, span: Span, kind: &NodeKind, items: &mut Vec<Item>) {
        self.record_if_next(span, items);
        items.push(Item::Node(self.step(span, kind.clone(), Role::Plain)));
    }

    fn declare(&mut self, declaration: &Declaration, span: Span) -> Result<()> {
        let name = self.variables.name(declaration.variable);
        match (self.initial.get(&declaration.variable), &declaration.kind) {
            (Some(Initial::Declared(DeclarationKind::Input(_), _) | Initial::Parameter), _)
            | (Some(_), DeclarationKind::Input(_)) => {
                Err(Diagnostic::new(span, format!("`{name}` is declared twice")).hint("remove one"))
            }
            (Some(_), _) => Ok(()),
            (None, _) if self.mentioned.contains(&declaration.variable) => {
                Err(Diagnostic::new(span, format!("`{name}` is declared after it is used"))
                    .hint("a declaration gives the value at the start, so move it to the top"))
            }
            (None, kind) => {
                self.initial.insert(declaration.variable, Initial::Declared(kind.clone(), span));
                Ok(())
            }
        }
    }

    fn early_return(&mut self, value: &Expr, span: Span, items: &mut Vec<Item>) {
        self.has_early_return = true;
        self.record_if_next(span, items);
        let kind = if self.criterion.is_some() || self.gives_nothing {
            NodeKind::Skip
        } else {
            let result = *self.result.get_or_insert_with(|| self.variables.temporary("result"));
            NodeKind::assign(vec![result], value.clone())
        };
        items.push(Item::Node(self.step(span, kind, Role::Return)));
        self.jump(self.exit);
    }

    /// Adds End. `last` is the final statement if it is a `return`.
    fn end(&mut self, last: Option<&'a Stmt>, at: Span, items: &mut Vec<Item>) -> (NodeId, bool) {
        let mut sole_return = None;
        match last {
            Some(Stmt { kind: StmtKind::Return(value), span }) if !self.has_early_return => {
                self.record_if_next(*span, items);
                sole_return = Some((value.clone(), *span));
            }
            Some(last) => self.statement(last, items),
            None => {}
        }
        let span = sole_return.as_ref().map_or(at, |(_, span)| *span);
        let reading = |variables: &[VarId]| {
            Expr::tuple(span, variables.iter().map(|&v| Expr::variable(span, v)).collect())
        };
        self.pass(self.exit);
        if sole_return.is_none() {
            self.record_if_next(span, items);
        }
        let (value, role, lacks_return) = match (self.criterion, sole_return, self.result) {
            (Some(criterion), ..) => (
                reading(self.record.as_ref().map_or(&criterion.variables, std::slice::from_ref)),
                Role::Plain,
                false,
            ),
            (None, Some((value, _)), _) => (value, Role::Plain, false),
            (None, None, Some(result)) => (reading(&[result]), Role::HiddenEnd, false),
            (None, None, None) if self.gives_nothing => {
                (Expr { span, kind: ExprKind::Null }, Role::HiddenEnd, false)
            }
            (None, None, None) => {
                let written = self.variables.ids().filter(|&v| !self.variables.is_temporary(v));
                (reading(&written.collect::<Vec<_>>()), Role::Plain, true)
            }
        };
        let end = self.node(span, NodeKind::End(value), role);
        items.push(Item::Node(end));
        (end, lacks_return)
    }

    /// Adds the criterion's record, if the node that comes next is the one that it stands before.
    fn record_if_next(&mut self, span: Span, items: &mut Vec<Item>) {
        let Some(record) = self.record else { return };
        if let Some(variables) = self.recorded.get(&(self.numbers + 1)) {
            let reads = variables.iter().map(|&variable| Expr::variable(span, variable));
            let mut value = Expr::tuple(span, reads.collect());
            if let Some(fields) = self.snapshot_fields {
                value = Expr::snapshot(span, value, fields, &mut self.variables);
            }
            let kind = NodeKind::assign(vec![record], value);
            items.push(Item::Node(self.step(span, kind, Role::Record)));
        }
    }

    fn step(&mut self, span: Span, kind: NodeKind, role: Role) -> NodeId {
        let node = self.node(span, kind, role);
        self.edges.push((node, EdgeKind::Next, self.here));
        node
    }

    fn branch(&mut self, span: Span, condition: Expr, role: Role, on_false: Point) -> NodeId {
        let node = self.node(span, NodeKind::Branch(condition), role);
        self.edges.extend([(node, EdgeKind::True, self.here), (node, EdgeKind::False, on_false)]);
        node
    }

    fn node(&mut self, span: Span, kind: NodeKind, role: Role) -> NodeId {
        self.numbers += u32::from(role != Role::Record);
        let node = Node::new((role != Role::Record).then_some(self.numbers), span, kind, role);
        self.mentioned.extend(node.uses().iter().chain(node.defines()));
        let node = self.graph.add_node(node);
        self.points[self.here.0] = Leads::ToNode(node);
        self.here = self.point();
        node
    }

    fn finish(
        mut self,
        entry: Point,
        end: NodeId,
        lacks_return: bool,
        mut outline: Vec<Item>,
    ) -> Lowered {
        for (name, span, _) in std::mem::take(&mut self.gotos) {
            let point = self.label(name).point;
            self.landing(point, span);
        }
        let start = self.landing(entry, Span::default());
        for (source, kind, point) in std::mem::take(&mut self.edges) {
            let target = self.landing(point, Span::default());
            self.graph.add_edge(source, target, kind);
        }
        // Until now, jumps and labels held their points' indices.
        each_item_mut(&mut outline, &mut |item| {
            if let Item::Jump(target) | Item::Label(_, target) = item {
                *target = self.landing(Point(target.index()), Span::default());
            }
        });
        let initial = self.variables.ids().map(|variable| self.initial.remove(&variable)).collect();
        Lowered {
            graph: self.graph,
            start,
            end,
            variables: self.variables,
            initial,
            outline,
            lacks_return,
            is_procedure: false,
            fault: None,
        }
    }
}

/// Narrows an End that reads all the author's variables to those that pass `keep`.
pub fn narrow_end(end: &mut Node, keep: impl Fn(VarId) -> bool) {
    let kept = end.uses().iter().copied().filter(|&variable| keep(variable));
    let reads = kept.map(|variable| Expr { span: end.span, kind: ExprKind::Variable(variable) });
    let value = Expr::tuple(end.span, reads.collect());
    *end = Node::new(end.number, end.span, NodeKind::End(value), end.role);
}
