//! Says in plain words why the grammar did not match.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::foreign_names::method_hint;
use super::tokens::{Kind, Token, is_line_break, tokens};
use super::{Rule, excerpt, is_keyword};
use crate::{Diagnostic, Span};

const TABLE_HINT: &str = "a table gives each value its probability: `{1: 1/2, 2: 1/2}`";

/// Turns the grammar's `error` into a diagnostic. The error comes from reading the piece that
/// starts at the offset `origin`.
pub fn explain(text: &str, origin: usize, error: &Error<Rule>) -> Diagnostic {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => &positives[..],
        // pest's own guard, on a thread with an unusually small stack.
        ErrorVariant::CustomError { .. } => {
            return Diagnostic::new(
                Span::new(origin, origin),
                "this is nested too deeply for the stack",
            )
            .hint("move the inner part to a statement of its own");
        }
    };
    let at = origin + offset;
    let code = |from| tokens(text, from).filter(|token| token.kind != Kind::Comment);
    let mut opening = code(origin);
    let failure = Failure {
        text,
        expected,
        first: opening.next(),
        second: opening.next(),
        previous: code(origin).take_while(|token| token.span.end as usize <= at).last(),
        found: code(at).next(),
        at,
    };
    failure
        .foreign_statement()
        .or_else(|| failure.foreign_operator())
        .or_else(|| failure.misspelt_keyword())
        .unwrap_or_else(|| failure.unexpected())
}

/// A syntax error: what the grammar expected, and the tokens around the point where it stopped.
pub struct Failure<'a> {
    pub text: &'a str,
    pub expected: &'a [Rule],
    /// The first two tokens of the statement.
    pub first: Option<Token<'a>>,
    pub second: Option<Token<'a>>,
    /// The tokens on both sides of the offset `at`, where the grammar stopped.
    pub previous: Option<Token<'a>>,
    pub found: Option<Token<'a>>,
    pub at: usize,
}

