//! The graph to draw: a shape for each box, and the edges between them.
//!
//! A call is drawn with Masud–Lisper's Call, CAssign, RAssign and Ret nodes. It leaves for the
//! procedure's entry after its parameters are set, and comes back from the exit to take its
//! results.

use pslice_cfg::{NodeKind, Set};
use pslice_draw::{Edge, EdgeKind, Graph, Node, Shape};
use pslice_slice::interprocedural::{IcfgNode, MAIN, UnitNode};
use rustc_hash::FxHashSet;

use super::boxes::Boxes;
use crate::program::{IcfgView, parts_of};
use crate::text::counted;

/// Builds the graph to draw. `sets` has each node's set, indexed by its id less 1.
pub fn graph(icfg: &IcfgView, boxes: &Boxes, sets: &[Set]) -> Graph {
    let set_of = |icfg_node| icfg.id(icfg_node).map_or(Set::Out, |id| sets[id as usize - 1]);
    let node = |group: &Vec<IcfgNode>| match group[..] {
        [icfg_node] => single_node(icfg, icfg_node, set_of(icfg_node)),
        _ => {
            let own =
                group.iter().filter(|icfg_node| matches!(icfg_node.unit_node, UnitNode::Node(_)));
            folded_node(&Vec::from_iter(
                own.map(|&icfg_node| (icfg.number(icfg_node), set_of(icfg_node))),
            ))
        }
    };
    Graph {
        nodes: boxes.groups.iter().map(node).collect(),
        edges: edges(icfg, boxes),
        start: boxes.box_of[&IcfgNode::of_node(MAIN, icfg.unit(MAIN).cfg.start())],
        regions: boxes.regions.clone(),
    }
}

fn single_node(icfg: &IcfgView, icfg_node: IcfgNode, set: Set) -> Node {
    let own = icfg.unit(icfg_node.unit);
    let shape = match icfg_node.unit_node {
        UnitNode::Node(node) if own.returned(node).is_some() => Shape::Assign,
        UnitNode::Node(node) if !own.is_exit(node) => shape(&own.cfg[node].kind),
        _ => Shape::Joint,
    };
    Node { number: icfg.number(icfg_node), text: icfg.text(icfg_node), shape, set: Some(set) }
}

fn shape(kind: &NodeKind) -> Shape {
    match kind {
        NodeKind::Assign { .. } | NodeKind::Skip => Shape::Assign,
        NodeKind::New(_) | NodeKind::Update(_) => Shape::Assign,
        NodeKind::Draw { .. } => Shape::Draw,
        NodeKind::Observe(_) | NodeKind::Observed(_) => Shape::Observe,
        NodeKind::Call(_) => Shape::Call,
        NodeKind::Branch(_) => Shape::Branch,
        NodeKind::End(_) => Shape::End,
        NodeKind::Forever => Shape::Forever,
    }
}

/// One box for several nodes, each given by its number and its set.
fn folded_node(nodes: &[(Option<u32>, Set)]) -> Node {
    let numbers = || nodes.iter().filter_map(|&(number, _)| number);
    let kept = nodes.iter().filter(|&&(_, set)| set == Set::Q).count();
    let text = match (numbers().min(), numbers().max()) {
        (Some(low), Some(high)) if low == high => format!("node {low}"),
        (Some(low), Some(high)) => format!("nodes {low}–{high}: {kept} in Q"),
        _ => counted(nodes.len(), "node"),
    };
    let first = nodes.first().map(|&(_, set)| set);
    let shared = first.filter(|&first| nodes.iter().all(|&(_, set)| set == first));
    Node { number: None, text, shape: Shape::Folded, set: shared }
}

/// The edges between boxes. Those that leave a folded box, and calls into one, are merged.
fn edges(icfg: &IcfgView, boxes: &Boxes) -> Vec<Edge> {
    let (mut edges, mut seen) = (Vec::new(), FxHashSet::default());
    each_edge(icfg, &mut |from, to, kind| {
        let is_call = matches!(kind, EdgeKind::Call | EdgeKind::Return);
        let is_merged = !boxes.is_alone(from) || is_call && !boxes.is_alone(to);
        let (from, to) = (boxes.box_of[&from], boxes.box_of[&to]);
        if !is_merged || from != to && seen.insert((from, to, is_call)) {
            let kind = if is_merged && !is_call { EdgeKind::Next } else { kind };
            edges.push(Edge { from, to, kind });
        }
    });
    edges
}

/// Visits each edge of the interprocedural CFG.
fn each_edge(icfg: &IcfgView, visit: &mut dyn FnMut(IcfgNode, IcfgNode, EdgeKind)) {
    let exit = |unit: usize| {
        let (own, end) = (icfg.unit(unit), icfg.unit(unit).cfg.end());
        IcfgNode {
            unit,
            unit_node: if own.is_exit(end) { UnitNode::Node(end) } else { UnitNode::Exit },
        }
    };
    for (unit, own) in icfg.calls.units.iter().enumerate() {
        let at = |unit_node| IcfgNode { unit, unit_node };
        if unit != MAIN {
            visit(at(UnitNode::Entry), at(UnitNode::Node(own.cfg.start())), EdgeKind::Next);
        }
        for node in own.cfg.nodes() {
            let parts = parts_of(own, node);
            for pair in parts.windows(2) {
                let (from, to) = (at(pair[0]), at(pair[1]));
                // The procedure runs between these two parts of its call.
                let is_over = matches!(
                    pair,
                    [
                        UnitNode::Node(_) | UnitNode::Parameters(_),
                        UnitNode::Results(_) | UnitNode::Return(_)
                    ]
                );
                visit(from, to, if is_over { EdgeKind::Over } else { EdgeKind::Next });
                if let Some(callee) = icfg.callee(unit, node).filter(|_| is_over) {
                    visit(
                        from,
                        IcfgNode { unit: callee, unit_node: UnitNode::Entry },
                        EdgeKind::Call,
                    );
                    visit(exit(callee), to, EdgeKind::Return);
                }
            }
            for (kind, next) in own.cfg.edges(node) {
                visit(at(parts[parts.len() - 1]), at(UnitNode::Node(next)), edge_kind(kind));
            }
        }
        if unit != MAIN && exit(unit).unit_node == UnitNode::Exit {
            visit(at(UnitNode::Node(own.cfg.end())), exit(unit), EdgeKind::Next);
        }
    }
}

fn edge_kind(kind: pslice_cfg::EdgeKind) -> EdgeKind {
    match kind {
        pslice_cfg::EdgeKind::Next => EdgeKind::Next,
        pslice_cfg::EdgeKind::True => EdgeKind::True,
        pslice_cfg::EdgeKind::False => EdgeKind::False,
        pslice_cfg::EdgeKind::Never => EdgeKind::Never,
    }
}
