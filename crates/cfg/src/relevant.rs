//! Relevant variables (Amtoft–Banerjee, Definition 3.11): those whose present value some node of a
//! set may go on to read.

use pslice_syntax::VarId;

use crate::{Cfg, NodeId, NodeSet};

/// Computes the relevant variables rv_Q(v) of every node v, where Q is `set`. The lists are sorted,
/// and indexed by node. Returns `None` if they have more than `limit` entries in all.
pub fn relevant_variables(cfg: &Cfg, set: &NodeSet, limit: usize) -> Option<Vec<Vec<VarId>>> {
    let readers = set.iter().filter(|&node| cfg.is_reachable(node));
    let reads = readers.flat_map(|node| cfg[node].uses().iter().map(move |&v| (v, node.index())));
    live_variables(
        cfg.node_count(),
        reads.collect(),
        |vertex| cfg.predecessors(NodeId::new(vertex)).map(NodeId::index),
        |vertex| cfg[NodeId::new(vertex)].defines(),
        limit,
    )
}

/// Computes the live variables at each vertex, by searching back from each read until a vertex that
/// sets its variable. Returns `None` if the lists have more than `limit` entries in all.
pub fn live_variables<'a, I: Iterator<Item = usize>>(
    vertex_count: usize,
    mut reads: Vec<(VarId, usize)>,
    predecessors: impl Fn(usize) -> I,
    defines: impl Fn(usize) -> &'a [VarId],
    mut limit: usize,
) -> Option<Vec<Vec<VarId>>> {
    reads.sort_unstable();
    let mut live = vec![Vec::new(); vertex_count];
    let mut stack = Vec::new();
    for (variable, reader) in reads {
        stack.push(reader);
        while let Some(vertex) = stack.pop() {
            if live[vertex].last() != Some(&variable) {
                limit = limit.checked_sub(1)?;
                live[vertex].push(variable);
                stack.extend(
                    predecessors(vertex).filter(|&earlier| !defines(earlier).contains(&variable)),
                );
            }
        }
    }
    Some(live)
}
