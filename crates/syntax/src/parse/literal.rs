//! Numerals and strings.

use dashu_base::BitTest;
use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::ast::Number;
use crate::limits::MAX_NUMBER_BITS;
use crate::{Diagnostic, Result, Span};

/// Reads an unsigned numeral such as `12`, `.5` or `1e-3`, exactly.
pub fn parse_number(numeral: &str, span: Span) -> Result<Number> {
    let too_large = || {
        let message = format!("this number passes the size limit of {MAX_NUMBER_BITS} bits");
        Diagnostic::new(span, message).hint("use a number with fewer digits")
    };
    let numeral = numeral.replace('−', "-");
    let (mantissa, exponent) = numeral.split_once(['e', 'E']).unwrap_or((&numeral, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let shift =
        i64::from(exponent.parse::<i32>().map_err(|_| too_large())?) - fraction.len() as i64;
    // A digit is more than 3 bits, so this refuses before the work is done.
    if mantissa.len().max(shift.unsigned_abs() as usize) > MAX_NUMBER_BITS / 3 {
        return Err(too_large());
    }
    let digits: UBig = format!("{whole}{fraction}")
        .parse()
        .map_err(|_| Diagnostic::new(span, "this is not a number"))?;
    let scale = UBig::from(10u8).pow(shift.unsigned_abs() as usize);
    let value =
        if shift < 0 { RBig::from_parts(digits.into(), scale) } else { (digits * scale).into() };
    if value.numerator().bit_len().max(value.denominator().bit_len()) > MAX_NUMBER_BITS {
        return Err(too_large());
    }
    let spelling = if whole.is_empty() { format!("0{numeral}") } else { numeral };
    Ok(Number { value, spelling: spelling.into() })
}

/// The contents of a string, which comes with its quotes.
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
