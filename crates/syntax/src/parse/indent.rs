//! How far a line is indented.

use super::tokens::{is_invisible, is_line_break, is_space};

/// A line's indentation under each tab width in common use, since the text does not say which.
#[derive(Clone, Copy, Debug, Default)]
pub struct Indent([usize; TAB_WIDTHS.len()]);

const TAB_WIDTHS: [usize; 2] = [4, 8];

impl Indent {
    /// Of the line that holds `offset`. A listing's line number (`12:`) takes no room.
    pub fn of_line_at(text: &str, offset: usize) -> Self {
        let start = text[..offset].rfind(is_line_break).map_or(0, |at| at + 1);
        let line = without_line_number(&text[start..]);
        Self(TAB_WIDTHS.map(|tab| {
            line.chars().take_while(|&c| is_space(c)).fold(0, |width, c| match c {
                '\t' => width + tab - width % tab,
                _ if is_invisible(c) => width,
                _ => width + 1,
            })
        }))
    }

    /// `None` where the answer depends on how wide a tab is.
    pub fn is_deeper_than(self, other: Indent) -> Option<bool> {
        let [narrow, wide] = [0, 1].map(|tab| self.0[tab] > other.0[tab]);
        (narrow == wide).then_some(narrow)
    }
}

fn without_line_number(line: &str) -> &str {
    let number = line.trim_start_matches(is_space);
    let rest = number.trim_start_matches(|c: char| c.is_ascii_digit());
    if rest.len() == number.len() {
        return line;
    }
    let rest = rest.strip_prefix(|c: char| c.is_ascii_lowercase()).unwrap_or(rest);
    rest.strip_prefix(':').unwrap_or(line)
}
