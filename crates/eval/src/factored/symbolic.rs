//! What a variable or an expression holds in all runs at once.

use std::rc::Rc;

use pslice_syntax::Span;

use crate::fault::Stop;
use crate::network::Handle;
use crate::value::{Items, check_depth, check_size};
use crate::{Budget, Value};

/// A value that may differ from run to run.
#[derive(Clone)]
pub enum Symbolic {
    Constant(Value),
    /// One variable of the network. Its values may be whole lists.
    Random(Handle),
    /// A list or tuple that has the same length in every run, and a random item.
    Sequence(Rc<Sequence>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Brackets {
    List,
    Tuple,
}

pub struct Sequence {
    pub brackets: Brackets,
    pub items: Vec<Symbolic>,
    size: usize,
    depth: usize,
}

impl Brackets {
    pub fn around(self, values: Vec<Value>, span: Span) -> Result<Value, Stop> {
        let items = Items::new(values, span)?;
        Ok(if self == Self::List { Value::List(items) } else { Value::Tuple(items) })
    }
}

impl Symbolic {
    pub const FALSE: Self = Self::Constant(Value::Bool(false));
    pub const TRUE: Self = Self::Constant(Value::Bool(true));

    /// Makes a list or tuple, which is a constant if all its items are.
    pub fn sequence(
        brackets: Brackets,
        items: Vec<Self>,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        budget.spend(4 + 2 * items.len() as u64)?;
        if let Some(values) = items.iter().map(|item| item.constant().cloned()).collect() {
            return Ok(Self::Constant(brackets.around(values, span)?));
        }
        let size = items.iter().fold(0, |size: usize, item| size.saturating_add(item.size()));
        let depth = 1 + items.iter().map(Self::depth).max().unwrap_or(0);
        check_size(size, span)?;
        check_depth(depth, span)?;
        Ok(Self::Sequence(Rc::new(Sequence { brackets, items, size, depth })))
    }

    pub fn constant(&self) -> Option<&Value> {
        if let Self::Constant(value) = self { Some(value) } else { None }
    }

    /// The brackets and the length, if this is a list or tuple of the same length in every run.
    pub fn shape(&self) -> Option<(Brackets, usize)> {
        match self {
            Self::Constant(Value::List(items)) => Some((Brackets::List, items.values.len())),
            Self::Constant(Value::Tuple(items)) => Some((Brackets::Tuple, items.values.len())),
            Self::Sequence(sequence) => Some((sequence.brackets, sequence.items.len())),
            Self::Constant(_) | Self::Random(_) => None,
        }
    }

    /// The item at `position`. `None` unless the [shape](Self::shape) has that position.
    pub fn item(&self, position: usize) -> Option<Self> {
        match self {
            Self::Constant(list) => list.items()?.values.get(position).cloned().map(Self::Constant),
            Self::Sequence(sequence) => sequence.items.get(position).cloned(),
            Self::Random(_) => None,
        }
    }

    /// The items. There are none unless the [shape](Self::shape) is known.
    pub fn into_items(self) -> Vec<Self> {
        (0..).map_while(|position| self.item(position)).collect()
    }

    /// Moves the value out, so that this place does not keep its variables alive.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::FALSE)
    }

    pub fn each_handle(&self, visit: &mut dyn FnMut(&Handle)) {
        match self {
            Self::Constant(_) => {}
            Self::Random(handle) => visit(handle),
            Self::Sequence(own) => own.items.iter().for_each(|item| item.each_handle(visit)),
        }
    }

    /// Whether the two are known to be equal in every run, without a look at their items.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Constant(one), Self::Constant(other)) => match one.items().zip(other.items()) {
                Some((left, right)) => std::ptr::eq(left, right),
                None => one == other,
            },
            (Self::Random(one), Self::Random(other)) => one == other,
            (Self::Sequence(one), Self::Sequence(other)) => Rc::ptr_eq(one, other),
            _ => false,
        }
    }

    /// The [size](Value::size) of the value, with each random part counted as 1.
    pub fn size(&self) -> usize {
        match self {
            Self::Constant(value) => value.size(),
            Self::Random(_) => 1,
            Self::Sequence(sequence) => sequence.size + 1,
        }
    }

    fn depth(&self) -> usize {
        match self {
            Self::Constant(value) => value.depth(),
            Self::Random(_) => 0,
            Self::Sequence(sequence) => sequence.depth,
        }
    }
}
