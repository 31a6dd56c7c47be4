//! The rows of a factor, each packed into one integer.

use rustc_hash::FxHashMap;

use crate::fault::Stop;

/// A random variable of the network. Each assignment to a program variable makes a new one, as in
/// SSA form. Its `size` values have codes from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable {
    pub id: u32,
    pub size: u32,
}

impl Variable {
    pub fn bits(self) -> u32 {
        (self.size.max(2) - 1).ilog2() + 1
    }
}

/// The codes of some variables packed side by side, the first in the lowest bits.
pub type Key = u128;

/// The number of bits that the codes of `variables` take. Fails if they do not fit in a key.
pub fn width(variables: &[Variable]) -> Result<u32, Stop> {
    let bits = variables.iter().fold(0u32, |sum, variable| sum.saturating_add(variable.bits()));
    if bits < Key::BITS { Ok(bits) } else { Err(Stop::OutOfBudget) }
}

/// Moves the codes that two lists of variables share from a key of one to a key of the other.
pub struct Projection(Vec<Field>);

struct Field {
    from: u32,
    to: u32,
    mask: Key,
}

impl Projection {
    /// Makes the projection from keys of `from` to keys of `to`. Both lists must be sorted and fit
    /// in a key.
    pub fn new(from: &[Variable], to: &[Variable]) -> Self {
        let mut fields: Vec<Field> = Vec::new();
        let mut targets = offsets(to).peekable();
        for (variable, from) in offsets(from) {
            while targets.next_if(|&(other, _)| other < variable).is_some() {}
            let Some((_, to)) = targets.next_if(|&(other, _)| other == variable) else { continue };
            let mask = (1 << variable.bits()) - 1;
            match fields.last_mut() {
                Some(last) if from - last.from == to - last.to => {
                    last.mask |= mask << (from - last.from);
                }
                _ => fields.push(Field { from, to, mask }),
            }
        }
        Self(fields)
    }

    pub fn apply(&self, key: Key) -> Key {
        self.0.iter().fold(0, |moved, field| moved | (key >> field.from & field.mask) << field.to)
    }
}

fn offsets(variables: &[Variable]) -> impl Iterator<Item = (Variable, u32)> {
    variables.iter().scan(0, |next, &variable| {
        Some((variable, std::mem::replace(next, *next + variable.bits())))
    })
}

/// The code of each variable in a key.
pub fn codes(variables: &[Variable], key: Key) -> impl Iterator<Item = u32> {
    offsets(variables).map(move |(own, from)| (key >> from & ((1 << own.bits()) - 1)) as u32)
}

pub const NO_ROW: u32 = u32::MAX;

/// A map from keys to rows: an array if the keys are few enough, and otherwise a hash table.
pub enum RowIndex {
    Dense(Vec<u32>),
    Hashed(FxHashMap<Key, u32>),
}

impl RowIndex {
    pub fn new(bits: u32, expected_rows: usize) -> Self {
        if bits <= (expected_rows.max(8).ilog2() + 4).min(22) {
            Self::Dense(vec![NO_ROW; 1 << bits])
        } else {
            Self::Hashed(FxHashMap::default())
        }
    }

    pub fn get(&self, key: Key) -> u32 {
        match self {
            Self::Dense(rows) => rows[key as usize],
            Self::Hashed(rows) => rows.get(&key).copied().unwrap_or(NO_ROW),
        }
    }

    pub fn slot(&mut self, key: Key) -> &mut u32 {
        match self {
            Self::Dense(rows) => &mut rows[key as usize],
            Self::Hashed(rows) => rows.entry(key).or_insert(NO_ROW),
        }
    }

    /// The budget steps that one look-up costs.
    pub fn steps(&self) -> u64 {
        if matches!(self, Self::Dense(_)) { 1 } else { 6 }
    }
}
