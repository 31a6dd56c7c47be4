//! Exact evaluation of a pCFG, or of its restriction to any set of nodes.
//!
//! There are two ways through a program. [`evaluate`] is the fast one, which
//! `docs/theory/evaluation.md` describes. [`step_through`] applies the paper's transfer functions
//! to a table of stores, one node at a time, so that each step can be shown.

pub mod addresses;
mod arithmetic;
mod budget;
mod calls;
mod chain;
mod distribution;
mod escape;
mod evaluation;
mod expression;
mod fault;
mod float;
mod functions;
mod inexact;
mod interpreter;
pub mod limits;
mod machine;
mod network;
mod objects;
mod observation;
mod probe;
mod runner;
mod safety;
mod settle;
mod shape;
mod solve;
mod sorting;
mod stepper;
mod table;
mod value;
mod walk;
mod weight;

pub use budget::Budget;
pub use calls::{evaluate_calls, has_summaries};
pub use dashu_ratio::RBig as Mass;
pub use distribution::is_never_exact;
pub use escape::{Escape, Unexplorable, escapes};
pub use evaluation::{Evaluation, Losses, Visits, evaluate, evaluate_in};
pub use expression::{constant, no_probability};
pub use fault::Stop;
pub use interpreter::Interpreter;
pub use machine::Machine;
pub use objects::Object;
pub use probe::{known_outcomes, known_value};
pub use safety::may_fail;
pub use shape::Shape;
pub use stepper::{Action, Ending, LoopProgress, Step, step_through};
pub use table::{Fate, Move, Store};
pub use value::Value;
pub use weight::Arithmetic;
