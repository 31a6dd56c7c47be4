//! Floating-point numbers that do not underflow.

use dashu_base::BitTest;
use dashu_int::UBig;

const FRACTION_BITS: i64 = 52;
const BIAS: i64 = 1023;

/// `mantissa` × 2^`exponent`, where the mantissa is 0 or lies from 1 to below 2. Only the four
/// operations that IEEE 754 fixes are used, so every platform gives the same bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Float {
    mantissa: f64,
    exponent: i64,
}

impl Float {
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: 0 };
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    fn new(number: f64, exponent: i64) -> Self {
        if number == 0.0 {
            return Self::ZERO;
        }
        let own = (number.to_bits() >> FRACTION_BITS) as i64 - BIAS;
        Self { mantissa: number * power_of_two(-own), exponent: exponent.saturating_add(own) }
    }

    pub fn ratio(numerator: &UBig, denominator: &UBig) -> Self {
        let leading = |number: &UBig| {
            let shift = number.bit_len().saturating_sub(64);
            (u64::try_from(number >> shift).unwrap_or(u64::MAX) as f64, shift as i64)
        };
        let ((numerator, up), (denominator, down)) = (leading(numerator), leading(denominator));
        Self::new(numerator / denominator, up - down)
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub fn times(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent.saturating_add(other.exponent))
    }

    pub fn plus(self, other: Self) -> Self {
        let is_larger = other.is_zero() || !self.is_zero() && self.exponent >= other.exponent;
        let (large, small) = if is_larger { (self, other) } else { (other, self) };
        let gap = small.exponent.saturating_sub(large.exponent).clamp(-2 * FRACTION_BITS, 0);
        Self::new(large.mantissa + small.mantissa * power_of_two(gap), large.exponent)
    }

    /// The reciprocal. The number must not be 0.
    pub fn inverse(self) -> Self {
        Self::new(1.0 / self.mantissa, self.exponent.saturating_neg())
    }

    /// Approximates log₂, in `units` to the bit, by linear interpolation between powers of two. The
    /// result is never too high, and is too low by under a tenth of a bit plus one unit.
    pub fn log2(self, units: i64) -> i64 {
        self.exponent.saturating_mul(units) + ((self.mantissa - 1.0) * units as f64) as i64
    }

    /// `(m, e)` such that the number is exactly m × 2^e.
    pub fn parts(self) -> (u64, i64) {
        let whole = (self.mantissa * power_of_two(FRACTION_BITS)) as u64;
        (whole, self.exponent.saturating_sub(FRACTION_BITS))
    }
}

fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + BIAS) as u64) << FRACTION_BITS)
}
