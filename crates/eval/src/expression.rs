//! The one evaluator of expressions.

use std::rc::Rc;

use pslice_syntax::ast::{Expr, ExprKind, Level, Operator};
use pslice_syntax::{Diagnostic, Span, VarId};

use crate::arithmetic::{calculate, compare, power};
use crate::fault::{Stop, failure};
use crate::value::Items;
use crate::{Budget, Value, functions, objects};

/// Evaluates expressions in one store.
pub struct Evaluator<'a, 'b> {
    pub read: &'a dyn Fn(VarId) -> Value,
    pub budget: &'a mut Budget<'b>,
}

/// The value of an expression that reads no variable.
pub fn constant(expression: &Expr) -> Result<Value, Diagnostic> {
    const STEPS: u64 = 50_000_000;
    let mut evaluator = Evaluator { read: &|_| Value::Unset, budget: &mut Budget::new(STEPS) };
    evaluator.value(expression).map_err(|stop| match stop {
        Stop::Failure(failure) => *failure,
        Stop::OutOfBudget => {
            Diagnostic::new(expression.span, "this value takes too long to work out")
        }
    })
}

impl Evaluator<'_, '_> {
    pub fn value(&mut self, expression: &Expr) -> Result<Value, Stop> {
        self.budget.spend(1)?;
        let span = expression.span;
        Ok(match &expression.kind {
            ExprKind::Number(number) => (&number.value).into(),
            ExprKind::Bool(value) => Value::Bool(*value),
            ExprKind::Text(text) => {
                self.budget.spend(text.len() as u64)?;
                Value::Text(Rc::new(text.to_string()))
            }
            ExprKind::Null => Value::Null,
            ExprKind::Variable(variable) => (self.read)(*variable).or_zero(),
            ExprKind::Tuple(parts) => Value::Tuple(Items::new(self.values(parts)?, span)?),
            ExprKind::List(items) => Value::List(Items::new(self.values(items)?, span)?),
            ExprKind::Index(list, index) => {
                functions::item(&self.value(list)?, &self.value(index)?, span)?
            }
            ExprKind::Field(object, field) => {
                objects::read(&self.value(object)?, *field, &(self.read)(*field), object.span)?
            }
            ExprKind::Snapshot(snapshot) => {
                let value = self.value(&snapshot.value)?;
                self.frozen(&value, snapshot.fields.iter().map(|(name, field)| (&**name, *field)))?
            }
            ExprKind::Arbitrary => return Err(no_probability(span).into()),
            ExprKind::Call(function, arguments) => {
                functions::call(*function, self.values(arguments)?, span, self.budget)?
            }
            ExprKind::Negate(operand) => calculate(
                &Value::Int(0),
                Operator::Subtract,
                &self.value(operand)?,
                span,
                self.budget,
            )?,
            ExprKind::Not(operand) => Value::Bool(!self.truth(operand)?),
            ExprKind::Power(base, exponent) => {
                power(&self.value(base)?, &self.value(exponent)?, span, self.budget)?
            }
            ExprKind::Chain(first, rest) => return self.chain(expression.level(), first, rest),
            ExprKind::Conditional(cases, otherwise) => {
                for (condition, value) in cases {
                    if self.truth(condition)? {
                        return self.value(value);
                    }
                }
                return self.value(otherwise);
            }
        })
    }

    pub fn truth(&mut self, condition: &Expr) -> Result<bool, Stop> {
        self.value(condition)?.truth(condition.span)
    }

    pub fn values(&mut self, expressions: &[Expr]) -> Result<Vec<Value>, Stop> {
        let mut values = Vec::with_capacity(expressions.len());
        for expression in expressions {
            values.push(self.value(expression)?);
        }
        Ok(values)
    }

    fn chain(
        &mut self,
        level: Level,
        first: &Expr,
        rest: &[(Operator, Expr)],
    ) -> Result<Value, Stop> {
        if level <= Level::And {
            let decisive = level == Level::Or;
            for operand in std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand)) {
                if self.truth(operand)? == decisive {
                    return Ok(Value::Bool(decisive));
                }
            }
            return Ok(Value::Bool(!decisive));
        }
        let mut left = self.value(first)?;
        // Tables of states test strings all the time, and need not copy one for that.
        if let (Value::Text(text), [(Operator::Equal, Expr { kind: ExprKind::Text(other), .. })]) =
            (&left, rest)
        {
            self.budget.spend(1 + other.len() as u64 / 16)?;
            return Ok(Value::Bool(**text == **other));
        }
        for (operator, operand) in rest {
            let (right, span) = (self.value(operand)?, first.span.to(operand.span));
            if level > Level::Order {
                left = calculate(&left, *operator, &right, span, self.budget)?;
            } else if compare(&left, *operator, &right, span, self.budget)? {
                left = right;
            } else {
                return Ok(Value::Bool(false));
            }
        }
        Ok(if level > Level::Order { left } else { Value::Bool(true) })
    }
}

/// The error for evaluating the nondeterministic `*`, as in `if (*)`, which has no probability.
pub fn no_probability(span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        "`*` may come out either way and has no probability, so there is no distribution",
    )
    .hint("write `flip(1/2)` for a fair choice; the textbook (`weak`) and `strong` slices allow it")
}

/// Hands each target of an assignment its part of `value`.
pub fn assign(
    targets: &[VarId],
    value: Value,
    span: Span,
    mut set: impl FnMut(VarId, Value),
) -> Result<(), Stop> {
    match (targets, value.items()) {
        ([target], _) => set(*target, value),
        (_, Some(items)) if items.values.len() == targets.len() => {
            targets.iter().zip(&items.values).for_each(|(&target, part)| set(target, part.clone()));
        }
        _ => {
            return Err(failure(
                span,
                format!("{} does not have {} parts", value.brief(), targets.len()),
            ));
        }
    }
    Ok(())
}
