//! How far the author's `@terminates` reaches.
//!
//! The word is about one loop statement. It says nothing of an outer loop that a `return` or a
//! `goto` ties to it, nor of a jump that starts the statement again.

use pslice_cfg::outline::Item;
use pslice_cfg::{Cfg, NodeId, NodeSet};
use pslice_eval::Budget;
use rustc_hash::FxHashMap;

use super::cycles::loops_of;

/// For the test of each marked loop, the first and the last node of its statement.
pub struct Words(FxHashMap<NodeId, (NodeId, NodeId)>);

impl Words {
    pub fn of(cfg: &Cfg) -> Self {
        let mut words = Self(FxHashMap::default());
        words.extent(cfg, cfg.outline());
        words
    }

    /// Whether every cycle through `group` lies within one run of a marked loop.
    pub fn cover(&self, cfg: &Cfg, group: &NodeSet, budget: &mut Budget) -> bool {
        let marked = group.iter().find_map(|node| self.0.get_key_value(&node));
        let Some((&test, &(first, last))) = marked else { return false };
        let after = cfg.successor(test, false);
        loops_of(cfg, group, budget).is_some_and(|loops| {
            let mut nodes = loops.iter().flat_map(|cycle| cycle.nodes.iter());
            nodes.all(|node| (first..=last).contains(&node) && node != after)
        })
    }

    fn extent(&mut self, cfg: &Cfg, items: &[Item]) -> Option<(NodeId, NodeId)> {
        let mut extent = None;
        for item in items {
            let (test, own) = match item {
                Item::Node(node) => (None, Some((*node, *node))),
                Item::If { arms, otherwise } => {
                    let mut own = self.extent(cfg, otherwise);
                    for arm in arms {
                        own = self.widened(cfg, own, arm.test, [&arm.prelude, &arm.body]);
                    }
                    (None, own)
                }
                Item::While(arm) => {
                    (Some(arm.test), self.widened(cfg, None, arm.test, [&arm.prelude, &arm.body]))
                }
                Item::For { test, step, body, .. } => {
                    (Some(*test), self.widened(cfg, Some((*step, *step)), *test, [body, &[]]))
                }
                Item::Jump(_) | Item::Label(..) => continue,
            };
            self.0.extend(test.filter(|&test| cfg[test].is_vouched_for).zip(own));
            extent = hull([extent, own]);
        }
        extent
    }

    fn widened(
        &mut self,
        cfg: &Cfg,
        extent: Option<(NodeId, NodeId)>,
        test: NodeId,
        blocks: [&[Item]; 2],
    ) -> Option<(NodeId, NodeId)> {
        let [one, other] = blocks.map(|block| self.extent(cfg, block));
        hull([extent, Some((test, test)), one, other])
    }
}

fn hull<const N: usize>(extents: [Option<(NodeId, NodeId)>; N]) -> Option<(NodeId, NodeId)> {
    extents.into_iter().flatten().reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
}
