//! The reports: one module for each command and each view of the page.

pub mod algorithm;
pub mod check;
pub mod compare;
pub mod contexts;
pub mod factor;
pub mod picture;
pub mod properties;
pub mod result;
pub mod rewrites;
pub mod run;
pub mod sample;
pub mod slice;
pub mod stages;
pub mod trace;
