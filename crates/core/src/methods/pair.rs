//! The best slicing pair, of Amtoft and Banerjee, "A Theory of Slicing for Probabilistic
//! Control-Flow Graphs".

use pslice_cfg::{NodeSet, Set, relevant_variables};
use pslice_slice::interprocedural::{Goal, IcfgNode};
use pslice_slice::{Dependences, Loops, Proofs, SlicingPair, print_slice, simplify};

use super::explain::{self, overlays, termination};
use super::{Detail, Keeps, MethodInfo, Slicing, flat, interprocedural};
use crate::Fault;
use crate::program::{LoadedProgram, MAX_RELEVANT};

pub const INFO: MethodInfo = MethodInfo {
    name: "pair",
    title: "Slicing pair",
    summary: "Amtoft–Banerjee’s least Q. It keeps the distribution.",
    keeps: Keeps::Distribution,
    proves_loops: true,
    can_simplify: true,
    runs_in_step: true,
};

pub fn check(program: &LoadedProgram) -> Result<(), Fault> {
    program.require_distribution()
}

pub fn slice(program: &LoadedProgram, detail: Option<&Detail>) -> Slicing {
    match program.procedures() {
        Some(_) => interprocedural::slice(program, Goal::Pair, detail),
        None => FlatPair::best(program, Detail::proofs(detail)).slicing(program, detail),
    }
}

/// A slicing pair of the program as one graph, with what led to it.
pub struct FlatPair<'a> {
    /// Which slice this is: [`Goal::Pair`], or [`Goal::Weak`] for the textbook slice, which is the
    /// best pair when no node is essential.
    pub goal: Goal,
    pub dependences: Dependences<'a>,
    pub loops: Loops,
    pub essential: NodeSet,
    pub pair: SlicingPair,
}

impl<'a> FlatPair<'a> {
    /// Finds the best slicing pair. It trusts `@terminates`, so no evaluation of the original may
    /// rest on it.
    pub fn best(program: &'a LoadedProgram, proofs: Proofs) -> Self {
        let (dependences, loops) = (program.dependences(), program.loops(proofs));
        let essential = loops.essential(&dependences);
        let pair = SlicingPair::best(&dependences, &essential);
        Self { goal: Goal::Pair, dependences, loops, essential, pair }
    }

    pub fn textbook(program: &'a LoadedProgram) -> Self {
        let (dependences, essential) = (program.dependences(), NodeSet::default());
        let pair = SlicingPair::best(&dependences, &essential);
        Self { goal: Goal::Weak, dependences, loops: program.loops(Proofs::None), essential, pair }
    }

    /// Reports the pair of a program that has no procedures.
    pub(super) fn slicing(self, program: &LoadedProgram, detail: Option<&Detail>) -> Slicing {
        let (Self { goal, loops, pair, .. }, cfg) = (&self, program.cfg());
        let explainer = explain::pair::Explainer::new(program.namer(), *goal, pair, loops);
        let mut slicing =
            flat::marked(program, detail, &|node| pair.set_of(node), &|node| explainer.why(node));
        if let Some(detail) = detail {
            let set_of = |icfg_node: IcfgNode| {
                icfg_node.unit_node.node().map_or(Set::Q, |node| pair.set_of(node))
            };
            let relevant = |_, set| {
                let nodes = if set == Set::Q { &pair.q } else { &pair.q0 };
                (relevant_variables(cfg, nodes, MAX_RELEVANT), cfg.variables())
            };
            overlays::add(detail, &mut slicing.explanations, &set_of, &relevant);
        }
        Slicing {
            program: print_slice(cfg, &pair.q),
            size: simplify::size(cfg, pair),
            assumptions: termination::assumptions(program.namer(), loops, &|node| {
                pair.set_of(node)
            }),
            restriction: Some(self.pair.q),
            ..slicing
        }
    }
}
