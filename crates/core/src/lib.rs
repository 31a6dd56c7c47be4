//! The one front door: a program and settings in, plain reports out. The command line and the
//! page's worker call this crate and nothing below it, so they give the same answers.
//!
//! The Rust items here serve those two shells and are not a stable interface.

pub mod abstraction;
mod across;
pub mod algorithm;
mod analysis;
pub mod check;
pub mod compare;
mod criterion;
mod decimal;
mod decode;
pub mod factor;
mod fault;
pub mod gallery;
mod graph;
pub mod import;
pub mod link;
pub mod methods;
mod naming;
pub mod picture;
mod quantity;
mod request;
pub mod rewrites;
pub mod run;
pub mod sample;
mod settings;
pub mod sli;
pub mod slice;
pub mod trace;
pub mod vocabulary;
mod why;

pub use across::contexts;
pub use analysis::Analysis;
pub use decode::{ENOUGH_BYTES, decode};
pub use fault::Fault;
pub use pslice_draw as draw;
pub use pslice_syntax::limits::MAX_SOURCE_BYTES;
pub use quantity::Quantity;
pub use request::{Reply, Request, Task, answer, answer_json};
pub use settings::{DEFAULT_BUDGET, LoopPolicy, Method, Settings};
