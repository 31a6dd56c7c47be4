//! The language of prob-slicer, github.com/anm-spa/prob-slicer.
//!
//! The variables that a program reads before it sets them are left for the caller to declare, since
//! that takes the control-flow graph.

use dashu_ratio::RBig;
use pslice_syntax::ast::{
    Block, Distribution, DistributionKind, Expr, ExprKind, Guarded, Level, Loop, LoopForm,
    NodeKind, Operator, Stmt, StmtKind,
};
use pslice_syntax::builtins::{Family, Function};
use pslice_syntax::{Diagnostic, Result, Span, VarId, is_name};

use crate::Format;
use crate::limits::MAX_COPIED_TERMS;
use crate::reader::{Else, Foreign, Reader, State, no_counterpart, zero_or_one};
use crate::scanner::Word;
use crate::term::ForeignExpr;

const KEYWORDS: &[&str] =
    &["skip", "return", "if", "then", "else", "end", "while", "do", "observe"];

pub fn read(text: &str) -> Result<Foreign> {
    let mut reader = Prob { state: State::new(text), copied: 0 };
    let mut statements = reader.statements()?.statements;
    let start = reader.scanner().start();
    reader.scanner().expect_keyword("return")?;
    let value = reader.expression()?.expr;
    statements.push(Stmt { span: reader.scanner().since(start), kind: StmtKind::Return(value) });
    reader.scanner().eat(";");
    reader.scanner().expect_end()?;
    Ok(reader.state.finish(statements, Format::Prob))
}

struct Prob<'text> {
    state: State<'text>,
    copied: usize,
}

impl<'text> Reader<'text> for Prob<'text> {
    fn state(&mut self) -> &mut State<'text> {
        &mut self.state
    }

    fn operand(&mut self) -> Result<ForeignExpr> {
        let start = self.scanner().start();
        if self.scanner().eat("(") {
            return self.enclosed(")");
        }
        if self.scanner().eat("-") {
            let operand = self.nested(Self::operand)?;
            return Ok(ForeignExpr::minus(self.scanner().since(start), operand));
        }
        if self.scanner().eat("!") {
            return self.negation(start);
        }
        match self.state.number()? {
            Some(number) => Ok(number),
            None => self.named_value(),
        }
    }

    fn combine(
        &mut self,
        left: ForeignExpr,
        operator: Operator,
        sign: Span,
        right: ForeignExpr,
    ) -> Result<ForeignExpr> {
        if !matches!(operator, Operator::Divide | Operator::Remainder) {
            return Ok(left.then(operator, right));
        }
        let span = left.span().to(right.span());
        let is_zero = self.test_for_zero(&right)?;
        let mut value = left.then(operator, right);
        if operator == Operator::Divide {
            self.state.differs(sign, "`/` is exact here and rounds down there");
            self.state.note("In prob-slicer `/` rounds down, so that even 1 / 2 is 0.");
            value = ForeignExpr::call(Function::Floor, span, [value]);
        }
        Ok(match is_zero {
            Some(is_zero) => {
                ForeignExpr::conditional(span, [is_zero, ForeignExpr::integer(sign, 0), value])
            }
            None => value,
        })
    }

    fn arm(&mut self, start: usize) -> Result<Guarded> {
        self.guarded(start, "then")
    }

    fn open_else(&mut self) -> Result<Else> {
        if self.scanner().keyword("else") {
            return Ok(Else::Block);
        }
        self.scanner().expect_keyword("end").map(|()| Else::Absent)
    }

    fn rest_of_block(&mut self) -> Result<Block> {
        let block = self.statements()?;
        self.scanner().expect_keyword("end").map(|()| block)
    }
}

