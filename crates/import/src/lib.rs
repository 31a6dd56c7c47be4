//! Other tools' files as syntax trees of ours with the same meaning.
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

pub use choose::read_program;
pub use format::{Format, opens_like_a_network};

/// A program that means what the file does.
pub struct Translation {
    pub program: pslice_syntax::ast::Program,
    /// `None` for our own language.
    pub format: Option<Format>,
    /// What the reader should know of the translation, in sentences.
    pub notes: Vec<String>,
}
