//! pGCL, the language of Prodigy and of github.com/Philipp15b/probably.
//!
//! A file has declarations, statements and queries, in that order.

mod declarations;
mod draws;
mod queries;
mod statements;
mod subtraction;
mod values;

use pslice_syntax::ast::{Block, Guarded, Operator, Stmt};
use pslice_syntax::{Result, Span, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Format;
use crate::reader::{Else, Foreign, Reader, State};
use crate::term::ForeignExpr;
pub use declarations::TYPES;

pub fn read(text: &str) -> Result<Foreign> {
    let mut reader = Pgcl {
        state: State::new(text),
        declared: FxHashMap::default(),
        variables: Vec::new(),
        opening: Vec::new(),
        natural_inputs: Vec::new(),
        draws: None,
        exact_subtrahends: None,
    };
    reader.declarations()?;
    let mut body = reader.statements()?.statements;
    if body.is_empty() && reader.opening.is_empty() {
        return Err(reader.scanner().expected("a declaration or a statement"));
    }
    body.push(reader.result()?);
    reader.opening.append(&mut body);
    let mut foreign = reader.state.finish(reader.opening, Format::Pgcl);
    foreign.translation.natural_inputs = reader.natural_inputs;
    Ok(foreign)
}

struct Pgcl<'text> {
    state: State<'text>,
    declared: FxHashMap<VarId, Declared>,
    /// The variables that are neither constants nor parameters, in order.
    variables: Vec<VarId>,
    /// The statements that the declarations become.
    opening: Vec<Stmt>,
    /// The inputs that are declared with `nparam`, as natural numbers.
    natural_inputs: Vec<VarId>,
    /// While the right side of an assignment is read, the statements that make its draws.
    draws: Option<Vec<Stmt>>,
    /// The offsets of the subtrahends in the condition or query being read, for those differences
    /// that would change its value if they stopped at 0. It is `None` elsewhere.
    exact_subtrahends: Option<FxHashSet<u32>>,
}

#[derive(Clone, Copy)]
struct Declared {
    kind: Type,
    is_assignable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Bool,
    Nat,
    Real,
}

impl<'text> Reader<'text> for Pgcl<'text> {
    const OWN_OPERATORS: &'static [(&'static str, Operator)] =
        &[("&", Operator::And), ("==", Operator::Equal)];

    fn state(&mut self) -> &mut State<'text> {
        &mut self.state
    }

    fn operand(&mut self) -> Result<ForeignExpr> {
        self.power()
    }

    fn combine(
        &mut self,
        left: ForeignExpr,
        operator: Operator,
        sign: Span,
        right: ForeignExpr,
    ) -> Result<ForeignExpr> {
        if operator == Operator::Subtract {
            return Ok(self.difference(left, sign, right));
        }
        self.compared(&left, operator, &right);
        Ok(left.then(operator, right))
    }

    fn arm(&mut self, start: usize) -> Result<Guarded> {
        self.guarded(start, Self::condition)
    }

    fn open_else(&mut self) -> Result<Else> {
        self.skip_semicolons();
        let has_word = self.scanner().keyword("else");
        if has_word && self.scanner().is_at("if") {
            return Ok(Else::If);
        }
        if has_word || self.scanner().peek() == Some('{') {
            return self.scanner().expect("{").map(|()| Else::Block);
        }
        self.state.is_lax = true;
        Ok(Else::Absent)
    }

    fn rest_of_block(&mut self) -> Result<Block> {
        let block = self.statements()?;
        self.scanner().expect("}").map(|()| block)
    }
}

impl Pgcl<'_> {
    fn skip_semicolons(&mut self) {
        while self.scanner().eat(";") {}
    }
}
