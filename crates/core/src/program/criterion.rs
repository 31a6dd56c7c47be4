//! The criterion that the settings ask for, as a node and variables of the source.

use std::collections::BTreeSet;

use pslice_cfg::{Cfg, Criterion, NodeId};
use pslice_syntax::{VarId, Variables, nearest_name};

use super::Source;
use crate::{Fault, Settings};

/// A slicing criterion, with the procedure that it stands in.
#[derive(Clone)]
pub(super) struct PlacedCriterion {
    /// The procedure that the criterion's node and variables belong to. `None` is the main program.
    pub procedure: Option<usize>,
    pub criterion: Criterion,
}

/// Resolves the criterion that the settings ask for. `None` if they ask for the program's own
/// result.
pub(super) fn asked_for(
    source: &Source,
    settings: &Settings,
) -> Result<Option<PlacedCriterion>, Fault> {
    let asked = settings.criterion_names();
    let (procedure, node) = match criterion_node(source, settings)? {
        Some((procedure, node)) => (procedure, Some(node)),
        None if asked.is_empty() => return Ok(None),
        None => (None, None),
    };
    let cfg = source.graph(procedure);
    let (names, owner) = match procedure.and_then(|index| source.tree.procedures().nth(index)) {
        Some((_, procedure)) => (&procedure.variables, format!("`{}`", procedure.name)),
        None => (&source.tree.variables, "the program".into()),
    };
    let named = asked.iter().map(|name| find_variable(name, names, &owner));
    let mut variables = named.collect::<Result<Vec<_>, _>>()?;
    if let Some(node) = node.filter(|_| variables.is_empty()) {
        let statement = statement_at(cfg, node);
        let is_first = statement.first() == Some(&node);
        variables = read_by(cfg, if is_first { statement } else { std::slice::from_ref(&node) });
    }
    if variables.is_empty() {
        return Err(Fault::in_settings("the statement there reads no variable")
            .hint("name the variables to slice for"));
    }
    let before = node.and_then(|node| cfg[node].number);
    let criterion = Criterion { before, variables, snapshot_fields: None };
    Ok(Some(PlacedCriterion { procedure, criterion }))
}

/// The node that the criterion stands before, with its procedure.
fn criterion_node(
    source: &Source,
    settings: &Settings,
) -> Result<Option<(Option<usize>, NodeId)>, Fault> {
    let span_of = |(procedure, node): (_, NodeId)| source.graph(procedure)[node].span;
    let mut nodes = (1..).map_while(|number| source.node(number));
    Ok(match (settings.at_node, settings.at) {
        (Some(number), _) => {
            let chosen = source.node(number).ok_or_else(|| source.no_such_node(number))?;
            // Nodes that share a span are one statement, as the three of a `for` are.
            let first = nodes.find(|&node| span_of(node) == span_of(chosen));
            first.filter(|_| source.imported_from.is_none()).or(Some(chosen))
        }
        (None, Some(line)) => {
            let first = nodes.find(|&node| source.line_at(span_of(node)) == line);
            let (procedure, node) = first.ok_or_else(|| {
                Fault::in_settings(format!("no statement starts on line {line}"))
                    .hint("choose a line with an assignment, draw, observe, test or return")
            })?;
            Some((procedure, statement_at(source.graph(procedure), node)[0]))
        }
        (None, None) => None,
    })
}

/// The nodes of the statement that the numbered `node` is part of, or of its head if it has a body.
/// The draws and calls that are hoisted out of a statement come just before it, and lie within its
/// text.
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

/// The variables that `nodes` read before any of them sets it, without temporaries.
fn read_by(cfg: &Cfg, nodes: &[NodeId]) -> Vec<VarId> {
    let (mut read, mut set) = (BTreeSet::new(), BTreeSet::<VarId>::new());
    for &node in nodes {
        read.extend(cfg[node].uses().iter().filter(|variable| !set.contains(variable)));
        set.extend(cfg[node].defines());
    }
    read.into_iter().filter(|&variable| !cfg.variables().is_temporary(variable)).collect()
}

/// Finds the variable called `name`. `owner` is what the error message calls the program or
/// procedure that has the `variables`.
pub(super) fn find_variable(
    name: &str,
    variables: &Variables,
    owner: &str,
) -> Result<VarId, Fault> {
    variables.find(name).filter(|&found| !variables.is_field(found)).ok_or_else(|| Fault {
        hint: nearest_name(name, variables.written_names())
            .map(|near| format!("did you mean `{near}`?")),
        ..Fault::in_settings(format!("{owner} has no variable `{name}`"))
    })
}
