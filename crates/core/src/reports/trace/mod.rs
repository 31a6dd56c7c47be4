//! The report of `trace`: the distribution of stores, node by node.

mod calls;
mod independence;
mod scene;
mod tables;
mod words;

use std::ops::ControlFlow;

use pslice_cfg::{NodeId, Restriction};
use pslice_eval::{Budget, Ending, Mass, Step, step_through};
use pslice_syntax::VarId;
use serde::{Deserialize, Serialize};

use crate::program::LoadedProgram;
use crate::run::{Account, summarised};
use crate::{Fault, Quantity};
use calls::{call_stack, copies_of, pair_for_steps};
pub use independence::Independence;
pub use scene::{InLoop, Resting, Scene, SliceLane, Travel};
use tables::tables;
pub use tables::{Course, Flow, Rest, Row, Table};
use words::describe;

/// The most steps in a trace.
pub const MAX_STEPS: usize = 4_000;
/// The most rows in a table. Once a trace is `LONG_TRACE_BYTES` long, its tables have `FEW_ROWS`.
const MAX_ROWS: usize = 48;
const FEW_ROWS: usize = 4;
const LONG_TRACE_BYTES: usize = 1_500_000;
const MAX_TRACE_BYTES: usize = 4 * LONG_TRACE_BYTES;
/// A program with no more variables than this shows them all.
const MAX_COLUMNS: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct TraceOptions {
    /// The variables to show. Without any, all are shown if they are few, and otherwise each node's
    /// own.
    pub variables: Vec<String>,
    /// A table for each variable, in place of one joint table.
    pub marginals: bool,
    /// Adds what an animation needs.
    pub scenes: bool,
    /// Runs the slice in step with the original.
    pub with_slice: bool,
}

/// An evaluation, step by step, with the distribution of stores before and after each step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    pub steps: Vec<TraceStep>,
    /// Why the steps end before the program does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// Which slice the scenes show, where it is not the one that the settings ask for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub caveat: Option<String>,
    /// A failure that comes after the last step.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<Fault>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TraceStep {
    pub node: u32,
    pub line: u32,
    pub action: Action,
    /// What the transfer function is applied to: `y >= 2`.
    pub operand: String,
    pub description: String,
    /// The calls that the node is inside, outermost first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stack: Vec<String>,
    pub tables: Vec<Table>,
    /// The mass that is still in the program after this step.
    pub live: Quantity,
    pub mass: Account,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scene: Option<Scene>,
}

/// The paper's transfer functions, and the steps between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Action {
    Assign,
    Call,
    Rassign,
    Select,
    Branch,
    Merge,
    Limit,
    Skip,
    Return,
}

impl Action {
    pub fn name(self) -> &'static str {
        match self {
            Action::Assign => "assign",
            Action::Call => "call",
            Action::Rassign => "rassign",
            Action::Select | Action::Branch => "select",
            Action::Merge => "merge",
            Action::Limit => "limit",
            Action::Skip => "skip",
            Action::Return => "return",
        }
    }
}

pub(crate) fn trace(program: &LoadedProgram, options: &TraceOptions) -> Result<Trace, Fault> {
    program.require_distribution()?;
    match program.procedures().filter(|icfg| !icfg.is_cheap_to_inline()) {
        Some(icfg) => steps(&program.with_call_lowering(calls::shallow(icfg)), options),
        None => steps(program, options),
    }
}

fn steps(program: &LoadedProgram, options: &TraceOptions) -> Result<Trace, Fault> {
    let cfg = program.cfg();
    let shown = shown_variables(program, options);
    let pair = options.scenes.then(|| pair_for_steps(program));
    let stage = pair.as_ref().map(|pair| scene::SceneBuilder::new(program, pair));
    let original = Restriction::new(cfg, &cfg.reachable());
    let slice =
        pair.as_ref().filter(|_| options.with_slice).map(|pair| Restriction::new(cfg, &pair.q));
    let lanes: Vec<_> = std::iter::once(&original).chain(&slice).collect();

    let (mut steps, mut bytes) = (Vec::new(), 0);
    let mut observe = |step: Step| {
        let columns =
            if shown.is_empty() { own_variables(program, step.node) } else { shown.clone() };
        let rows = if bytes < LONG_TRACE_BYTES { MAX_ROWS } else { FEW_ROWS };
        let view = tables::View {
            columns: &columns,
            headings: &program.variable_names(&columns),
            marginals: options.marginals,
            rows,
            with_flows: options.scenes,
        };
        let (action, operand, description) = describe(program, &step);
        let live = step.resting.iter().fold(Mass::ZERO, |live, (_, mass, _)| live + mass);
        let step = TraceStep {
            node: program.id(step.node),
            line: program.line(step.node),
            action,
            operand,
            description,
            stack: call_stack(program, step.node),
            tables: tables(program, &step.moves[0], &view),
            live: (&live).into(),
            mass: Account::new(&step.returned[0], &step.losses[0]),
            scene: stage.as_ref().map(|stage| stage.scene(&step, &view)),
        };
        bytes += serde_json::to_string(&step).map_or(0, |json| json.len());
        steps.push(step);
        if steps.len() < MAX_STEPS && bytes < MAX_TRACE_BYTES {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let ending = step_through(
        &lanes,
        summarised(program),
        &shown,
        &mut program.machine()?,
        &mut Budget::new(program.budget()),
        &mut observe,
    );

    let runs_in_step = program.settings.method.info().runs_in_step && !program.settings.simplify;
    let caveat = (options.scenes && !runs_in_step).then(|| {
        "Q, Q₀ and the slice are here those of the plain slicing pair. This method's slice is a program of its own, so it cannot run in step.".into()
    });
    let inlined =
        || "Q, Q₀ and the slice are here those of the program with its calls inlined.".into();
    let caveat = caveat.or((options.with_slice && program.procedures().is_some()).then(inlined));
    let mut trace = Trace { steps, note: None, caveat, errors: Vec::new() };
    match ending {
        Ending::Finished(results) if program.procedures().is_some() && !results[0].is_exact() => {
            trace.note = Some(
                "The steps leave some mass unexplored. The result may account for more of it."
                    .into(),
            );
        }
        Ending::Finished(_) => {}
        Ending::Failed(failure) => trace.errors.push(program.fault(failure)),
        Ending::Stopped => {
            trace.note = Some(format!("Only the first {} steps are shown.", trace.steps.len()))
        }
        Ending::OutOfBudget => {
            trace.note = Some("The steps stop here: the next table is too large for the evaluation budget. Showing fewer variables may help.".into());
        }
    }
    Ok(trace)
}

/// The variables that every table has, in order. A name that the program does not have is skipped.
fn shown_variables(program: &LoadedProgram, options: &TraceOptions) -> Vec<VarId> {
    let variables = program.cfg().variables();
    let mut shown: Vec<_> =
        options.variables.iter().flat_map(|name| copies_of(program, name)).collect();
    if shown.is_empty() && variables.count() <= MAX_COLUMNS {
        shown.extend(variables.ids());
    }
    shown.sort_unstable();
    shown.dedup();
    shown
}

fn own_variables(program: &LoadedProgram, node: NodeId) -> Vec<VarId> {
    let mut own: Vec<_> = program.cfg()[node]
        .defines()
        .iter()
        .chain(program.cfg()[node].uses())
        .copied()
        .take(MAX_COLUMNS)
        .collect();
    own.sort_unstable();
    own.dedup();
    own
}
