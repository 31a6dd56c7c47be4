//! Reads pGCL's statements and blocks.

use pslice_syntax::ast::{
    Block, Distribution, DistributionKind, Expr, ExprKind, Guarded, Loop, LoopForm, NodeKind,
    Source, Stmt, StmtKind,
};
use pslice_syntax::builtins::Family;
use pslice_syntax::{Diagnostic, Result, Span, excerpt};

use super::declarations::TYPES;
use super::{Pgcl, Type};
use crate::reader::{Reader, chain, no_counterpart, zero_or_one};
use crate::scanner::Word;
use crate::term::ForeignExpr;

impl<'text> Pgcl<'text> {
    pub(super) fn statements(&mut self) -> Result<Block> {
        let mut statements = Vec::new();
        loop {
            self.skip_semicolons();
            let start = self.scanner().start();
            match self.scanner().peek() {
                None | Some('}' | '?' | '!') => {
                    return Ok(Block { end: start as u32, ..statements.into() });
                }
                Some('{') => statements.push(self.choice()?),
                _ => self.statement(start, &mut statements)?,
            }
        }
    }

    fn statement(&mut self, start: usize, out: &mut Vec<Stmt>) -> Result<()> {
        let Some(word) = self.scanner().name() else {
            return Err(self.scanner().expected("a statement"));
        };
        if self.scanner().eat(":=") {
            return self.assignment(word, out);
        }
        out.push(match word.text {
            "if" => self.conditional(start)?,
            "while" => repetition(self.guarded(start, Self::condition)?),
            "loop" => {
                let Guarded { head, condition: to, body, .. } =
                    self.guarded(start, Self::bracketed)?;
                self.counting_loop(head, to, body)
            }
            _ => self.simple_statement(word)?,
        });
        Ok(())
    }

    fn simple_statement(&mut self, word: Word) -> Result<Stmt> {
        let span = word.span;
        let kind = match word.text {
            "skip" => StmtKind::Simple(NodeKind::Skip),
            "observe" => StmtKind::Simple(NodeKind::Observe(self.condition()?)),
            "tick" => {
                self.state.note("`tick` counts running time only, so it becomes `skip`.");
                self.bracketed().map(|_| StmtKind::Simple(NodeKind::Skip))?
            }
            "abort" => {
                let condition = Expr { span, kind: ExprKind::Bool(true) };
                let body = vec![Stmt { span, kind: StmtKind::Simple(NodeKind::Skip) }].into();
                return Ok(repetition(Guarded { head: span, prelude: vec![], condition, body }));
            }
            "query" => return Err(no_counterpart(span, "a `query` block")),
            late if TYPES.contains(&late) => {
                return Err(Diagnostic::new(span, "declarations come before the statements")
                    .hint("move this one to the top"));
            }
            name => {
                return Err(self.scanner().expected(&format!("`:=` after `{}`", excerpt(name))));
            }
        };
        Ok(Stmt { span: self.scanner().since(span.start as usize), kind })
    }

    fn assignment(&mut self, name: Word<'text>, out: &mut Vec<Stmt>) -> Result<()> {
        let target = self.target(name)?;
        let (mut draws, mut value) = self.with_draws(Self::right_side)?;
        let span = self.scanner().since(name.span.start as usize);
        let wanted = self.declared[&target].kind;
        match (wanted, self.type_of(&value)) {
            (Type::Bool | Type::Nat, Type::Real) => self.state.note(
                "Where a `nat` is set to a fraction or a negative number, that value is kept.",
            ),
            (Type::Nat | Type::Real, Type::Bool) => {
                value = self.state.checked(ForeignExpr::indicator(value.span(), value))?;
            }
            _ => {}
        }
        match (draws.last_mut(), &value.expr.kind) {
            (
                Some(Stmt {
                    kind: StmtKind::Simple(NodeKind::Draw { target: drawn, distribution, .. }),
                    span: place,
                }),
                ExprKind::Variable(read),
            ) if drawn == read => {
                (*drawn, *place) = (target, span);
                if let DistributionKind::Named(Family::Bernoulli, bias) = &mut distribution.kind
                    && wanted != Type::Bool
                {
                    distribution.kind = zero_or_one(bias.remove(0));
                }
            }
            _ => draws.push(Stmt::assign(span, target, value.expr)),
        }
        out.append(&mut draws);
        Ok(())
    }

    /// Reads the probabilistic choice `{ … } [p] { … }`.
    fn choice(&mut self) -> Result<Stmt> {
        let body = self.block()?;
        self.skip_semicolons();
        let start = self.scanner().start();
        self.scanner().expect("[")?;
        let bias = self.enclosed("]")?.expr;
        let span = self.scanner().since(start);
        let coin = self.state.names.variables.temporary("choice");
        let kind = DistributionKind::Named(Family::Bernoulli, vec![bias]);
        let draw = StmtKind::Simple(NodeKind::Draw {
            target: coin,
            distribution: Distribution { span, kind },
            address: None,
        });
        let prelude = vec![Stmt { span, kind: draw }];
        let arm = Guarded { head: span, prelude, condition: Expr::variable(span, coin), body };
        Ok(chain(vec![arm], self.block()?))
    }

    /// Reads `(e) { … }`, after a keyword at `start`. `read` reads the `(e)`.
    pub(super) fn guarded(
        &mut self,
        start: usize,
        read: fn(&mut Self) -> Result<Expr>,
    ) -> Result<Guarded> {
        let condition = read(self)?;
        let head = self.scanner().since(start);
        Ok(Guarded { head, prelude: Vec::new(), condition, body: self.block()? })
    }

    pub(super) fn counting_loop(&mut self, span: Span, to: Expr, body: Block) -> Stmt {
        let counter = self.state.names.variables.temporary("round");
        let (bounds, variables) =
            (vec![Expr::integer(span, 0u8), to], &mut self.state.names.variables);
        let head = Loop::over(span, vec![counter], Source::Interval, bounds, variables);
        Stmt { span, kind: head.with_body(body).into() }
    }

    pub(super) fn condition(&mut self) -> Result<Expr> {
        self.scanner().expect("(")?;
        self.with_exact_subtraction(")")
    }

    fn bracketed(&mut self) -> Result<Expr> {
        self.scanner().expect("(")?;
        Ok(self.enclosed(")")?.expr)
    }

    fn block(&mut self) -> Result<Block> {
        self.skip_semicolons();
        self.scanner().expect("{")?;
        self.nested(Self::rest_of_block)
    }
}

fn repetition(guarded: Guarded) -> Stmt {
    Stmt { span: guarded.head, kind: Loop::new(LoopForm::While, guarded).into() }
}
