//! Weights: the form that masses take during a computation.
//!
//! What makes fractions slow is a greatest common divisor of numerator and denominator after every
//! operation. Here a fraction is reduced only once it has doubled in length. A sum takes the gcd of
//! the two denominators, which is quick because they share nearly all their factors.

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::UBig;

use crate::fault::Stop;
use crate::float::Float;
use crate::{Budget, Mass};

/// A fraction up to this many words long is never worth reducing.
const SHORT_WORDS: u32 = 2;

/// Whether masses are computed as exact fractions or as floats. This does not affect the program's
/// own values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Exact,
    /// Floats with 53 bits and no underflow: a mass is 0 only if it truly is.
    Float,
}

/// A number that is not negative. An operation gives a float if either operand is one.
#[derive(Clone, Debug)]
pub enum Weight {
    Exact(Fraction),
    Float(Float),
}

/// A non-negative fraction that need not be in lowest terms.
#[derive(Clone, Debug)]
pub struct Fraction {
    pub numerator: UBig,
    pub denominator: UBig,
    /// The denominator's length when this, or what it was made from, was last in lowest terms.
    reduced_words: u32,
}

impl Default for Weight {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<&Mass> for Weight {
    fn from(mass: &Mass) -> Self {
        Self::ratio(mass.numerator().unsigned_abs(), mass.denominator().clone())
    }
}

impl Weight {
    pub const ZERO: Self = Self::whole(UBig::ZERO);
    pub const ONE: Self = Self::whole(UBig::ONE);

    pub const fn whole(numerator: UBig) -> Self {
        Self::Exact(Fraction { numerator, denominator: UBig::ONE, reduced_words: 1 })
    }

    pub fn ratio(numerator: UBig, denominator: UBig) -> Self {
        let reduced_words = words(&denominator) as u32;
        Self::Exact(Fraction { numerator, denominator, reduced_words })
    }

    pub fn new(mass: &Mass, arithmetic: Arithmetic) -> Self {
        match arithmetic {
            Arithmetic::Exact => mass.into(),
            Arithmetic::Float => Self::Float(Self::from(mass).to_float()),
        }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Self::Exact(fraction) => fraction.numerator.is_zero(),
            Self::Float(float) => float.is_zero(),
        }
    }

    pub fn as_fraction(&self) -> Option<&Fraction> {
        if let Self::Exact(fraction) = self { Some(fraction) } else { None }
    }

    pub fn to_float(&self) -> Float {
        match self {
            Self::Exact(fraction) => Float::ratio(&fraction.numerator, &fraction.denominator),
            Self::Float(float) => *float,
        }
    }

    /// An estimate of the bytes that the weight's digits take.
    pub fn bytes(&self) -> u64 {
        self.as_fraction().map_or(0, |own| 8 * (words(&own.numerator) + words(&own.denominator)))
    }

    /// Converts the weight to a fraction in lowest terms. Also pays for the few operations that a
    /// report does with the mass.
    pub fn to_mass(&self, budget: &mut Budget) -> Result<Mass, Stop> {
        budget.spend(self.steps_to_mass())?;
        match self {
            _ if self.is_zero() => Ok(Mass::ZERO),
            Self::Exact(Fraction { numerator, denominator, .. }) => {
                Ok(Mass::from_parts(numerator.clone().into(), denominator.clone()))
            }
            Self::Float(float) => {
                let (whole, exponent) = float.parts();
                budget.hold(64 * self.mass_words())?;
                let shift = |bits: i64| usize::try_from(bits.max(0)).or(Err(Stop::OutOfBudget));
                let numerator = UBig::from(whole) << shift(exponent)?;
                Ok(Mass::from_parts(numerator.into(), UBig::ONE << shift(-exponent)?))
            }
        }
    }

    /// What [`Weight::to_mass`] costs.
    pub fn steps_to_mass(&self) -> u64 {
        const USES: u64 = 4;
        if self.is_zero() { 0 } else { USES * gcd_steps(self.mass_words(), self.mass_words()) }
    }

    /// The length in words of the weight as a fraction.
    fn mass_words(&self) -> u64 {
        match self {
            Self::Exact(fraction) => words(&fraction.denominator),
            Self::Float(float) => (float.parts().1.unsigned_abs() / 64 + 1).min(1 << 24),
        }
    }

    pub fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, Stop> {
        let (Self::Exact(left), Self::Exact(right)) = (self, other) else {
            budget.spend(1)?;
            return Ok(Self::Float(self.to_float().times(other.to_float())));
        };
        let mut product = Fraction {
            numerator: multiply(&left.numerator, &right.numerator, budget)?,
            denominator: multiply(&left.denominator, &right.denominator, budget)?,
            reduced_words: left.reduced_words.max(right.reduced_words),
        };
        product.reduce_if_doubled(budget)?;
        Ok(Self::Exact(product))
    }

