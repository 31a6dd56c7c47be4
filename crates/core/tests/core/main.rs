//! The core's tests share one binary, so that they link once.

mod algorithm;
mod cases;
mod checking;
mod criteria;
mod evaluation;
mod fast_path;
mod features;
mod gallery;
mod links;
mod methods;
mod pictures;
mod printing;
mod random;
mod reading;
mod replies;
mod support;
mod theorems;
mod tracing;
mod twin;
