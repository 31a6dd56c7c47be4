//! What the test suites share. Each of them uses only a part.
#![allow(dead_code, unused_imports)]

pub mod random;
pub mod support;
