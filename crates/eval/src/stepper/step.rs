//! What the stepper shows its observer.

use pslice_cfg::NodeId;
use pslice_syntax::Diagnostic;

use crate::{Evaluation, Losses, Mass, Move};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Applies the node's transfer function.
    Transfer,
    /// Adds up, at the node, what the two sides of `branch` bring.
    Merge { branch: NodeId },
    /// Takes what is still in the loop of the node to `exit`.
    Limit { exit: NodeId },
}

/// The innermost loop that a step is in.
#[derive(Clone, Debug)]
pub struct LoopProgress {
    /// Tells one stay in a loop from another.
    pub stay: usize,
    pub test: NodeId,
    pub exit: NodeId,
    /// From 1.
    pub round: u32,
    pub entered: Mass,
    pub left: Mass,
}

pub struct Step<'a> {
    pub node: NodeId,
    pub action: Action,
    /// For each lane; empty where the lane has no mass here.
    pub moves: &'a [Vec<Move>],
    /// For each lane, the account so far.
    pub returned: &'a [Mass],
    pub losses: &'a [Losses],
    /// Where the first lane's live mass is after the step, and whether it waits to be merged.
    pub resting: Vec<(NodeId, Mass, bool)>,
    pub in_loop: Option<LoopProgress>,
}

#[derive(Debug)]
pub enum Ending {
    /// With each lane's result.
    Finished(Vec<Evaluation>),
    Failed(Diagnostic),
    OutOfBudget,
    /// By the observer.
    Stopped,
}
