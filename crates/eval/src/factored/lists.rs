//! Functions and operators on lists whose items are variables of their own. Those that only move
//! items make no factor, and those that combine them take an item at a time.

use pslice_syntax::Span;
use pslice_syntax::ast::Operator;
use pslice_syntax::builtins::Function;

use super::FactoredRun;
use super::cross::QUICK_ROWS;
use super::guard::Condition;
use super::memo::Name;
use super::symbolic::{Brackets, Symbolic};
use super::tabulate::Piece;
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
            (Function::Replace, [list, indices @ .., new], _) => {
                return self.replaced(list.take(), indices, new.take(), span, budget);
            }
            (Function::Fill, [item, Symbolic::Constant(count)], _) => {
                return repeated(vec![item.take()], count, span, budget);
            }
            (Function::Min | Function::Max, [_, _, _, ..], _) => {
                return self.extreme(function, arguments, span, budget);
            }
            (Function::Min | Function::Max, [items @ Symbolic::Sequence(_)], Some(2..)) => {
                return self.extreme(function, items.take().into_items(), span, budget);
            }
            (Function::Sum, [items @ Symbolic::Sequence(_)], _) => {
                return items.take().into_items().into_iter().try_fold(integer(0), |sum, item| {
                    self.calculate(sum, Operator::Add, item, span, budget)
                });
            }
            (Function::Any | Function::All, [items @ Symbolic::Sequence(_)], Some(length)) => {
                let mut items = items.take().into_items();
                let truth = &mut |run: &mut Self, next: usize, budget: &mut Budget| {
                    run.as_boolean(items[next].take(), span, budget)
                };
                return self.short_circuit(function == Function::Any, length, budget, truth);
            }
            _ => {}
        }
        self.call_whole(function, arguments, span, budget)
    }

    fn call_whole(
        &mut self,
        function: Function,
        arguments: Vec<Symbolic>,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        let name = Name::Operator(function.builtin().name);
        self.apply(Some(name), arguments, budget, &|values, budget| {
            functions::call(function, values.to_vec(), span, budget)
        })
    }

    /// The `min` or `max` of two or more `items`.
    fn extreme(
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

    /// Draws `choice(list)` by its `draw`, which takes the list as its last argument. The position
    /// is drawn first, since the items may be too many for one table.
    pub(super) fn choose(
        &mut self,
        draw: Piece,
        mut arguments: Vec<Symbolic>,
        budget: &mut Budget,
    ) -> Result<Vec<Symbolic>, Stop> {
        let (span, list) = (self.runner.span(self.at), arguments.pop().unwrap_or(Symbolic::FALSE));
        let Some(length) = self.length_if_wide(&list, [], budget)? else {
            arguments.push(list);
            return self.cross(draw, None, arguments, budget);
        };
        arguments.push(Symbolic::Constant(positions(length, span)?));
        let position = self.cross(draw, None, arguments, budget)?.remove(0);
        Ok(vec![self.item(list, position, span, budget)?])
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
            return self.apply(None, vec![list, index], budget, item);
        };
        let (index, mut found) = (self.checked(index, length, span, budget)?, None);
        for (position, item) in list.into_items().into_iter().enumerate() {
            found = Some(match found {
                Some(earlier) => {
                    let is_here = self.is_at(&index, position, budget)?;
                    self.select(&is_here, item, earlier, budget)?
                }
                None => item,
            });
        }
        Ok(found.unwrap_or(Symbolic::FALSE))
    }

    /// Gives `list` with the item at `list[i][j]…` replaced by `new`, where `indices` holds i, j, ….
    fn replaced(
        &mut self,
        list: Symbolic,
        indices: &mut [Symbolic],
        new: Symbolic,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        let [index, inner @ ..] = indices else { return Ok(new) };
        let (index, (brackets, length)) =
            (index.take(), list.shape().unwrap_or((Brackets::List, 0)));
        if let Some(position) = position(&index).filter(|&position| position < length) {
            let mut items = list.into_items();
            items[position] = self.replaced(items[position].take(), inner, new, span, budget)?;
            return Symbolic::sequence(brackets, items, span, budget);
        }
        if self.length_if_wide(&list, [&index], budget)?.is_none() {
            let inner = inner.iter_mut().map(Symbolic::take);
            let arguments = [list, index].into_iter().chain(inner).chain([new]).collect();
            return self.call_whole(Function::Replace, arguments, span, budget);
        }
        let (index, mut items) = (self.checked(index, length, span, budget)?, list.into_items());
        for (position, item) in items.iter_mut().enumerate() {
            let is_here = self.is_at(&index, position, budget)?;
            let changed = self.under(is_here.clone(), budget, &mut |run, budget| {
                run.replaced(item.clone(), &mut inner.to_vec(), new.clone(), span, budget)
            })?;
            *item = self.select(&is_here, changed, item.take(), budget)?;
        }
        Symbolic::sequence(brackets, items, span, budget)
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
        let positions = positions(length, span)?;
        self.apply(None, vec![index], budget, &|index, _| {
            functions::item(&positions, &index[0], span)
        })
    }

    /// The condition that `index` is `position`.
    fn is_at(
        &mut self,
        index: &Symbolic,
        position: usize,
        budget: &mut Budget,
    ) -> Result<Condition, Stop> {
        let sides = vec![index.clone(), integer(position)];
        let truth = self.apply_unguarded(None, sides, budget, &|sides, _| {
            Ok(Value::Bool(sides[0] == sides[1]))
        })?;
        self.condition(truth, budget)
    }

    /// The list that an arithmetic operator gives, if it only moves items.
    pub(super) fn calculate_list(
        left: &Symbolic,
        operator: Operator,
        right: &Symbolic,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Option<Symbolic>, Stop> {
        let is_list = |side: &Symbolic| matches!(side.shape(), Some((Brackets::List, _)));
        Ok(Some(match (left, operator, right) {
            (_, Operator::Add, _) if is_list(left) && is_list(right) => {
                let items = [left, right].map(|side| side.clone().into_items()).concat();
                Symbolic::sequence(Brackets::List, items, span, budget)?
            }
            (list, Operator::Multiply, Symbolic::Constant(count))
            | (Symbolic::Constant(count), Operator::Multiply, list)
                if is_list(list) && count.items().is_none() =>
            {
                repeated(list.clone().into_items(), count, span, budget)?
            }
            _ => return Ok(None),
        }))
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
        let is_sequence = |side: &Symbolic| matches!(side, Symbolic::Sequence(_));
        let others = match operator {
            Operator::In | Operator::NotIn if is_sequence(right) => None,
            Operator::Equal | Operator::NotEqual
                if (is_sequence(left) || is_sequence(right)) && left.shape() == right.shape() =>
            {
                Some(left.clone().into_items())
            }
            _ => return Ok(None),
        };
        let is_negated = matches!(operator, Operator::NotIn | Operator::NotEqual);
        let (items, each) = (
            right.clone().into_items(),
            if is_negated { Operator::NotEqual } else { Operator::Equal },
        );
        let pair = &mut |run: &mut Self, next: usize, budget: &mut Budget| {
            let other = others.as_ref().map_or(left, |others| &others[next]);
            run.compare(other.clone(), each, items[next].clone(), span, budget)
        };
        let decisive = matches!(operator, Operator::In | Operator::NotEqual);
        self.short_circuit(decisive, items.len(), budget, pair).map(Some)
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
            so_far = self.apply_unguarded(None, parts, budget, &|parts, budget| {
                budget.spend(4 * parts[0].size() as u64)?;
                brackets.around([functions::items(&parts[0], span)?, &parts[1..]].concat(), span)
            })?;
        }
        Ok(so_far)
    }
}

/// The list that holds `items`, `count` times over.
fn repeated(
    items: Vec<Symbolic>,
    count: &Value,
    span: Span,
    budget: &mut Budget,
) -> Result<Symbolic, Stop> {
    let blank = functions::repeated(&vec![Value::Null; items.len()], count, span, budget)?;
    let all = items.into_iter().cycle().take(functions::items(&blank, span)?.len());
    Symbolic::sequence(Brackets::List, all.collect(), span, budget)
}

/// The list of the positions in a list of this `length`.
fn positions(length: usize, span: Span) -> Result<Value, Stop> {
    Value::list((0..length as i64).map(Value::Int).collect(), span)
}

fn integer(count: usize) -> Symbolic {
    Symbolic::Constant(Value::Int(count as i64))
}

/// The index as a position in a list, if it is a constant that may be one.
fn position(index: &Symbolic) -> Option<usize> {
    usize::try_from(index.constant()?.small()?).ok()
}
