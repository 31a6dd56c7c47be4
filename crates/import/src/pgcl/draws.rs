//! Reads pGCL's distributions. Each becomes a draw into a variable of its own, just before the
//! assignment.

use pslice_syntax::ast::{
    Distribution, DistributionKind, Expr, Level, NodeKind, Operator, Stmt, StmtKind,
};
use pslice_syntax::builtins::Family;
use pslice_syntax::{Diagnostic, Result, Span, excerpt};

use super::Pgcl;
use crate::reader::{Reader, no_counterpart};
use crate::scanner::Word;
use crate::term::ForeignExpr;

impl Pgcl<'_> {
    /// Runs `read`, and returns the statements that make its draws, with the expression that it
    /// read.
    pub(super) fn with_draws(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<ForeignExpr>,
    ) -> Result<(Vec<Stmt>, ForeignExpr)> {
        let outer = self.draws.replace(Vec::new());
        let value = read(self)?;
        Ok((std::mem::replace(&mut self.draws, outer).unwrap_or_default(), value))
    }

    /// Reads the right side of an assignment: an expression, or the table `v : p + w : q`.
    pub(super) fn right_side(&mut self) -> Result<ForeignExpr> {
        let start = self.scanner().start();
        let mut value = self.at_least(Level::Product)?;
        if !self.scanner().eat(":") {
            return self.continued(value, Level::Or);
        }
        let (mut rows, mut is_natural) = (Vec::new(), true);
        loop {
            is_natural &= value.is_natural;
            rows.push((value.expr, self.at_least(Level::Product)?.expr));
            if !self.scanner().eat("+") {
                let span = self.scanner().since(start);
                return Ok(self.draw(span, DistributionKind::Table(rows), is_natural));
            }
            value = self.at_least(Level::Product)?;
            self.scanner().expect(":")?;
        }
    }

    pub(super) fn call(&mut self, name: Word) -> Result<ForeignExpr> {
        let family = match name.text {
            "bernoulli" => Some(Family::Bernoulli),
            "unif" | "unif_d" => Some(Family::UniformInt),
            "unif_c" => Some(Family::Uniform),
            "binomial" => Some(Family::Binomial),
            "geometric" => Some(Family::Geometric),
            "poisson" => Some(Family::Poisson),
            "iid" => None,
            other => return Err(no_counterpart(name.span, &format!("`{}`", excerpt(other)))),
        };
        if self.draws.is_none() {
            return Err(Diagnostic::new(name.span, "a draw can only stand in an assignment")
                .hint("draw into a variable first"));
        }
        self.scanner().expect("(")?;
        let Some(family) = family else { return self.nested(|reader| reader.iid(name.span)) };
        let mut parameters = Vec::new();
        for remaining in (0..family.builtin().parameters.len()).rev() {
            parameters.push(self.enclosed(if remaining == 0 { ")" } else { "," })?);
        }
        let is_natural = match family {
            Family::Uniform => false,
            Family::UniformInt => parameters[0].is_natural,
            _ => true,
        };
        let parameters = parameters.into_iter().map(|parameter| parameter.expr).collect();
        let span = self.scanner().since(name.span.start as usize);
        Ok(self.draw(span, DistributionKind::Named(family, parameters), is_natural))
    }

    /// Reads `iid(d, n)`, the sum of n draws, from after its opening bracket.
    fn iid(&mut self, word: Span) -> Result<ForeignExpr> {
        let (mut body, summand) = self.with_draws(Self::right_side)?;
        if body.is_empty() {
            return Err(no_counterpart(summand.span(), "`iid` of a generating function")
                .hint("name a distribution, as in `iid(geometric(1/2), n)`"));
        }
        if summand.size > 1
            || body.len() > 1 && matches!(body[0].kind, StmtKind::Simple(NodeKind::Draw { .. }))
        {
            return Err(no_counterpart(summand.span(), "`iid` of an expression with draws")
                .hint("name one distribution, as in `iid(geometric(1/2), n)`"));
        }
        self.scanner().expect(",")?;
        let count = self.enclosed(")")?.expr;
        let span = self.scanner().since(word.start as usize);
        if let [Stmt { kind: StmtKind::Simple(NodeKind::Draw { distribution, .. }), .. }] =
            &mut body[..]
            && let DistributionKind::Named(Family::Bernoulli, bias) = &mut distribution.kind
        {
            let parameters = std::iter::once(count).chain(bias.drain(..)).collect();
            return Ok(self.draw(
                span,
                DistributionKind::Named(Family::Binomial, parameters),
                true,
            ));
        }
        let sum = self.state.names.variables.temporary("total");
        let total = ForeignExpr::leaf(Expr::variable(span, sum), summand.is_natural);
        body.push(Stmt::assign(span, sum, total.clone().then(Operator::Add, summand).expr));
        let start = Stmt::assign(span, sum, Expr::integer(span, 0u8));
        let repeat = self.counting_loop(span, count, body.into());
        self.draws.get_or_insert_default().extend([start, repeat]);
        Ok(total)
    }

    fn draw(&mut self, span: Span, kind: DistributionKind, is_natural: bool) -> ForeignExpr {
        let target = self.state.names.variables.temporary("draw");
        let draw = Stmt::draw(span, target, Distribution { span, kind });
        self.draws.get_or_insert_default().push(draw);
        ForeignExpr::leaf(Expr::variable(span, target), is_natural)
    }
}
