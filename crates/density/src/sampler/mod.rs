//! Single-site Metropolis–Hastings, after Wingate, Stuhlmüller and Goodman, that computes only the
//! factors which a change touches (Böck–Cito, section 5).
//!
//! | Module | Holds |
//! |---|---|
//! | `model` | The program, cut into the *pieces* that run as one |
//! | `state` | The current trace, and the proposal that may replace it |
//! | `runner` | Running a piece, or the whole program, towards a proposal |
//! | `record` | The dependences of the current run, along which a change is followed |
//! | `start` | The search for a first trace |
//! | `chain` | The moves, and which are accepted |

mod chain;
mod model;
mod record;
mod runner;
mod start;
mod state;

pub use chain::Chain;
pub use model::Model;
pub use runner::Counts;
pub use start::NoStart;
