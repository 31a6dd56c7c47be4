//! Objects, kept as values that never change.
//!
//! A reference carries the initial values of its object's fields, and the variable of each field
//! holds the updates since. [`canonicalize_heap`] numbers a store's objects in the order in which they are
//! reached and drops the rest, so that isomorphic heaps are one store.

use std::fmt;
use std::rc::Rc;

use pslice_syntax::ast::{New, Update};
use pslice_syntax::{Diagnostic, Span, VarId, Variables};
use rustc_hash::FxHashMap;

use crate::expression::Evaluator;
use crate::fault::Stop;
use crate::object_graph::written_out;
use crate::value::Items;
use crate::{Budget, Value};

/// Objects that [`canonicalize_heap`] has not yet numbered count from here.
pub const FIRST_FRESH: u64 = 1 << 32;

const OBJECT_STEPS: u64 = 24;

/// An object's identity and class, with the initial values of its fields.
#[derive(Debug)]
pub struct Object {
    number: u64,
    class: Rc<str>,
    first: Vec<(VarId, Value)>,
}

impl Object {
    pub(crate) fn identity(&self) -> (u64, &str) {
        (self.number, &self.class)
    }

    /// Reads a field of this object. `column` is the value of the field's variable.
    fn get(&self, field: VarId, column: &Value) -> Value {
        let rows = rows(column);
        let updated = self.row(rows).ok().map(|row| &rows[row][1]);
        let first = || self.first.iter().find(|(own, _)| *own == field).map(|(_, value)| value);
        updated.or_else(first).cloned().unwrap_or(Value::Null)
    }

    fn row(&self, rows: &[[Value; 2]]) -> Result<usize, usize> {
        rows.binary_search_by_key(&self.number, |[object, _]| match object {
            Value::Object(object) => object.number,
            _ => 0,
        })
    }
}

/// Drops iteratively, so that a long linked list does not overflow the stack.
impl Drop for Object {
    fn drop(&mut self) {
        let mut pending: Vec<_> = self.first.drain(..).map(|(_, value)| value).collect();
        while let Some(mut value) = pending.pop() {
            match &mut value {
                Value::Object(object) => {
                    let first = Rc::get_mut(object).map(|last| std::mem::take(&mut last.first));
                    pending.extend(first.into_iter().flatten().map(|(_, value)| value));
                }
                Value::Tuple(items) | Value::List(items) => {
                    Rc::get_mut(items)
                        .into_iter()
                        .for_each(|last| pending.append(&mut last.values));
                }
                _ => {}
            }
        }
    }
}

impl fmt::Display for Object {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number {
            number @ ..FIRST_FRESH => write!(out, "{}#{number}", self.class),
            _ => write!(out, "a new {}", self.class),
        }
    }
}

fn rows(column: &Value) -> &[[Value; 2]] {
    if let Value::Column(items) = column { items.values.as_chunks().0 } else { &[] }
}

fn object(value: &Value, span: Span) -> Result<&Object, Stop> {
    let hint = match value {
        Value::Object(object) => return Ok(object),
        Value::Null => "test for it first, as in `if (x != null)`",
        Value::List(_) | Value::Text(_) => "for its length, write `len(…)`",
        _ => "make an object with `new Node(…)`",
    };
    Err(Diagnostic::new(span, format!("{} has no fields", value.brief())).hint(hint).into())
}

/// Evaluates `holder.field`, where `column` is the value of the field's variable.
pub fn read(holder: &Value, field: VarId, column: &Value, span: Span) -> Result<Value, Stop> {
    Ok(object(holder, span)?.get(field, column))
}

impl Evaluator<'_, '_> {
    /// Evaluates a `new`. No other object in the store may have this `number`.
    pub fn create(&mut self, new: &New, number: u64) -> Result<Value, Stop> {
        self.budget.spend(OBJECT_STEPS + new.class.len() as u64)?;
        let first = new.fields.iter().map(|(field, value)| Ok((*field, self.value(value)?)));
        let first = first.collect::<Result<_, Stop>>()?;
        Ok(Value::Object(Rc::new(Object { number, class: (*new.class).into(), first })))
    }

    /// Evaluates a field update, and returns the new value of the field's variable.
    pub fn update(&mut self, update: &Update) -> Result<Value, Stop> {
        let (holder, value) = (self.value(&update.object)?, self.value(&update.value)?);
        let mut rows = rows(&(self.read)(update.field)).to_vec();
        self.budget.spend(OBJECT_STEPS + 8 * rows.len() as u64)?;
        match object(&holder, update.object.span)?.row(&rows) {
            Ok(row) => rows[row][1] = value,
            Err(row) => rows.insert(row, [holder, value]),
        }
        Ok(Value::Column(Items::new(rows.into_flattened(), update.value.span)?))
    }
}

