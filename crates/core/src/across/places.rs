//! The nodes of the interprocedural graph (Masud–Lisper, Definition 2.1), as reports know them.

use pslice_cfg::{NodeId, NodeKind, Role};
use pslice_slice::across::{Place, Spot, Unit};
use pslice_syntax::ast::ExprKind;
use pslice_syntax::print;
use rustc_hash::FxHashMap;

use super::Slicing;

/// Gives each node an id: its number, or else a count on from the last id of the flat graph.
pub(crate) struct Places {
    /// By unit, in source order.
    pub of_unit: Vec<Vec<Place>>,
    ids: FxHashMap<Spot, u32>,
    /// By id less 1. An id of the flat graph's own leads to the nearest node here.
    spots: Vec<Spot>,
}

impl Places {
    pub fn new(slicing: Slicing) -> Self {
        let (units, flat) = (&slicing.across.calls().units, &slicing.analysis.cfg);
        let of_unit: Vec<_> = units.iter().map(places).collect();
        let count = slicing.analysis.size() + flat.unnumbered().len();
        let mut spots = vec![Spot { unit: 0, place: Place::Node(units[0].cfg.end()) }; count];
        let (mut ids, mut by_text) = (FxHashMap::default(), FxHashMap::default());
        for (unit, places) in of_unit.iter().enumerate() {
            for spot in places.iter().map(|&place| Spot { unit, place }) {
                match slicing.number(spot) {
                    Some(number) => spots[number as usize - 1] = spot,
                    None => spots.push(spot),
                }
                ids.insert(spot, slicing.number(spot).unwrap_or(spots.len() as u32));
                if let (Place::Node(node), None) = (spot.place, slicing.number(spot)) {
                    by_text.insert(
                        (units[unit].cfg[node].span.start, units[unit].cfg[node].is_forever()),
                        spot,
                    );
                }
            }
            if units[unit].is_exit(units[unit].cfg.end()) {
                let end = ids[&Spot { unit, place: Place::Node(units[unit].cfg.end()) }];
                ids.insert(Spot { unit, place: Place::Exit }, end);
            }
        }
        for (index, &node) in (slicing.analysis.size()..).zip(flat.unnumbered()) {
            let next =
                flat[flat.successor(node, true)].number.map(|number| spots[number as usize - 1]);
            let same = by_text.get(&(flat[node].span.start, flat[node].is_forever())).copied();
            spots[index] = same.or(next).unwrap_or(spots[index]);
        }
        Self { of_unit, ids, spots }
    }

    /// `None` for a node that is not drawn, such as the parameter node of a call without arguments.
    pub fn id(&self, spot: Spot) -> Option<u32> {
        self.ids.get(&spot).copied()
    }

    pub fn spot(&self, id: u32) -> Option<Spot> {
        self.spots.get((id as usize).checked_sub(1)?).copied()
    }

    /// For id 1, id 2, ….
    pub fn spots(&self) -> &[Spot] {
        &self.spots
    }
}

fn places(unit: &Unit) -> Vec<Place> {
    let mut places = Vec::from_iter((!unit.is_main()).then_some(Place::Entry));
    places.extend(unit.cfg.nodes().flat_map(|node| parts_of(unit, node)));
    places.extend((!unit.is_main() && !unit.is_exit(unit.cfg.end())).then_some(Place::Exit));
    places
}

/// The nodes that one statement has, in the order in which they run.
pub(crate) fn parts_of(unit: &Unit, node: NodeId) -> Vec<Place> {
    let mut parts = vec![Place::Node(node)];
    if let Some(call) = unit.site_at(node).map(|site| unit.sites[site].call) {
        parts.extend((!call.arguments.is_empty()).then_some(Place::Parameters(node)));
        parts.extend((!call.targets.is_empty()).then_some(Place::Results(node)));
        parts.push(Place::Return(node));
    }
    parts
}

impl<'a> Slicing<'a> {
    pub fn unit(self, index: usize) -> &'a Unit<'a> {
        &self.across.calls().units[index]
    }

    /// The unit that a node calls.
    pub fn callee(self, unit: usize, node: NodeId) -> Option<usize> {
        Some(self.unit(unit).sites[self.unit(unit).site_at(node)?].callee)
    }

