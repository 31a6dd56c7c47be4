//! Says in plain words why the grammar did not match.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::tokens::{Kind, Token, is_line_break, tokens};
use super::{KEYWORDS, Rule, excerpt, is_keyword};
use crate::builtins::{Family, Function};
use crate::{Diagnostic, Span, nearest_name};

/// `error` comes from reading the piece that starts at `origin`.
pub fn explain(text: &str, origin: usize, error: &Error<Rule>) -> Diagnostic {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => &positives[..],
        ErrorVariant::CustomError { .. } => &[],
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

/// For a call that stands where a statement should.
pub fn not_a_statement(name: &str, span: Span) -> Diagnostic {
    let fault = Diagnostic::new(span, format!("`{}(…)` is not a statement", excerpt(name)));
    if Family::named(name).is_some() {
        return fault.hint(format!("draw into a variable: `x ~ {name}(…)`"));
    }
    if Function::named(name).is_some() {
        return fault.hint(format!("values never change, so keep the result: `x = {name}(…)`"));
    }
    fault.did_you_mean(match name.to_ascii_lowercase().as_str() {
        "assume" | "assert" | "condition" | "require" | "given" | "obs" => Some("observe"),
        "print" | "output" | "display" => Some("return"),
        _ => near_keyword(name),
    })
}

fn near_keyword(word: &str) -> Option<&'static str> {
    match word.to_ascii_lowercase().as_str() {
        "elsif" | "elseif" => Some("else if"),
        "pass" => Some("skip"),
        "fi" => None,
        _ => nearest_name(word, KEYWORDS.iter().copied().chain(["input", "bool"])),
    }
}

struct Failure<'a> {
    text: &'a str,
    expected: &'a [Rule],
    /// The first two tokens of the statement.
    first: Option<Token<'a>>,
    second: Option<Token<'a>>,
    /// The tokens on both sides of the offset `at`, where the grammar stopped.
    previous: Option<Token<'a>>,
    found: Option<Token<'a>>,
    at: usize,
}

