//! The families of distributions, such as `Binomial` and `Normal`, one to a file in [`families`].
//!
//! That file is all that pslice knows of the family. The parser, the analyses, the evaluator and
//! the sampler ask a [`Family`] for what its [`Definition`] declares. `CONTRIBUTING.md` has the
//! recipe for a new one.

mod arguments;
mod builtin;
mod definition;
pub mod families;
mod numerics;
mod sampleable;

pub use arguments::{At, DrawArguments, ExactArguments, FloatArguments, OUTCOME_STEPS, Refused};
pub use builtin::Builtin;
pub use definition::{Bound, Condition, Definition, Masses, Support};
pub use families::{Family, Parametric};
pub use numerics::{Chance, SUM_TOLERANCE, permute, two_indices};
pub use sampleable::{DRAW_STEPS, Generator, Sampleable, Variate, generator};
