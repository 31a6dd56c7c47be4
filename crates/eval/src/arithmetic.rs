//! The operators on numbers, strings and lists.

use std::rc::Rc;

use dashu_base::{Abs, UnsignedAbs};
use dashu_ratio::RBig;
use pslice_syntax::ast::Operator;
use pslice_syntax::limits::MAX_NUMBER_BITS;
use pslice_syntax::{Diagnostic, Span};

use crate::budget::bits;
use crate::fault::{Stop, failure};
use crate::value::check_size;
use crate::{Budget, Value, functions, inexact};

/// Applies `+`, `-`, `*`, `/` or `%` to two values.
pub fn calculate(
    left: &Value,
    operator: Operator,
    right: &Value,
    span: Span,
    budget: &mut Budget,
) -> Result<Value, Stop> {
    if let Some(small) = left.small().zip(right.small()).and_then(|(a, b)| on_small(a, operator, b))
    {
        return Ok(Value::Int(small));
    }
    match (left, operator, right) {
        (Value::Text(left), Operator::Add, Value::Text(right)) => {
            check_size(left.len() + right.len(), span)?;
            budget.spend((left.len() + right.len()) as u64)?;
            return Ok(Value::Text(Rc::new(format!("{left}{right}"))));
        }
        (Value::List(left), Operator::Add, Value::List(right)) => {
            budget.spend(4 * (left.values.len() + right.values.len()) as u64)?;
            return Value::list([&left.values[..], &right.values].concat(), span);
        }
        (Value::List(list), Operator::Multiply, count)
        | (count, Operator::Multiply, Value::List(list)) => {
            return functions::repeated(&list.values, count, span, budget);
        }
        (list @ Value::List(_), Operator::Add, other)
        | (other, Operator::Add, list @ Value::List(_)) => {
            let message = format!("the list {} cannot be added to {}", list.brief(), other.brief());
            return Err(Diagnostic::new(span, message)
                .hint("`+` joins two lists; to add an item, write `append(xs, x)`")
                .into());
        }
        (Value::Text(_), Operator::Add, other) | (other, Operator::Add, Value::Text(_)) => {
            let message = format!("{} cannot be added to a string", other.brief());
            return Err(Diagnostic::new(span, message)
                .hint("make it a string with `str(…)`")
                .into());
        }
        (Value::Float(_), ..) | (.., Value::Float(_)) => {
            return inexact::calculate(left.real(span)?, operator, right.real(span)?, span);
        }
        _ => {}
    }
    let (left, right) = (&*left.number(span)?, &*right.number(span)?);
    budget.spend_on(left, right)?;
    within_limit(
        match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            _ if right.is_zero() => return Err(failure(span, "division by zero")),
            Operator::Divide => left / right,
            _ => left - right * RBig::from((left / right).floor()),
        },
        span,
    )
}

/// Applies an arithmetic operator to two `i64`s. `None` if the result is undefined or is not an
/// `i64`.
fn on_small(left: i64, operator: Operator, right: i64) -> Option<i64> {
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => (left.checked_rem(right)? == 0).then(|| left / right),
        _ => left
            .checked_rem_euclid(right)
            .map(|rest| if rest != 0 && right < 0 { rest + right } else { rest }),
    }
}

/// Applies a comparison, `in` or `not in` to two values.
pub fn compare(
    left: &Value,
    operator: Operator,
    right: &Value,
    span: Span,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let order = match (operator, left.small().zip(right.small())) {
        (Operator::In | Operator::NotIn, _) => {
            let items = functions::items(right, span)?;
            budget.spend(right.size() as u64)?;
            return Ok(items.iter().any(|item| item.equals(left)) == (operator == Operator::In));
        }
        (_, Some((left, right))) => left.cmp(&right),
        (Operator::Equal | Operator::NotEqual, None) => {
            budget.spend(left.size().min(right.size()) as u64)?;
            return Ok(left.equals(right) == (operator == Operator::Equal));
        }
        _ if left.is_float() || right.is_float() => {
            (left.real(span)? + 0.0).total_cmp(&(right.real(span)? + 0.0))
        }
        _ => {
            let (left, right) = (left.number(span)?, right.number(span)?);
            budget.spend_on(&left, &right)?;
            left.cmp(&right)
        }
    };
    Ok(match operator {
        Operator::Equal => order.is_eq(),
        Operator::NotEqual => order.is_ne(),
        Operator::Less => order.is_lt(),
        Operator::LessOrEqual => order.is_le(),
        Operator::Greater => order.is_gt(),
        _ => order.is_ge(),
    })
}

pub fn power(
    base: &Value,
    exponent: &Value,
    span: Span,
    budget: &mut Budget,
) -> Result<Value, Stop> {
    if base.is_float() || exponent.is_float() || !exponent.number(span)?.is_int() {
        return inexact::power(base.real(span)?, exponent.real(span)?, span);
    }
    let base = base.number(span)?;
    let exponent = exponent.integer(span)?;
    let is_negative = exponent < 0.into();
    if base.is_zero() && is_negative {
        return Err(failure(span, "division by zero: 0 has no negative power"));
    }
    let exponent = exponent.unsigned_abs();
    let exponent = if exponent.is_zero() {
        0
    } else if base.is_zero() || base.clone().into_owned().abs().is_one() {
        // Only the parity counts, however large the exponent is.
        2 - usize::from(exponent % 2u8)
    } else {
        let fits = |&exponent: &usize| exponent.saturating_mul(bits(&base) - 1) <= MAX_NUMBER_BITS;
        usize::try_from(exponent).ok().filter(fits).ok_or_else(|| too_large(span))?
    };
    let result = base.pow(exponent as isize);
    budget.spend_on(&result, &result)?;
    within_limit(if is_negative { RBig::ONE / result } else { result }, span)
}

fn within_limit(number: RBig, span: Span) -> Result<Value, Stop> {
    if bits(&number) > MAX_NUMBER_BITS { Err(too_large(span)) } else { Ok(number.into()) }
}

fn too_large(span: Span) -> Stop {
    Diagnostic::new(span, format!("this number passes the size limit of {MAX_NUMBER_BITS} bits"))
        .hint("numbers are exact, so keep them smaller, for example with `%`")
        .into()
}
