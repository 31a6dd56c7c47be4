//! Translates the queries at the end of a pGCL file into one `return`.

use pslice_syntax::ast::{Expr, Stmt, StmtKind};
use pslice_syntax::{Result, Span};

use super::Pgcl;
use crate::reader::Reader;

#[derive(Default)]
struct Queries {
    /// The expressions of `?Pr`, `?Ex` and `?Opt`.
    values: Vec<Expr>,
    plotted: Vec<Expr>,
    prints: bool,
}

impl Pgcl<'_> {
    /// Reads the queries, and builds a `return` of the values that are asked about, or else of the
    /// plotted variables, or else of all variables.
    pub(super) fn result(&mut self) -> Result<Stmt> {
        let start = self.scanner().start();
        let mut asked = Queries::default();
        while self.scanner().peek().is_some() {
            self.query(&mut asked)?;
            self.skip_semicolons();
        }
        let span = match self.scanner().since(start) {
            Span { start, end } if start == end => self.scanner().last_taken(),
            queries => queries,
        };
        let Queries { values, plotted, prints } = asked;
        let parts = if !values.is_empty() {
            if prints || !plotted.is_empty() {
                self.state
                    .note("The result is that of the `?` queries, without `!Print` or `!Plot`.");
            }
            values
        } else if prints || plotted.is_empty() {
            self.variables.iter().map(|&variable| Expr::variable(span, variable)).collect()
        } else {
            plotted
        };
        Ok(Stmt { span, kind: StmtKind::Return(Expr::tuple(span, parts)) })
    }

    fn query(&mut self, asked: &mut Queries) -> Result<()> {
        if self.scanner().eat("?Pr") {
            self.scanner().expect("[")?;
            asked.values.push(self.with_exact_subtraction("]")?);
        } else if self.scanner().eat("?Ex") {
            self.state.note("For `?Ex`, the result is the whole distribution and not its mean.");
            self.scanner().expect("[")?;
            asked.values.push(self.with_exact_subtraction("]")?);
        } else if self.scanner().eat("?Opt") {
            self.state.note("For `?Opt`, the result is its expression: nothing is optimised.");
            self.scanner().expect("[")?;
            asked.values.push(self.with_exact_subtraction(",")?);
            self.scanner().take_while(|c| c.is_alphanumeric() || "_, \t".contains(c));
            self.scanner().expect("]")?;
        } else if self.scanner().eat("!Plot") {
            self.scanner().expect("[")?;
            self.plot(&mut asked.plotted)?;
        } else if self.scanner().eat("!Print") {
            asked.prints = true;
        } else {
            return Err(self.scanner().expected("a query or the end of the file"));
        }
        Ok(())
    }

    /// Reads the arguments of `!Plot`: variables, and perhaps a number that says how much of them
    /// to plot.
    fn plot(&mut self, plotted: &mut Vec<Expr>) -> Result<()> {
        loop {
            if !self.infinity() && self.scanner().numeral().is_none() {
                plotted.push(self.nested(Self::operand)?.expr);
            }
            if !self.scanner().eat(",") {
                return self.scanner().expect("]");
            }
        }
    }
}
