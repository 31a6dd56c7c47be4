//! The other slicers, rewrites and termination proofs.

mod random_loops;
mod termination;
