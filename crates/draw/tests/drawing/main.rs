//! Tests of the crate through its public interface.

mod checker;
mod formats;
mod graphs;
mod placement;
mod random;
