//! Writes trees in the standard spelling. What is printed parses to a program that means the same.

mod expression;
mod labels;
mod statement;

pub use expression::{distribution, expression, quoted};
pub use statement::{assignment, program, program_with_comments};
