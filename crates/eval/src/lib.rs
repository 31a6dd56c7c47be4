//! Exact evaluation of a pCFG, or of its restriction to any set of nodes.
//!
//! There are two ways through a program. [`evaluate`] turns it into a Markov chain over stores and
//! solves that. [`step_through`] applies the paper's transfer functions to a table of stores, one
//! node at a time, so that each step can be shown.

mod arithmetic;
mod budget;
mod chain;
mod distribution;
mod escape;
mod expression;
mod fault;
mod functions;
pub mod limits;
mod machine;
mod probe;
mod settle;
mod solve;
mod stepper;
mod table;
mod value;

pub use budget::Budget;
pub use dashu_ratio::RBig as Mass;
pub use escape::{Escape, Unexplorable, escapes};
pub use expression::constant;
pub use machine::Machine;
pub use probe::{known_outcomes, known_value};
pub use settle::{Evaluation, Losses, evaluate};
pub use stepper::{Action, Ending, LoopProgress, Step, step_through};
pub use table::{Fate, Move, Store};
pub use value::Value;
