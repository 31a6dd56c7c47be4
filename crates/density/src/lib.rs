//! Böck and Cito's address-based semantics: a program gives each *trace*, a map from addresses to
//! values, a density. This crate finds that [`density`], its [`Factorisation`], and samples from
//! it. `docs/theory/sampling.md` has the arguments.

mod address;
mod density;
pub mod diagnostics;
mod factorisation;
pub mod limits;
mod pattern;
mod provenance;
mod sampler;
mod store;
mod tally;
mod unroll;

pub use address::{Address, OwnNames, Trace};
pub use density::{Density, DensityTerm, Undefined, density, factor_alone};
pub use factorisation::{Factor, Factorisation, RandomVariable};
pub use pslice_distributions::{Generator, generator};
pub use pslice_eval::Measure;
pub use sampler::{Chain, Counts, Model, NoStart};
pub use tally::Tally;
pub use unroll::unroll;