    pub fn add(&mut self, more: Self, budget: &mut Budget) -> Result<(), Stop> {
        match (&mut *self, more) {
            (total, more) if total.is_zero() => *total = more,
            (_, more) if more.is_zero() => {}
            (Self::Exact(total), Self::Exact(more)) => total.add(more, budget)?,
            (total, more) => *total = Self::Float(total.to_float().plus(more.to_float())),
        }
        budget.spend(1)
    }

    pub fn add_product(
        &mut self,
        left: &Self,
        right: &Self,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        self.add(left.times(right, budget)?, budget)
    }

    /// The reciprocal, or `None` for 0.
    pub fn inverse(&self) -> Option<Self> {
        (!self.is_zero()).then(|| match self {
            Self::Exact(own) => Self::ratio(own.denominator.clone(), own.numerator.clone()),
            Self::Float(float) => Self::Float(float.inverse()),
        })
    }

    pub fn reduce(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        if let Self::Exact(fraction) = self { fraction.reduce(budget) } else { Ok(()) }
    }
}

impl Fraction {
    fn add(&mut self, mut more: Self, budget: &mut Budget) -> Result<(), Stop> {
        if self.denominator != more.denominator {
            let shared = gcd(&self.denominator, &more.denominator, budget)?;
            let own_part = divide(&self.denominator, &shared, budget)?;
            let other_part = divide(&more.denominator, &shared, budget)?;
            more.numerator = multiply(&more.numerator, &own_part, budget)?;
            self.numerator = multiply(&self.numerator, &other_part, budget)?;
            self.denominator = multiply(&self.denominator, &other_part, budget)?;
        }
        budget.spend_on_digits(words(&more.numerator) / 4)?;
        self.numerator += more.numerator;
        self.reduced_words = self.reduced_words.max(more.reduced_words);
        self.reduce_if_doubled(budget)
    }

    fn reduce_if_doubled(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let most = 2 * self.reduced_words.max(SHORT_WORDS);
        if words(&self.denominator) > most.into() { self.reduce(budget) } else { Ok(()) }
    }

    fn reduce(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let shared = gcd(&self.numerator, &self.denominator, budget)?;
        if !shared.is_one() {
            self.numerator = divide(&self.numerator, &shared, budget)?;
            self.denominator = divide(&self.denominator, &shared, budget)?;
        }
        self.reduced_words = words(&self.denominator) as u32;
        Ok(())
    }
}

/// The length of a number in words, which are taken to be 64 bits on every platform.
pub fn words(number: &UBig) -> u64 {
    number.bit_len() as u64 / 64 + 1
}

pub fn multiply(left: &UBig, right: &UBig, budget: &mut Budget) -> Result<UBig, Stop> {
    match product_steps(words(left), words(right)) {
        1 => budget.spend(1)?,
        steps => budget.spend_on_digits(steps)?,
    }
    Ok(if right.is_one() { left.clone() } else { left * right })
}

/// Divides `left` by `right`, which must divide it exactly.
pub fn divide(left: &UBig, right: &UBig, budget: &mut Budget) -> Result<UBig, Stop> {
    let quotient_words = words(left).saturating_sub(words(right)) + 1;
    budget.spend_on_digits(2 * product_steps(quotient_words, words(right)))?;
    Ok(left / right)
}

/// The greatest common divisor. `right` must not be 0.
pub fn gcd(left: &UBig, right: &UBig, budget: &mut Budget) -> Result<UBig, Stop> {
    // Euclid's algorithm ends sooner the more the two share, so the cost is known only afterwards.
    let shared = left.gcd(right);
    let (short, long) = (words(left).min(words(right)), words(left).max(words(right)));
    budget.spend_on_digits(gcd_steps(short.saturating_sub(words(&shared)), long) + long)?;
    Ok(shared)
}

/// Replaces `multiple` with the least common multiple of itself and `more`. Neither may be 0.
pub fn widen(multiple: &mut UBig, more: &UBig, budget: &mut Budget) -> Result<(), Stop> {
    if !more.is_one() && multiple != more {
        let missing = divide(more, &gcd(multiple, more, budget)?, budget)?;
        *multiple = multiply(multiple, &missing, budget)?;
    }
    Ok(())
}

/// The integer `fraction` × `multiple`, where `multiple` is a multiple of the fraction's
/// denominator.
pub fn scaled(fraction: &Fraction, multiple: &UBig, budget: &mut Budget) -> Result<UBig, Stop> {
    multiply(&fraction.numerator, &divide(multiple, &fraction.denominator, budget)?, budget)
}

pub fn product_steps(left_words: u64, right_words: u64) -> u64 {
    // Up to two words lie inline, and longer numbers on the heap.
    if left_words + right_words <= 2 { 1 } else { 6 + left_words * right_words / 4 }
}

fn gcd_steps(removed_words: u64, long_words: u64) -> u64 {
    6 + removed_words * (24 + long_words / 2)
}
