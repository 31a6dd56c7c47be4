//! What a family of distributions declares about itself.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::{Builtin, ExactArguments, FloatArguments, Refused};

/// A family of distributions. Its members have the type `Member`, which is a
/// [`Sampleable`](crate::Sampleable). That is the family's own type, unless the family only gives
/// another one new parameters, as `Gaussian` does for `Normal`.
pub trait Definition<Member = Self> {
    const BUILTIN: Builtin;

    /// One condition for each parameter. An argument is checked against it when it is read.
    const CONDITIONS: &[Condition];

    const SUPPORT: Support;

    /// The family's exact probabilities, or `None` if it can only be sampled, as it is continuous
    /// or has irrational probabilities.
    const MASSES: Option<Masses>;

    /// The mean, for termination proofs, given parameters that meet the [`Self::CONDITIONS`].
    ///
    /// `Some` also promises that the variance is finite, and that values as near as one likes to
    /// either end of the [`Self::SUPPORT`] have a probability above 0. `None` is always sound.
    fn mean(parameters: &[&RBig]) -> Option<RBig>;

    /// Reads the arguments of a draw in floating point, for the sampler.
    fn read(arguments: &mut dyn FloatArguments) -> Result<Member, Refused>;
}

/// A condition on an argument, or on each item of an argument that is a list. The text is the
/// message for a value that fails it, and `{}` in it stands for that value.
#[derive(Clone, Copy, Debug)]
pub enum Condition {
    Any,
    NotNegative(&'static str),
    Positive(&'static str),
}

impl Condition {
    /// `Positive`, with the usual message.
    pub const POSITIVE: Self = Self::Positive("{} is not above 0");

    /// The message for a number that fails the condition. `sign` is how it compares with 0.
    #[inline]
    pub fn complaint(self, sign: Ordering) -> Option<&'static str> {
        match self {
            Self::Any => None,
            Self::NotNegative(message) => sign.is_lt().then_some(message),
            Self::Positive(message) => sign.is_le().then_some(message),
        }
    }
}

/// A set that holds every value of a draw. The analyses rely on it, so one that is too small makes
/// slices unsound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Support {
    /// `false` and `true`.
    Booleans,
    /// The integers from one bound to the other, both included.
    Integers(Bound, Bound),
    /// The indices, from 0, of the list that is the first argument.
    Indices,
    /// The real numbers from one bound to the other, both included.
    Reals(Bound, Bound),
    /// The lists of real numbers that are at least 0 and sum to 1.
    Simplex,
}

/// One end of a [`Support`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Infinite,
    Constant(i64),
    /// The value of the argument at this position, from 0.
    Argument(usize),
}

impl Support {
    /// Whether its values are whole numbers or Booleans.
    pub fn is_discrete(self) -> bool {
        match self {
            Self::Booleans | Self::Integers(..) | Self::Indices => true,
            Self::Reals(..) | Self::Simplex => false,
        }
    }

    /// The lower and upper bound of its values, with Booleans as 0 and 1. `None` unless they are
    /// numbers.
    pub fn bounds(self) -> Option<[Bound; 2]> {
        match self {
            Self::Booleans => Some([Bound::Constant(0), Bound::Constant(1)]),
            Self::Integers(low, high) | Self::Reals(low, high) => Some([low, high]),
            Self::Indices => Some([Bound::Constant(0), Bound::Infinite]),
            Self::Simplex => None,
        }
    }
}

impl Bound {
    /// The bound as a number, given the value of each argument that is known.
    pub fn value<N: From<i64>>(self, argument: impl Fn(usize) -> Option<N>) -> Option<N> {
        match self {
            Self::Infinite => None,
            Self::Constant(number) => Some(number.into()),
            Self::Argument(at) => argument(at),
        }
    }
}

/// The exact probabilities of a discrete family. Booleans are 0 and 1 here.
#[derive(Clone, Copy)]
pub struct Masses {
    /// Hands each value and its probability to [`ExactArguments::outcome`], in rising order.
    pub list: fn(&mut dyn ExactArguments) -> Result<(), Refused>,
    /// Finds the probability of one observed value without listing the others. It gets `None` for
    /// a value that is no integer, and checks the arguments all the same.
    pub of: Option<MassOf>,
}

type MassOf = fn(&mut dyn ExactArguments, Option<IBig>) -> Result<RBig, Refused>;
