//! What the built-in functions do.

use std::rc::Rc;

use dashu_base::Abs;
use dashu_ratio::RBig;
use pslice_syntax::ast::Operator;
use pslice_syntax::builtins::Function;
use pslice_syntax::{Diagnostic, Span};

use crate::arithmetic::compare;
use crate::fault::{Stop, failure};
use crate::value::{Items, check_size};
use crate::{Budget, Value, inexact};

pub fn call(
    function: Function,
    arguments: Vec<Value>,
    span: Span,
    budget: &mut Budget,
) -> Result<Value, Stop> {
    Ok(match (function, &arguments[..]) {
        (Function::Sqrt | Function::Exp | Function::Log | Function::Sin | Function::Cos, [x])
        | (Function::Abs | Function::Floor | Function::Ceil, [x @ Value::Float(_)]) => {
            budget.spend(4)?;
            inexact::call(function, x, span)?
        }
        (Function::Abs | Function::Floor | Function::Ceil, [x]) => {
            let x = x.number(span)?;
            budget.spend_on(&x, &x)?;
            Value::from(match function {
                Function::Abs => x.into_owned().abs(),
                Function::Floor => RBig::from(x.floor()),
                _ => RBig::from(x.ceil()),
            })
        }
        (Function::Min | Function::Max, [first, rest @ ..]) => {
            let beats = if function == Function::Min { Operator::Less } else { Operator::Greater };
            let mut best = first;
            for other in rest {
                if compare(other, beats, best, span, budget)? {
                    best = other;
                }
            }
            best.without_booleans()
        }
        (Function::Len, [Value::Text(text)]) => {
            budget.spend(text.len() as u64)?;
            Value::Int(text.chars().count() as i64)
        }
        (Function::Len, [list]) => Value::Int(items(list, span)?.len() as i64),
        (Function::Get, [list, index]) => item(list, index, span)?,
        (Function::Append, [list, last]) => {
            let before = items(list, span)?;
            budget.spend(4 * before.len() as u64)?;
            Value::List(Items::new(before.iter().chain([last]).cloned().collect(), span)?)
        }
        (Function::Pop, [list]) => {
            let before = items(list, span)?;
            budget.spend(4 * before.len() as u64)?;
            Value::list(before[..before.len().saturating_sub(1)].to_vec(), span)?
        }
        (Function::Replace, [list, indices @ .., new]) => {
            replace(list, indices, new, span, budget)?
        }
        (Function::Fill, [item, count]) => {
            if count.integer(span)? < 0.into() {
                return Err(failure(span, format!("a list cannot have {} items", count.brief())));
            }
            let count = usize::try_from(count.integer(span)?).unwrap_or(usize::MAX);
            check_size(count, span)?;
            budget.spend(4 * count as u64)?;
            Value::List(Items::new(vec![item.clone(); count], span)?)
        }
        (Function::List, _) => Value::List(Items::new(arguments, span)?),
        (Function::Str, [text @ Value::Text(_)]) => text.clone(),
        (Function::Str, [value]) if value.has_objects() => {
            return Err(failure(span, "an object cannot be made a string"));
        }
        (Function::Str, [Value::Int(number)]) => {
            budget.spend(20)?;
            Value::Text(Rc::new(number.to_string()))
        }
        (Function::Str, [value]) => {
            budget.spend(20 * value.size() as u64)?;
            let text = value.without_booleans().to_string();
            check_size(text.len(), span)?;
            Value::Text(Rc::new(text))
        }
        _ => return Err(failure(span, format!("write `{}`", function.builtin().signature()))),
    })
}

pub fn items(list: &Value, span: Span) -> Result<&[Value], Stop> {
    let items =
        list.items().ok_or_else(|| failure(span, format!("{} is not a list", list.brief())))?;
    Ok(&items.values)
}

/// Evaluates `list[index]`.
pub fn item(list: &Value, index: &Value, span: Span) -> Result<Value, Stop> {
    let items = items(list, span)?;
    Ok(items[position(items, index, span)?].clone())
}

/// Gives `list` with the item at `list[i][j]…` replaced by `new`, where `indices` holds i, j, ….
fn replace(
    list: &Value,
    indices: &[Value],
    new: &Value,
    span: Span,
    budget: &mut Budget,
) -> Result<Value, Stop> {
    let [index, inner @ ..] = indices else { return Ok(new.clone()) };
    let mut changed = items(list, span)?.to_vec();
    budget.spend(4 * changed.len() as u64)?;
    let at = position(&changed, index, span)?;
    changed[at] = replace(&changed[at], inner, new, span, budget)?;
    let changed = Items::new(changed, span)?;
    Ok(if let Value::Tuple(_) = list { Value::Tuple(changed) } else { Value::List(changed) })
}

/// Checks that `index` is that of one of the `items`.
fn position(items: &[Value], index: &Value, span: Span) -> Result<usize, Stop> {
    let position = match index.small() {
        Some(small) => usize::try_from(small).ok(),
        None => usize::try_from(index.integer(span)?).ok(),
    };
    position.filter(|&position| position < items.len()).ok_or_else(|| {
        let message =
            format!("there is no index {} in a list of length {}", index.brief(), items.len());
        Diagnostic::new(span, message).hint("indices run from 0 to one less than the length").into()
    })
}
