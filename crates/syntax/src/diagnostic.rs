//! What is wrong with a program, and where.

use crate::Span;

pub type Result<T> = std::result::Result<T, Diagnostic>;

/// An error at a span of the source, in plain words, with the fix if one is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Span,
    pub message: Box<str>,
    pub hint: Option<Box<str>>,
    /// Whether the program is valid and only lacks an exact result, so that it must be sampled.
    pub needs_sampling: bool,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<Box<str>>) -> Self {
        Self { span, message: message.into(), hint: None, needs_sampling: false }
    }

    pub fn hint(mut self, hint: impl Into<Box<str>>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Suggests `near`, if there is such a name.
    pub fn did_you_mean(self, near: Option<&str>) -> Self {
        match near {
            Some(name) => self.hint(format!("did you mean `{name}`?")),
            None => self,
        }
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest_name<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // Edit distance is quadratic, and nobody mistypes a name this long.
    const LONGEST: usize = 64;
    let lower = name.to_lowercase();
    let allowed = name.chars().count() / 3;
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().max(name.len()) <= LONGEST)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Cuts `text` to at most `most` characters, and adds `…` if it had more.
pub fn shortened(text: &str, most: usize) -> String {
    text.char_indices()
        .nth(most)
        .map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// The start of `text`, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let line = text.lines().next().unwrap_or_default();
    let shown: String = line.chars().take(LONGEST).collect();
    if shown.len() < text.len() { shown + "…" } else { shown }
}
