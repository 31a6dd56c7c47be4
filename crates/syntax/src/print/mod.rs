//! Writes trees in the standard spelling. What is printed parses to a program that means the same.

mod expression;
mod fold;
mod labels;
mod loops;
mod simple;
mod statement;

pub use expression::{distribution, expression, quoted};
pub use simple::{assignment, loop_part, node};
pub use statement::{program, program_with_comments};
