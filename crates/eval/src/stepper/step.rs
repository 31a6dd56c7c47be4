//! What the stepper shows its observer.

use pslice_cfg::NodeId;
use pslice_syntax::Diagnostic;

use crate::{Evaluation, Losses, Mass, Move};

/// What one step does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Applies the node's transfer function.
    Transfer,
    /// Adds up, at the node, the mass that the two arms of `branch` bring.
    Merge { branch: NodeId },
    /// Solves the rest of the node's loop in one step, taking the mass that is still in it to
    /// `exit`.
    Limit { exit: NodeId },
}

/// The innermost loop that a step is in.
#[derive(Clone, Debug)]
pub struct LoopProgress {
    /// Identifies this stay in the loop. Each entry into a loop gets a new number.
    pub stay: usize,
    pub test: NodeId,
    pub exit: NodeId,
    /// The current round, counted from 1.
    pub round: u32,
    pub entered: Mass,
    pub left: Mass,
}

/// One step of [`step_through`](crate::step_through), as its observer sees it.
pub struct Step<'a> {
    pub node: NodeId,
    pub action: Action,
    /// The moves of each lane. A lane that has no mass here has none.
    pub moves: &'a [Vec<Move>],
    /// The mass that each lane has returned so far. `losses` has what each has lost.
    pub returned: &'a [Mass],
    pub losses: &'a [Losses],
    /// Where the first lane's live mass is after the step, and whether it waits to be merged.
    pub resting: Vec<(NodeId, Mass, bool)>,
    pub in_loop: Option<LoopProgress>,
}

/// How [`step_through`](crate::step_through) ended.
#[derive(Debug)]
pub enum Ending {
    /// The program ran to its end. Holds each lane's result.
    Finished(Vec<Evaluation>),
    Failed(Diagnostic),
    OutOfBudget,
    /// The observer asked to stop.
    Stopped,
}
