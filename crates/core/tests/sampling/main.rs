//! Densities, factors and the sampler.

mod chains;
mod engine;
mod estimates;
mod factors;
mod gallery;
mod papers;
#[allow(dead_code)]
#[path = "../core"]
mod shared {
    pub mod random;
    pub mod support;
}
mod warnings;

use shared::{random, support};
