//! Decides what each box of a drawing stands for: one node, or several that are folded together.

use std::ops::Range;

use pslice_cfg::NodeId;
use pslice_draw::Region;
use pslice_slice::interprocedural::{IcfgNode, MAIN, UnitNode};
use rustc_hash::FxHashMap;

use super::fold::{self, MAX_DRAWN};
use crate::program::{IcfgView, parts_of};
use crate::text::counted;

/// In a program too large to draw, how many procedures on either side of the open one get regions
/// of their own.
const NEIGHBOURS: usize = 4;

/// What is to be left out of a drawing.
pub struct Folding<'a> {
    /// The node around which a large graph is drawn in full.
    pub open: Option<IcfgNode>,
    /// The titles of the regions that the reader has shut.
    pub shut: &'a [String],
}

/// The boxes of a drawing, and the ICFG nodes that each stands for.
#[derive(Default)]
pub struct Boxes {
    /// For each box, the nodes that it stands for.
    pub groups: Vec<Vec<IcfgNode>>,
    pub box_of: FxHashMap<IcfgNode, usize>,
    /// A frame for each procedure, or for several that are folded together.
    pub regions: Vec<Region>,
}

impl Boxes {
    /// Groups the ICFG's nodes into boxes. Without `folding`, every node has a box of its own.
    pub fn new(icfg: &IcfgView, folding: Option<Folding>) -> Self {
        let count = icfg.calls.units.len();
        let open = folding.as_ref().and_then(|folding| folding.open);
        let is_large = folding.is_some()
            && count > 1
            && icfg.nodes_by_unit().iter().map(Vec::len).sum::<usize>() > 2 * MAX_DRAWN;
        let is_folded = |unit| {
            let is_chosen = folding.as_ref().is_some_and(|it| it.shut.contains(&title(icfg, unit)));
            is_chosen || is_large && open.is_none_or(|open| open.unit != unit)
        };
        let statements = |unit: usize| {
            let cfg = icfg.unit(unit).cfg;
            let open = open.filter(|open| open.unit == unit).and_then(|open| open.unit_node.node());
            match folding {
                Some(_) => fold::groups(cfg, open.unwrap_or(cfg.start())),
                None => cfg.nodes().map(|node| vec![node]).collect(),
            }
        };
        // The calls of the main program lead on to the procedures that are worth showing first.
        let first_called = icfg.unit(MAIN).sites.first().map_or(1, |site| site.callee);
        let middle =
            open.map(|open| open.unit).filter(|&unit| unit != MAIN).unwrap_or(first_called);
        let near = match is_large {
            true => middle.saturating_sub(NEIGHBOURS).max(1)..count.min(middle + NEIGHBOURS + 1),
            false => 1..count,
        };
        let mut boxes = Self::default();
        boxes.add_unit(icfg, MAIN, statements(MAIN));
        boxes.add_shut(icfg, 1..near.start, true);
        for unit in near.clone() {
            match is_folded(unit) {
                true => boxes.add_shut(icfg, unit..unit + 1, false),
                false => boxes.add_unit(icfg, unit, statements(unit)),
            }
        }
        boxes.add_shut(icfg, near.end..count, false);
        boxes
    }

    /// Whether the node has a box of its own.
    pub fn is_alone(&self, icfg_node: IcfgNode) -> bool {
        self.box_of.get(&icfg_node).is_some_and(|&index| self.groups[index].len() == 1)
    }

    /// Adds a box for each group of statements. A call that stands alone gets one for each of its
    /// parts.
    fn add_unit(&mut self, icfg: &IcfgView, unit: usize, groups: Vec<Vec<NodeId>>) {
        let (own, at) = (icfg.unit(unit), |unit_node| IcfgNode { unit, unit_node });
        if unit != MAIN {
            self.begin_region(title(icfg, unit));
            self.add(vec![at(UnitNode::Entry)]);
        }
        for group in groups {
            let icfg_nodes = group.iter().flat_map(|&node| parts_of(own, node)).map(at);
            match group.len() {
                1 => icfg_nodes.for_each(|icfg_node| self.add(vec![icfg_node])),
                _ => self.add(icfg_nodes.collect()),
            }
        }
        if icfg.nodes_by_unit()[unit].last() == Some(&UnitNode::Exit) {
            self.add(vec![at(UnitNode::Exit)]);
        }
    }

    /// Adds one box for all of the procedures in `units`. A click on it opens the first of them, or
    /// with `opens_last` the last.
    fn add_shut(&mut self, icfg: &IcfgView, units: Range<usize>, opens_last: bool) {
        match units.len() {
            0 => return,
            1 => self.begin_region(title(icfg, units.start)),
            count => self.begin_region(counted(count, "procedure")),
        }
        let mut units: Vec<_> = units.collect();
        if opens_last {
            units.reverse();
        }
        let icfg_nodes = |unit: usize| {
            icfg.nodes_by_unit()[unit].iter().map(move |&unit_node| IcfgNode { unit, unit_node })
        };
        self.add(units.into_iter().flat_map(icfg_nodes).collect());
    }

    fn begin_region(&mut self, title: String) {
        self.regions.push(Region { title, first: self.groups.len() });
    }

    fn add(&mut self, icfg_nodes: Vec<IcfgNode>) {
        self.box_of.extend(icfg_nodes.iter().map(|&icfg_node| (icfg_node, self.groups.len())));
        self.groups.push(icfg_nodes);
    }
}

/// A procedure's name with its parameters: `f(a, b)`.
fn title(icfg: &IcfgView, unit: usize) -> String {
    let own = icfg.unit(unit);
    format!("{}({})", own.name, own.cfg.variables().parameter_list(own.parameters))
}
