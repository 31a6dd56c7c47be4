//! The values that variables hold.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use dashu_int::IBig;
use dashu_ratio::RBig;
use pslice_syntax::{Diagnostic, Span, print, shortened};
use rustc_hash::FxHasher;

use crate::budget::words;
use crate::fault::{Stop, failure};
use crate::limits::{MAX_VALUE_DEPTH, MAX_VALUE_SIZE};
use crate::{Object, ObjectGraph};

/// The value of a variable or an expression. `true` equals 1 and `false` equals 0: they differ only
/// in how they print.
#[derive(Clone, Debug, Default)]
pub enum Value {
    /// No node has set the variable. Only a restricted program can read this, and it reads 0.
    #[default]
    Unset,
    Null,
    Bool(bool),
    Int(i64),
    /// A number that is not an `i64`.
    Big(Rc<RBig>),
    /// A float, which is finite and never −0. In a store it is distinct from the exact number that
    /// it equals.
    Float(f64),
    Text(Rc<String>),
    Tuple(Rc<Items>),
    List(Rc<Items>),
    /// A reference to an object. Only references from the same store can be compared.
    Object(Rc<Object>),
    /// What a field variable holds: objects in order, each followed by the value of that field.
    Column(Rc<Items>),
    /// What stands for an object in a result.
    ObjectGraph(Rc<ObjectGraph>),
}

/// The items of a tuple, list or column, with their total size, depth and hash cached.
#[derive(Debug)]
pub struct Items {
    pub values: Vec<Value>,
    size: usize,
    depth: usize,
    has_objects: bool,
    hash: u64,
}

impl Items {
    pub(crate) fn new(values: Vec<Value>, span: Span) -> Result<Rc<Self>, Stop> {
        let items = Self::unchecked(values);
        check_size(items.size, span)?;
        check_depth(items.depth, span)?;
        Ok(Rc::new(items))
    }

    fn unchecked(values: Vec<Value>) -> Self {
        let (mut size, mut depth, mut has_objects) = (0usize, 0, false);
        let mut hasher = FxHasher::default();
        for value in &values {
            if let Value::Int(_) | Value::Bool(_) = value {
                size = size.saturating_add(1);
            } else {
                (size, depth) = (size.saturating_add(value.size()), depth.max(value.depth()));
                has_objects |= value.has_objects();
            }
            value.hash(&mut hasher);
        }
        Self { values, size, depth: depth + 1, has_objects, hash: hasher.finish() }
    }

    /// Applies `change` to each item. It must keep the item's size about the same, since the limits
    /// are not checked again.
    pub(crate) fn map(&self, change: impl FnMut(&Value) -> Value) -> Rc<Self> {
        Rc::new(Self::unchecked(self.values.iter().map(change).collect()))
    }
}

pub(crate) fn check_size(size: usize, span: Span) -> Result<(), Stop> {
    if size <= MAX_VALUE_SIZE {
        return Ok(());
    }
    let message =
        format!("this passes the size limit for strings and lists of {MAX_VALUE_SIZE} items");
    Err(Diagnostic::new(span, message).hint("keep a count or a summary in its place").into())
}

pub(crate) fn check_depth(depth: usize, span: Span) -> Result<(), Stop> {
    if depth <= MAX_VALUE_DEPTH {
        return Ok(());
    }
    let message = format!("this value passes the nesting limit of {MAX_VALUE_DEPTH} levels");
    Err(Diagnostic::new(span, message).hint("keep the items in one flat list").into())
}

impl From<RBig> for Value {
    fn from(number: RBig) -> Self {
        as_small(&number).map_or_else(|| Value::Big(Rc::new(number)), Value::Int)
    }
}

impl From<&RBig> for Value {
    fn from(number: &RBig) -> Self {
        as_small(number).map_or_else(|| Value::Big(Rc::new(number.clone())), Value::Int)
    }
}

fn as_small(number: &RBig) -> Option<i64> {
    number.is_int().then(|| i64::try_from(number.numerator()).ok()).flatten()
}

impl Value {
    pub(crate) fn small(&self) -> Option<i64> {
        match *self {
            Value::Bool(value) => Some(value.into()),
            Value::Int(value) => Some(value),
            _ => None,
        }
    }

    /// The value as an expression reads it, which is 0 if it is unset.
    pub(crate) fn or_zero(self) -> Value {
        if let Value::Unset = self { Value::Int(0) } else { self }
    }

    /// Makes a list. Fails if it exceeds the limits on size or nesting.
    pub fn list(items: Vec<Value>, span: Span) -> Result<Value, Stop> {
        Ok(Value::List(Items::new(items, span)?))
    }

    pub fn has_objects(&self) -> bool {
        matches!(self, Value::Object(_)) || self.items().is_some_and(|items| items.has_objects)
    }

