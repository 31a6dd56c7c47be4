//! Remembers the tables of a loop's pieces, since most rounds give a piece the same values to read.

use std::rc::Rc;

use pslice_cfg::Visible;
use pslice_syntax::ast::Expr;
use rustc_hash::FxHashMap;

use super::FactoredRun;
use super::tabulate::{Given, Source, Table};
use crate::network::SHORT_ROWS;
use crate::{Budget, Value};

/// A key that costs more than this for each row and node is slower than making the table again.
const KEY_STEPS_PER_ROW: usize = 40;

/// How many rows and values may be remembered in all.
const MOST_REMEMBERED: usize = 1 << 18;

/// Identifies what a piece does, for as long as a [`Memo`] lasts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Name {
    /// The region between two nodes.
    Region(Visible, Visible),
    /// The value of an expression, at its address in memory.
    Value(*const Expr),
    /// The truth of an expression.
    Truth(*const Expr),
    /// The observation of an expression.
    Observe(*const Expr),
    /// An operator or a built-in function, by its symbol or name.
    Operator(&'static str),
    /// A choice between two values, of which the first is taken where the test has this value.
    Select(bool),
}

/// A piece, and all that its table depends on.
pub type Key = (Name, Vec<Value>);

pub enum Known {
    /// Enough combinations of the inputs had mass that the quick way is worth taking.
    WorthTabulating,
    Table(Rc<Table>),
}

#[derive(Default)]
pub struct Memo {
    /// Whether a loop has finished a round, so that a piece may come again.
    pub is_in_loop: bool,
    known: FxHashMap<Key, Known>,
    size: usize,
}

impl Memo {
    pub fn get(&self, key: Option<&Key>) -> Option<&Known> {
        self.known.get(key?)
    }

    pub fn insert(&mut self, key: Option<Key>, known: Known) {
        let Some(key) = key.filter(|_| self.size < MOST_REMEMBERED) else { return };
        self.size += key.1.len() + if let Known::Table(table) = &known { table.rows() } else { 0 };
        self.known.insert(key, known);
    }
}

impl FactoredRun<'_, '_> {
    /// The key of a piece whose inputs have this many combinations, if it is worth remembering.
    pub(super) fn key(&self, source: Source, rows: usize, budget: &mut Budget) -> Option<Key> {
        let name = source.name.filter(|_| self.memo.is_in_loop && rows <= SHORT_ROWS)?;
        let number = |number: usize| Value::Int(number as i64);
        let place = |variable| number(source.inputs.partition_point(|&own| own < variable));
        let mut values = Vec::with_capacity(32);
        values.push(source.guard.map_or(Value::Null, |own| Value::Bool(own.is_true)));
        values.extend(source.guard.map(|own| place(own.test.variable())));
        // `Unset` is no value of a piece's argument, so it can mark where each part starts.
        for given in source.given {
            match given {
                Given::Constant(value) => values.push(value.clone()),
                Given::Random(own) => values.extend([Value::Unset, place(*own)]),
                Given::Sequence(..) => return None,
            }
        }
        for &input in source.inputs {
            values.extend([Value::Unset, number(input.size as usize)]);
            for &code in self.network.possible(input) {
                values.extend([number(code as usize), self.network.value(input, code)]);
            }
        }
        let size = values.iter().map(Value::size).sum::<usize>();
        (size <= KEY_STEPS_PER_ROW * rows * source.piece.nodes() && budget.take(size))
            .then_some((name, values))
    }
}