impl<'text> Prob<'text> {
    fn statements(&mut self) -> Result<Block> {
        let mut statements = Vec::new();
        loop {
            while self.scanner().eat(";") {}
            let start = self.scanner().start();
            if self.is_at_end_of_block() {
                return Ok(Block { end: start as u32, ..statements.into() });
            } else if self.scanner().keyword("if") {
                statements.push(self.conditional(start)?);
            } else if self.scanner().keyword("while") {
                let guarded = self.guarded(start, "do")?;
                self.scanner().expect_keyword("end")?;
                statements.push(Stmt {
                    span: guarded.head,
                    kind: Loop::new(LoopForm::While, guarded).into(),
                });
            } else {
                self.simple_statement(start, &mut statements)?;
                if !self.scanner().is_at("else") && !self.scanner().is_at("end") {
                    self.scanner().expect(";")?;
                }
            }
        }
    }

    fn is_at_end_of_block(&mut self) -> bool {
        self.scanner().peek().is_none()
            || ["else", "end", "return"].iter().any(|word| self.scanner().is_at(word))
    }

    fn guarded(&mut self, start: usize, opener: &str) -> Result<Guarded> {
        let condition = self.expression()?.expr;
        let head = self.scanner().since(start);
        self.scanner().expect_keyword(opener)?;
        Ok(Guarded { head, prelude: Vec::new(), condition, body: self.nested(Self::statements)? })
    }

    fn simple_statement(&mut self, start: usize, out: &mut Vec<Stmt>) -> Result<()> {
        let kind = if self.scanner().keyword("skip") {
            StmtKind::Simple(NodeKind::Skip)
        } else if self.scanner().keyword("observe") {
            StmtKind::Simple(NodeKind::Observe(self.expression()?.expr))
        } else {
            let name = self.name("a statement")?;
            let target = self.variable(name);
            if self.scanner().eat(":~") {
                self.state.has_own_draw_sign = true;
                return self.draw(start, target, out);
            }
            if !self.scanner().eat(":=") {
                return Err(self.scanner().expected("`:=` or `:~`"));
            }
            StmtKind::Simple(NodeKind::assign(vec![target], self.expression()?.expr))
        };
        out.push(Stmt { span: self.scanner().since(start), kind });
        Ok(())
    }

    fn draw(&mut self, start: usize, target: VarId, out: &mut Vec<Stmt>) -> Result<()> {
        let opening = self.scanner().start();
        let kind = if self.scanner().keyword("distr") {
            return self.weighted(start, opening, target, out);
        } else if self.scanner().keyword("unif") {
            DistributionKind::Named(Family::UniformInt, self.parameters("[", &[",", "]"])?)
        } else if self.scanner().keyword("bernoulli") {
            self.scanner().expect("(")?;
            zero_or_one(self.enclosed(")")?.expr)
        } else if self.scanner().keyword("gaussian") {
            DistributionKind::Named(Family::Normal, self.parameters("(", &[",", ")"])?)
        } else {
            return Err(self.scanner().expected("`unif`, `bernoulli`, `gaussian` or `distr`"));
        };
        let (span, place) = (self.scanner().since(start), self.scanner().since(opening));
        let is_gaussian = matches!(kind, DistributionKind::Named(Family::Normal, _));
        let distribution = Distribution { span: place, kind };
        out.push(Stmt::draw(span, target, distribution));
        if is_gaussian {
            let contrast = "`gaussian` takes a variance here, and there a deviation and is rounded";
            self.state.differs(place, contrast);
            let half =
                ForeignExpr::integer(span, 1).then(Operator::Divide, ForeignExpr::integer(span, 2));
            let raised =
                ForeignExpr::leaf(Expr::variable(span, target), false).then(Operator::Add, half);
            out.push(Stmt::assign(
                span,
                target,
                ForeignExpr::call(Function::Floor, span, [raised]).expr,
            ));
        }
        Ok(())
    }

    /// Reads a distribution's parameters after `open`. Each is followed by its mark in `ends`.
    fn parameters(&mut self, open: &str, ends: &[&str]) -> Result<Vec<Expr>> {
        self.scanner().expect(open)?;
        ends.iter().map(|end| Ok(self.enclosed(end)?.expr)).collect()
    }

