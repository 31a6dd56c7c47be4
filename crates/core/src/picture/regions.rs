//! The interprocedural graph as a drawing: the main program, and a region for each procedure.
//!
//! A call is drawn with Masud–Lisper's Call, CAssign, RAssign and Ret nodes. It leaves for the
//! procedure's entry after its parameters are set, and comes back from the exit to take its results.

use std::ops::Range;

use pslice_cfg::NodeId;
use pslice_draw::{Edge, EdgeKind, Graph, Mark, Node, Region, Shape};
use pslice_slice::across::{MAIN, Place, Spot};
use rustc_hash::{FxHashMap, FxHashSet};

use super::fold::{self, MAX_DRAWN};
use super::{edge_kind, folded_node, shape};
use crate::across::{Places, Slicing, parts_of};
use crate::naming::counted;
use crate::slice::Set;

/// In a program too large to draw, the procedures on either side of the open one that have regions
/// of their own.
const NEIGHBOURS: usize = 4;

/// What is to be left out of a drawing.
pub struct Folding<'a> {
    pub open: Option<Spot>,
    /// The titles of the regions that the reader has shut.
    pub shut: &'a [String],
}

pub struct Drawing {
    pub graph: Graph,
    /// For each box, what it stands for.
    pub groups: Vec<Vec<Spot>>,
    pub box_of: FxHashMap<Spot, usize>,
}

struct Drawer<'a> {
    slicing: Slicing<'a>,
    places: &'a Places,
    set: &'a dyn Fn(Spot) -> Set,
    drawing: Drawing,
}

/// Without `folding`, every node is drawn.
pub fn drawing(
    slicing: Slicing,
    places: &Places,
    set: &dyn Fn(Spot) -> Set,
    folding: Option<Folding>,
) -> Drawing {
    let drawing =
        Drawing { graph: Graph::default(), groups: Vec::new(), box_of: FxHashMap::default() };
    let mut drawer = Drawer { slicing, places, set, drawing };
    let count = places.of_unit.len();
    let open = folding.as_ref().and_then(|folding| folding.open);
    let is_large = folding.is_some()
        && count > 1
        && places.of_unit.iter().map(Vec::len).sum::<usize>() > 2 * MAX_DRAWN;
    let is_shut = |unit| {
        let is_chosen =
            folding.as_ref().is_some_and(|folding| folding.shut.contains(&title(slicing, unit)));
        is_chosen || is_large && open.is_none_or(|open| open.unit != unit)
    };
    let nodes = |unit: usize| {
        let cfg = slicing.unit(unit).cfg;
        let open = open.filter(|open| open.unit == unit).and_then(|open| open.place.node());
        match folding {
            Some(_) => fold::groups(cfg, open.unwrap_or(cfg.start())),
            None => cfg.nodes().map(|node| vec![node]).collect(),
        }
    };
    // The calls of the main program lead on to the procedures that are worth showing first.
    let first_called = slicing.unit(MAIN).sites.first().map_or(1, |site| site.callee);
    let middle = open.map(|open| open.unit).filter(|&unit| unit != MAIN).unwrap_or(first_called);
    let near = match is_large {
        true => middle.saturating_sub(NEIGHBOURS).max(1)..count.min(middle + NEIGHBOURS + 1),
        false => 1..count,
    };
    drawer.unit(MAIN, nodes(MAIN));
    drawer.shut(1..near.start, true);
    for unit in near.clone() {
        if is_shut(unit) {
            drawer.shut(unit..unit + 1, false)
        } else {
            drawer.unit(unit, nodes(unit))
        }
    }
    drawer.shut(near.end..count, false);
    drawer.edges();
    drawer.drawing
}

fn title(slicing: Slicing, unit: usize) -> String {
    let own = slicing.unit(unit);
    let parameters: Vec<_> =
        own.parameters.iter().map(|&each| own.cfg.variables().name(each)).collect();
    format!("{}({})", own.name, parameters.join(", "))
}

