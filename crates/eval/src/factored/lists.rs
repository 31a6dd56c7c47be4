//! Functions and operators on lists whose items are variables of their own. Those that only move
//! items make no factor, and those that combine them take an item at a time.

use pslice_syntax::Span;
use pslice_syntax::ast::Operator;
use pslice_syntax::builtins::Function;

use super::FactoredRun;
use super::cross::QUICK_ROWS;
use super::guard::Condition;
use super::symbolic::{Brackets, Symbolic};
use crate::fault::Stop;
use crate::{Budget, Value, functions};

impl FactoredRun<'_, '_> {
    pub(super) fn call(
        &mut self,
        function: Function,
        mut arguments: Vec<Symbolic>,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        let list =
            |items, budget: &mut Budget| Symbolic::sequence(Brackets::List, items, span, budget);
        let length = arguments.first().and_then(Symbolic::shape).map(|(_, length)| length);
        match (function, &mut arguments[..], length) {
            (Function::List, ..) => return list(arguments, budget),
            (Function::Len, [_], Some(length)) => return Ok(integer(length)),
            (Function::Get, [list, index], _) => {
                return self.item(list.take(), index.take(), span, budget);
            }
            (Function::Append, [before, last], Some(_)) => {
                return list([before.take().into_items(), vec![last.take()]].concat(), budget);
            }
            (Function::Pop, [before], Some(length)) => {
                let mut items = before.take().into_items();
                items.truncate(length.saturating_sub(1));
                return list(items, budget);
            }
            (Function::Fill, [item, Symbolic::Constant(count)], _) => {
                let blank =
                    functions::call(function, vec![Value::Null, count.clone()], span, budget)?;
                return list(vec![item.clone(); functions::items(&blank, span)?.len()], budget);
            }
            (Function::Min | Function::Max, [_, _, _, ..], _) => {
                return self.fold(function, arguments, span, budget);
            }
            _ => {}
        }
        self.apply(arguments, budget, &|values, budget| {
            functions::call(function, values.to_vec(), span, budget)
        })
    }

    /// Applies a function of two values to `items`, from the left. There must be two or more.
    fn fold(
        &mut self,
        function: Function,
        items: Vec<Symbolic>,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        let mut items = items.into_iter();
        let first = items.next().unwrap_or(Symbolic::FALSE);
        items.try_fold(first, |so_far, item| self.call(function, vec![so_far, item], span, budget))
    }

    /// Evaluates `list[index]`.
    pub(super) fn item(
        &mut self,
        list: Symbolic,
        index: Symbolic,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        if let Some(item) = position(&index).and_then(|position| list.item(position)) {
            return Ok(item);
        }
        let Some(length) = self.length_if_wide(&list, [&index], budget)? else {
            let item =
                &|parts: &[Value], _: &mut Budget| functions::item(&parts[0], &parts[1], span);
            return self.apply(vec![list, index], budget, item);
        };
        let (index, mut found) = (self.checked(index, length, span, budget)?, None);
        for (position, item) in list.into_items().into_iter().enumerate() {
            found = Some(match found {
                Some(earlier) => self.select_at(&index, position, item, earlier, budget)?,
                None => item,
            });
        }
        Ok(found.unwrap_or(Symbolic::FALSE))
    }

    /// The length of `list`, if its items and `others` are too many for one table.
    fn length_if_wide<'v>(
        &self,
        list: &'v Symbolic,
        others: impl IntoIterator<Item = &'v Symbolic>,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Stop> {
        let Symbolic::Sequence(sequence) = list else { return Ok(None) };
        budget.spend(list.size() as u64)?;
        let is_narrow = self.is_narrow(others.into_iter().chain([list]), QUICK_ROWS);
        Ok((!is_narrow).then_some(sequence.items.len()))
    }

    /// The index as an integer. Fails unless a list of this `length` has it.
    fn checked(
        &mut self,
        index: Symbolic,
        length: usize,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        let positions = Value::list((0..length as i64).map(Value::Int).collect(), span)?;
        self.apply(vec![index], budget, &|index, _| functions::item(&positions, &index[0], span))
    }

    /// The value that is `then` where `index` is `position`, and `otherwise` elsewhere.
    fn select_at(
        &mut self,
        index: &Symbolic,
        position: usize,
        then: Symbolic,
        otherwise: Symbolic,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        let is_here = &|index: &[Value], _: &mut Budget| {
            Ok(Value::Bool(index[0] == Value::Int(position as i64)))
        };
        match self.apply_unguarded(vec![index.clone()], budget, is_here)? {
            Symbolic::Random(test) => {
                self.select(&Condition { test, is_true: true }, then, otherwise, budget)
            }
            known => Ok(if known.is_same(&Symbolic::TRUE) { then } else { otherwise }),
        }
    }

    /// The list that an arithmetic operator gives, if it only moves items.
    pub(super) fn calculate_list(
        _left: &Symbolic,
        _operator: Operator,
        _right: &Symbolic,
        _span: Span,
        _budget: &mut Budget,
    ) -> Result<Option<Symbolic>, Stop> {
        Ok(None)
    }

    /// The value of a comparison that can be made an item at a time.
    pub(super) fn compare_lists(
        &mut self,
        left: &Symbolic,
        operator: Operator,
        right: &Symbolic,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Option<Symbolic>, Stop> {
        let is_sequence = |side: &&Symbolic| matches!(side, Symbolic::Sequence(_));
        if !matches!(operator, Operator::Equal | Operator::NotEqual)
            || ![left, right].iter().any(is_sequence)
            || left.shape() != right.shape()
        {
            return Ok(None);
        }
        let sides = [left, right].map(|side| side.clone().into_items());
        let differs = operator == Operator::NotEqual;
        let pair = &mut |run: &mut Self, next: usize, budget: &mut Budget| {
            run.compare(sides[0][next].clone(), operator, sides[1][next].clone(), span, budget)
        };
        self.short_circuit(differs, sides[0].len(), budget, pair).map(Some)
    }

    /// The value as one variable, whose values are whole lists.
    pub(super) fn joined(
        &mut self,
        value: Symbolic,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        let Symbolic::Sequence(sequence) = &value else { return Ok(value) };
        let (brackets, span) = (sequence.brackets, self.runner.span(self.at));
        let mut so_far = Symbolic::Constant(brackets.around(Vec::new(), span)?);
        for item in value.into_items() {
            let parts = vec![so_far, self.joined(item, budget)?];
            so_far = self.apply_unguarded(parts, budget, &|parts, budget| {
                budget.spend(4 * parts[0].size() as u64)?;
                brackets.around([functions::items(&parts[0], span)?, &parts[1..]].concat(), span)
            })?;
        }
        Ok(so_far)
    }
}

fn integer(count: usize) -> Symbolic {
    Symbolic::Constant(Value::Int(count as i64))
}

/// The index as a position in a list, if it is a constant that may be one.
fn position(index: &Symbolic) -> Option<usize> {
    usize::try_from(index.constant()?.small()?).ok()
}
