//! Böck and Cito's address-based semantics: a program gives each *trace*, a map from addresses to
//! values, a density. This crate finds that [`density`], its [`Factorisation`], and samples from
//! it. `docs/theory/sampling.md` has the arguments.

mod address;
mod density;
pub mod diagnostics;
mod factorisation;
mod law;
pub mod limits;
mod pattern;
mod provenance;
mod sampler;
mod store;
mod tally;
mod unroll;

pub use address::{Address, OwnNames, Trace};
pub use density::{Density, Term, Undefined, density, factor_alone};
pub use factorisation::{Factor, Factorisation, RandomVariable};
pub use law::{Chance, Generator, Law, generator};
pub use sampler::{Chain, Counts, Model, NoStart};
pub use tally::Tally;
pub use unroll::unroll;
