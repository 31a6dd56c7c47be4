//! A program made ready for sampling.
//!
//! A *piece* is one node, or a small branch without a cycle together with all that it decides. Such
//! a branch may go the other way without changing the sequence of pieces that a run takes.

use std::cell::{Cell, OnceCell};

use pslice_cfg::{Cfg, NodeKind, NodeSet, Restriction, Visible};
use pslice_eval::Machine;
use pslice_syntax::VarId;

use crate::Measure;
use crate::address::Statement;
use crate::limits::MAX_RUN_LENGTH;

const MOST_NODES_IN_A_PIECE: usize = 64;

/// However many runs are cut off, the limit on a run's length stays at least `LEAST_LIMIT`, and at
/// least `HEADROOM` times the longest run so far, up to `MAX_RUN_LENGTH`.
const LEAST_LIMIT: u32 = 1_000;
const HEADROOM: u32 = 16;

/// A program prepared for sampling, which several chains can share.
pub struct Model<'a> {
    pub(super) program: Restriction<'a>,
    pub(super) machine: &'a Machine,
    /// The piece that starts at each visible node.
    pub(super) pieces: Vec<Piece>,
    /// A cache for the measure of each visible node whose parameters read no variable.
    pub(super) fixed_measures: Vec<Option<OnceCell<Measure>>>,
    /// The variables that some piece sets.
    pub(super) written: Vec<VarId>,
    limit: Cell<u32>,
    longest: Cell<u32>,
}

/// The unit that the sampler runs: one node, or a small acyclic branch with the nodes that it
/// decides.
pub(super) struct Piece {
    /// The node at which the branch's arms meet. `None` for a single node.
    pub join: Option<Visible>,
    /// The variables that the piece reads, each with whether its address may depend on that
    /// variable. A variable that a branch may leave unchanged counts as read.
    pub reads: Vec<(VarId, bool)>,
    pub writes: Vec<VarId>,
    /// The number of sample statements in the piece.
    pub samples: usize,
    pub observes: bool,
}

impl<'a> Model<'a> {
    /// Prepares the program restricted to `nodes`, which must include End.
    pub fn new(cfg: &'a Cfg, nodes: &NodeSet, machine: &'a Machine) -> Self {
        let program = Restriction::new(cfg, nodes);
        let fixed_measure = |at| {
            let mut is_fixed = true;
            let statement = Statement::of(&cfg[program.node(at)])?;
            statement.distribution.each_variable(&mut |_, _| is_fixed = false);
            is_fixed.then(OnceCell::new)
        };
        Self {
            pieces: program.visibles().map(|at| Piece::at(&program, at)).collect(),
            fixed_measures: program.visibles().map(fixed_measure).collect(),
            written: set(program.visibles().flat_map(|at| program.defines(at))),
            program,
            machine,
            limit: Cell::new(MAX_RUN_LENGTH),
            longest: Cell::new(0),
        }
    }

    /// The number of pieces after which a run is cut off, and counts as one that never ends.
    pub fn limit(&self) -> u32 {
        self.limit.get()
    }

    /// Notes that a run ended, or was rejected, after `length` pieces.
    pub(super) fn note_end(&self, length: u32) {
        self.longest.set(self.longest.get().max(length));
        self.set_limit(self.limit());
    }

    /// Lowers the limit after a run was cut off at `length`, so that a program that often runs for
    /// ever does not cost the whole limit each time.
    pub(super) fn note_cut(&self, length: u32) {
        self.set_limit(length / 2);
    }

    fn set_limit(&self, wanted: u32) {
        let least = self.longest.get().saturating_mul(HEADROOM).clamp(LEAST_LIMIT, MAX_RUN_LENGTH);
        self.limit.set(wanted.max(least));
    }
}

impl Piece {
    fn at(program: &Restriction, at: Visible) -> Self {
        let node = |at| &program.cfg()[program.node(at)];
        let region = matches!(node(at).kind, NodeKind::Branch(_)).then(|| region(program, at));
        let (join, members) =
            region.flatten().map_or((None, vec![at]), |(join, all)| (Some(join), all));
        let writes = set(members.iter().flat_map(|&at| program.defines(at)));
        let kept = if join.is_some() { &writes[..] } else { &[] };
        let reads = set(members.iter().flat_map(|&at| program.uses(at)).chain(kept));
        let mut in_address = Vec::new();
        if let Some(Statement { address: Some(address), .. }) = Statement::of(node(at)) {
            address.each_variable(&mut |variable, _| in_address.push(variable));
        }
        let nodes = || members.iter().map(|&at| node(at));
        Self {
            join,
            reads: reads.into_iter().map(|read| (read, in_address.contains(&read))).collect(),
            writes,
            samples: nodes().filter_map(Statement::of).count(),
            observes: nodes().any(|node| node.is_observe()),
        }
    }
}

/// The join of a branch and the nodes before it, if they are few and form no cycle.
fn region(program: &Restriction, branch: Visible) -> Option<(Visible, Vec<Visible>)> {
    let join = program.join(branch)?;
    let rank = |at| program.cfg().rank(program.node(at));
    let (mut members, mut next) = (vec![branch], 0);
    while let Some(&at) = members.get(next) {
        next += 1;
        for after in program.successors(at).filter(|&after| after != join) {
            if rank(after) <= rank(at) || members.len() > MOST_NODES_IN_A_PIECE {
                return None;
            }
            if !members.contains(&after) {
                members.push(after);
            }
        }
    }
    Some((join, members))
}

fn set<'a>(variables: impl Iterator<Item = &'a VarId>) -> Vec<VarId> {
    let mut variables: Vec<_> = variables.copied().collect();
    variables.sort_unstable();
    variables.dedup();
    variables
}
