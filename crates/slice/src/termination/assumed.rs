//! Which cycles a `@terminates` promise covers.
//!
//! The promise is about one loop statement. It says nothing of an outer loop that a `return` or a
//! `goto` ties to it, nor of a jump that starts the statement again.

use pslice_cfg::outline::Item;
use pslice_cfg::{Cfg, NodeId, NodeSet};
use pslice_eval::Budget;
use rustc_hash::FxHashMap;

use super::cycles::loops_of;
use crate::items::each_item;

/// The loops of one graph that are marked `@terminates`.
pub struct Promises {
    /// For the test of each marked loop, the first and the last node of its statement.
    extents: FxHashMap<NodeId, (NodeId, NodeId)>,
    labels: LabelCounts,
}

/// How many labels lead to each node.
type LabelCounts = FxHashMap<NodeId, usize>;

impl Promises {
    pub fn of(cfg: &Cfg) -> Self {
        let mut promises =
            Self { extents: FxHashMap::default(), labels: count_labels(cfg.outline()) };
        promises.extent(cfg, cfg.outline());
        promises
    }

    /// Whether every cycle through `group` lies within one run of a marked loop.
    pub fn cover(&self, cfg: &Cfg, group: &NodeSet, budget: &mut Budget) -> bool {
        let marked = group.iter().find_map(|node| self.extents.get_key_value(&node));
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
            let (repetition, own) = match item {
                Item::Node(node) => (None, Some((*node, *node))),
                Item::If { arms, otherwise } => {
                    let mut own = self.extent(cfg, otherwise);
                    for arm in arms {
                        own = self.widened(cfg, own, arm.test, [&arm.prelude, &arm.body]);
                    }
                    (None, own)
                }
                Item::Loop(own) => {
                    let (arm, step) = (&own.arm, self.extent(cfg, &own.step));
                    extent = hull([extent, self.extent(cfg, &own.start)]);
                    let own = self.widened(cfg, step, arm.test, [&arm.prelude, &arm.body]);
                    (Some((arm.test, &arm.body)), own)
                }
                Item::Jump(_) | Item::Label(..) => continue,
            };
            if let Some(((test, body), own)) = repetition.zip(own)
                && cfg[test].is_assumed_to_end
                && !self.may_jump_out_and_back(body, own)
            {
                self.extents.insert(test, own);
            }
            extent = hull([extent, own]);
        }
        extent
    }

    /// Whether a jump in `body` may leave the loop and come back into it by a label outside. A jump
    /// is no node, so that leaves no trace in the graph.
    fn may_jump_out_and_back(&self, body: &[Item], (first, last): (NodeId, NodeId)) -> bool {
        let (inside, mut found) = (count_labels(body), false);
        each_item(body, &mut |item| {
            found |= matches!(item, Item::Jump(target)
                if (first..=last).contains(target) && self.labels.get(target) != inside.get(target));
        });
        found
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

fn count_labels(items: &[Item]) -> LabelCounts {
    let mut counts = LabelCounts::default();
    each_item(items, &mut |item| {
        if let Item::Label(_, node) = item {
            *counts.entry(*node).or_default() += 1;
        }
    });
    counts
}

fn hull<const N: usize>(extents: [Option<(NodeId, NodeId)>; N]) -> Option<(NodeId, NodeId)> {
    extents.into_iter().flatten().reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
}
