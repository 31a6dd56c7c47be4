//! The picture of a program with procedures, by any method, and that of any strong slice.

use pslice_cfg::{NodeSet, Restriction};
use pslice_draw::{Graph, layout_with_regions};
use pslice_slice::across::{Goal, Place, Spot};
use pslice_slice::{Proofs, Side};
use pslice_syntax::VarId;
use rustc_hash::FxHashMap;

use super::regions::{Drawing, Folding, drawing};
use super::{Contents, Facts, MAX_RELEVANT, Picture, Why};
use crate::Analysis;
use crate::across::{Places, Slicing};
use crate::naming::capitalised;
use crate::slice::{Set, Slice};
use crate::why::Reasons;

/// A slice, as the picture tells it.
struct Marks<'a> {
    slice: Slice,
    set: &'a dyn Fn(Spot) -> Set,
    why: &'a dyn Fn(Spot) -> Why,
    /// Whether it was made across calls, and not on the inlined program.
    is_own: bool,
}

/// What the overlays show of one unit.
struct Tables<'a> {
    kept: Restriction<'a>,
    relevant: [Option<Vec<Vec<VarId>>>; 2],
}

impl Analysis<'_> {
    /// Whether the picture is one that this module makes.
    pub(super) fn is_drawn_across(&self) -> bool {
        self.procedures.is_some()
            || self.goal(self.settings.method, self.settings.simplify).is_some()
    }

    pub(super) fn picture_across(&self, open: Option<u32>, shut: &[String]) -> Picture {
        self.with_marks(|slicing, places, marks| {
            let folding = Folding { open: open.and_then(|id| places.spot(id)), shut };
            let Drawing { graph, groups, box_of } =
                drawing(slicing, places, marks.set, Some(folding));
            let mut tables = FxHashMap::default();
            let is_drawn =
                |spot: &Spot| box_of.get(spot).is_some_and(|&index| groups[index].len() == 1);
            let contents = |group: &Vec<Spot>| match group[..] {
                [spot] => {
                    let own = marks.is_own.then(|| {
                        &*tables.entry(spot.unit).or_insert_with(|| slicing.tables(spot.unit))
                    });
                    Contents::Node(Box::new(slicing.facts(
                        places,
                        spot,
                        (marks.why)(spot),
                        own,
                        &is_drawn,
                    )))
                }
                _ => Contents::Folded(places.id(group[0]).unwrap_or(1)),
            };
            let names = |unit: usize| {
                slicing.unit(unit).cfg.variables().written_names().map(String::from).collect()
            };
            let mut picture = Picture {
                boxes: groups.iter().map(contents).collect(),
                layout: layout_with_regions(&graph),
                box_of: places.spots().iter().map(|spot| box_of[spot]).collect(),
                variables: names(0),
                locals: graph
                    .regions
                    .iter()
                    .map(|region| names(groups[region.first][0].unit))
                    .collect(),
                slice: marks.slice,
                graph,
            };
            if !marks.is_own {
                cut_cycles(&mut picture);
            }
            picture
        })
    }

    pub(super) fn graph_across(&self) -> Graph {
        self.with_marks(|slicing, places, marks| drawing(slicing, places, marks.set, None).graph)
    }

    fn with_marks<T>(&self, work: impl FnOnce(Slicing, &Places, Marks) -> T) -> T {
        let goal = self.goal(self.settings.method, self.settings.simplify);
        self.with_slicing(goal.unwrap_or(Goal::Weak), |slicing| {
            let places = Places::new(slicing);
            if goal.is_none() {
                return self
                    .with_inlined_marks(slicing, &places, |marks| work(slicing, &places, marks));
            }
            let reasons = Reasons::new(slicing, &places);
            let (set, why) = (|spot| slicing.set(spot), |spot| reasons.why(spot));
            work(
                slicing,
                &places,
                Marks { slice: slicing.report(), set: &set, why: &why, is_own: true },
            )
        })
    }

    /// A node is told of by the first of its copies that has its mark. A node that only joins a call
    /// to its procedure goes with that call or that procedure.
    fn with_inlined_marks<T>(
        &self,
        slicing: Slicing,
        places: &Places,
        work: impl FnOnce(Marks) -> T,
    ) -> T {
        let answer = self.answer(Proofs::All);
        let (slice, why) = (self.slice_report(&answer), self.why(&answer));
        let mut copies = FxHashMap::default();
        for node in self.cfg.nodes() {
            let is_itself = self.cfg[node].number.is_some() || !self.cfg[node].is_forever();
            let Some(spot) = places.spot(self.id(node)) else { continue };
            if is_itself || slicing.number(spot).is_none() {
                let first = copies.entry(spot).or_insert(node);
                if answer.set(node) < answer.set(*first) {
                    *first = node;
                }
            }
        }
        let sets: Vec<_> = slice.nodes.iter().map(|node| node.set).collect();
        let of_node = |unit, node| {
            let spot = Spot { unit, place: Place::Node(node) };
            let copied = || copies.get(&spot).map_or(Set::Out, |&copy| answer.set(copy));
            slicing.number(spot).map_or_else(copied, |number| sets[number as usize - 1])
        };
        let set = |Spot { unit, place }| match place.node() {
            Some(node) => of_node(unit, node),
            None => slicing
                .unit(unit)
                .cfg
                .nodes()
                .map(|node| of_node(unit, node))
                .min()
                .unwrap_or(Set::Out),
        };
        let why = |spot: Spot| {
            let own = slicing.unit(spot.unit);
            let is_joint = spot
                .place
                .node()
                .is_none_or(|node| own.site_at(node).is_some() || own.is_exit(node));
            let name = capitalised(&slicing.name(spot));
            let sentence = match (copies.get(&spot), set(spot)) {
                (Some(&copy), _) if !is_joint => return why(copy),
                (_, Set::Q) => format!(
                    "{name} stays: this method inlines each call, and keeps a part of what comes of it."
                ),
                (_, Set::Q0) => format!(
                    "{name} can go: once it is inlined, what comes of it scales every result alike."
                ),
                (_, Set::Out) => format!(
                    "{name} goes: this method inlines each call, and keeps nothing that comes of it."
                ),
            };
            Why { sentence, next: None, arrow: None, termination: None }
        };
        work(Marks { slice, set: &set, why: &why, is_own: false })
    }
}

