//! A rough split of any text into tokens, for the checks and messages that cannot rely on the
//! grammar having matched. It must agree with the grammar on what is a comment or a string.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    Text,
    Comment,
    UnclosedText,
    UnclosedComment,
    /// One character of any other kind.
    Mark,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'text> {
    pub kind: Kind,
    pub text: &'text str,
    pub span: Span,
}

impl Token<'_> {
    pub fn is(&self, spelling: &str) -> bool {
        self.text.eq_ignore_ascii_case(spelling)
    }

    /// Whether an expression can end with this token.
    pub fn ends_operand(&self) -> bool {
        match self.kind {
            Kind::Number | Kind::Text => true,
            Kind::Word => {
                !super::is_keyword(self.text)
                    || ["true", "false", "null"].iter().any(|word| self.is(word))
            }
            _ => self.is(")") || self.is("]"),
        }
    }
}

/// The tokens of `text` from the offset `from` on.
pub fn tokens(text: &str, from: usize) -> impl Iterator<Item = Token<'_>> {
    let mut at = from;
    std::iter::from_fn(move || {
        let (rest, first) = loop {
            let rest = text[at..].trim_start_matches(|c| is_space(c) || is_line_break(c));
            at = text.len() - rest.len();
            if !is_fence(&text[..at], rest) {
                break (rest, rest.chars().next()?);
            }
            at += line_length(rest);
        };
        let (kind, length) = measure(rest, first);
        let token = Token { kind, text: &rest[..length], span: Span::new(at, at + length) };
        at += length;
        Some(token)
    })
}

fn is_fence(before: &str, rest: &str) -> bool {
    (rest.starts_with("```") || rest.starts_with("~~~"))
        && before.trim_end_matches(is_space).chars().next_back().is_none_or(is_line_break)
}

fn measure(rest: &str, first: char) -> (Kind, usize) {
    let run = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
    match first {
        '#' => (Kind::Comment, line_length(rest)),
        '/' if rest.starts_with("//") => (Kind::Comment, line_length(rest)),
        '/' if rest.starts_with("/*") => match rest[2..].find("*/") {
            Some(inner) => (Kind::Comment, inner + 4),
            None => (Kind::UnclosedComment, 2),
        },
        '"' => measure_text(rest, "\""),
        '\'' => measure_text(rest, "'"),
        '“' | '”' | '„' => measure_text(rest, "“”\""),
        '‘' | '’' => measure_text(rest, "’'"),
        '0'..='9' => (Kind::Number, measure_number(rest)),
        _ if is_word_part(first) => (Kind::Word, run(is_word_part)),
        _ => (Kind::Mark, first.len_utf8()),
    }
}

fn measure_number(rest: &str) -> usize {
    let digits = |from: usize| rest[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut length = digits(0);
    for joint in [".", "e", "E", "e-", "E-", "e+", "E+", "e−", "E−"] {
        if rest[length..].starts_with(joint) && digits(length + joint.len()) > 0 {
            length += joint.len() + digits(length + joint.len());
        }
    }
    length
}

fn measure_text(rest: &str, closers: &str) -> (Kind, usize) {
    let mut escaped = false;
    for (at, c) in rest.char_indices().skip(1).take_while(|&(_, c)| !is_line_break(c)) {
        if !escaped && closers.contains(c) {
            return (Kind::Text, at + c.len_utf8());
        }
        escaped = !escaped && c == '\\';
    }
    (Kind::UnclosedText, line_length(rest))
}

fn line_length(rest: &str) -> usize {
    rest.find(is_line_break).unwrap_or(rest.len())
}

pub fn is_word_part(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || c == '_'
        || !c.is_ascii()
            && c != '·'
            && !is_invisible(c)
            && (pest::unicode::XID_CONTINUE(c) || ('₀'..='₉').contains(&c))
}

pub fn is_line_break(c: char) -> bool {
    c == '\n' || c == '\r'
}

pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\u{c}')
        || !c.is_ascii() && (pest::unicode::SPACE_SEPARATOR(c) || is_invisible(c))
}

pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}')
}
