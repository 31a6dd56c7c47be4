//! The abstract slice: what bears on a property of some variables, such as the parity of `d`.

mod asked;
mod classes;
mod distribution;
mod explorer;
mod reasons;
mod table;

use pslice_cfg::{NodeId, NodeSet};
use pslice_eval::Budget;
use pslice_slice::abstraction::{ABSTRACTION_STEPS, AbstractSlice, GivenUp, Goal};
use pslice_slice::{Proofs, print_slice};
use pslice_syntax::print;

use crate::picture::Why;
use crate::slice::{Answer, Assumption, Set, Slice, Sliced};
use crate::{Analysis, Fault, Method};
use asked::Asked;
pub use explorer::dependences;
pub use table::{Agreements, Row};

/// What the page offers as properties. Any remainder up to the limit can be written by hand.
pub const PROPERTIES: [&str; 11] = [
    "parity",
    "sign",
    "parity-sign",
    "zero",
    "mod3",
    "mod4",
    "mod5",
    "mod10",
    "nullity",
    "cyclicity",
    "value",
];

/// All that other reports need of it, worked out in advance so that they do not link the slicer.
pub(crate) struct Abstracted {
    /// By node.
    sets: Vec<Set>,
    whys: Vec<Why>,
    pub report: Slice,
}

impl Abstracted {
    pub fn set(&self, node: NodeId) -> Set {
        self.sets[node.index()]
    }

    pub fn why(&self, node: NodeId) -> Why {
        self.whys[node.index()].clone()
    }
}

/// The abstract slice, with what led to it.
struct Working<'a> {
    analysis: &'a Analysis<'a>,
    asked: Asked,
    concrete: Sliced<'a>,
    found: Result<AbstractSlice, GivenUp>,
}

impl Working<'_> {
    fn sides(&self) -> [&NodeSet; 2] {
        let concrete = &self.concrete.pair;
        self.found.as_ref().map_or([&concrete.q, &concrete.q0], |found| [&found.q, &found.q0])
    }

    fn set(&self, node: NodeId) -> Set {
        match self.sides().map(|side| side.contains(node)) {
            [true, _] => Set::Q,
            [_, true] => Set::Q0,
            _ => Set::Out,
        }
    }

    fn report(&self) -> Slice {
        let (analysis, [q, _]) = (self.analysis, self.sides());
        let cfg = &analysis.cfg;
        let assumed = self.asked.assumed.iter().map(|condition| Assumption {
            node: analysis.id(cfg.start()),
            line: analysis.line(cfg.start()),
            sentence: format!(
                "This is for inputs with `{}`.",
                print::expression(condition, cfg.variables())
            ),
        });
        let vouched =
            analysis.namer().assumptions(&self.concrete.loops, |node| self.set(node) == Set::Out);
        Slice {
            method: Method::Abstract,
            nodes: analysis.marked_nodes(&analysis.sets_by_number(&|node| self.set(node))),
            program: print_slice(cfg, q),
            size: analysis.numbers(q.iter()).len(),
            rewrites: Vec::new(),
            assumptions: assumed.chain(vouched).collect(),
        }
    }
}

impl Analysis<'_> {
    pub(crate) fn refuse_unfit_for_abstraction(&self) -> Result<(), Fault> {
        self.refuse_arbitrary()?;
        self.refuse_unless_inlined("abstract slicing")?;
        self.asked().map(drop)
    }

    fn working(&self) -> Result<Working<'_>, Fault> {
        let asked = self.asked()?;
        // A loop that the value needs may go here, so its verdict counts too.
        let concrete = self.sliced(Method::Pair, Proofs::All);
        let goal = Goal { parts: &asked.parts, assumed: &asked.assumed, inputs: &asked.inputs };
        let Sliced { dependences, essential, pair, .. } = &concrete;
        let found = AbstractSlice::new(
            dependences,
            essential,
            pair,
            &goal,
            &mut Budget::new(ABSTRACTION_STEPS),
        );
        Ok(Working { analysis: self, asked, concrete, found })
    }

    /// The settings are ones that [`refuse_unfit_for_abstraction`](Self::refuse_unfit_for_abstraction) accepts.
    pub(crate) fn abstracted(&self) -> Answer<'_> {
        let Ok(working) = self.working() else {
            return self.answer_by(Method::Pair, false, Proofs::All);
        };
        Answer::Abstract(Box::new(Abstracted {
            sets: self.cfg.nodes().map(|node| working.set(node)).collect(),
            whys: self.cfg.nodes().map(|node| working.why(node)).collect(),
            report: working.report(),
        }))
    }
}
