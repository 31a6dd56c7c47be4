//! The other slicers, rewrites and termination proofs.