    /// The value as an exact number, if it is one. A float gives `None`, since proofs and rewrites
    /// do not treat it as a number.
    pub fn as_number(&self) -> Option<Cow<'_, RBig>> {
        match self {
            Value::Big(number) => Some(Cow::Borrowed(number)),
            _ => self.small().map(|small| Cow::Owned(small.into())),
        }
    }

    pub(crate) fn number(&self, span: Span) -> Result<Cow<'_, RBig>, Stop> {
        let rounded = || self.as_fraction().map(Cow::Owned);
        self.as_number().or_else(rounded).ok_or_else(|| self.not_a_number(span))
    }

    pub(crate) fn not_a_number(&self, span: Span) -> Stop {
        failure(span, format!("{} is not a number", self.brief()))
    }

    pub(crate) fn integer(&self, span: Span) -> Result<IBig, Stop> {
        match self.number(span)? {
            number if number.is_int() => Ok(number.numerator().clone()),
            _ => Err(Diagnostic::new(span, format!("{} is not an integer", self.brief()))
                .hint("`/` divides exactly; `floor(a / b)` gives an integer")
                .into()),
        }
    }

    pub(crate) fn truth(&self, span: Span) -> Result<bool, Stop> {
        match (self, self.small()) {
            (_, Some(small)) => Ok(small != 0),
            (Value::Big(_), _) => Ok(true),
            (Value::Float(number), _) => Ok(*number != 0.0),
            _ => Err(failure(span, format!("{} is neither true nor false", self.brief()))),
        }
    }

    pub fn items(&self) -> Option<&Items> {
        match self {
            Value::Tuple(items) | Value::List(items) => Some(items),
            _ => None,
        }
    }

    /// How deeply lists and tuples nest in this value.
    pub(crate) fn depth(&self) -> usize {
        self.items().map_or(0, |items| items.depth)
    }

    /// What it costs to compare, hash or print this value, in steps.
    pub fn size(&self) -> usize {
        match self {
            Value::Big(number) => 2 * words(number) as usize,
            Value::Text(text) => text.len().max(1),
            Value::Tuple(items) | Value::List(items) | Value::Column(items) => items.size + 1,
            Value::ObjectGraph(graph) => graph.text.len(),
            _ => 1,
        }
    }

    /// The same value with 1 and 0 for its Booleans.
    pub fn without_booleans(&self) -> Value {
        let convert = |items: &Items| items.map(Value::without_booleans);
        match self {
            Value::Bool(value) => Value::Int((*value).into()),
            Value::Tuple(items) => Value::Tuple(convert(items)),
            Value::List(items) => Value::List(convert(items)),
            other => other.clone(),
        }
    }

    /// The value as text, shortened to fit in a message.
    pub fn brief(&self) -> String {
        const LONGEST: usize = 40;
        shortened(&self.to_string(), LONGEST)
    }

    fn kind_rank(&self) -> u8 {
        match self {
            Value::Unset => 0,
            Value::Bool(_) | Value::Int(_) | Value::Big(_) | Value::Float(_) => 1,
            Value::Text(_) => 2,
            Value::Tuple(_) => 3,
            Value::List(_) => 4,
            Value::Null => 5,
            Value::Object(_) => 6,
            Value::Column(_) => 7,
            Value::ObjectGraph(_) => 8,
        }
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Some(left), Some(right)) = (self.small(), other.small()) {
            return left.cmp(&right);
        }
        match (self, other) {
            (Value::Text(left), Value::Text(right)) => left.cmp(right),
            (Value::Tuple(left), Value::Tuple(right))
            | (Value::List(left), Value::List(right))
            | (Value::Column(left), Value::Column(right)) => left.values.cmp(&right.values),
            (Value::Float(left), Value::Float(right)) => left.total_cmp(right),
            (Value::Object(left), Value::Object(right)) => left.identity().cmp(&right.identity()),
            (Value::ObjectGraph(left), Value::ObjectGraph(right)) => left.key().cmp(&right.key()),
            _ => {
                let [left, right] = [self, other].map(|value| {
                    (
                        value.kind_rank(),
                        value.as_number().or(value.as_fraction().map(Cow::Owned)),
                        value.is_float(),
                    )
                });
                left.cmp(&right)
            }
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Value::Int(left), Value::Int(right)) => left == right,
            (Value::List(left), Value::List(right)) => {
                Rc::ptr_eq(left, right) || left.values == right.values
            }
            // Both are in lowest terms, so there is no need to cross-multiply.
            (Value::Big(left), Value::Big(right)) => left == right,
            _ => self.cmp(other).is_eq(),
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Value::Int(number) => number.hash(state),
            Value::Bool(truth) => i64::from(*truth).hash(state),
            Value::Big(number) => number.hash(state),
            Value::Text(text) => text.hash(state),
            Value::Tuple(items) | Value::List(items) | Value::Column(items) => {
                items.hash.hash(state)
            }
            Value::Float(number) => number.to_bits().hash(state),
            Value::Object(object) => object.identity().0.hash(state),
            Value::ObjectGraph(graph) => graph.key().hash(state),
            Value::Unset | Value::Null => {}
        }
    }
}

/// Writes the value in the language's syntax.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, items, close) = match self {
            Value::Unset => return out.write_str("·"),
            Value::Null => return out.write_str("null"),
            Value::Bool(value) => return write!(out, "{value}"),
            Value::Int(value) => return write!(out, "{value}"),
            Value::Big(number) => return write!(out, "{number}"),
            Value::Float(number) => return write!(out, "{number:?}"),
            Value::Text(text) => return out.write_str(&print::quoted(text)),
            Value::Object(object) => return write!(out, "{object}"),
            Value::ObjectGraph(graph) => return out.write_str(&graph.text),
            Value::Column(items) => {
                let rows = items.values.chunks(2).map(|row| format!("{}: {}", row[0], row[1]));
                return write!(out, "{{{}}}", rows.collect::<Vec<_>>().join(", "));
            }
            Value::Tuple(items) => ("(", items, ")"),
            Value::List(items) => ("[", items, "]"),
        };
        out.write_str(open)?;
        for (position, item) in items.values.iter().enumerate() {
            write!(out, "{}{item}", if position == 0 { "" } else { ", " })?;
        }
        out.write_str(close)
    }
}
