//! A node's text, made printable and wrapped into lines.

use unicode_width::UnicodeWidthChar;

const MAX_COLUMNS: usize = 34;

/// Puts text on one line with single spaces. Characters that XML forbids, or that would reorder the
/// text around them, become U+FFFD.
pub(crate) fn printable(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    let unprintable = |c: char| {
        c.is_control()
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    words.join(" ").replace(unprintable, "\u{fffd}")
}

/// The width of `text` in monospace cells.
pub(crate) fn columns(text: &str) -> usize {
    text.chars().map(|c| c.width().unwrap_or(1)).sum()
}

pub(crate) struct Wrapped {
    /// The lines, of which there is at least one.
    pub lines: Vec<String>,
    /// Whether an ellipsis stands for the end of the text.
    pub is_cut: bool,
}

pub(crate) fn wrap(text: &str, max_lines: usize) -> Wrapped {
    let text = printable(text);
    let mut rest = text.as_str();
    let mut lines = Vec::new();
    loop {
        let fits = prefix(rest, MAX_COLUMNS);
        if fits.len() == rest.len() {
            lines.push(rest.to_owned());
            return Wrapped { lines, is_cut: false };
        }
        if lines.len() + 1 >= max_lines {
            lines.push(format!("{}…", prefix(rest, MAX_COLUMNS - 1).trim_end()));
            return Wrapped { lines, is_cut: true };
        }
        let end = if rest[fits.len()..].starts_with(' ') { fits.len() } else { break_in(fits) };
        lines.push(rest[..end].trim_end().to_owned());
        rest = rest[end..].trim_start();
    }
}

/// The longest start of `text` that fits in `limit` columns.
fn prefix(text: &str, limit: usize) -> &str {
    let mut used = 0;
    let overflow = text.char_indices().find(|(_, c)| {
        used += c.width().unwrap_or(1);
        used > limit
    });
    overflow.map_or(text, |(at, _)| &text[..at])
}

/// Where to end a full line: after a space or punctuation, unless that leaves it nearly empty.
fn break_in(line: &str) -> usize {
    let after =
        |marks: &[char]| line.rfind(marks).map(|at| at + 1).filter(|&at| at > line.len() / 3);
    after(&[' ']).or_else(|| after(&[',', '(', '[', '_'])).unwrap_or(line.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_between_words() {
        let wrapped = wrap("total = first_summand + second_summand + third", 3);
        assert_eq!(wrapped.lines, ["total = first_summand +", "second_summand + third"]);
        assert!(!wrapped.is_cut);
    }

    #[test]
    fn long_text_ends_in_an_ellipsis() {
        let wrapped = wrap(&"x".repeat(200), 3);
        assert_eq!(wrapped.lines, ["x".repeat(34), "x".repeat(34), "x".repeat(33) + "…"]);
        assert!(wrapped.is_cut);
    }

    #[test]
    fn wide_characters_take_two_columns() {
        assert_eq!(wrap(&"確".repeat(20), 3).lines, ["確".repeat(17), "確".repeat(3)]);
    }

    #[test]
    fn control_characters_do_not_survive() {
        assert_eq!(printable(" a\n\tb\0\u{1b}\u{202e} "), "a b\u{fffd}\u{fffd}\u{fffd}");
    }
}
