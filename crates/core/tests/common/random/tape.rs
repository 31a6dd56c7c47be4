//! The tape of choices that a random program is read off. A shorter tape, or smaller choices, give a
//! simpler program, which is how a failing one shrinks.

use std::ops::Range;

use proptest::prelude::*;

/// Past its end, every choice is the first.
#[derive(Clone, Debug)]
pub struct Tape(std::vec::IntoIter<u8>);

pub fn tapes(lengths: Range<usize>) -> impl Strategy<Value = Tape> {
    prop::collection::vec(any::<u8>(), lengths).prop_map(|choices| Tape(choices.into_iter()))
}

impl Tape {
    /// A number below `count`.
    pub fn choose(&mut self, count: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) % count
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.choose(choices.len())]
    }

    /// Picks in proportion to the weights, which must sum to less than 256.
    pub fn weighted<T: Copy>(&mut self, choices: &[(usize, T)]) -> T {
        let repeated = choices.iter().flat_map(|&(weight, choice)| [choice].repeat(weight));
        self.pick(&Vec::from_iter(repeated))
    }

    /// How many choices are left.
    pub fn left(&self) -> usize {
        self.0.len()
    }
}
