//! Sets of signs. They serve for the outcomes of a comparison too, as the signs of a difference.

use std::cmp::Ordering;
use std::ops::{BitAnd, BitOr};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Self = Self(0);
    pub const NEGATIVE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const POSITIVE: Self = Self(4);
    pub const NONZERO: Self = Self(5);
    pub const ALL: Self = Self(7);

    /// The sign of a number that compares so with 0.
    pub fn of(order: Ordering) -> Self {
        Self(1 << (order as i8 + 1))
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub fn complement(self) -> Self {
        Self(self.0 ^ Self::ALL.0)
    }

    pub fn only_if(self, holds: bool) -> Self {
        if holds { self } else { Self::NONE }
    }

    pub fn each(self) -> impl Iterator<Item = Self> {
        [Self::NEGATIVE, Self::ZERO, Self::POSITIVE].into_iter().filter(move |one| one.meets(self))
    }

    pub fn negated(self) -> Self {
        self.times(Self::NEGATIVE)
    }

    pub fn absolute(self) -> Self {
        (self | self.negated()) & Self::NEGATIVE.complement()
    }

    pub fn plus(self, other: Self) -> Self {
        self.combine(other, |a, b| match (a, b) {
            (Self::ZERO, one) | (one, Self::ZERO) => one,
            _ if a == b => a,
            _ => Self::ALL,
        })
    }

    pub fn times(self, other: Self) -> Self {
        self.combine(other, |a, b| match (a, b) {
            (Self::ZERO, _) | (_, Self::ZERO) => Self::ZERO,
            _ if a == b => Self::POSITIVE,
            _ => Self::NEGATIVE,
        })
    }

    fn combine(self, other: Self, rule: fn(Self, Self) -> Self) -> Self {
        self.each()
            .flat_map(|a| other.each().map(move |b| rule(a, b)))
            .fold(Self::NONE, Self::bitor)
    }
}

impl BitOr for Signs {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Signs {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
