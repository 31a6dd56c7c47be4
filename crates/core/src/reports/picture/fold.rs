//! Folds a graph that is too large to draw, along the bounds of its statements.

use std::ops::Range;

use pslice_cfg::outline::{Arm, Item};
use pslice_cfg::{Cfg, NodeId};
use pslice_syntax::ast::LoopForm;

/// A graph of more nodes than this is folded.
pub const MAX_DRAWN: usize = 150;
/// How many nodes are drawn around the open one, and into how many folds a long block is cut.
const OPEN_NODES: usize = 40;
const FOLDS: usize = 8;

/// Groups a graph's nodes into boxes, in source order. The node `open` has a box of its own.
pub fn groups(cfg: &Cfg, open: NodeId) -> Vec<Vec<NodeId>> {
    if cfg.node_count() <= MAX_DRAWN {
        return cfg.nodes().map(|node| vec![node]).collect();
    }
    let mut ranges = Vec::new();
    fold(&parts(cfg.outline()), open.index(), &mut ranges);
    let mut groups: Vec<Vec<_>> =
        ranges.iter().map(|range| range.clone().map(NodeId::new).collect()).collect();
    // A `Forever` node comes after all statements, and goes with the node that it leads to.
    for node in cfg.nodes().filter(|&node| cfg[node].is_forever()) {
        let next = cfg.successor(node, true).index();
        match ranges.iter().position(|range| range.len() > 1 && range.contains(&next)) {
            Some(folded) => groups[folded].push(node),
            None => groups.push(vec![node]),
        }
    }
    groups
}

/// A statement, or an arm of one. Its nodes are consecutive.
struct Part {
    nodes: Range<usize>,
    inner: Vec<Part>,
}

fn parts(items: &[Item]) -> Vec<Part> {
    let single = |node: &NodeId| Part { nodes: node.index()..node.index() + 1, inner: Vec::new() };
    let arm = |arm: &Arm| {
        holding(parts(&arm.prelude).into_iter().chain([single(&arm.test)]).chain(parts(&arm.body)))
    };
    let part = |item: &Item| match item {
        Item::Node(node) => Some(single(node)),
        Item::If { arms, otherwise } => {
            holding(arms.iter().filter_map(arm).chain(parts(otherwise)))
        }
        Item::Loop(own) => {
            let Arm { prelude, test, body } = &own.arm;
            let mut inner = parts(&own.start);
            inner.extend(parts(prelude).into_iter().chain([single(test)]).chain(parts(&own.step)));
            let at = if own.form == LoopForm::DoWhile { 0 } else { inner.len() };
            inner.splice(at..at, parts(body));
            holding(inner.into_iter())
        }
        Item::Jump(_) | Item::Label(..) => None,
    };
    items.iter().filter_map(part).collect()
}

fn holding(inner: impl Iterator<Item = Part>) -> Option<Part> {
    let inner: Vec<_> = inner.collect();
    Some(Part { nodes: extent(&inner)?, inner })
}

fn extent(parts: &[Part]) -> Option<Range<usize>> {
    Some(parts.first()?.nodes.start..parts.last()?.nodes.end)
}

fn fold(parts: &[Part], open: usize, ranges: &mut Vec<Range<usize>>) {
    let Some(nodes) = extent(parts) else { return };
    match parts {
        _ if !nodes.contains(&open) => ranges.push(nodes),
        _ if nodes.len() <= OPEN_NODES => ranges.extend(nodes.map(|node| node..node + 1)),
        [only] => fold(&only.inner, open, ranges),
        _ => {
            // Cut no finer than needed, so that the open part comes out near its full size.
            let folds = nodes.len().div_ceil(OPEN_NODES).min(FOLDS);
            parts.chunks(parts.len().div_ceil(folds)).for_each(|chunk| fold(chunk, open, ranges));
        }
    }
}
