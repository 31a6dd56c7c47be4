//! How a family reads the arguments of a draw. The evaluator implements these traits.
//!
//! `at` is an argument's position, from 0. Reading an argument evaluates it, and refuses it if it
//! has the wrong type or fails its [`Condition`](crate::Condition).

use std::rc::Rc;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::Chance;

/// What it costs to hold one outcome, in steps of the evaluator's budget.
pub const OUTCOME_STEPS: u64 = 16;

/// The error of a draw that cannot go on. Only [`DrawArguments`] makes one, and keeps the reason.
#[derive(Debug)]
pub struct Refused;

/// The part of a draw that a message points at.
#[derive(Clone, Copy, Debug)]
pub enum At {
    Draw,
    Argument(usize),
}

/// How a family reports bad arguments, in both exact and floating-point evaluation.
pub trait DrawArguments {
    /// Makes the draw fail with this message.
    fn refuse(&mut self, at: At, message: &str) -> Refused;

    /// Writes an integer briefly enough for a message.
    fn brief(&self, number: IBig) -> String;
}

/// The arguments as fractions, and arithmetic that is charged to the evaluator's budget.
pub trait ExactArguments: DrawArguments {
    fn integer(&mut self, at: usize) -> Result<IBig, Refused>;

    /// Reads a number from 0 to 1.
    fn probability(&mut self, at: usize) -> Result<RBig, Refused>;

    /// Reads a list of numbers.
    fn fractions(&mut self, at: usize) -> Result<Vec<RBig>, Refused>;

    /// Adds a value and its probability to the draw's outcomes.
    fn outcome(&mut self, value: IBig, probability: RBig);

    /// Whether an endless list of outcomes should stop here, where the values that are still to
    /// come have the probability `rest`.
    fn stops_at(&mut self, rest: &RBig) -> bool;

    /// Returns the count `values` as a `usize`, or refuses the draw if that is too many values to
    /// list.
    fn width(&mut self, values: IBig, at: At) -> Result<usize, Refused>;

    fn spend(&mut self, steps: u64) -> Result<(), Refused>;

    /// The length of a fraction in bits, to which its cost is proportional.
    fn bits(&self, number: &RBig) -> u64;

    fn add(&mut self, total: &mut RBig, more: RBig) -> Result<(), Refused>;

    fn product(&mut self, left: &RBig, right: &RBig) -> Result<RBig, Refused>;

    /// pˢ(1 − p)ᶠ, the probability of s successes and f failures in one given order.
    fn sequence(&mut self, p: &RBig, s: UBig, f: UBig, at: At) -> Result<RBig, Refused>;
}

/// The arguments in floating point.
pub trait FloatArguments: DrawArguments {
    fn small_integer(&mut self, at: usize) -> Result<i64, Refused>;

    /// Reads a finite number.
    fn real(&mut self, at: usize) -> Result<f64, Refused>;

    /// Reads a number from 0 to 1.
    fn chance(&mut self, at: usize) -> Result<Chance, Refused>;

    /// Reads a list of finite numbers.
    fn reals(&mut self, at: usize) -> Result<Rc<[f64]>, Refused>;

    /// Refuses the argument if `size`, a count or shape that comes from it, is so large that a
    /// log-density would have no digits left.
    fn limit(&mut self, size: f64, at: usize) -> Result<(), Refused>;

    /// Reads a finite number, and refuses it as [`Self::limit`] does.
    fn limited(&mut self, at: usize) -> Result<f64, Refused> {
        let size = self.real(at)?;
        self.limit(size, at).map(|()| size)
    }
}
