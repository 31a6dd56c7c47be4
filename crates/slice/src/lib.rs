//! The slicers, and the termination proofs that they rely on. [`SlicingPair::best`] is the main
//! one. The correctness arguments for the fast ones are in `docs/theory/slicing.md`.

pub mod abstraction;
pub mod check;
mod dependence;
mod expressions;
pub mod interprocedural;
mod items;
mod pair;
pub mod paper;
mod print;
pub mod simplify;
pub mod sli;
mod termination;

pub use dependence::{Dependences, Link};
pub use pair::{Reason, SlicingPair};
pub use print::{print_interprocedural, print_slice};
pub use termination::{Loops, PROOF_STEPS, Proof, Proofs, Prover, Ranking, Recursion, Verdict};
