//! The pslice language: text in, syntax tree out, and back again.
//!
//! Every spelling that the parser reads becomes the same tree, and the printer writes that tree in
//! the standard spelling.

pub mod ast;
pub mod builtins;
mod diagnostic;
pub mod limits;
mod parse;
mod place;
pub mod print;
mod variables;

pub use diagnostic::{Diagnostic, Result, excerpt, nearest_name, shortened};
pub use parse::{
    KEYWORDS, Numerals, check_size, is_line_break, is_name, is_space, parse, parse_constant,
    parse_number, too_deep,
};
pub use place::{LineColumn, LineIndex, Span};
pub use variables::{Outer, VarId, Variables};
