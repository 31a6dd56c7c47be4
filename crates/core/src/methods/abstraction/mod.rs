//! The abstract slice, of Mastroeni and Zanardini, "Abstract Program Slicing". It keeps what bears
//! on a property of some variables, such as the parity of `d`.

pub mod asked;
mod reasons;

use pslice_cfg::{NodeId, NodeSet, Set};
use pslice_eval::Budget;
use pslice_slice::abstraction::{ABSTRACTION_STEPS, AbstractSlice, GivenUp, Goal};
use pslice_slice::{Proofs, print_slice};
use pslice_syntax::print;

use super::explain::termination;
use super::pair::{self, FlatPair};
use super::{Assumption, Detail, Keeps, MethodInfo, Slicing, flat};
use crate::Fault;
use crate::program::LoadedProgram;
use asked::AbstractCriterion;
pub use asked::check_properties;

pub const INFO: MethodInfo = MethodInfo {
    name: "abstract",
    title: "Abstract slice",
    summary: "Mastroeni–Zanardini’s slice. It keeps one property, such as parity.",
    keeps: Keeps::Property,
    proves_loops: true,
    can_simplify: false,
    runs_in_step: false,
};

pub fn check(program: &LoadedProgram) -> Result<(), Fault> {
    program.require_distribution()?;
    program.require_inlined("abstract slicing")?;
    asked::asked(program).map(drop)
}

pub fn slice(program: &LoadedProgram, detail: Option<&Detail>) -> Slicing {
    // Only settings that `check` refuses can fail here.
    Abstraction::new(program).map_or_else(|_| pair::slice(program, detail), |it| it.slicing(detail))
}

/// The abstract slice, with what led to it.
pub struct Abstraction<'a> {
    pub program: &'a LoadedProgram,
    pub asked: AbstractCriterion,
    /// The slicing pair for the values, which stands in where the abstract slicer gives up.
    pub concrete: FlatPair<'a>,
    pub found: Result<AbstractSlice, GivenUp>,
}

impl<'a> Abstraction<'a> {
    pub fn new(program: &'a LoadedProgram) -> Result<Self, Fault> {
        let asked = asked::asked(program)?;
        // A loop that the value needs may go here, so its verdict counts too.
        let concrete = FlatPair::best(program, Proofs::All);
        let goal = Goal { parts: &asked.parts, assumed: &asked.assumed, inputs: &asked.inputs };
        let FlatPair { dependences, essential, pair, .. } = &concrete;
        let budget = &mut Budget::new(ABSTRACTION_STEPS);
        let found = AbstractSlice::new(dependences, essential, pair, &goal, budget);
        Ok(Self { program, asked, concrete, found })
    }

    /// The sets Q and Q₀ of the abstract slice, or of the slicing pair if the abstract slicer gave
    /// up.
    pub fn sets(&self) -> [&NodeSet; 2] {
        let concrete = &self.concrete.pair;
        self.found.as_ref().map_or([&concrete.q, &concrete.q0], |found| [&found.q, &found.q0])
    }

    pub fn set(&self, node: NodeId) -> Set {
        let [q, q0] = self.sets();
        Set::of(q.contains(node), q0.contains(node))
    }

    pub fn slicing(&self, detail: Option<&Detail>) -> Slicing {
        let (program, [q, _], set_of) = (self.program, self.sets(), |node| self.set(node));
        let cfg = program.cfg();
        let assumed = self.asked.assumed.iter().map(|condition| Assumption {
            node: program.id(cfg.start()),
            line: program.line(cfg.start()),
            sentence: format!(
                "This is for inputs with `{}`.",
                print::expression(condition, cfg.variables())
            ),
        });
        let promised = termination::assumptions(program.namer(), &self.concrete.loops, &set_of);
        Slicing {
            program: print_slice(cfg, q),
            size: program.numbers(q.iter()).len(),
            assumptions: assumed.chain(promised).collect(),
            ..flat::marked(program, detail, &set_of, &|node| self.why(node))
        }
    }
}
