//! The values that variables hold.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use dashu_int::IBig;
use dashu_ratio::RBig;
use pslice_syntax::{Diagnostic, Span, print};

use crate::budget::words;
use crate::fault::{Stop, failure};
use crate::limits::{MAX_VALUE_DEPTH, MAX_VALUE_SIZE};

/// `true` equals 1 and `false` equals 0: they differ only in how they print.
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
    Text(Rc<String>),
    Tuple(Rc<Items>),
    List(Rc<Items>),
}

#[derive(Debug)]
pub struct Items {
    pub values: Vec<Value>,
    size: usize,
    depth: usize,
}

impl Items {
    pub(crate) fn new(values: Vec<Value>, span: Span) -> Result<Rc<Self>, Stop> {
        let size = values.iter().fold(0, |size: usize, value| size.saturating_add(value.size()));
        check_size(size, span)?;
        let depth =
            1 + values.iter().filter_map(Value::items).map(|inner| inner.depth).max().unwrap_or(0);
        if depth > MAX_VALUE_DEPTH {
            let message =
                format!("this value passes the nesting limit of {MAX_VALUE_DEPTH} levels");
            return Err(Diagnostic::new(span, message)
                .hint("keep the items in one flat list")
                .into());
        }
        Ok(Rc::new(Self { values, size, depth }))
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

    pub fn as_number(&self) -> Option<Cow<'_, RBig>> {
        match self {
            Value::Big(number) => Some(Cow::Borrowed(number)),
            _ => self.small().map(|small| Cow::Owned(small.into())),
        }
    }

    pub(crate) fn number(&self, span: Span) -> Result<Cow<'_, RBig>, Stop> {
        self.as_number().ok_or_else(|| failure(span, format!("{} is not a number", self.brief())))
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
            _ => Err(failure(span, format!("{} is neither true nor false", self.brief()))),
        }
    }

    pub(crate) fn items(&self) -> Option<&Items> {
        match self {
            Value::Tuple(items) | Value::List(items) => Some(items),
            _ => None,
        }
    }

    /// What it costs to compare, hash or print this value, in steps.
    pub(crate) fn size(&self) -> usize {
        match self {
            Value::Big(number) => 2 * words(number) as usize,
            Value::Text(text) => text.len().max(1),
            Value::Tuple(items) | Value::List(items) => items.size + 1,
            _ => 1,
        }
    }

    /// The same value with 1 and 0 for its Booleans.
    pub fn without_booleans(&self) -> Value {
        let convert = |items: &Items| {
            let values = items.values.iter().map(Value::without_booleans).collect();
            Rc::new(Items { values, size: items.size, depth: items.depth })
        };
        match self {
            Value::Bool(value) => Value::Int((*value).into()),
            Value::Tuple(items) => Value::Tuple(convert(items)),
            Value::List(items) => Value::List(convert(items)),
            other => other.clone(),
        }
    }

    /// Short enough for a message.
    pub fn brief(&self) -> String {
        const LONGEST: usize = 40;
        let text = self.to_string();
        text.char_indices()
            .nth(LONGEST)
            .map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
    }

    fn kind_rank(&self) -> u8 {
        match self {
            Value::Unset => 0,
            Value::Bool(_) | Value::Int(_) | Value::Big(_) => 1,
            Value::Text(_) => 2,
            Value::Tuple(_) => 3,
            Value::List(_) => 4,
            Value::Null => 5,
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
            (Value::Tuple(left), Value::Tuple(right)) | (Value::List(left), Value::List(right)) => {
                left.values.cmp(&right.values)
            }
            _ => (self.kind_rank(), self.as_number()).cmp(&(other.kind_rank(), other.as_number())),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            // Both are in lowest terms, so there is no need to cross-multiply.
            (Value::Big(left), Value::Big(right)) => left == right,
            _ => self.cmp(other).is_eq(),
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Value::Big(number) => number.hash(state),
            Value::Text(text) => text.hash(state),
            Value::Tuple(items) | Value::List(items) => items.values.hash(state),
            _ => self.small().hash(state),
        }
    }
}

/// In the language's spelling.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, items, close) = match self {
            Value::Unset => return out.write_str("·"),
            Value::Null => return out.write_str("null"),
            Value::Bool(value) => return write!(out, "{value}"),
            Value::Int(value) => return write!(out, "{value}"),
            Value::Big(number) => return write!(out, "{number}"),
            Value::Text(text) => return out.write_str(&print::quoted(text)),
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
