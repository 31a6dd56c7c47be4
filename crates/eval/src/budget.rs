//! Work is counted in steps, so that no answer depends on the machine's speed.
//!
//! A step is about one operation on small numbers. Big numbers and stored states cost in proportion
//! to their time and their bytes, so a budget bounds the memory too.

use std::sync::atomic::{AtomicBool, Ordering};

use dashu_base::BitTest;

use crate::Mass;
use crate::fault::Stop;

const STEPS_BETWEEN_REPORTS: u64 = 1 << 21;

/// A limit on the steps that a computation may take, with optional progress reports and
/// cancellation.
pub struct Budget<'a> {
    spent: u64,
    /// The part of `spent` that went on the digits of long fractions.
    spent_on_digits: u64,
    limit: u64,
    /// The limit outside any [`Budget::at_most`].
    whole: u64,
    next_report: u64,
    progress: Option<&'a mut dyn FnMut(u64)>,
    stop: Option<&'a AtomicBool>,
    is_stopped: bool,
}

impl<'a> Budget<'a> {
    pub fn new(steps: u64) -> Self {
        Self {
            spent: 0,
            spent_on_digits: 0,
            limit: steps,
            whole: steps,
            next_report: STEPS_BETWEEN_REPORTS,
            progress: None,
            stop: None,
            is_stopped: false,
        }
    }

    /// Creates a budget that now and then calls `progress` with the number of steps spent.
    pub fn with_progress(steps: u64, progress: &'a mut dyn FnMut(u64)) -> Self {
        Self { progress: Some(progress), ..Self::new(steps) }
    }

    /// Makes the budget run out soon after `stop` is set.
    pub fn until(self, stop: &'a AtomicBool) -> Self {
        Self { stop: Some(stop), ..self }
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped
    }

    pub fn left(&self) -> u64 {
        self.limit - self.spent
    }

    /// Lets `work` spend no more than `steps` of what is left.
    pub fn at_most<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let limit = self.limit;
        self.limit = self.spent + steps.min(self.left());
        let result = work(self);
        self.limit = if self.is_stopped { self.spent } else { limit };
        result
    }

    /// Lowers the limit of the innermost [`Budget::at_most`] to `steps` from now.
    pub(crate) fn narrow(&mut self, steps: u64) {
        self.limit = self.spent + steps.min(self.left());
    }

    /// Spends `steps`, or all that is left if that is less. Returns whether there were enough.
    pub fn take(&mut self, steps: usize) -> bool {
        self.spend(steps as u64).is_ok()
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        let is_enough = steps <= self.left();
        self.spent += steps.min(self.left());
        if self.spent >= self.next_report {
            self.report();
        }
        if is_enough { Ok(()) } else { Err(Stop::OutOfBudget) }
    }

    /// Pays for arithmetic on long masses, which floats would not need.
    pub(crate) fn spend_on_digits(&mut self, steps: u64) -> Result<(), Stop> {
        self.spent_on_digits += steps.min(self.left());
        self.spend(steps)
    }

    /// Whether most of the steps so far went on the digits of long masses.
    pub(crate) fn went_on_digits(&self) -> bool {
        self.spent_on_digits > self.spent / 2
    }

    #[cold]
    fn report(&mut self) {
        self.next_report = self.spent.saturating_add(STEPS_BETWEEN_REPORTS);
        if let Some(progress) = &mut self.progress {
            progress(self.spent);
        }
        if self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
            (self.is_stopped, self.limit) = (true, self.spent);
        }
    }

    /// Fails if `bytes` is too much memory to keep in one place at one time. This bounds data that
    /// is cheap to make and soon freed, whose steps therefore say little about memory.
    pub(crate) fn hold(&self, bytes: u64) -> Result<(), Stop> {
        if bytes <= self.whole / 2 { Ok(()) } else { Err(Stop::OutOfBudget) }
    }

    /// Pays for one operation on two fractions, which its greatest common divisors dominate.
    pub(crate) fn spend_on(&mut self, left: &Mass, right: &Mass) -> Result<(), Stop> {
        let (left, right) = (words(left), words(right));
        self.spend(8 + 4 * (left + right) + left * right / 2)
    }

    pub(crate) fn product(&mut self, left: &Mass, right: &Mass) -> Result<Mass, Stop> {
        self.spend_on(left, right)?;
        Ok(if right.is_one() { left.clone() } else { left * right })
    }

    pub(crate) fn add(&mut self, total: &mut Mass, more: Mass) -> Result<(), Stop> {
        if total.is_zero() {
            *total = more;
        } else {
            self.spend_on(total, &more)?;
            *total += more;
        }
        Ok(())
    }

    /// A cap, in items, for a computation that cannot be charged as it goes.
    pub(crate) fn room(&self) -> usize {
        usize::try_from(self.left() / 8).unwrap_or(usize::MAX)
    }
}

/// The length in bits of the longer of a fraction's numerator and denominator.
pub(crate) fn bits(number: &Mass) -> usize {
    number.numerator().bit_len().max(number.denominator().bit_len())
}

/// The length of a fraction in words, which are taken to be 64 bits on every platform.
pub(crate) fn words(number: &Mass) -> u64 {
    bits(number) as u64 / 64 + 1
}
