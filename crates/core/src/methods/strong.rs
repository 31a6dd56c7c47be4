//! The strong slice, of Masud and Lisper, "Semantic Correctness of Dependence-Based Slicing for
//! Interprocedural, Possibly Nonterminating Programs".

use pslice_slice::interprocedural::Goal;

use super::{Detail, Keeps, MethodInfo, Slicing, interprocedural};
use crate::Fault;
use crate::program::LoadedProgram;

pub const INFO: MethodInfo = MethodInfo {
    name: "strong",
    title: "Strong slice",
    summary: "Masud–Lisper’s. It keeps every observe, and every loop that may not end.",
    keeps: Keeps::Masses,
    proves_loops: true,
    can_simplify: false,
    runs_in_step: false,
};

/// Every program has a strong slice.
pub fn check(_: &LoadedProgram) -> Result<(), Fault> {
    Ok(())
}

pub fn slice(program: &LoadedProgram, detail: Option<&Detail>) -> Slicing {
    interprocedural::slice(program, Goal::Strong, detail)
}
