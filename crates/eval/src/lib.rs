//! Exact evaluation of a pCFG, or of its restriction to any set of nodes.
//!
//! There are two ways through a program. [`evaluate`] is the fast one, which
//! `docs/theory/evaluation.md` describes. [`step_through`] applies the paper's transfer functions
//! to a table of stores, one node at a time, so that each step can be shown.

pub mod addresses;
mod almost_sure_exit;
mod arithmetic;
mod budget;
mod calls;
mod chain;
mod counters;
mod deepening;
mod distribution;
mod evaluation;
mod expression;
mod factored;
mod fault;
mod float;
mod functions;
mod inexact;
mod interpreter;
pub mod limits;
mod machine;
mod moments;
mod network;
mod object_graph;
mod objects;
mod probe;
mod runner;
mod safety;
mod solve;
mod sorting;
mod stepper;
mod table;
mod value;
mod weight;

pub use almost_sure_exit::{AlmostSureExit, Unexplorable, almost_sure_exits};
pub use budget::Budget;
pub use calls::{evaluate_calls, has_summaries};
pub use dashu_ratio::RBig as Mass;
pub use distribution::{Measure, is_never_exact};
pub use evaluation::{Bottleneck, Evaluation, Losses, Obstacles, Visits, evaluate, evaluate_in};
pub use expression::{constant, no_probability};
pub use fault::Stop;
pub use interpreter::Interpreter;
pub use machine::Machine;
pub use moments::Moments;
pub use object_graph::ObjectGraph;
pub use objects::Object;
pub use probe::{known_outcomes, known_value};
pub use safety::may_fail;
pub use stepper::{Action, Ending, LoopProgress, Step, step_through};
pub use table::{Fate, Move, Store};
pub use value::Value;
pub use weight::Arithmetic;
