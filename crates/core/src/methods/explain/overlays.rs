//! The next visibles and the relevant variables of a weak slice set, which the page lays over the
//! graph.

use pslice_cfg::{NodeSet, Restriction, Set};
use pslice_slice::interprocedural::{IcfgNode, UnitNode};
use pslice_syntax::{VarId, Variables};

use crate::methods::{Detail, Explanation};

/// A unit's table of the relevant variables at each node (`None` if it would be too large), and the
/// names of its variables.
pub type Relevant<'a> = (Option<Vec<Vec<VarId>>>, &'a Variables);

/// Adds the next visible and the relevant variables to the `explanations` of the nodes in
/// [`Detail::explained`]. `relevant` is called for Q and for Q₀, once for each of their units.
pub fn add<'a>(
    detail: &Detail,
    explanations: &mut [Explanation],
    set_of: &dyn Fn(IcfgNode) -> Set,
    relevant: &dyn Fn(usize, Set) -> Relevant<'a>,
) {
    let mut explanations = explanations.iter_mut();
    for icfg_nodes in detail.explained.chunk_by(|one, next| one.unit == next.unit) {
        let unit = icfg_nodes[0].unit;
        let (cfg, at) = (detail.icfg.unit(unit).cfg, |unit_node| IcfgNode { unit, unit_node });
        let is_kept = |unit_node| set_of(at(unit_node)) == Set::Q;
        let kept: NodeSet = cfg.nodes().filter(|&node| is_kept(UnitNode::Node(node))).collect();
        let (kept, tables) =
            (Restriction::new(cfg, &kept), [Set::Q, Set::Q0].map(|set| relevant(unit, set)));
        for (icfg_node, explanation) in icfg_nodes.iter().zip(&mut explanations) {
            let UnitNode::Node(node) = icfg_node.unit_node else { continue };
            if cfg.is_reachable(node) && !is_kept(icfg_node.unit_node) && is_kept(UnitNode::Entry) {
                let next = UnitNode::Node(kept.node(kept.next_visible(node)));
                explanation.next_visible =
                    detail.icfg.id(at(if is_kept(next) { next } else { UnitNode::Exit }));
            }
            explanation.relevant = tables.each_ref().map(|(table, variables)| {
                variables.display_names(table.as_ref().map_or(&[], |table| &table[node.index()]))
            });
        }
    }
}
