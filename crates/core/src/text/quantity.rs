//! Exact masses, probabilities and moments in reports.

use std::fmt;

use pslice_eval::Mass;
use serde::{Deserialize, Serialize};

/// A fraction, as `n` or `n/d`. It is read by its digits, so the page needs no
/// big numbers, and a mass far below the least `f64` still shows as a decimal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Quantity(String);

/// The longest fraction that is easier to read than its decimal.
const LONGEST_FRACTION: usize = 11;

impl From<&Mass> for Quantity {
    fn from(mass: &Mass) -> Self {
        Self(mass.to_string())
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.0)
    }
}

impl Quantity {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0 == "0"
    }

    pub fn is_long(&self) -> bool {
        self.0.len() > LONGEST_FRACTION
    }

    pub fn to_f64(&self) -> f64 {
        self.share_of(&Self("1".into()))
    }

    /// `self / whole`, or 0 if the whole is 0.
    pub fn share_of(&self, whole: &Quantity) -> f64 {
        let ((part, shift), (whole, whole_shift)) = (self.scientific(), whole.scientific());
        if part == 0.0 || whole == 0.0 {
            0.0
        } else {
            part / whole * 10f64.powi(shift - whole_shift)
        }
    }

    /// The fraction if it is short, and otherwise a decimal marked as rounded.
    pub fn short(&self) -> String {
        if self.is_long() { format!("≈{}", self.decimal(4)) } else { self.0.clone() }
    }

    /// The amount as a decimal with `digits` significant digits, without trailing zeros.
    pub fn decimal(&self, digits: usize) -> String {
        let (mantissa, shift) = self.scientific();
        let sign = if mantissa < 0.0 { "-" } else { "" };
        let rounded = format!("{:.*e}", digits - 1, mantissa.abs());
        let (mantissa, exponent) = rounded.split_once('e').unwrap_or((&rounded, "0"));
        let exponent = exponent.parse::<i32>().unwrap_or(0) + shift;
        let mantissa = if mantissa.contains('.') {
            mantissa.trim_end_matches('0').trim_end_matches('.')
        } else {
            mantissa
        };
        let size = match exponent {
            _ if mantissa == "0" => "0".into(),
            0 => mantissa.into(),
            -5..0 => {
                format!("0.{}{}", "0".repeat((-exponent - 1) as usize), mantissa.replace('.', ""))
            }
            1.. if (exponent as usize) < digits => {
                let places = exponent as usize + 1;
                let all = format!("{:0<places$}", mantissa.replace('.', ""));
                format!("{}.{}", &all[..places], &all[places..]).trim_end_matches('.').into()
            }
            _ => format!("{mantissa}e{exponent}"),
        };
        format!("{sign}{size}")
    }

    /// The same amount as a decimal, with the digits that survive a long computation in floats.
    pub(crate) fn as_decimal(&self) -> Self {
        Self(self.decimal(12))
    }

    /// The amount in scientific notation: `(m, e)` such that it is about m × 10^e.
    fn scientific(&self) -> (f64, i32) {
        const DIGITS_READ: usize = 20;
        let leading = |numeral: &str| {
            let (digits, exponent) = numeral.split_once('e').unwrap_or((numeral, "0"));
            let read =
                if digits.contains('.') { digits.len() } else { digits.len().min(DIGITS_READ) };
            let value = digits.get(..read).and_then(|read| read.parse::<f64>().ok()).unwrap_or(0.0);
            (value, (digits.len() - read) as i32 + exponent.parse::<i32>().unwrap_or(0))
        };
        let (numerator, denominator) = self.0.split_once('/').unwrap_or((&self.0, "1"));
        let ((numerator, up), (denominator, down)) = (leading(numerator), leading(denominator));
        (numerator / denominator, up - down)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn quantity(text: &str) -> Quantity {
        Quantity(text.into())
    }

    #[test]
    fn decimals_are_rounded_and_do_not_underflow() {
        let tiny = format!("3/8{}", "0".repeat(400));
        let cases = [
            ("0", "0"),
            ("1", "1"),
            ("2/3", "0.6667"),
            ("1/160", "0.00625"),
            ("99999/100000", "1"),
            ("-1/160", "-0.00625"),
            ("7381/252", "29.29"),
            ("-2400", "-2400"),
            ("123456", "1.235e5"),
            (&tiny, "3.75e-401"),
        ];
        for (exact, decimal) in cases {
            assert_eq!(quantity(exact).decimal(4), decimal);
            assert_eq!(quantity(decimal).decimal(4), decimal);
        }
    }

    #[test]
    fn shares_of_tiny_masses_keep_their_proportion() {
        let zeros = "0".repeat(400);
        let share = quantity(&format!("1/4{zeros}")).share_of(&quantity(&format!("1/1{zeros}")));
        assert!((share - 0.25).abs() < 1e-12);
    }
}
