//! A cursor over a text, which skips space and comments.

use pslice_syntax::{Diagnostic, Result, Span, excerpt, is_line_break, is_space};

/// A slice of the text, with its span.
#[derive(Clone, Copy, Debug)]
pub struct Word<'text> {
    pub text: &'text str,
    pub span: Span,
}

pub struct Scanner<'text> {
    text: &'text str,
    at: usize,
    /// Where the last thing taken ends.
    taken: usize,
    /// Whether `#` starts a comment. In a network's list of states it may start a name.
    pub has_hash_comments: bool,
    /// The spans of the comments passed so far.
    pub comments: Vec<Span>,
}

impl<'text> Scanner<'text> {
    pub fn new(text: &'text str) -> Self {
        Self { text, at: 0, taken: 0, has_hash_comments: true, comments: Vec::new() }
    }

    pub fn rest(&self) -> &'text str {
        &self.text[self.at..]
    }

    /// Moves over space, comments and Markdown fences, and gives the text from there on.
    pub fn ahead(&mut self) -> &'text str {
        loop {
            let rest = self.rest().trim_start_matches(|c| is_space(c) || is_line_break(c));
            self.at = self.text.len() - rest.len();
            let length = match rest.as_bytes() {
                [b'#', ..] if !self.has_hash_comments => return rest,
                [b'/', b'/', ..] | [b'#', ..] | [b'`', b'`', b'`', ..] | [b'~', b'~', b'~', ..] => {
                    rest.find(is_line_break).unwrap_or(rest.len())
                }
                [b'/', b'*', ..] => match rest[2..].find("*/") {
                    Some(inner) => inner + 4,
                    None => return rest,
                },
                _ => return rest,
            };
            if rest.starts_with(['/', '#']) {
                self.comments.push(Span::new(self.at, self.at + length));
            }
            self.at += length;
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

    pub fn name(&mut self) -> Option<Word<'text>> {
        self.peek().filter(|&c| is_name_start(c)).map(|_| self.take_while(is_name_part))
    }

    /// Takes a numeral, such as `12`, `0.5`, `.5`, `1.` or `1e-3`, if one comes next.
    pub fn numeral(&mut self) -> Option<Word<'text>> {
        let rest = self.ahead();
        let digits = |from: usize| rest[from..].bytes().take_while(u8::is_ascii_digit).count();
        let mut length = digits(0);
        if rest[length..].starts_with('.') {
            length += 1 + digits(length + 1);
        }
        if matches!(&rest[..length], "" | ".") {
            return None;
        }
        let exponent = ["e", "E", "e-", "E-", "e+", "E+"].into_iter().find_map(|joint| {
            let count = rest[length..].starts_with(joint).then(|| digits(length + joint.len()))?;
            (count > 0).then_some(joint.len() + count)
        });
        Some(self.take(length + exponent.unwrap_or(0)))
    }

    /// Takes the next token, in any of the languages: a word, a string, an assignment sign or one
    /// character.
    pub fn rough_token(&mut self) -> Option<&'text str> {
        let rest = self.ahead();
        let first = rest.chars().next()?;
        let length = match first {
            _ if is_name_part(first) => return Some(self.take_while(is_name_part).text),
            '"' | '\'' => rest[1..].find([first, '\n', '\r']).map_or(rest.len(), |inner| inner + 2),
            ':' if rest[1..].starts_with(['=', '~']) => 2,
            // The comment is never closed, and each `/*` in it would be searched from again.
            '/' if rest.starts_with("/*") => rest.len(),
            _ => first.len_utf8(),
        };
        Some(self.take(length).text)
    }

    /// Whether this whole word comes next.
    pub fn is_at(&mut self, word: &str) -> bool {
        self.ahead().strip_prefix(word).is_some_and(|after| !after.starts_with(is_name_part))
    }

    /// Takes this whole word if it comes next.
    pub fn keyword(&mut self, word: &str) -> bool {
        self.is_at(word) && self.eat(word)
    }

    pub fn expect_keyword(&mut self, word: &str) -> Result<()> {
        if self.keyword(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    pub fn expect_end(&mut self) -> Result<()> {
        if self.peek().is_none() { Ok(()) } else { Err(self.expected("the end of the file")) }
    }

    /// The last character that was taken.
    pub fn last_taken(&self) -> Span {
        let length = self.text[..self.taken].chars().next_back().map_or(0, char::len_utf8);
        Span::new(self.taken - length, self.taken)
    }

    /// The offset of what comes next.
    pub fn start(&mut self) -> usize {
        self.ahead();
        self.at
    }

    /// The span from `start` to the end of the last thing taken.
    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.taken.max(start))
    }

    /// The error that `wanted` was expected, but does not come next.
    pub fn expected(&mut self, wanted: &str) -> Diagnostic {
        let rest = self.ahead();
        let Some(first) = rest.chars().next() else {
            let span = self.last_taken();
            return Diagnostic::new(span, format!("the file ends where {wanted} is expected"));
        };
        if rest.starts_with("/*") {
            return Diagnostic::new(
                Span::new(self.at, self.at + 2),
                "this comment is never closed",
            )
            .hint("end it with `*/`");
        }
        let word = rest.find(|c| !is_name_part(c)).unwrap_or(rest.len());
        let found = &rest[..word.max(first.len_utf8())];
        let span = Span::new(self.at, self.at + found.len());
        Diagnostic::new(span, format!("{wanted} is expected here, not `{}`", excerpt(found)))
    }
}

pub fn is_name_start(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
