//! The criterion that the settings ask for, as a node and variables of the source.

use std::collections::BTreeSet;

use pslice_cfg::{Cfg, Criterion, NodeId};
use pslice_syntax::{VarId, Variables, nearest_name};

use crate::{Analysis, Fault};

impl Analysis<'_> {
    /// With the procedure that it is in.
    pub(crate) fn asked_criterion(&self) -> Result<Option<(Option<usize>, Criterion)>, Fault> {
        let asked = self.settings.criterion_names();
        let (procedure, node) = match self.criterion_node()? {
            Some((procedure, node)) => (procedure, Some(node)),
            None if asked.is_empty() => return Ok(None),
            None => (None, None),
        };
        let cfg = self.source_graph(procedure);
        let (names, owner) = match procedure.and_then(|index| self.program.procedures().nth(index))
        {
            Some((_, procedure)) => (&procedure.variables, format!("`{}`", procedure.name)),
            None => (&self.program.variables, "the program".into()),
        };
        let named = asked.iter().map(|name| find_variable(name, names, &owner));
        let mut variables = named.collect::<Result<Vec<_>, _>>()?;
        if let Some(node) = node.filter(|_| variables.is_empty()) {
            let statement = statement_at(cfg, node);
            let is_first = statement.first() == Some(&node);
            variables =
                read_by(cfg, if is_first { statement } else { std::slice::from_ref(&node) });
        }
        if variables.is_empty() {
            return Err(Fault::in_settings("the statement there reads no variable")
                .hint("name the variables to slice for"));
        }
        let before = node.and_then(|node| cfg[node].number);
        Ok(Some((procedure, Criterion { before, variables, snapshot_fields: None })))
    }

    fn criterion_node(&self) -> Result<Option<(Option<usize>, NodeId)>, Fault> {
        let span_of = |(procedure, node): (_, NodeId)| self.source_graph(procedure)[node].span;
        Ok(match (self.settings.at_node, self.settings.at) {
            (Some(number), _) => {
                let nth =
                    (number as usize).checked_sub(1).and_then(|at| self.source_nodes().nth(at));
                let chosen = nth.ok_or_else(|| self.no_such_node(number))?;
                // Nodes that share a span are one statement, as the three of a `for` are.
                let first = self.source_nodes().find(|&node| span_of(node) == span_of(chosen));
                first.filter(|_| self.imported_from.is_none()).or(Some(chosen))
            }
            (None, Some(line)) => {
                let first = self.source_nodes().find(|&node| self.line_at(span_of(node)) == line);
                let (procedure, node) = first.ok_or_else(|| {
                    Fault::in_settings(format!("no statement starts on line {line}"))
                        .hint("choose a line with an assignment, draw, observe, test or return")
                })?;
                Some((procedure, statement_at(self.source_graph(procedure), node)[0]))
            }
            (None, None) => None,
        })
    }
}

/// The nodes of the statement that the numbered `node` is part of, or of its head if it has a body.
/// The draws and calls that are hoisted out of a statement come just before it, and lie within its text.
fn statement_at(cfg: &Cfg, node: NodeId) -> &[NodeId] {
    let nodes = cfg.numbered();
    let holds = |outer: NodeId, inner: NodeId| {
        let (outer, inner) = (cfg[outer].span, cfg[inner].span);
        outer.start <= inner.start && inner.end <= outer.end
    };
    let own = nodes.partition_point(|&other| other < node);
    let last = (own..nodes.len()).rfind(|&later| holds(nodes[later], node)).unwrap_or(own);
    let earlier = nodes[..own].iter().rev().take_while(|&&other| holds(nodes[last], other));
    &nodes[own - earlier.count()..=last]
}

/// The author's variables that `nodes` read before any of them sets it.
fn read_by(cfg: &Cfg, nodes: &[NodeId]) -> Vec<VarId> {
    let (mut read, mut set) = (BTreeSet::new(), BTreeSet::<VarId>::new());
    for &node in nodes {
        read.extend(cfg[node].uses().iter().filter(|variable| !set.contains(variable)));
        set.extend(cfg[node].defines());
    }
    read.into_iter().filter(|&variable| !cfg.variables().is_temporary(variable)).collect()
}

/// `owner` is what has the `variables`, for the message.
pub fn find_variable(name: &str, variables: &Variables, owner: &str) -> Result<VarId, Fault> {
    variables.find(name).filter(|&found| !variables.is_field(found)).ok_or_else(|| Fault {
        hint: nearest_name(name, variables.written_names())
            .map(|near| format!("did you mean `{near}`?")),
        ..Fault::in_settings(format!("{owner} has no variable `{name}`"))
    })
}
