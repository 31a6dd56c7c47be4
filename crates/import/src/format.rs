//! Tells a file's format from its content, without parsing it.

use crate::scanner::Scanner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Bif,
}

impl Format {
    /// A name for people.
    pub fn name(self) -> &'static str {
        match self {
            Format::Bif => "BIF",
        }
    }

    /// The format whose marks the text bears.
    pub fn suggested_by(text: &str) -> Option<Format> {
        opens_like_a_network(text).then_some(Format::Bif)
    }
}

/// No program of ours opens with `variable x`, `network {` or `probability (`.
fn opens_like_a_network(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    let word = scanner.take_while(char::is_alphanumeric).text.to_ascii_lowercase();
    let is_attached = scanner.rest().starts_with('_');
    match (word.as_str(), scanner.peek()) {
        ("network" | "variable", Some(next)) => !is_attached && !"=:~<←≔∼".contains(next),
        ("probability", next) => next == Some('('),
        _ => false,
    }
}
