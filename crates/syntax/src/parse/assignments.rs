//! Parses assignments and draws, to variables, items and fields.

use super::expression::{Builder, inner_expressions};
use super::{Pair, Rule, excerpt, required};
use crate::ast::{Expr, ExprKind, NodeKind, Operator, Spelling, Stmt, StmtKind, Update};
use crate::builtins::Function;
use crate::{Diagnostic, Result};

impl Builder {
    /// Reads `x = e` or `x ~ D`.
    pub fn assignment(&mut self, pair: Pair) -> Result<StmtKind> {
        let mut parts = pair.into_inner();
        let (left, sign, right) =
            (required(parts.next())?, required(parts.next())?, required(parts.next())?);
        self.refuse_misreadings(&left, &sign, &right)?;
        let target = self.variables.named(left.as_str());
        if let Some(statement) = self.whole_effect(&[target], &right)? {
            return Ok(statement);
        }
        Ok(match self.distribution(&right, sign.as_rule() == Rule::drawn_from)? {
            Some(distribution) => NodeKind::Draw { target, distribution, address: None },
            None => NodeKind::assign(vec![target], self.expression(right)?),
        }
        .into())
    }

    fn refuse_misreadings(&self, left: &Pair, sign: &Pair, right: &Pair) -> Result<()> {
        self.refuse_swallowed_assignment(sign, right)?;
        if sign.as_str() == "=" { self.refuse_double_assignment(left, right) } else { Ok(()) }
    }

    /// Reads a statement that sets an item or a field, or that has a sign such as `+=` or `++`.
    pub fn update(&mut self, pair: Pair) -> Result<StmtKind> {
        let span = self.span(&pair);
        let mut parts = pair.into_inner();
        let (mut left, mut sign) = (required(parts.next())?, required(parts.next())?);
        if sign.as_rule() == Rule::place {
            std::mem::swap(&mut left, &mut sign);
        }
        let place = self.place(left.clone())?;
        let (mut value, spelling) = match parts.next() {
            None => (Expr::integer(self.span(&sign), 1u8), Spelling::Increment),
            Some(right) if sign.as_rule() == Rule::drawn_from => {
                self.refuse_misreadings(&left, &sign, &right)?;
                let distribution = required(self.distribution(&right, true)?)?;
                let is_item = matches!(place.kind, ExprKind::Index(..));
                (
                    self.hoist_draw(distribution),
                    if is_item { Spelling::Drawn } else { Spelling::Plain },
                )
            }
            Some(right) => {
                self.refuse_misreadings(&left, &sign, &right)?;
                let is_compound = sign.as_rule() == Rule::compound;
                (
                    self.expression(right)?,
                    if is_compound { Spelling::Compound } else { Spelling::Plain },
                )
            }
        };
        if matches!(spelling, Spelling::Compound | Spelling::Increment) {
            let operator = match sign.as_str().chars().next() {
                Some('+') => Operator::Add,
                Some('*') => Operator::Multiply,
                Some('/') => Operator::Divide,
                Some('%') => Operator::Remainder,
                _ => Operator::Subtract,
            };
            value = Expr { span, ..Expr::binary(place.clone(), operator, value) };
        }
        setting(place, value, spelling)
    }

    /// Reads what a statement sets, as the expression that reads it.
    fn place(&mut self, place: Pair) -> Result<Expr> {
        // The name is a variable from here on, even if it is also that of a built-in.
        self.variables.named(required(place.clone().into_inner().next())?.as_str());
        self.expression(place)
    }

    /// Reads `(a, b) = e` or `a, b = e, f`. If an item or a field is among the places, the values
    /// go to temporaries first, and from there to the places in turn.
    pub fn parallel(&mut self, pair: Pair, out: &mut Vec<Stmt>) -> Result<()> {
        let span = self.span(&pair);
        let mut parts = pair.clone().into_inner();
        let (left, sign, right) =
            (required(parts.next())?, required(parts.next())?, required(parts.next())?);
        self.refuse_misreadings(&left, &sign, &right)?;
        let written: Vec<_> =
            left.clone().into_inner().filter(|part| part.as_rule() == Rule::place).collect();
        let mut places = Vec::new();
        let targets = if written.iter().all(|place| crate::is_name(place.as_str())) {
            self.distinct(&written)?;
            written.iter().map(|name| self.variables.named(name.as_str())).collect()
        } else {
            let mut targets = Vec::new();
            for place in written {
                let (part, words) = (self.variables.temporary("value"), excerpt(place.as_str()));
                self.variables.display_as(part, &format!("value for {words}"), "");
                targets.push(part);
                places.push(self.place(place)?);
            }
            targets
        };
        let is_single = parts.next().is_none();
        if is_single
            && places.is_empty()
            && let Some(call) = self.whole_effect(&targets, &right)?
        {
            self.emit(span, call, out);
            return Ok(());
        }
        if sign.as_rule() == Rule::drawn_from {
            return Err(Diagnostic::new(self.span(&sign), "a draw sets one variable")
                .hint("draw each variable on a line of its own"));
        }
        let values = inner_expressions(pair).map(|value| self.expression(value));
        let values = values.collect::<Result<_>>()?;
        let value = Expr::tuple(self.span(&right).to(span), values);
        let spelling = if places.is_empty() { Spelling::Plain } else { Spelling::Parallel };
        self.emit(span, NodeKind::Assign { targets: targets.clone(), value, spelling }.into(), out);
        for (place, value) in places.into_iter().zip(targets) {
            self.emit(span, setting(place, Expr::variable(span, value), Spelling::Plain)?, out);
        }
        Ok(())
    }

    /// Refuses a name that comes twice among the `names` that one statement sets.
    pub fn distinct(&self, names: &[Pair]) -> Result<()> {
        let mut seen = rustc_hash::FxHashSet::default();
        names.iter().find(|name| !seen.insert(name.as_str())).map_or(Ok(()), |name| {
            let message = format!("`{}` is set twice here", excerpt(name.as_str()));
            Err(Diagnostic::new(self.span(name), message))
        })
    }
}

/// The statement that gives `place` the `value`. Lists are values, so setting an item sets the
/// variable or field that holds the list.
fn setting(mut place: Expr, mut value: Expr, spelling: Spelling) -> Result<StmtKind> {
    let (span, mut arguments) = (place.span, Vec::new());
    while let ExprKind::Index(list, index) = place.kind {
        arguments.push(*index);
        place = *list;
    }
    if !arguments.is_empty() {
        arguments.push(place.clone());
        arguments.reverse();
        arguments.push(value);
        value = Expr { span, kind: ExprKind::Call(Function::Replace, arguments) };
    }
    Ok(match place.kind {
        ExprKind::Variable(target) => NodeKind::Assign { targets: vec![target], value, spelling },
        ExprKind::Field(object, field) => {
            NodeKind::Update(Box::new(Update { object: *object, field, value, spelling }))
        }
        _ => return Err(Diagnostic::new(place.span, "this cannot be set")),
    }
    .into())
}
