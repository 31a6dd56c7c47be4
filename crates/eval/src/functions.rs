//! What the built-in functions do.

use std::collections::BinaryHeap;
use std::rc::Rc;

use dashu_base::Abs;
use dashu_ratio::RBig;
use pslice_syntax::ast::Operator;
use pslice_syntax::builtins::Function;
use pslice_syntax::{Diagnostic, Span};

use crate::arithmetic::{calculate, compare};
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
        (Function::Pi, []) => Value::Float(std::f64::consts::PI),
        (Function::Min | Function::Max, [list]) => {
            budget.spend(list.size() as u64)?;
            extreme(function, items(list, span)?, span, budget)?
        }
        (Function::Min | Function::Max, numbers) => extreme(function, numbers, span, budget)?,
        (Function::Sum, [list]) => {
            budget.spend(list.size() as u64)?;
            let add = |sum, item| calculate(&sum, Operator::Add, item, span, budget);
            items(list, span)?.iter().try_fold(Value::Int(0), add)?
        }
        (Function::Any | Function::All, [list]) => {
            let decisive = function == Function::Any;
            for item in items(list, span)? {
                budget.spend(1)?;
                if item.truth(span)? == decisive {
                    return Ok(Value::Bool(decisive));
                }
            }
            Value::Bool(!decisive)
        }
        (Function::Sorted, [list]) if list.has_objects() => {
            return Err(failure(span, "objects have no order"));
        }
        (Function::Sorted, [list]) => {
            budget.spend(sorting_steps(list.size()) as u64)?;
            Value::list(in_order(items(list, span)?.to_vec()), span)?
        }
        (Function::Range, [stop]) => range([&Value::Int(0), stop, &Value::Int(1)], span, budget)?,
        (Function::Range, [start, stop]) => range([start, stop, &Value::Int(1)], span, budget)?,
        (Function::Range, [start, stop, step]) => range([start, stop, step], span, budget)?,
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
            repeated(std::slice::from_ref(item), count, span, budget)?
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

/// The least of the numbers for `min`, and the greatest for `max`.
fn extreme(
    function: Function,
    numbers: &[Value],
    span: Span,
    budget: &mut Budget,
) -> Result<Value, Stop> {
    let beats = if function == Function::Min { Operator::Less } else { Operator::Greater };
    let Some((mut best, rest)) = numbers.split_first() else {
        return Err(failure(span, format!("an empty list has no `{}`", function.builtin().name)));
    };
    if rest.is_empty() {
        best.real(span)?;
    }
    for other in rest {
        if compare(other, beats, best, span, budget)? {
            best = other;
        }
    }
    Ok(best.without_booleans())
}

fn range(arguments: [&Value; 3], span: Span, budget: &mut Budget) -> Result<Value, Stop> {
    let [start, stop, step] = arguments.map(|argument| argument.integer(span).map(RBig::from));
    let (start, stop, step) = (start?, stop?, step?);
    let (width, mut next) = (stop - &start, Value::from(start));
    if step.is_zero() {
        return Err(failure(span, "a range cannot have a step of 0"));
    }
    budget.spend_on(&width, &step)?;
    let count = usize::try_from((width / &step).ceil().max(0.into())).unwrap_or(usize::MAX);
    check_size(count, span)?;
    budget.spend(4 * count as u64)?;
    let (mut integers, step) = (Vec::new(), Value::from(step));
    for _ in 0..count {
        let after = calculate(&next, Operator::Add, &step, span, budget)?;
        integers.push(std::mem::replace(&mut next, after));
    }
    Value::list(integers, span)
}

/// The list that holds `items`, `count` times over.
pub fn repeated(
    items: &[Value],
    count: &Value,
    span: Span,
    budget: &mut Budget,
) -> Result<Value, Stop> {
    let times = count.integer(span)?;
    if times < 0.into() {
        let what = if items.len() == 1 { "items" } else { "copies of its items" };
        return Err(failure(span, format!("a list cannot have {} {what}", count.brief())));
    }
    let length = usize::try_from(times).unwrap_or(usize::MAX).saturating_mul(items.len());
    check_size(length, span)?;
    budget.spend(4 * length as u64)?;
    Value::list(items.iter().cycle().take(length).cloned().collect(), span)
}

/// Sorts values. A heapsort adds far less to the wasm than the standard library's sort would.
pub fn in_order(values: Vec<Value>) -> Vec<Value> {
    BinaryHeap::from(values).into_sorted_vec()
}

/// What it costs to sort values of this total size.
pub fn sorting_steps(size: usize) -> usize {
    size * (4 + size.max(1).ilog2() as usize)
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
