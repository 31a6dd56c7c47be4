//! Translates other tools' files into pslice syntax trees with the same meaning.
//!
//! Spans point into the original text, so messages and nodes keep its line numbers. What has no
//! counterpart here is refused by name.

pub mod bif;
mod choose;
mod format;
pub mod limits;
mod names;
mod pgcl;
mod prob;
mod reader;
mod scanner;
mod term;

use pslice_syntax::VarId;
use pslice_syntax::ast::Program;

pub use choose::read_program;
pub use format::{Format, opens_like_a_network};

/// A program that means what the file does.
pub struct Translation {
    pub program: Program,
    /// The file's format, or `None` for pslice's own language.
    pub format: Option<Format>,
    /// What the reader should know of the translation, in sentences.
    pub notes: Vec<String>,
    /// The inputs that the file declares to be natural numbers. Our language cannot say so.
    pub natural_inputs: Vec<VarId>,
}

impl Translation {
    /// A program in our own language, which needs no translating.
    pub fn of(program: Program) -> Self {
        Self { program, format: None, notes: Vec::new(), natural_inputs: Vec::new() }
    }
}
