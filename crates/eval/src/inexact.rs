//! Floats. They come only from continuous draws and from functions such as `sqrt`, and whatever is
//! worked out from a float is one too. `libm` gives the same digits on every platform.

use dashu_int::IBig;
use pslice_syntax::ast::Operator;
use pslice_syntax::builtins::Function;
use pslice_syntax::{Diagnostic, Span};

use crate::fault::{Stop, failure};
use crate::{Mass, Value};

/// Every integer up to this is exactly representable as a float.
const LARGEST_WHOLE: u64 = 1 << 53;

impl Value {
    /// Makes a float value. Returns `None` for an infinity or a NaN.
    pub fn float(number: f64) -> Option<Value> {
        number.is_finite().then_some(Value::Float(number + 0.0))
    }

    pub fn is_float(&self) -> bool {
        matches!(self, Value::Float(_))
    }

    /// The float nearest to this value, or `None` if it is not a number. A huge number gives an
    /// infinity.
    #[inline]
    pub fn to_float(&self) -> Option<f64> {
        match self {
            Value::Float(number) => Some(*number),
            Value::Big(number) => Some(nearest_float(number)),
            _ => self.small().map(|small| small as f64),
        }
    }

    /// The fraction that a float stands for.
    pub(crate) fn as_fraction(&self) -> Option<Mass> {
        if let Value::Float(number) = self { Mass::try_from(*number).ok() } else { None }
    }

    /// The language's `==`, which does not tell a float from an exact number.
    pub fn equals(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Float(_), _) | (_, Value::Float(_)) => self.to_float() == other.to_float(),
            (Value::Tuple(left), Value::Tuple(right)) | (Value::List(left), Value::List(right)) => {
                left.values.len() == right.values.len()
                    && left.values.iter().zip(&right.values).all(|(left, right)| left.equals(right))
            }
            _ => self == other,
        }
    }

    /// The same value with integers for its whole floats, so that 2.0 and 2 are one outcome.
    pub(crate) fn with_whole_numbers(&self) -> Value {
        match self {
            Value::Float(number)
                if number.abs() <= LARGEST_WHOLE as f64 && libm::trunc(*number) == *number =>
            {
                Value::Int(*number as i64)
            }
            Value::Tuple(items) => Value::Tuple(items.map(Value::with_whole_numbers)),
            Value::List(items) => Value::List(items.map(Value::with_whole_numbers)),
            other => other.clone(),
        }
    }

    #[inline]
    pub(crate) fn real(&self, span: Span) -> Result<f64, Stop> {
        self.to_float().ok_or_else(|| self.not_a_number(span))
    }
}

fn nearest_float(number: &Mass) -> f64 {
    let whole = |part: Option<i64>| part.filter(|part| part.unsigned_abs() <= LARGEST_WHOLE);
    match (whole(number.numerator().try_into().ok()), whole(number.denominator().try_into().ok())) {
        (Some(numerator), Some(denominator)) => numerator as f64 / denominator as f64,
        _ => number.to_f64().value(),
    }
}

#[inline]
fn finite(number: f64, span: Span) -> Result<Value, Stop> {
    Value::float(number).ok_or_else(|| failure(span, "this number is too large for a float"))
}

/// Applies `+`, `-`, `*`, `/` or `%` to two floats.
#[inline]
pub fn calculate(left: f64, operator: Operator, right: f64, span: Span) -> Result<Value, Stop> {
    let result = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        _ if right == 0.0 => return Err(failure(span, "division by zero")),
        Operator::Divide => left / right,
        _ => match libm::fmod(left, right) {
            rest if rest != 0.0 && (rest < 0.0) != (right < 0.0) => rest + right,
            rest => rest,
        },
    };
    finite(result, span)
}

pub fn power(base: f64, exponent: f64, span: Span) -> Result<Value, Stop> {
    match libm::pow(base, exponent) {
        _ if base == 0.0 && exponent < 0.0 => {
            Err(failure(span, "division by zero: 0 has no negative power"))
        }
        result if result.is_nan() => Err(failure(span, "a negative number has only whole powers")),
        result => finite(result, span),
    }
}

/// Applies a built-in function of one number whose result or argument is a float.
pub fn call(function: Function, argument: &Value, span: Span) -> Result<Value, Stop> {
    let x = argument.real(span)?;
    let outside = |what| failure(span, format!("{} has no {what}", argument.brief()));
    let whole = |x: f64| Mass::try_from(x).map_or(IBig::ZERO, |whole| whole.floor());
    let result = match function {
        Function::Floor => return Ok(Mass::from(whole(x)).into()),
        Function::Ceil => return Ok(Mass::from(-whole(-x)).into()),
        Function::Sqrt if x < 0.0 => return Err(outside("square root")),
        Function::Log if x <= 0.0 => return Err(outside("logarithm")),
        Function::Sqrt => libm::sqrt(x),
        Function::Exp => libm::exp(x),
        Function::Log => libm::log(x),
        Function::Sin => libm::sin(x),
        Function::Cos => libm::cos(x),
        _ => x.abs(),
    };
    finite(result, span)
}

/// The error for a valid program that has no exact result, and so has to be sampled.
pub fn needs_sampling(span: Span, why: &str, hint: &str) -> Stop {
    let fault = Diagnostic::new(span, format!("{why}, so there is no exact result")).hint(hint);
    Diagnostic { needs_sampling: true, ..fault }.into()
}