impl Failure<'_> {
    fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    fn is_assignment(&self) -> bool {
        self.second.is_some_and(|sign| ["=", ":", "~", "<"].contains(&sign.text))
    }

    /// Statements of other languages.
    fn foreign_statement(&self) -> Option<Diagnostic> {
        let first = self.first?;
        let word = first.text.to_ascii_lowercase();
        let (message, hint) = match word.as_str() {
            _ if is_keyword(&word) && self.second.is_some_and(|sign| "=~".contains(sign.text)) => {
                let message =
                    format!("`{}` is a keyword, so it cannot name a variable", first.text);
                return Some(Diagnostic::new(first.span, message).hint("choose another name"));
            }
            "for" => ("this `for` cannot be read", "write `for (i in 0..n) { … }`, for 0 ≤ i < n"),
            _ if self.is_assignment() => return None,
            "proc" | "def" | "function" | "fun" | "fn" | "func" | "void" => {
                ("pslice has no procedures", "write the body where it is called")
            }
            "var" | "let" | "const" | "val" => {
                ("a variable needs no introduction", "leave this word out: `x = 1;`")
            }
            "do" | "repeat" | "until" | "loop" => {
                ("loops start with `while` or `for`", "write `while (true) { …; if (c) break; }`")
            }
            "end" | "endif" | "fi" | "od" | "done" | "begin" => {
                ("blocks are marked by braces or by indentation", "write `if (c) { … }`")
            }
            "switch" | "match" | "case" => {
                ("cases are written with `if`", "write `if (x == 0) { … } else if (x == 1) { … }`")
            }
            _ if self.second.is_some_and(|second| second.is("[")) && first.kind == Kind::Word => (
                "a list cannot be changed in place",
                "build a new one, as in `xs = append(xs, 1);`",
            ),
            _ => return None,
        };
        Some(Diagnostic::new(first.span, message).hint(hint))
    }

    /// Operators of other languages, at the failure or reaching over it.
    fn foreign_operator(&self) -> Option<Diagnostic> {
        const OPERATORS: &[(&str, &str)] = &[
            ("===", "compare with `==`"),
            ("!==", "compare with `!=`"),
            ("**", "for a power, write `^`"),
            ("=>", "for at least, write `>=`"),
            ("=<", "for at most, write `<=`"),
            ("<>", "for not equal, write `!=`"),
            ("~=", "for not equal, write `!=`"),
            ("++", "write `x = x + 1`"),
            ("--", "write `x = x - 1`; a comment starts with `//`"),
            ("+=", "write `x = x + …`"),
            ("-=", "write `x = x - …`"),
            ("*=", "write `x = x * …`"),
            ("/=", "write `x = x / …`"),
            ("<<", "write `x * 2 ^ n`"),
            (">>", "write `floor(x / 2 ^ n)`"),
            ("->", "a table is written `{0: 1/4, 1: 3/4}`"),
            ("&&", ""),
            ("||", ""),
            ("&", "for and, write `&&`"),
            ("|", "for or, write `||`"),
            ("÷", "divide with `/`"),
            ("mod ", "for a remainder, write `%`"),
            ("div ", "to divide and round down, write `floor(a / b)`"),
            ("xor ", "for exclusive or, write `!=`"),
        ];
        let at = self.found.map_or(self.at, |found| found.span.start as usize);
        let (start, operator, hint) = OPERATORS.iter().find_map(|&(operator, hint)| {
            let holds =
                |start: &usize| self.text.get(*start..).is_some_and(|t| t.starts_with(operator));
            let start = (at.saturating_sub(operator.len() - 1)..=at).find(holds)?;
            Some((start, operator.trim_end(), hint))
        })?;
        let message = format!("`{operator}` is not an operator in pslice");
        let fault = Diagnostic::new(Span::new(start, start + operator.len()), message);
        (!hint.is_empty()).then(|| fault.hint(hint))
    }

    fn misspelt_keyword(&self) -> Option<Diagnostic> {
        let first =
            self.first.filter(|first| first.kind == Kind::Word && !is_keyword(first.text))?;
        let keyword =
            near_keyword(first.text).filter(|_| !self.is_assignment() && !first.is("int"))?;
        let message = format!("no statement starts with `{}`", first.text);
        (!first.is(keyword))
            .then(|| Diagnostic::new(first.span, message).did_you_mean(Some(keyword)))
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
        let wanted = self.wanted();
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
            Kind::Number => fault.hint("a line number needs its colon, as in `1: x = 0`"),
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

    fn fix(&self, previous: Token, found: Option<Token>) -> Option<String> {
        let touches = |found: Token| previous.span.end == found.span.start;
        let after_found = |found: Token| tokens(self.text, found.span.end as usize).next();
        let before_previous = &self.text[..previous.span.start as usize];
        Some(match found? {
            comma if comma.is(",") && previous.kind == Kind::Number && touches(comma) => {
                match after_found(comma).filter(|next| next.kind == Kind::Number) {
                    Some(next) if next.span.start == comma.span.end => {
                        let decimal = excerpt(&format!("{}.{}", previous.text, next.text));
                        format!("decimals take a point: write `{decimal}`")
                    }
                    _ if before_previous.ends_with(',') => {
                        "decimals take a point, as in `0.5`".into()
                    }
                    _ => return None,
                }
            }
            comma if comma.is(",") && self.expects(Rule::close_paren) => return None,
            comma if comma.is(",") => "several values go in round brackets: `(a, b)`".into(),
            sign if sign.is("=") && self.expects(Rule::becomes) => {
                "to set a variable, write one `=`".into()
            }
            point if point.is(".") && previous.kind == Kind::Number => {
                "a decimal point needs a digit after it".into()
            }
            point if point.is(".") => "values have no fields or methods: write `len(xs)`".into(),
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
