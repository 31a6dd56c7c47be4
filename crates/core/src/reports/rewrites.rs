//! What simplifying changes in a program, and what that gains.

use serde::{Deserialize, Serialize};

pub use crate::methods::Rewrite;
use crate::methods::{self, pair, simplified};
use crate::program::LoadedProgram;
use crate::text::counted;
use crate::{Fault, Method};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rewrites {
    /// What the rewrites gain over the plain slicing pair.
    pub summary: String,
    pub rewrites: Vec<Rewrite>,
}

pub(crate) fn rewrites(program: &LoadedProgram) -> Result<Rewrites, Fault> {
    methods::check(program, Method::Pair, true)?;
    let simplified = simplified::slice(program, None);
    if simplified.rewrites.is_empty() {
        let summary = "No rewrite helps here, so the slice is that of the plain pair.".into();
        return Ok(Rewrites { summary, rewrites: Vec::new() });
    }
    let (before, after) = (pair::slice(program, None).size, simplified.size);
    let gain = if after < before { format!("in place of {before}") } else { "as before".into() };
    let summary = format!(
        "After {} the slice has {}, {gain}.",
        counted(simplified.rewrites.len(), "rewrite"),
        counted(after, "node")
    );
    Ok(Rewrites { summary, rewrites: simplified.rewrites })
}
