//! Formats numbers for people to read.

/// Formats a number to `digits` significant digits, without trailing zeros. Digits before the point
/// are never dropped, except in scientific notation.
pub fn significant(number: f64, digits: usize) -> String {
    let scientific = format!("{number:.*e}", digits.saturating_sub(1));
    let Some((mantissa, exponent)) = scientific.split_once('e') else { return scientific };
    match exponent.parse::<i32>().unwrap_or(0) {
        _ if number == 0.0 => "0".into(),
        exponent @ -4..15 => {
            let places = (digits as i32 - 1 - exponent).max(0) as usize;
            trimmed(&format!("{number:.places$}")).into()
        }
        exponent => format!("{}e{exponent}", trimmed(mantissa)),
    }
}

/// Formats a number with enough digits to show a difference of `step`.
fn resolved(number: f64, step: f64) -> String {
    let needed = (number.abs() / step).log10().ceil();
    significant(number, (needed as usize).clamp(1, 17))
}

/// Formats a number down to the decimal place of the first digit of `step`, keeping trailing zeros.
pub fn to_place(number: f64, step: f64) -> String {
    let scientific = format!("{step:.0e}");
    match scientific.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok()) {
        Some(exponent @ -9..=9) if number.abs() < 1e12 => {
            let text = format!("{number:.*}", (-exponent).max(0) as usize);
            let is_zero = text.bytes().all(|byte| !matches!(byte, b'1'..=b'9'));
            if is_zero { text.replace('-', "") } else { text }
        }
        _ => resolved(number, step / 10.0),
    }
}

/// Formats a probability to three decimal places, or to two significant digits if it is below 0.01.
pub fn chance(probability: f64) -> String {
    if probability < 0.01 { significant(probability, 2) } else { format!("{probability:.3}") }
}

/// Formats the number whose natural logarithm is `log`, even if it is too small or large for an
/// `f64`.
pub fn from_log(log: f64, digits: usize) -> String {
    const WITHIN_FLOATS: f64 = 700.0;
    const WITH_DIGITS: f64 = 1e9;
    let exponent = log / std::f64::consts::LN_10;
    if log.abs() < WITHIN_FLOATS || log == f64::NEG_INFINITY {
        significant(log.exp(), digits)
    } else if log.abs() < WITH_DIGITS {
        match significant(10f64.powf(exponent - exponent.floor()), digits).as_str() {
            "10" => format!("1e{}", exponent.floor() + 1.0),
            mantissa => format!("{mantissa}e{}", exponent.floor()),
        }
    } else {
        format!("exp({})", significant(log, digits))
    }
}

/// Formats a count with thousands separators, as in `100,000`.
pub fn grouped(count: u64) -> String {
    let mut digits = count.to_string();
    for place in (1..digits.len().div_ceil(3)).scan(digits.len(), |end, _| {
        *end -= 3;
        Some(*end)
    }) {
        digits.insert(place, ',');
    }
    digits
}

fn trimmed(numeral: &str) -> &str {
    if numeral.contains('.') {
        numeral.trim_end_matches('0').trim_end_matches('.')
    } else {
        numeral
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_the_digits_that_matter() {
        let cases =
            [(0.0, "0"), (0.99996, "1"), (-1.5, "-1.5"), (123456.7, "123457"), (2.5e-7, "2.5e-7")];
        for (number, text) in cases {
            assert_eq!(significant(number, 4), text);
        }
        let placed = [(1_000.010_3, 0.004), (-0.001, 0.6), (31.4, 20.0), (2.54e-20, 1e-21)];
        assert_eq!(
            placed.map(|(x, step)| to_place(x, step)),
            ["1000.010", "0.0", "31", "2.54e-20"]
        );
        assert_eq!(from_log(-1000.0, 4), "5.076e-435");
        assert_eq!(from_log(-434.000_001 * std::f64::consts::LN_10, 4), "1e-434");
        assert_eq!(from_log(f64::NEG_INFINITY, 4), "0");
        assert_eq!([7, 999, 1000, 12345678].map(grouped), ["7", "999", "1,000", "12,345,678"]);
    }
}
