//! Parses text into a syntax tree.
//!
//! `prescan` first checks brackets and nesting, so that the grammar's recursion is bounded.
//! `pieces` then reads the text with the grammar, and `blocks` nests what it reads.

mod ambiguity;
mod assignments;
mod blocks;
mod calls;
mod constants;
mod effects;
mod explain;
mod expression;
mod foreign_names;
mod foreign_syntax;
mod hoist;
mod indent;
mod literal;
mod loops;
mod pieces;
mod prescan;
mod procedures;
mod simple;
mod tokens;

use pest::Parser as _;

use crate::ast::{Expr, Program};
use crate::limits::{MAX_NESTING, MAX_SOURCE_BYTES};
use crate::{Diagnostic, Result, Span, excerpt, print};
use expression::Builder;
pub use literal::{Numerals, parse_number};
pub use prescan::too_deep;
pub use tokens::{is_line_break, is_space};

#[derive(pest_derive::Parser)]
#[grammar = "parse/grammar.pest"]
struct Grammar;

type Pair<'text> = pest::iterators::Pair<'text, Rule>;

/// The words that cannot be names, in any letter case.
pub const KEYWORDS: &[&str] = &[
    "if", "then", "else", "elif", "while", "do", "for", "break", "continue", "goto", "return",
    "observe", "skip", "true", "false", "null", "and", "or", "not",
];

/// Reads a program in any of the language's spellings.
pub fn parse(text: &str) -> Result<Program> {
    check_size(text.len())?;
    let (program, (depth, deepest)) = read(text)?;
    // The standard spelling has brackets and braces that other spellings leave out. Whatever is
    // accepted must be readable once it is printed.
    if depth > MAX_NESTING / 4 && read(&printed_flush_left(&program)).is_err() {
        return Err(too_deep(deepest));
    }
    if program.body.statements.is_empty() {
        return Err(Diagnostic::new(Span::default(), "the program is empty")
            .hint("try `x ~ Bernoulli(1/2); return x;`"));
    }
    Ok(program)
}

/// A deep program is mostly indentation, which the standard spelling does not need.
fn printed_flush_left(program: &Program) -> String {
    let printed = print::program(&program.body, &program.variables);
    printed.split_inclusive('\n').map(str::trim_ascii_start).collect()
}

/// Parses the program. Also returns the depth and the span of its deepest nesting.
fn read(text: &str) -> Result<(Program, (usize, Span))> {
    let comments = prescan::prescan(text)?;
    let (builder, body) = blocks::read_program(text)?;
    Ok((Program { variables: builder.variables, body, comments }, builder.deepest))
}

/// Reads an expression that has no variables and no draws.
pub fn parse_constant(text: &str) -> Result<Expr> {
    check_size(text.len())?;
    prescan::prescan(text)?;
    let mut pairs =
        Grammar::parse(Rule::constant, text).map_err(|error| explain::explain(text, 0, &error))?;
    Builder::default().constant(required(pairs.next())?)
}

/// Whether a variable can be called this.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|c| c == '_' || pest::unicode::XID_START(c))
        && text.chars().all(tokens::is_word_part)
        && !is_keyword(text)
}

/// Refuses a text that is too long to read, in any format.
pub fn check_size(bytes: usize) -> Result<()> {
    if bytes <= MAX_SOURCE_BYTES {
        return Ok(());
    }
    let limit = MAX_SOURCE_BYTES >> 20;
    Err(Diagnostic::new(
        Span::default(),
        format!("the program passes the size limit of {limit} MB"),
    )
    .hint("shorten it, for example with loops"))
}

/// Unwraps a part that the grammar always supplies, with an error in place of a panic.
fn required<T>(part: Option<T>) -> Result<T> {
    part.ok_or_else(|| Diagnostic::new(Span::default(), "this text could not be read"))
}

fn is_keyword(word: &str) -> bool {
    KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
}
