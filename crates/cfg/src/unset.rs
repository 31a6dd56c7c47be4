//! Finds reads that some path reaches with the variable unset.

use std::collections::VecDeque;

use pslice_syntax::{Diagnostic, Outer, Result, VarId, nearest_name, print};

use crate::graph::takeable_edges;
use crate::lower::Lowered;
use crate::{DataDependence, EdgeKind, NodeId, NodeKind, Role, Source};

/// Tells which reads of a graph may find their variable unset.
pub struct UnsetReads {
    /// Data dependence along the edges that a run can take.
    pub data: DataDependence,
    is_declared: Vec<bool>,
}

impl UnsetReads {
    pub fn find(program: &Lowered) -> Self {
        let edges = |node| takeable_edges(&program.graph, node);
        Self {
            data: DataDependence::new(
                &program.graph,
                program.start,
                program.variables.count(),
                edges,
            ),
            is_declared: (program.variables.ids().zip(&program.initial))
                .map(|(variable, initial)| {
                    initial.is_some() || program.variables.is_field(variable)
                })
                .collect(),
        }
    }

    pub fn reaches(&self, node: NodeId) -> bool {
        self.data.reaches(node)
    }

    /// Whether `node` may read `variable` while it is unset.
    pub fn has(&self, node: NodeId, variable: VarId) -> bool {
        !self.is_declared[variable.index()]
            && self
                .data
                .source(node, variable)
                .is_some_and(|source: Source| self.data.may_be_initial(source))
    }

    /// The reads that may find their variable unset, in source order.
    pub fn faults<'a>(
        &'a self,
        program: &'a Lowered,
    ) -> impl Iterator<Item = (NodeId, VarId)> + 'a {
        let reads =
            |node: NodeId| program.graph[node].uses().iter().map(move |&variable| (node, variable));
        program
            .graph
            .node_indices()
            .flat_map(reads)
            .filter(|&(node, variable)| self.has(node, variable))
    }

    pub fn refuse(&self, program: &Lowered) -> Result<()> {
        self.faults(program)
            .next()
            .map_or(Ok(()), |(node, variable)| Err(explain(program, node, variable)))
    }
}

fn explain(program: &Lowered, reader: NodeId, variable: VarId) -> Diagnostic {
    let (graph, name) = (&program.graph, program.variables.name(variable));
    let decision = last_decision(program, reader, variable);
    let where_ = decision.as_ref().map(|decision| format!(" where {decision}")).unwrap_or_default();
    if graph[reader].role == Role::HiddenEnd {
        return Diagnostic::new(
            graph[reader].span,
            format!("the {} ends without a `return`{where_}", program.noun()),
        )
        .hint("add a `return` at the end");
    }
    let mut place = None;
    graph[reader]
        .kind
        .each_read(&mut |read, span| place = place.or((read == variable).then_some(span)));
    let span = place.unwrap_or(graph[reader].span);
    if let Some(Outer::Variable(reason)) = program.variables.outer(variable) {
        let message = format!("a procedure cannot read the top-level `{name}`, which {reason}");
        return Diagnostic::new(span, message)
            .hint("pass it as an argument: a procedure sees only what is set once, to a constant");
    }
    let declare = format!("set it first, or declare `int {name};` to start it at 0");
    if graph.node_weights().any(|node| node.defines().contains(&variable)) {
        let yet = if decision.is_none() { " yet" } else { "" };
        let fault = Diagnostic::new(span, format!("`{name}` is not set{yet}{where_}"));
        return fault.hint(match &graph[reader].kind {
            NodeKind::Call(call) if call.implicit_arguments().iter().any(|it| it.span == span) => {
                format!("`{}` needs it, so set it before this call", call.procedure)
            }
            kind if program.is_procedure && kind.defines().contains(&variable) => {
                "a variable that a procedure sets is its own, so set it first or pass it in".into()
            }
            _ => declare,
        });
    }
    let hint = match program.is_procedure {
        _ if matches!(name, "math" | "Math" | "np") => {
            "there are no modules: write `pi`, or `exp(1)` for e".into()
        }
        true => "set it first, or pass it as an argument".into(),
        false => format!("{declare}, or `input {name};` to make it an input"),
    };
    Diagnostic::new(span, format!("`{name}` is never set")).hint(hint).did_you_mean(match name {
        "None" | "nil" | "undefined" => Some("null"),
        _ => nearest_name(name, program.variables.written_names()),
    })
}

/// Describes the test to blame for an unset read, and how it came out. That is the last test, on a
/// shortest path that leaves `variable` unset, that could have led to a node that sets it.
fn last_decision(program: &Lowered, reader: NodeId, variable: VarId) -> Option<String> {
    let graph = &program.graph;
    let sets = |node: NodeId| graph[node].defines().contains(&variable);
    let mut came_from = vec![None; graph.node_count()];
    let mut queue = VecDeque::from([program.start]);
    while let Some(node) = queue.pop_front() {
        for (kind, next) in takeable_edges(graph, node).filter(|_| !sets(node)) {
            if next != program.start && came_from[next.index()].is_none() {
                came_from[next.index()] = Some((node, kind));
                queue.push_back(next);
            }
        }
    }
    let mut leads_to_setter = vec![false; graph.node_count()];
    let mut stack: Vec<_> =
        graph.node_indices().filter(|&node| sets(node) && node != reader).collect();
    while let Some(node) = stack.pop() {
        if node != reader && !std::mem::replace(&mut leads_to_setter[node.index()], true) {
            stack.extend(graph.neighbors_directed(node, petgraph::Direction::Incoming));
        }
    }
    let path =
        std::iter::successors(came_from[reader.index()], |(node, _)| came_from[node.index()]);
    path.filter(|(node, _)| leads_to_setter[node.index()]).find_map(|(node, kind)| {
        let NodeKind::Branch(condition) = &graph[node].kind else { return None };
        let condition = print::expression(condition, program.variables.as_written());
        Some(format!("`{condition}` is {}", kind == EdgeKind::True))
    })
}
