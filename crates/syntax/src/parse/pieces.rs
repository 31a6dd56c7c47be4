//! Reads the text piece by piece (see `grammar.pest`), with one piece of lookahead.

use pest::Parser as _;

use super::explain::explain;
use super::indent::Indent;
use super::tokens::is_line_break;
use super::{Grammar, Pair, Rule, required};
use crate::{Result, Span};

/// A simple statement, the head of a compound one, or a brace. It is boxed, since each level of
/// nesting holds several on the stack.
pub type Piece<'text> = Box<Parsed<'text>>;

pub struct Parsed<'text> {
    pub pair: Pair<'text>,
    pub span: Span,
    /// The indentation of the line that the piece starts on.
    pub indent: Indent,
    pub starts_line: bool,
}

impl Parsed<'_> {
    pub fn rule(&self) -> Rule {
        self.pair.as_rule()
    }
}

pub struct Pieces<'text> {
    text: &'text str,
    at: usize,
    indent: Indent,
    next: Option<Piece<'text>>,
}

impl<'text> Pieces<'text> {
    pub fn new(text: &'text str) -> Self {
        Self { text, at: 0, indent: Indent::default(), next: None }
    }

    pub fn peek(&mut self) -> Result<Option<&Piece<'text>>> {
        if self.next.is_none() {
            self.next = self.read()?;
        }
        Ok(self.next.as_ref())
    }

    pub fn take(&mut self) -> Result<Option<Piece<'text>>> {
        self.peek()?;
        Ok(self.next.take())
    }

    pub fn take_if(&mut self, rule: Rule) -> Result<Option<Piece<'text>>> {
        self.peek()?;
        Ok(self.next.take_if(|piece| piece.rule() == rule))
    }

    #[inline(never)]
    fn read(&mut self) -> Result<Option<Piece<'text>>> {
        let is_first = self.at == 0;
        let skipped = self.advance(if is_first { Rule::before_first } else { Rule::between })?;
        if self.at == self.text.len() {
            return Ok(None);
        }
        let starts_line = is_first || skipped.as_str().contains(is_line_break);
        if starts_line {
            self.indent = Indent::of_line_at(self.text, self.at);
        }
        let start = self.at;
        let pair = required(self.advance(Rule::piece)?.into_inner().next())?;
        let span = Span::new(start, start + pair.as_str().len());
        Ok(Some(Box::new(Parsed { pair, span, indent: self.indent, starts_line })))
    }

    fn advance(&mut self, rule: Rule) -> Result<Pair<'text>> {
        let mut pairs = Grammar::parse(rule, &self.text[self.at..])
            .map_err(|error| explain(self.text, self.at, &error))?;
        let pair = required(pairs.next())?;
        self.at += pair.as_str().len();
        Ok(pair)
    }
}