impl Failure<'_> {
    fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    fn is_in_table(&self) -> bool {
        let from = self.first.map_or(self.at, |first| first.span.start as usize);
        self.text[from.min(self.at)..self.at].contains('{')
    }

    fn unexpected(&self) -> Diagnostic {
        let Some(previous) = self.previous else { return self.starts_no_statement() };
        let on_same_line = |found: &Token| {
            let between = previous.span.end as usize..found.span.start as usize;
            !self.text[between].contains(is_line_break)
        };
        let found = self.found.filter(on_same_line);
        let span = found.unwrap_or(previous).span;
        let after = excerpt(previous.text);
        let is_comma = found.is_some_and(|found| found.is(","));
        let wanted =
            if is_comma && self.expects(Rule::close_square) { "`]`" } else { self.wanted() };
        let fault = Diagnostic::new(
            span,
            match found {
                Some(found) => {
                    format!("expected {wanted} after `{after}`, but found {}", describe(found))
                }
                None => format!("expected {wanted} after `{after}`"),
            },
        );
        match self.fix(previous, found) {
            Some(hint) => fault.hint(hint),
            None => fault,
        }
    }

    fn starts_no_statement(&self) -> Diagnostic {
        let Some(found) = self.found else {
            return Diagnostic::new(Span::new(self.at, self.at), "a value is missing");
        };
        let fault = Diagnostic::new(
            found.span,
            format!("a statement cannot start with {}", describe(found)),
        );
        match found.kind {
            Kind::Number => {
                fault.hint("a line number is written `1: x = 0`, and a name starts with a letter")
            }
            _ if found.is("%") => fault.hint("a comment starts with `//` or `#`"),
            _ => fault,
        }
    }

    fn wanted(&self) -> &'static str {
        const WANTS: &[(Rule, &str)] = &[
            (Rule::expression, "a value"),
            (Rule::number, "a value"),
            (Rule::then_word, "`then`"),
            (Rule::else_word, "`else`"),
            (Rule::close_paren, "`,` or `)`"),
            (Rule::close_square, "`,` or `]`"),
            (Rule::close_brace, "`,` or `}`"),
            (Rule::semicolon, "`;` or a new line"),
            (Rule::becomes, "`=` or `~`"),
            (Rule::colon, "`:`"),
            (Rule::name, "a name"),
            (Rule::declared, "a name"),
        ];
        WANTS
            .iter()
            .find(|(rule, _)| self.expects(*rule))
            .map_or("nothing more", |(_, words)| words)
    }

    fn comma_fix(&self, previous: Token, comma: Token) -> Option<String> {
        let follows_digit = previous.kind == Kind::Number && previous.span.end == comma.span.start;
        let fraction = tokens(self.text, comma.span.end as usize)
            .next()
            .filter(|next| next.kind == Kind::Number && next.span.start == comma.span.end);
        let follows_comma = self.text[..previous.span.start as usize].ends_with(',');
        Some(match fraction {
            _ if self.expects(Rule::close_square) => {
                "parameters go in round brackets, and an index is one value".into()
            }
            _ if follows_digit && follows_comma => "decimals take a point, as in `0.5`".into(),
            _ if self.expects(Rule::colon) && self.is_in_table() => TABLE_HINT.into(),
            Some(fraction) if follows_digit => {
                let decimal = excerpt(&format!("{}.{}", previous.text, fraction.text));
                format!("decimals take a point: write `{decimal}`")
            }
            _ if self.expects(Rule::close_paren) => return None,
            _ => "several values go in round brackets: `(a, b)`".into(),
        })
    }

    fn fix(&self, previous: Token, found: Option<Token>) -> Option<String> {
        let touches = |found: Token| previous.span.end == found.span.start;
        Some(match found? {
            comma if comma.is(",") => return self.comma_fix(previous, comma),
            word if ["end", "fi", "od", "endif"].iter().any(|closer| word.is(closer)) => {
                "blocks are marked by braces or by indentation".into()
            }
            sign if sign.is("=") && self.expects(Rule::becomes) => {
                "to set a variable, write one `=`".into()
            }
            mark if self.text[mark.span.start as usize..].starts_with("..")
                || mark.is(":") && self.expects(Rule::close_square) =>
            {
                match self.expects(Rule::close_square) {
                    true => "for part of a list, write `[xs[i] for i in 1..3]`",
                    false => "`a..b` stands only in a `for`; for a list, write `range(a, b)`",
                }
                .into()
            }
            point if point.is(".") && previous.kind == Kind::Number => {
                "a number has one decimal point".into()
            }
            open if open.is("(") && self.text[..previous.span.start as usize].ends_with('.') => {
                method_hint(previous.text)
            }
            class if class.kind == Kind::Word && previous.is("new") => {
                "write `new Node()`, or `new Node(next = null)`".into()
            }
            word if word.is("if")
                && self.expects(Rule::comma)
                && !self.expects(Rule::semicolon) =>
            {
                "for a choice of values, write `c ? a : b`".into()
            }
            word if word.is("if") && self.expects(Rule::semicolon) => {
                "for a choice of values, write `c ? a : b`; between statements, write `;`".into()
            }
            mark if mark.is("\\") || mark.is("$") => "write it without LaTeX: `ψ4`, `>=`".into(),
            _ if self.expects(Rule::colon) && self.is_in_table() => TABLE_HINT.into(),
            point if point.is(".") => "a field is written `x.next`, with no space".into(),
            next if previous.kind == Kind::Number
                && touches(next)
                && (next.kind == Kind::Word || next.is("(")) =>
            {
                "to multiply, write `*`".into()
            }
            _ if previous.is("%") => "`%` is the remainder; write 30% as `0.3`".into(),
            word if is_keyword(word.text) && !self.expects(Rule::semicolon) => {
                format!("`{}` is a keyword, so it cannot name a variable", word.text)
            }
            word if word.kind == Kind::Word && self.expects(Rule::semicolon) => {
                "statements on one line need `;` between them".into()
            }
            _ => return None,
        })
    }
}

fn describe(token: Token) -> String {
    match token.text.chars().next() {
        Some(c) if token.kind == Kind::Mark && !c.is_ascii_graphic() => {
            let code = format!("U+{:04X}", c as u32);
            if c.is_control() || c.is_whitespace() {
                format!("the character {code}")
            } else {
                format!("`{c}` ({code})")
            }
        }
        _ => format!("`{}`", excerpt(token.text)),
    }
}
