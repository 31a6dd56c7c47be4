//! What the page needs, beyond the tables, to animate a step.

use std::collections::BTreeMap;

use pslice_cfg::relevant_variables;
use pslice_eval::{Action, Fate, Mass, Step};
use pslice_slice::SlicingPair;
use pslice_syntax::VarId;
use serde::{Deserialize, Serialize};

use super::independence::{Independence, independence};
use super::tables::{Course, Table, View, tables};
use crate::Quantity;
use crate::program::{LoadedProgram, MAX_RELEVANT};

/// What the page needs, beyond the tables, to animate one step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scene {
    pub travels: Vec<Travel>,
    pub resting: Vec<Resting>,
    pub in_loop: Option<InLoop>,
    pub slice: Option<SliceLane>,
    pub independence: Option<Independence>,
}

/// Mass that leaves the step's node: for the node `to`, or out of the program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Travel {
    pub course: Course,
    pub to: Option<u32>,
    pub mass: Quantity,
}

/// Mass that stands before a node once the step is done. If it `waits`, it is to be merged there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Resting {
    pub node: u32,
    pub mass: Quantity,
    pub waits: bool,
}

/// The progress of the loop that a step is inside.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InLoop {
    /// Identifies one stay in the loop, from entering it to leaving it. All its steps share this.
    pub stay: usize,
    pub name: String,
    pub round: u32,
    pub entered: Quantity,
    /// The mass that has left the loop so far, which is that of ω_k.
    pub left: Quantity,
}

/// The slice at the same step. It has no tables inside a branch that it does not have.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SliceLane {
    pub has_node: bool,
    pub tables: Vec<Table>,
}

/// Makes the [`Scene`] of each step, for one slicing pair.
pub struct SceneBuilder<'a> {
    program: &'a LoadedProgram,
    pair: &'a SlicingPair,
    /// The relevant variables at each node, for Q and for Q₀. `None` if they are too many.
    relevant: Option<[Vec<Vec<VarId>>; 2]>,
}

impl<'a> SceneBuilder<'a> {
    pub fn new(program: &'a LoadedProgram, pair: &'a SlicingPair) -> Self {
        let [q, q0] =
            [&pair.q, &pair.q0].map(|set| relevant_variables(program.cfg(), set, MAX_RELEVANT));
        Self { program, pair, relevant: q.zip(q0).map(Into::into) }
    }

    pub fn scene(&self, step: &Step, view: &View) -> Scene {
        let program = self.program;
        let acting = if let Action::Merge { branch } = step.action { branch } else { step.node };
        Scene {
            travels: self.travels(step),
            resting: (step.resting.iter())
                .map(|(node, mass, waits)| Resting {
                    node: program.id(*node),
                    mass: mass.into(),
                    waits: *waits,
                })
                .collect(),
            in_loop: step.in_loop.as_ref().map(|stay| InLoop {
                stay: stay.stay,
                name: program.name(stay.test),
                round: stay.round,
                entered: (&stay.entered).into(),
                left: (&stay.left).into(),
            }),
            slice: step.moves.get(1).map(|moves| SliceLane {
                has_node: self.pair.q.contains(acting),
                tables: if moves.is_empty() { Vec::new() } else { tables(program, moves, view) },
            }),
            independence: self.independence(step),
        }
    }

    fn travels(&self, step: &Step) -> Vec<Travel> {
        let (program, cfg) = (self.program, self.program.cfg());
        let mut masses = BTreeMap::<_, Mass>::new();
        for one in &step.moves[0] {
            let to = match (step.action, one.fate) {
                (_, Fate::Rejected | Fate::Returned) => None,
                _ if one.to.is_none() => continue,
                (Action::Merge { .. }, _) => continue,
                (Action::Limit { exit }, _) => Some(exit),
                (Action::Transfer, fate) => Some(cfg.successor(step.node, fate != Fate::False)),
            };
            *masses.entry((Course::from(one.fate), to)).or_default() += &one.mass;
        }
        let travel = |((course, to), mass): ((_, Option<_>), Mass)| Travel {
            course,
            to: to.map(|to| program.id(to)),
            mass: (&mass).into(),
        };
        masses.into_iter().map(travel).collect()
    }

    fn independence(&self, step: &Step) -> Option<Independence> {
        // Just before and just after a node, so that an observe still shows what it has tested.
        let points: Vec<_> = match step.action {
            Action::Transfer => {
                self.program.cfg().successors(step.node).chain([step.node]).collect()
            }
            Action::Merge { .. } => vec![step.node],
            Action::Limit { exit } => vec![exit],
        };
        let [q, q0] = self.relevant.as_ref()?.each_ref().map(|relevant| {
            let mut variables: Vec<_> =
                points.iter().flat_map(|point| &relevant[point.index()]).copied().collect();
            variables.sort_unstable();
            variables.dedup();
            variables
        });
        // A variable that both sets read has its starting value still, and so is a constant.
        let only = |own: &[VarId], other: &[VarId]| {
            own.iter().copied().filter(|v| other.binary_search(v).is_err()).collect::<Vec<_>>()
        };
        independence(self.program, &step.moves[0], &only(&q, &q0), &only(&q0, &q))
    }
}
