//! Makes a [`Cfg`] from a program: lowers it, checks it, and gives every node a path to End.

use std::cell::OnceCell;

use petgraph::algo::kosaraju_scc;
use petgraph::visit::EdgeRef;
use pslice_syntax::ast::Stmt;
use pslice_syntax::{Result, VarId, Variables};

use crate::dominators::DominatorTree;
use crate::flatten::CallJumps;
use crate::graph::{Graph, edges, has_cycle};
use crate::lower::{Lowered, Unit, lower, narrow_end};
use crate::objects::read_fields_at_end;
use crate::unset::UnsetReads;
use crate::{Cfg, DataDependence, EdgeKind, Node, NodeId, NodeKind, Precision, Role};

/// A slicing criterion: it asks for the values of some variables in place of what the program
/// returns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Criterion {
    /// The number of the node before which the values are recorded, at each visit. End returns the
    /// last record. Without a node, End returns the values themselves.
    pub before: Option<u32>,
    pub variables: Vec<VarId>,
    /// The names of all the program's fields, if the record must be a snapshot: see
    /// [`Cfg::may_update_record`].
    pub snapshot_fields: Option<Vec<Box<str>>>,
}

impl Cfg {
    /// Builds the graph of a main program. Fails if a jump leads nowhere, or a variable may be read
    /// before it is set. It skips the procedures that `body` defines: see [`Icfg`](crate::Icfg) for
    /// those.
    pub fn new(body: &[Stmt], variables: &Variables, criterion: Option<&Criterion>) -> Result<Cfg> {
        Self::checked(Unit::main(body, variables, criterion))
    }

    /// Builds the graph of a main program or a procedure, with the checks of [`Cfg::new`].
    pub(crate) fn checked(unit: Unit) -> Result<Cfg> {
        let mut lowered = lower(unit);
        lowered.fault.take().map_or(Ok(()), Err)?;
        let unset = UnsetReads::find(&lowered);
        let end = lowered.end;
        if lowered.lacks_return {
            let is_reached = unset.reaches(end);
            narrow_end(&mut lowered.graph[end], |variable| is_reached && !unset.has(end, variable));
        }
        unset.refuse(&lowered)?;
        let has_same_end = !lowered.lacks_return;
        Ok(Self::of(lowered, has_same_end.then_some(unset.data), None))
    }

    /// Builds the graph of a generated program without checks, since its jumps may go where an
    /// author's may not. `calls` tells which of the jumps stand for calls.
    pub(crate) fn unchecked(unit: Unit, calls: Option<&CallJumps>) -> Cfg {
        Self::of(lower(unit), None, calls)
    }

    /// Completes a lowered graph and analyses it. `known` is the data dependence that the search
    /// for unset reads computed, which is reused if it still holds.
    fn of(mut lowered: Lowered, known: Option<DataDependence>, calls: Option<&CallJumps>) -> Cfg {
        let reads_more = read_fields_at_end(&mut lowered);
        let (start, end) = (lowered.start, lowered.end);
        let mut order = reverse_postorder(&lowered.graph, start);
        if has_cycle(&lowered.graph, &order) {
            add_exit_edges(&mut lowered.graph, &order, end);
            order = reverse_postorder(&lowered.graph, start);
        }
        let known = calls.map(|calls| calls.data_dependence(&lowered)).or_else(|| {
            let has_other_edges =
                lowered.graph.node_weights().any(|n| n.is_forever() || n.tests_true());
            known.filter(|_| !reads_more && !has_other_edges)
        });
        let Lowered { graph, variables, initial, outline, is_procedure, .. } = lowered;
        let is_part =
            is_procedure || graph.node_weights().any(|n| matches!(n.kind, NodeKind::Call(_)));
        let reachable = graph.node_indices().filter(|node| order[node.index()].is_some());
        let reversed =
            |from: NodeId| edges(&graph, from).map(move |(_, to)| (to.index(), from.index()));
        let backwards: Vec<_> = reachable.flat_map(reversed).collect();
        let data = known.unwrap_or_else(|| {
            DataDependence::new(&graph, start, variables.count(), |node| edges(&graph, node))
        });
        Cfg {
            postdominators: DominatorTree::new(graph.node_count(), &backwards, end.index()),
            data,
            has_call_jumps: calls.is_some(),
            outside_precision: if is_part { Precision::Rounded } else { Precision::Whole },
            precisions: OnceCell::new(),
            control: OnceCell::new(),
            numbered: graph.node_indices().filter(|&node| graph[node].number.is_some()).collect(),
            graph,
            start,
            end,
            variables,
            initial,
            outline,
            order,
        }
    }

    /// The variables that these statements may read before setting them, and whether some path
    /// misses their `return`s.
    pub fn unset_in(body: &[Stmt], variables: &Variables) -> Result<(Vec<VarId>, bool)> {
        let mut lowered = lower(Unit::main(body, variables, None));
        lowered.fault.take().map_or(Ok(()), Err)?;
        let unset = UnsetReads::find(&lowered);
        let mut read: Vec<_> = unset.faults(&lowered).map(|(_, variable)| variable).collect();
        let misses_return =
            lowered.lacks_return || read.iter().any(|v| v.index() >= variables.count());
        read.retain(|variable| variable.index() < variables.count());
        read.sort_unstable();
        read.dedup();
        Ok((read, misses_return))
    }
}

/// Gives each reachable cycle that cannot be left a `Forever` node, with its edge to End.
fn add_exit_edges(graph: &mut Graph, reached: &[Option<u32>], end: NodeId) {
    let components = kosaraju_scc(&*graph);
    let mut component_of = vec![0; graph.node_count()];
    for (index, nodes) in components.iter().enumerate() {
        nodes.iter().for_each(|node| component_of[node.index()] = index);
    }
    for (index, nodes) in components.iter().enumerate() {
        let stays =
            |&node: &NodeId| graph.neighbors(node).all(|next| component_of[next.index()] == index);
        let Some(&last) = nodes.iter().max() else { continue };
        if last == end || reached[last.index()].is_none() || !nodes.iter().all(stays) {
            continue;
        }
        let forever = if graph[last].is_forever() { last } else { split_first_edge(graph, last) };
        graph.add_edge(forever, end, EdgeKind::Never);
    }
}

fn split_first_edge(graph: &mut Graph, source: NodeId) -> NodeId {
    let forever =
        graph.add_node(Node::new(None, graph[source].span, NodeKind::Forever, Role::Plain));
    let edge = graph.edges(source).next().map(|edge| (edge.id(), *edge.weight(), edge.target()));
    if let Some((edge, kind, target)) = edge {
        graph.remove_edge(edge);
        graph.add_edge(source, forever, kind);
        graph.add_edge(forever, target, EdgeKind::Next);
    }
    forever
}

fn reverse_postorder(graph: &Graph, start: NodeId) -> Vec<Option<u32>> {
    let mut order = vec![None; graph.node_count()];
    let mut next_rank = graph.node_count() as u32;
    let mut stack = vec![(start, false)];
    while let Some((node, is_finished)) = stack.pop() {
        if is_finished {
            next_rank -= 1;
            order[node.index()] = Some(next_rank);
        } else if order[node.index()].is_none() {
            order[node.index()] = Some(0);
            stack.push((node, true));
            // The false side is popped first, so it finishes first and ranks last.
            stack.extend(edges(graph, node).map(|(_, target)| (target, false)));
        }
    }
    order
}
