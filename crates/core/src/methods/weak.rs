//! The textbook slice, which follows data and control dependence alone. It is the weak slice of
//! Masud and Lisper.

use pslice_slice::interprocedural::Goal;

use super::pair::FlatPair;
use super::{Detail, Keeps, MethodInfo, Slicing, interprocedural};
use crate::Fault;
use crate::program::LoadedProgram;

pub const INFO: MethodInfo = MethodInfo {
    name: "weak",
    title: "Textbook slice",
    summary: "Data and control dependence alone. It can get the distribution wrong.",
    keeps: Keeps::Values,
    proves_loops: false,
    can_simplify: false,
    runs_in_step: true,
};

/// Every program has a textbook slice.
pub fn check(_: &LoadedProgram) -> Result<(), Fault> {
    Ok(())
}

pub fn slice(program: &LoadedProgram, detail: Option<&Detail>) -> Slicing {
    match program.procedures() {
        Some(_) => interprocedural::slice(program, Goal::Weak, detail),
        None => FlatPair::textbook(program).slicing(program, detail),
    }
}