    /// Reads `distr{v -> w, …}`, whose weights need not sum to 1.
    fn weighted(
        &mut self,
        start: usize,
        opening: usize,
        target: VarId,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        self.scanner().expect("{")?;
        let (mut rows, mut sum) = (Vec::new(), Some(RBig::ZERO));
        while rows.is_empty() || !self.scanner().eat("}") {
            let (value, weight) = (self.enclosed("->")?, self.nested(Self::expression)?);
            sum = sum.zip(weight.numeral()).map(|(sum, weight)| sum + weight);
            rows.push((value.expr, weight.expr));
            self.scanner().eat(",");
        }
        let (span, place) = (self.scanner().since(start), self.scanner().since(opening));
        let draw = |target, kind| {
            let distribution = Distribution { span: place, kind };
            Stmt::draw(span, target, distribution)
        };
        if sum.is_some_and(|sum| sum.is_one()) {
            out.push(draw(target, DistributionKind::Table(rows)));
            return Ok(());
        }
        let (values, weights) = rows.into_iter().unzip();
        let list = |items| Expr { span: place, kind: ExprKind::List(items) };
        let pick = self.state.names.variables.temporary("pick");
        out.push(draw(pick, DistributionKind::Named(Family::Categorical, vec![list(weights)])));
        let kind = ExprKind::Index(Box::new(list(values)), Box::new(Expr::variable(place, pick)));
        out.push(Stmt::assign(span, target, Expr { span: place, kind }));
        Ok(())
    }

    /// Reads the operand of `!`, which takes in a comparison: `!x = 1` is `!(x = 1)`.
    fn negation(&mut self, start: usize) -> Result<ForeignExpr> {
        let sign = self.scanner().since(start);
        let first = self.nested(Self::operand)?;
        let first_end = self.scanner().since(start);
        let operand = self.nested(|reader| reader.continued(first, Level::Order))?;
        let span = self.scanner().since(start);
        if span != first_end {
            self.state.differs(sign, "`!` negates one operand here and a whole comparison there");
        }
        Ok(ForeignExpr::negation(span, operand))
    }

    fn named_value(&mut self) -> Result<ForeignExpr> {
        let name = self.name("a value")?;
        let kind = match name.text {
            "true" | "false" => ExprKind::Bool(name.text == "true"),
            "sample_pgf" => return Err(no_counterpart(name.span, "`sample_pgf`")),
            _ => ExprKind::Variable(self.variable(name)),
        };
        Ok(ForeignExpr::leaf(Expr { span: name.span, kind }, false))
    }

    fn name(&mut self, wanted: &str) -> Result<Word<'text>> {
        let is_keyword = KEYWORDS.iter().any(|keyword| self.scanner().is_at(keyword));
        let name = if is_keyword { None } else { self.scanner().name() };
        name.ok_or_else(|| self.scanner().expected(wanted))
    }

    fn variable(&mut self, name: Word<'text>) -> VarId {
        if !is_name(name.text) {
            self.state.differs(name.span, "a word is a keyword here and a variable there");
        }
        self.state.names.variable(name.text)
    }

    /// Builds the test `divisor == 0`, unless the divisor is a numeral other than 0.
    fn test_for_zero(&mut self, divisor: &ForeignExpr) -> Result<Option<ForeignExpr>> {
        if divisor.numeral().is_some_and(|value| !value.is_zero()) {
            return Ok(None);
        }
        self.copied += divisor.size;
        if self.copied > MAX_COPIED_TERMS {
            let message = format!("the divisors pass the limit of {MAX_COPIED_TERMS} terms");
            return Err(Diagnostic::new(divisor.span(), message)
                .hint("put the divisor in a variable first"));
        }
        Ok(Some(divisor.clone().then(Operator::Equal, ForeignExpr::integer(divisor.span(), 0))))
    }
}
