//! Other tools' files as syntax trees of ours with the same meaning.
//!
//! Spans point into the original text, so messages and nodes keep its line numbers. What has no
//! counterpart here is refused by name.

pub mod bif;
mod format;
pub mod limits;
mod names;
mod scanner;

pub use format::Format;

/// A program that means what the file does.
pub struct Translation {
    pub program: pslice_syntax::ast::Program,
    /// What the reader should know of the translation, in sentences.
    pub notes: Vec<String>,
}