impl Drawer<'_> {
    fn unit(&mut self, unit: usize, groups: Vec<Vec<NodeId>>) {
        let (own, places) = (self.slicing.unit(unit), &self.places.of_unit[unit]);
        if unit != MAIN {
            self.region(title(self.slicing, unit));
            self.single(Spot { unit, place: Place::Entry });
        }
        for group in groups {
            let spots = group
                .iter()
                .flat_map(|&node| parts_of(own, node))
                .map(|place| Spot { unit, place });
            if group.len() == 1 {
                spots.for_each(|spot| self.single(spot))
            } else {
                self.folded(spots.collect())
            }
        }
        if places.last() == Some(&Place::Exit) {
            self.single(Spot { unit, place: Place::Exit });
        }
    }

    /// One box for whole procedures. A click opens the first of them, or the last.
    fn shut(&mut self, units: Range<usize>, opens_last: bool) {
        match units.len() {
            0 => return,
            1 => self.region(title(self.slicing, units.start)),
            count => self.region(counted(count, "procedure")),
        }
        let mut units: Vec<_> = units.collect();
        if opens_last {
            units.reverse();
        }
        let spots =
            |unit: usize| self.places.of_unit[unit].iter().map(move |&place| Spot { unit, place });
        self.folded(units.into_iter().flat_map(spots).collect());
    }

    fn region(&mut self, title: String) {
        self.drawing.graph.regions.push(Region { title, first: self.drawing.groups.len() });
    }

    fn single(&mut self, spot: Spot) {
        let own = self.slicing.unit(spot.unit);
        let shape = match spot.place {
            Place::Node(node) if own.returned(node).is_some() => Shape::Assign,
            Place::Node(node) if !own.is_exit(node) => shape(&own.cfg[node].kind),
            _ => Shape::Joint,
        };
        let (number, text, mark) =
            (self.slicing.number(spot), self.slicing.text(spot), Mark::from((self.set)(spot)));
        self.add(Node { number, text, shape, mark }, vec![spot]);
    }

    fn folded(&mut self, spots: Vec<Spot>) {
        let own = spots.iter().filter(|spot| matches!(spot.place, Place::Node(_)));
        let nodes: Vec<_> =
            own.map(|&spot| (self.slicing.number(spot), (self.set)(spot))).collect();
        self.add(folded_node(&nodes), spots);
    }

    fn add(&mut self, node: Node, spots: Vec<Spot>) {
        let Drawing { graph, groups, box_of } = &mut self.drawing;
        box_of.extend(spots.iter().map(|&spot| (spot, groups.len())));
        graph.nodes.push(node);
        groups.push(spots);
    }

    fn edges(&mut self) {
        let Drawing { graph, box_of, .. } = &mut self.drawing;
        let units = &self.slicing.across.calls().units;
        graph.start = box_of[&Spot { unit: MAIN, place: Place::Node(units[MAIN].cfg.start()) }];
        let mut seen = FxHashSet::default();
        let mut add = |from: Spot, to: Spot, kind: EdgeKind| {
            let (from, to) = (box_of[&from], box_of[&to]);
            let is_folded = |end: usize| graph.nodes[end].shape == Shape::Folded;
            let is_call = matches!(kind, EdgeKind::Call | EdgeKind::Return);
            let is_merged = is_folded(from) || is_call && is_folded(to);
            if !is_merged || from != to && seen.insert((from, to, is_call)) {
                graph.edges.push(Edge {
                    from,
                    to,
                    kind: if is_merged && !is_call { EdgeKind::Next } else { kind },
                });
            }
        };
        let exit = |unit: usize| {
            let end = units[unit].cfg.end();
            Spot {
                unit,
                place: if units[unit].is_exit(end) { Place::Node(end) } else { Place::Exit },
            }
        };
        for (unit, own) in units.iter().enumerate() {
            let at = |place| Spot { unit, place };
            if unit != MAIN {
                add(at(Place::Entry), at(Place::Node(own.cfg.start())), EdgeKind::Next);
            }
            for node in own.cfg.nodes() {
                let parts = parts_of(own, node);
                for pair in parts.windows(2) {
                    let is_over = matches!(
                        pair,
                        [
                            Place::Node(_) | Place::Parameters(_),
                            Place::Results(_) | Place::Return(_)
                        ]
                    );
                    add(
                        at(pair[0]),
                        at(pair[1]),
                        if is_over { EdgeKind::Over } else { EdgeKind::Next },
                    );
                    if let Some(callee) = self.slicing.callee(unit, node).filter(|_| is_over) {
                        add(
                            at(pair[0]),
                            Spot { unit: callee, place: Place::Entry },
                            EdgeKind::Call,
                        );
                        add(exit(callee), at(pair[1]), EdgeKind::Return);
                    }
                }
                for (kind, next) in own.cfg.edges(node) {
                    add(at(parts[parts.len() - 1]), at(Place::Node(next)), edge_kind(kind));
                }
            }
            if unit != MAIN && exit(unit).place == Place::Exit {
                add(at(Place::Node(own.cfg.end())), exit(unit), EdgeKind::Next);
            }
        }
    }
}
