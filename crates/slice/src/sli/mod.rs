//! SLI, the slicing transformation of Hur, Nori, Rajamani and Samuel (section 4).
//!
//! It slices by variables and not by nodes: three passes give each value a name of its own, and a
//! statement stays if its variable is an *influencer* of the result.

mod influence;
mod lines;
mod lower;
mod prepass;
mod prob;
mod ssa;

use pslice_cfg::{Cfg, NodeId, Set};
use pslice_syntax::limits::MAX_NESTING;
use pslice_syntax::{VarId, Variables};
use rustc_hash::FxHashMap;

pub use influence::{Cause, Dependence, Influence, VStructure};
pub use lines::Line;
pub use prob::Change;
use prob::{Kind, Names, Statement, clear_changes, each_statement};

/// The deepest that blocks may nest. It leaves room for the brackets of expressions, so that the
/// slice can be parsed again.
pub const MAX_DEPTH: usize = MAX_NESTING / 2;
/// The most copies that SSA may need in place of φs.
const MAX_PHI_COPIES: usize = 1_000_000;

/// A pass before slicing, after which the program can be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Prob,
    Obs,
    Svf,
    Ssa,
}

/// SLI's slice of a program, with the analysis behind it.
pub struct Sli {
    /// The original's variables, and the fresh ones.
    pub variables: Variables,
    pub influence: Influence,
    /// The stages that were asked for.
    pub stages: Vec<(Stage, Vec<Line>)>,
    pub slice: Vec<Line>,
    /// The number of statements in the slice.
    pub size: usize,
    /// For each of the original's nodes, the variable that decides whether it stays.
    names: FxHashMap<NodeId, VarId>,
    end: NodeId,
}

/// Whether SLI's programs would nest too deeply or grow too long. `cfg` has no `goto`.
pub fn is_too_nested(cfg: &Cfg) -> bool {
    let body = lower::lower(cfg, &mut Names::new(cfg.variables().clone()));
    let (mut stack, mut merges) = (vec![(&body[..], 0)], 0);
    while let Some((block, depth)) = stack.pop() {
        merges += depth * block.iter().map(|statement| statement.sets().len()).sum::<usize>();
        if depth > MAX_DEPTH || merges > MAX_PHI_COPIES {
            return true;
        }
        let inner = block.iter().flat_map(Statement::blocks).filter(|inner| !inner.is_empty());
        stack.extend(inner.map(|inner| (inner, depth + 1)));
    }
    false
}

impl Sli {
    /// Runs SLI, and keeps the program after each stage if `with_stages`. `cfg` must have no
    /// `goto`, and not be [too nested](is_too_nested).
    pub fn new(cfg: &Cfg, with_stages: bool) -> Self {
        let mut names = Names::new(cfg.variables().clone());
        let mut body = Vec::new();
        let mut stages: Vec<(_, Vec<_>)> = Vec::new();
        for stage in [Stage::Prob, Stage::Obs, Stage::Svf, Stage::Ssa] {
            match stage {
                Stage::Prob => body = lower::lower(cfg, &mut names),
                Stage::Obs => prepass::assign_after_observes(&mut body, cfg.precisions()),
                Stage::Svf => prepass::name_conditions(&mut body, &mut names),
                Stage::Ssa => ssa::rename(cfg, &mut body, &mut names),
            }
            if with_stages {
                let earlier = stages.last().map_or(&[][..], |(_, lines)| lines);
                stages.push((stage, lines::lines(cfg, &names.variables, &body, earlier)));
            }
            clear_changes(&mut body);
        }
        let variables = names.variables;
        let influence = Influence::of(&body, variables.count());

        // A node that became several statements goes by the one that is kept the most.
        let mut names = FxHashMap::default();
        each_statement(&body, &mut |statement| {
            let Some(node) = statement.origin else { return };
            let rank = |&v: &VarId| (influence.cause(v).is_none(), influence.leads_to(v).is_none());
            let candidates = names.get(&node).copied().into_iter().chain(subjects(statement));
            names.extend(candidates.min_by_key(rank).map(|name| (node, name)));
        });
        keep_influencers(&mut body, &influence);
        let mut size = 0;
        each_statement(&body, &mut |_| size += 1);
        let mut slice = lines::lines(cfg, &variables, &body, &[]);
        slice.iter_mut().for_each(|line| line.change = Change::Unchanged);
        Self { variables, influence, stages, slice, size, names, end: cfg.end() }
    }

    pub fn program(&self) -> String {
        self.slice.iter().flat_map(|line| [&line.text, "\n"]).collect()
    }

    /// The variable that a node of the original sets or tests. End and `skip` have none.
    pub fn name_of(&self, node: NodeId) -> Option<VarId> {
        self.names.get(&node).copied()
    }

    /// The set that a node of the original is in. Q₀ stands for the direct influencers of observed
    /// variables that are sliced away.
    pub fn set_of(&self, node: NodeId) -> Set {
        match self.name_of(node) {
            _ if node == self.end => Set::Q,
            Some(name) if self.influence.cause(name).is_some() => Set::Q,
            Some(name) if self.influence.leads_to(name).is_some() => Set::Q0,
            _ => Set::Out,
        }
    }
}

/// The variables that keep a statement in the slice if one of them is an influencer.
fn subjects(statement: &Statement) -> Vec<VarId> {
    match statement.kind {
        Kind::Observe(_) | Kind::If(..) | Kind::While(..) => statement.reads(),
        _ => statement.sets().to_vec(),
    }
}

/// Drops the statements that concern no influencer (Figure 11). An `if` holds a statement that
/// stays exactly when its condition is an influencer.
fn keep_influencers(block: &mut Vec<Statement>, influence: &Influence) {
    block.retain_mut(|statement| {
        statement.blocks_mut().for_each(|inner| keep_influencers(inner, influence));
        matches!(statement.kind, Kind::Return(..))
            || subjects(statement).into_iter().any(|name| influence.cause(name).is_some())
    });
}
