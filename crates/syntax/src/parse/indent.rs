//! How far a line is indented.

use super::tokens::{is_invisible, is_line_break, is_space};

/// A line's indentation under each tab width in common use, since the text does not say which.
#[derive(Clone, Copy, Debug, Default)]
pub struct Indent {
    from_margin: Widths,
    /// The indentation from the end of a listing's line number, if the line has one.
    from_number: Option<Widths>,
}

type Widths = [u32; 2];

const TAB_WIDTHS: Widths = [4, 8];

impl Indent {
    /// Measures the indentation of the line that holds `offset`.
    pub fn of_line_at(text: &str, offset: usize) -> Self {
        let start = text[..offset].rfind(is_line_break).map_or(0, |at| at + 1);
        let line = &text[start..];
        let numbered = after_line_number(line);
        let code = line.len() - numbered.unwrap_or(line).trim_start_matches(is_space).len();
        Self {
            from_margin: widths(&line[..code]),
            from_number: numbered.map(|rest| widths(&line[line.len() - rest.len()..code])),
        }
    }

    /// Whether this line is indented further than `other`, or `None` if that depends on how wide a
    /// tab is. Between two numbered lines the numbers take no room, since `10:` is wider than `9:`.
    pub fn is_deeper_than(self, other: Indent) -> Option<bool> {
        let numbered = self.from_number.zip(other.from_number);
        let (this, other) = numbered.unwrap_or((self.from_margin, other.from_margin));
        let [narrow, wide] = [0, 1].map(|tab| this[tab] > other[tab]);
        (narrow == wide).then_some(narrow)
    }
}

fn widths(opening: &str) -> Widths {
    TAB_WIDTHS.map(|tab| {
        opening.chars().fold(0, |width, c| match c {
            '\t' => width + tab - width % tab,
            _ if is_invisible(c) => width,
            _ => width + 1,
        })
    })
}

/// The rest of a line that opens with a line number, such as `12:`, `12a:` or `12`.
fn after_line_number(line: &str) -> Option<&str> {
    let number = line.trim_start_matches(is_space);
    let rest = number.strip_prefix(|c: char| c.is_ascii_digit())?;
    let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = rest.strip_prefix(|c: char| c.is_ascii_lowercase()).unwrap_or(rest);
    rest.strip_prefix(':').or(rest.starts_with(is_space).then_some(rest))
}
