//! A place in a text, which moves over space and comments.

use pslice_syntax::{Diagnostic, Result, Span, excerpt, is_line_break, is_space};

/// A stretch of the text.
#[derive(Clone, Copy, Debug)]
pub struct Word<'text> {
    pub text: &'text str,
    pub span: Span,
}

#[derive(Clone)]
pub struct Scanner<'text> {
    text: &'text str,
    at: usize,
    /// Where the last thing taken ends.
    taken: usize,
}

impl<'text> Scanner<'text> {
    pub fn new(text: &'text str) -> Self {
        Self { text, at: 0, taken: 0 }
    }

    pub fn rest(&self) -> &'text str {
        &self.text[self.at..]
    }

    /// Moves over space, comments and Markdown fences, and gives the text from there on.
    pub fn ahead(&mut self) -> &'text str {
        loop {
            let rest = self.rest().trim_start_matches(|c| is_space(c) || is_line_break(c));
            self.at = self.text.len() - rest.len();
            self.at += match rest.as_bytes() {
                [b'/', b'/', ..] | [b'#', ..] | [b'`', b'`', b'`', ..] => {
                    rest.find(is_line_break).unwrap_or(rest.len())
                }
                [b'/', b'*', ..] => match rest[2..].find("*/") {
                    Some(inner) => inner + 4,
                    None => return rest,
                },
                _ => return rest,
            };
        }
    }

    pub fn peek(&mut self) -> Option<char> {
        self.ahead().chars().next()
    }

    /// Takes the next `length` bytes.
    pub fn take(&mut self, length: usize) -> Word<'text> {
        let start = self.at;
        self.at += length;
        self.taken = self.at;
        self.word(Span::new(start, self.at))
    }

    pub fn take_while(&mut self, mut belongs: impl FnMut(char) -> bool) -> Word<'text> {
        let rest = self.ahead();
        self.take(rest.find(|c| !belongs(c)).unwrap_or(rest.len()))
    }

    pub fn word(&self, span: Span) -> Word<'text> {
        Word { text: &self.text[span.range()], span }
    }

    /// Takes `mark` if it comes next.
    pub fn eat(&mut self, mark: &str) -> bool {
        let found = self.ahead().starts_with(mark);
        if found {
            self.take(mark.len());
        }
        found
    }

    pub fn expect(&mut self, mark: &str) -> Result<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    /// The offset of what comes next.
    pub fn start(&mut self) -> usize {
        self.ahead();
        self.at
    }

    /// From `start` to the end of the last thing taken.
    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.taken.max(start))
    }

    /// The fault that `wanted` does not come next.
    pub fn expected(&mut self, wanted: &str) -> Diagnostic {
        let rest = self.ahead();
        let Some(first) = rest.chars().next() else {
            let last = self.text[..self.taken].chars().next_back().map_or(0, char::len_utf8);
            let span = Span::new(self.taken - last, self.taken);
            return Diagnostic::new(span, format!("the file ends where {wanted} is expected"));
        };
        if rest.starts_with("/*") {
            return Diagnostic::new(
                Span::new(self.at, self.at + 2),
                "this comment is never closed",
            )
            .hint("end it with `*/`");
        }
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let found = &rest[..word.max(first.len_utf8())];
        let span = Span::new(self.at, self.at + found.len());
        Diagnostic::new(span, format!("{wanted} is expected here, not `{}`", excerpt(found)))
    }
}
