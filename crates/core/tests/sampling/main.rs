//! Densities, factors and the sampler.

mod chains;
#[path = "../common/mod.rs"]
mod common;
mod engine;
mod estimates;
mod factors;
mod gallery;
mod papers;
mod warnings;

use common::{random, support};