/// A chain of reasons in the inlined program may pass two copies of a node, which here are one box.
fn cut_cycles(picture: &mut Picture) {
    for index in 0..picture.boxes.len() {
        let first = picture.boxes[index].facts();
        let chain = std::iter::successors(first, |facts| picture.facts(facts.why.next?));
        let comes_back = chain
            .skip(1)
            .take(picture.boxes.len())
            .any(|facts| picture.box_of(facts.id) == Some(index));
        if let (true, Contents::Node(facts)) = (comes_back, &mut picture.boxes[index]) {
            facts.why.next = None;
        }
    }
}

impl<'a> Slicing<'a> {
    fn tables(self, unit: usize) -> Tables<'a> {
        let cfg = self.unit(unit).cfg;
        let kept: NodeSet = cfg
            .nodes()
            .filter(|&node| self.set(Spot { unit, place: Place::Node(node) }) == Set::Q)
            .collect();
        let relevant =
            [Side::Q, Side::Q0].map(|side| self.across.relevant(unit, side, MAX_RELEVANT));
        Tables { kept: Restriction::new(cfg, &kept), relevant }
    }

    fn facts(
        self,
        places: &Places,
        spot: Spot,
        why: Why,
        tables: Option<&Tables>,
        is_drawn: &dyn Fn(&Spot) -> bool,
    ) -> Facts {
        let (cfg, variables) = (self.unit(spot.unit).cfg, self.across.variables(spot.unit));
        let names =
            |all: &[VarId]| all.iter().map(|&each| variables.name(each).to_owned()).collect();
        let at = |place| Spot { place, ..spot };
        let id = |node| places.id(at(Place::Node(node)));
        let node = if let Place::Node(node) = spot.place { Some(node) } else { None };
        let suppliers =
            self.across.depends_on(spot).into_iter().filter(|&(place, _)| is_drawn(&at(place)));
        let is_skipped = |&node: &_| {
            cfg.is_reachable(node)
                && self.set(spot) != Set::Q
                && self.set(at(Place::Entry)) == Set::Q
        };
        let next_visible = tables.zip(node.filter(is_skipped)).and_then(|(tables, node)| {
            let next = at(Place::Node(tables.kept.node(tables.kept.next_visible(node))));
            places.id(if self.set(next) == Set::Q { next } else { at(Place::Exit) })
        });
        let relevant = |side: usize| Some(names(&tables?.relevant[side].as_ref()?[node?.index()]));
        Facts {
            id: places.id(spot).unwrap_or(0),
            name: self.name(spot),
            line: self.line(spot),
            why,
            reads: node.map_or(Vec::new(), |node| names(cfg[node].uses())),
            depends_on: suppliers
                .filter_map(|(place, link)| self.arrow(places, at(place), spot, link))
                .collect(),
            postdominator: node.and_then(|node| id(cfg.first_postdominator(node)?)),
            next_visible,
            relevant: [0, 1].map(|side| relevant(side).unwrap_or_default()),
        }
    }
}