    pub fn number(self, Spot { unit, place }: Spot) -> Option<u32> {
        if let Place::Node(node) = place { self.unit(unit).cfg[node].number } else { None }
    }

    pub fn line(self, Spot { unit, place }: Spot) -> u32 {
        let cfg = self.unit(unit).cfg;
        let head = self.analysis.procedures.as_ref().zip(unit.checked_sub(1));
        let head =
            head.filter(|_| place == Place::Entry).map(|(icfg, index)| icfg.procedures[index].head);
        self.analysis.line_at(head.unwrap_or(cfg[place.node().unwrap_or(cfg.end())].span))
    }

    /// How it stands in a sentence: `call 3`.
    pub fn name(self, Spot { unit, place }: Spot) -> String {
        let own = self.unit(unit);
        let of_call = |part, node| {
            format!("the {part} node of {}", self.name(Spot { unit, place: Place::Node(node) }))
        };
        match place {
            Place::Entry => format!("the entry of `{}`", own.name),
            Place::Node(node) if !own.is_exit(node) => {
                let noun = match (&own.cfg[node].kind, own.cfg[node].role) {
                    (NodeKind::Forever, _) => return "the endless cycle".into(),
                    (_, Role::Record) => return "the record of the criterion".into(),
                    _ if own.cfg[node].is_observe() => "observe",
                    (NodeKind::Branch(_), Role::LoopTest) => "loop",
                    (NodeKind::Branch(_), _) => "branch",
                    (NodeKind::Call(_), _) => "call",
                    _ => "node",
                };
                format!("{noun} {}", own.cfg[node].number.unwrap_or(0))
            }
            Place::Node(_) | Place::Exit => format!("the exit of `{}`", own.name),
            Place::Parameters(node) => of_call("parameter", node),
            Place::Results(node) => of_call("result", node),
            Place::Return(node) => of_call("return", node),
        }
    }

    /// What is written in its box.
    pub fn text(self, Spot { unit, place }: Spot) -> String {
        let (own, variables) = (self.unit(unit), self.across.variables(unit));
        let site = place.node().and_then(|node| own.site_at(node)).map(|site| &own.sites[site]);
        match (place, site) {
            (Place::Entry, _) => "entry".into(),
            (Place::Node(node), _) if !own.is_exit(node) => own.cfg.text(node),
            (Place::Parameters(_), Some(site)) => {
                let callee = self.unit(site.callee);
                let pairs = callee.parameters.iter().zip(&site.call.arguments).map(
                    |(&parameter, value)| {
                        format!(
                            "{} = {}",
                            callee.cfg.variables().name(parameter),
                            print::expression(value, variables)
                        )
                    },
                );
                pairs.collect::<Vec<_>>().join(", ")
            }
            (Place::Results(_), Some(site)) => {
                let targets = site.call.targets.iter().map(|&target| variables.name(target));
                let results = self.result_names(site.callee);
                if self.across.takes_by_part(&site.call.targets, site.callee) {
                    let pairs =
                        targets.zip(results).map(|(target, result)| format!("{target} = {result}"));
                    return pairs.collect::<Vec<_>>().join(", ");
                }
                format!("{} = {}", tuple(targets.map(String::from).collect()), tuple(results))
            }
            (Place::Return(_), Some(site)) => format!("back from {}", site.call.procedure),
            _ => "exit".into(),
        }
    }

    /// For each part of a procedure's result: the variable that its only `return` has there, or else
    /// `result`.
    pub fn result_names(self, unit: usize) -> Vec<String> {
        let (own, width) = (self.unit(unit), self.across.width(unit));
        let parts =
            own.returned(own.cfg.end()).map_or(&[][..], |value| self.across.parts(unit, value));
        let name = |at: usize| match parts
            .get(at)
            .filter(|_| parts.len() == width)
            .map(|part| &part.kind)
        {
            Some(ExprKind::Variable(variable)) => own.cfg.variables().name(*variable).to_owned(),
            _ if width == 1 => "result".into(),
            _ => format!("result[{at}]"),
        };
        (0..width).map(name).collect()
    }
}

fn tuple(parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}
