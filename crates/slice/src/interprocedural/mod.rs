//! Interprocedural slicing: Masud–Lisper's weak and strong slices, and slicing pairs.
//! `docs/theory/procedures.md` has the rule and its argument.
//!
//! Each gives what it would give on the program with every call inlined, without inlining it:
//!
//! 1. [`calls`] makes the call graph, and [`termination`] finds the essential nodes.
//! 2. [`ports`] and [`pdg`] make each procedure's dependence graph.
//! 3. [`summary`] finds what each output of a procedure depends on.
//! 4. [`uses`] marks what each call needs, and [`versions`] parts that into Q and Q₀.

mod calls;
mod causes;
mod context;
mod copies;
mod pdg;
mod ports;
mod sdg;
mod summary;
mod termination;
mod uses;
mod versions;

use pslice_cfg::Set;
use pslice_eval::Budget;
use pslice_syntax::Variables;
use rustc_hash::FxHashSet;

use crate::Link;
pub(crate) use calls::strongly_connected;
pub use calls::{CallGraph, MAIN, Site, Unit};
pub use causes::{Cause, Input};
pub use context::Context;
pub(crate) use copies::ProcedureCopy;
use ports::Grain;
pub use ports::result_parts;
use sdg::Sdg;
pub use sdg::{IcfgNode, UnitNode};
use summary::Summaries;
pub use termination::{InlinedLoop, LoopTermination, Terminations};
use uses::Use;
use versions::Version;

/// The step budget for slicing with fine ports: a fixed amount, plus [`FINE_STEPS_PER_VERTEX`] for
/// each vertex. A program that needs more is sliced with each call's results taken as one.
const FINE_STEPS: u64 = 4_000_000;
const FINE_STEPS_PER_VERTEX: u64 = 64;

/// What an interprocedural slice must preserve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The values at the criterion. The slice is weakly control-closed
    /// (Masud–Lisper, Definition 5.4).
    Weak,
    /// The values at the criterion, and whether a run gets to each visit. If no loop or recursion
    /// is taken to end, the slice is strongly control-closed (Masud–Lisper, Definition 5.8).
    Strong,
    /// The distribution of the result.
    Pair,
}

/// A slice of a program with procedures, in which each call has sets of its own.
pub struct InterproceduralSlice<'a> {
    sdg: Sdg<'a>,
    summaries: Summaries,
    uses: Vec<Use>,
    versions: Vec<Version>,
    /// For each unit and [`UnitNode`], the first and the last set that the node is in over all
    /// calls, in the order Q, Q₀, out.
    extremes: Vec<Vec<[Set; 2]>>,
}

impl<'a> InterproceduralSlice<'a> {
    pub fn new(calls: &'a CallGraph<'a>, terminations: &'a Terminations, goal: Goal) -> Self {
        let nodes: usize = calls.units.iter().map(|unit| unit.cfg.node_count()).sum();
        if ports::fine_size(calls) > FINE_STEPS + FINE_STEPS_PER_VERTEX * nodes as u64 {
            return Self::coarse(calls, terminations, goal);
        }
        let sdg = Sdg::new(calls, terminations, goal, Grain::Fine);
        let sizes =
            terminations.bodies.iter().map(|body| sdg.pdgs[body.unit].vertices.len() as u64);
        let steps = FINE_STEPS + FINE_STEPS_PER_VERTEX * sizes.sum::<u64>();
        Self::within(sdg, steps).unwrap_or_else(|| Self::coarse(calls, terminations, goal))
    }

    /// Slices with coarse ports. The slice may be larger, but a body has at most 32 copies.
    pub fn coarse(calls: &'a CallGraph<'a>, terminations: &'a Terminations, goal: Goal) -> Self {
        Self::within(Sdg::new(calls, terminations, goal, Grain::Coarse), u64::MAX)
            .expect("no program that fits in memory takes 2⁶⁴ steps")
    }

    fn within(sdg: Sdg<'a>, steps: u64) -> Option<Self> {
        let budget = &mut Budget::new(steps);
        let summaries = Summaries::new(&sdg, budget)?;
        let uses = uses::uses(&sdg, &summaries, budget)?;
        let versions = versions::versions(&sdg, &uses, budget)?;
        let extremes = versions::extremes(&sdg, &versions);
        Some(Self { sdg, summaries, uses, versions, extremes })
    }

    pub fn calls(&self) -> &'a CallGraph<'a> {
        self.sdg.calls
    }

    pub fn terminations(&self) -> &'a Terminations {
        self.sdg.terminations
    }

    pub fn goal(&self) -> Goal {
        self.sdg.goal
    }

    /// The unit's own variables, and the globals that pass through it.
    pub fn variables(&self, unit: usize) -> &Variables {
        &self.sdg.interfaces[unit].variables
    }

    /// How many parts of a procedure's result are told apart.
    pub fn width(&self, unit: usize) -> usize {
        self.sdg.interfaces[unit].width
    }

    /// The first set that the node is in over all calls, in the order Q, Q₀, out.
    pub fn set_of(&self, icfg_node: IcfgNode) -> Set {
        self.extremes[icfg_node.unit][icfg_node.unit_node.index()][0]
    }

    /// The last set that the node is in over all calls, in the order Q, Q₀, out.
    pub fn last_set(&self, icfg_node: IcfgNode) -> Set {
        self.extremes[icfg_node.unit][icfg_node.unit_node.index()][1]
    }

    /// The nodes of the same unit that an ICFG node depends on directly.
    pub fn depends_on(&self, IcfgNode { unit, unit_node }: IcfgNode) -> Vec<(UnitNode, Link)> {
        let needs = &self.sdg.pdgs[unit].needs;
        let own =
            (0..needs.len()).filter(|&vertex| self.sdg.unit_node(unit, vertex) == Some(unit_node));
        let mut stack: Vec<_> = own.flat_map(|vertex| needs[vertex].iter().copied()).collect();
        let (mut phis, mut found) = (FxHashSet::default(), Vec::new());
        while let Some((needed, link)) = stack.pop() {
            match self.sdg.unit_node(unit, needed) {
                None if phis.insert(needed) => stack.extend(&needs[needed]),
                None => {}
                Some(UnitNode::Entry) if unit == MAIN => {}
                Some(supplier) => found.extend(link.map(|link| (supplier, link))),
            }
        }
        let variable = |link| if let Link::Data(variable) = link { Some(variable) } else { None };
        found.sort_unstable_by_key(|&(supplier, link)| (supplier.index(), variable(link)));
        found.dedup();
        found
    }
}
