//! Parses numerals and strings.

use std::borrow::Cow;

use dashu_base::BitTest;
use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::ast::Number;
use crate::limits::{MAX_NUMBER_BITS, MAX_NUMERAL_BITS};
use crate::{Diagnostic, Result, Span, excerpt};

/// Reads the numerals of one file, within a limit on their size together.
#[derive(Default)]
pub struct Numerals {
    bits: usize,
}

impl Numerals {
    pub fn read(&mut self, numeral: &str, span: Span) -> Result<Number> {
        let number = parse_number(numeral, span)?;
        self.bits += number.value.numerator().bit_len() + number.value.denominator().bit_len();
        if self.bits <= MAX_NUMERAL_BITS {
            return Ok(number);
        }
        let message = format!("the numerals together pass the limit of {MAX_NUMERAL_BITS} bits");
        Err(Diagnostic::new(span, message).hint("write a huge number once, in a variable"))
    }
}

/// Reads an unsigned numeral such as `12`, `.5` or `1e-3`, exactly.
pub fn parse_number(numeral: &str, span: Span) -> Result<Number> {
    let too_large = || {
        let message = format!("this number passes the size limit of {MAX_NUMBER_BITS} bits");
        Diagnostic::new(span, message).hint("use a number with fewer digits")
    };
    let numeral =
        if numeral.is_ascii() { Cow::from(numeral) } else { numeral.replace('−', "-").into() };
    let (mantissa, exponent) = numeral.split_once(['e', 'E']).unwrap_or((&numeral, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = || whole.bytes().chain(fraction.bytes());
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    if digits().next().is_none()
        || !digits().all(|digit| digit.is_ascii_digit())
        || !is_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent))
    {
        return Err(Diagnostic::new(span, format!("`{}` is not a number", excerpt(&numeral))));
    }
    let shift =
        i64::from(exponent.parse::<i32>().map_err(|_| too_large())?) - fraction.len() as i64;
    // A digit is more than 3 bits, so this refuses before the work is done.
    if (mantissa.len() as u64).max(shift.unsigned_abs()) > MAX_NUMBER_BITS as u64 / 3 {
        return Err(too_large());
    }
    let digits: UBig = if mantissa.len() < 20 {
        digits().fold(0, |value: u64, digit| 10 * value + u64::from(digit - b'0')).into()
    } else {
        format!("{whole}{fraction}").parse().map_err(|_| too_large())?
    };
    let places = if digits.is_zero() { 0 } else { shift.unsigned_abs() as usize };
    let scale = UBig::from(10u8).pow(places);
    let value =
        if shift < 0 { RBig::from_parts(digits.into(), scale) } else { (digits * scale).into() };
    if value.numerator().bit_len().max(value.denominator().bit_len()) > MAX_NUMBER_BITS {
        return Err(too_large());
    }
    // Other formats write `.5` and `1.`.
    let spelling = match (whole, fraction) {
        ("", _) => format!("0{numeral}").into(),
        (_, "") => numeral.replace('.', "").into(),
        _ => numeral.as_ref().into(),
    };
    Ok(Number { value, spelling })
}

/// Reads a string literal: removes its quotes and resolves its escapes.
pub fn parse_text(quoted: &str, span: Span) -> Result<Box<str>> {
    let mut chars = quoted.chars();
    chars.next();
    chars.next_back();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        text.push(match (c, (c == '\\').then(|| chars.next()).flatten()) {
            (_, None) => c,
            (_, Some('n')) => '\n',
            (_, Some('r')) => '\r',
            (_, Some('t')) => '\t',
            (_, Some(literal @ ('\\' | '"' | '\''))) => literal,
            (_, Some(other)) => {
                return Err(Diagnostic::new(
                    span,
                    format!("`\\{other}` means nothing in a string"),
                )
                .hint("for a backslash, write `\\\\`"));
            }
        });
    }
    Ok(text.into())
}
