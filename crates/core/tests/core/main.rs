//! The core's tests share one binary, so that they link once.

mod algorithm;
mod cases;
mod checking;
#[path = "../common/mod.rs"]
mod common;
mod criteria;
mod evaluation;
mod fast_path;
mod features;
mod gallery;
mod links;
mod methods;
mod pictures;
mod printing;
mod reading;
mod replies;
mod shorthand;
mod theorems;
mod tracing;
mod twin;
mod warnings;

use common::{random, support};