/// The objects that some values reach, numbered from 1 in breadth-first order.
#[derive(Default)]
struct Census {
    /// Each object before and after renumbering.
    objects: Vec<[Rc<Object>; 2]>,
    places: FxHashMap<u64, usize>,
}

impl Census {
    fn renumbered(&mut self, value: &Value) -> Value {
        match value {
            Value::Object(old) => {
                let place = *self.places.entry(old.number).or_insert_with(|| {
                    let (number, class) = (self.objects.len() as u64 + 1, old.class.clone());
                    self.objects
                        .push([old.clone(), Rc::new(Object { number, class, first: Vec::new() })]);
                    self.objects.len() - 1
                });
                Value::Object(self.objects[place][1].clone())
            }
            _ if !value.has_objects() => value.clone(),
            Value::Tuple(items) => Value::Tuple(items.map(|item| self.renumbered(item))),
            Value::List(items) => Value::List(items.map(|item| self.renumbered(item))),
            _ => value.clone(),
        }
    }

    /// Extends the census to every reachable object. Returns each object's value for each of the
    /// `fields`.
    fn follow(
        &mut self,
        fields: &[(VarId, Value)],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Value>>, Stop> {
        let mut table = Vec::new();
        while let Some([old, _]) = self.objects.get(table.len()).cloned() {
            let values =
                fields.iter().map(|(field, column)| self.renumbered(&old.get(*field, column)));
            let values: Vec<_> = values.collect();
            budget.spend(
                OBJECT_STEPS + 4 * values.iter().map(|value| value.size() as u64).sum::<u64>(),
            )?;
            table.push(values);
        }
        Ok(table)
    }
}

/// Puts a store's heap in canonical form: renumbers the reachable objects and drops the rest.
/// `variables` must be all the live ones, so a field that is not among them is never read again.
pub fn canonicalize_heap(
    variables: &[VarId],
    values: &mut [Value],
    names: &Variables,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let (mut census, mut fields, mut columns) = (Census::default(), Vec::new(), Vec::new());
    for (&variable, value) in variables.iter().zip(values) {
        if names.is_field(variable) {
            fields.push((variable, std::mem::take(value)));
            columns.push(value);
        } else {
            *value = census.renumbered(value);
        }
    }
    let table = census.follow(&fields, budget)?;
    for (place, column) in columns.into_iter().enumerate() {
        let rows = census.objects.iter().zip(&table).filter(|(_, row)| row[place] != Value::Null);
        let rows =
            rows.flat_map(|([_, new], row)| [Value::Object(new.clone()), row[place].clone()]);
        let rows: Vec<_> = rows.collect();
        if !rows.is_empty() {
            *column = Value::Column(Items::new(rows, Span::default())?);
        }
    }
    Ok(())
}

impl Evaluator<'_, '_> {
    /// Turns a value into a result, which means the same whatever store it came from.
    pub fn outcome(&mut self, value: &Value, names: &Variables) -> Result<Value, Stop> {
        let fields = names.fields().map(|field| (names.field_name(field), field));
        Ok(self.frozen(value, fields)?.with_whole_numbers())
    }

    /// Replaces each object in `value` with its [`ObjectGraph`](crate::ObjectGraph). `fields` are
    /// all the fields of the program, each with its name.
    pub(crate) fn frozen<'n>(
        &mut self,
        value: &Value,
        fields: impl Iterator<Item = (&'n str, VarId)>,
    ) -> Result<Value, Stop> {
        if !value.has_objects() {
            return Ok(value.clone());
        }
        let mut fields: Vec<_> = fields.collect();
        fields.sort_unstable();
        let (names, columns): (Vec<_>, Vec<_>) =
            fields.into_iter().map(|(name, field)| (name, (field, (self.read)(field)))).unzip();
        let mut census = Census::default();
        let value = census.renumbered(value);
        let table = census.follow(&columns, self.budget)?;
        let names_length: usize = names.iter().map(|name| name.len()).sum();
        for [_, object] in &census.objects {
            self.budget.spend(2 * (object.class.len() + names_length) as u64)?;
        }
        Ok(written_out(&value, &names, &table))
    }
}
