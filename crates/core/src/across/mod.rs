//! Slices that are made across calls: the strong slice, and the pair and the weak slice of a
//! program with procedures.

pub mod contexts;
mod places;

use pslice_cfg::{Icfg, NodeId};
use pslice_slice::across::{Across, CallGraph, Endings, Goal, InlinedLoop, Place, Spot};
use pslice_slice::{Dependences, Loops, Proofs, Side, Verdict, print_across};

use crate::slice::{Assumption, Set, Slice};
use crate::{Analysis, LoopPolicy, Method};
pub(crate) use places::{Places, parts_of};

/// A slice across calls, of the program that an analysis has read.
#[derive(Clone, Copy)]
pub(crate) struct Slicing<'a> {
    pub analysis: &'a Analysis<'a>,
    pub across: &'a Across<'a>,
}

impl Analysis<'_> {
    /// `None` for a slice that is made on one graph.
    pub(crate) fn goal(&self, method: Method, simplify: bool) -> Option<Goal> {
        match method {
            Method::Strong => Some(Goal::Strong),
            _ if self.procedures.is_none() || simplify => None,
            Method::Pair => Some(Goal::Pair),
            Method::Weak => Some(Goal::Weak),
            _ => None,
        }
    }

    pub(crate) fn with_slicing<T>(&self, goal: Goal, work: impl FnOnce(Slicing) -> T) -> T {
        self.with_calls(goal != Goal::Weak, |calls, endings| {
            work(Slicing { analysis: self, across: &Across::new(calls, endings, goal) })
        })
    }

    /// `needs_proofs` tells whether it matters which loops end.
    fn with_calls<T>(&self, needs_proofs: bool, work: impl FnOnce(&CallGraph, &Endings) -> T) -> T {
        let icfg = self.procedures.as_deref();
        let recording = icfg.zip(self.criterion.as_ref()).map(|(icfg, (procedure, criterion))| {
            (*procedure, icfg.recording(&self.program, *procedure, criterion))
        });
        let main =
            recording.as_ref().map_or_else(|| self.source_graph(None), |(_, (main, _))| main);
        let procedures =
            icfg.iter().flat_map(|icfg| &icfg.procedures).enumerate().map(|(index, each)| {
                let cfg = match &recording {
                    Some((procedure, (_, Some(cfg)))) if *procedure == Some(index) => cfg,
                    _ => &each.cfg,
                };
                (&*each.name, &each.parameters[..], cfg)
            });
        let calls = CallGraph::new(main, procedures, self.fields_shown());
        let is_proving = needs_proofs && self.settings.loops == LoopPolicy::Prove;
        let proofs = if is_proving { Proofs::All } else { Proofs::None };
        work(&calls, &Endings::new(&calls, proofs, &|| self.inlined_loops()))
    }

    /// Only the flat graph can tell whether a call's result may hold an object, whose fields show.
    fn fields_shown(&self) -> Vec<&str> {
        let mut tables = self
            .program
            .procedures()
            .map(|(_, each)| &each.variables)
            .chain([&self.program.variables]);
        if tables.all(|variables| variables.fields().next().is_none()) {
            return Vec::new();
        }
        let (variables, read) = (self.cfg.variables(), self.cfg[self.cfg.end()].uses().iter());
        read.filter(|&&each| variables.is_field(each)).map(|&field| variables.name(field)).collect()
    }

    fn inlined_loops(&self) -> Vec<InlinedLoop> {
        let is_inlined = self.procedures.as_deref().is_some_and(Icfg::can_inline);
        let Some(flat) = is_inlined.then(|| self.cfg.flat()).flatten() else { return Vec::new() };
        let copy = |(node, verdict): (NodeId, &Verdict)| {
            let mut context: Vec<_> =
                flat.stack(node).filter_map(|each| Some(each.caller?.1)).collect();
            context.reverse();
            Some(InlinedLoop { context, number: flat.cfg[node].number?, verdict: verdict.clone() })
        };
        Loops::trusting(&Dependences::new(&flat.cfg), Proofs::All).all().filter_map(copy).collect()
    }
}

impl Slicing<'_> {
    pub fn set(self, spot: Spot) -> Set {
        self.across.side(spot).into()
    }

    pub fn report(self) -> Slice {
        let mut sets = vec![Set::Out; self.analysis.size()];
        for (unit, own) in self.across.calls().units.iter().enumerate() {
            for &node in own.cfg.numbered() {
                let set = self.set(Spot { unit, place: Place::Node(node) });
                own.cfg[node].number.into_iter().for_each(|number| sets[number as usize - 1] = set);
            }
        }
        let (program, size) = print_across(self.across);
        let method = match self.across.goal() {
            Goal::Pair => Method::Pair,
            Goal::Weak => Method::Weak,
            Goal::Strong => Method::Strong,
        };
        let (nodes, assumptions) = (self.analysis.marked_nodes(&sets), self.assumptions());
        Slice { method, nodes, program, size, rewrites: Vec::new(), assumptions }
    }

    /// The loops that some call does without, on the word of `@terminates`.
    fn assumptions(self) -> Vec<Assumption> {
        let units = self.across.calls().units.iter().zip(&self.across.endings().loops).enumerate();
        let mut assumptions = Vec::new();
        for (unit, (own, loops)) in units.filter(|(_, (own, _))| own.is_called) {
            for (&node, ending) in loops {
                let spot = Spot { unit, place: Place::Node(node) };
                if let (Verdict::Vouched(found), Some(number)) =
                    (&ending.verdict, own.cfg[node].number)
                    && own.cfg[node].is_vouched_for
                    && self.across.last_side(spot) == Side::Out
                {
                    let sentence = self
                        .worded(unit, ending, |words| words.assumption(&self.name(spot), found));
                    assumptions.push(Assumption { node: number, line: self.line(spot), sentence });
                }
            }
        }
        assumptions.sort_by_key(|assumption| assumption.node);
        assumptions
    }
}
