//! Recognises the syntax of other languages, and says what to write in their place.

use super::explain::Failure;
use super::tokens::{Kind, tokens};
use super::{KEYWORDS, excerpt, is_keyword};
use crate::builtins::{Function, ListDraw, distributions};
use crate::{Diagnostic, Span, nearest_name};

const PROCEDURE_HINT: &str = "write `proc add(a, b) { return a + b; }`";

/// The error for a `name(…)` that is written as a statement but is not one.
pub fn not_a_statement(name: &str, span: Span) -> Diagnostic {
    let fault = Diagnostic::new(span, format!("`{}(…)` is not a statement", excerpt(name)));
    if ListDraw::named(name) == Some(ListDraw::Shuffle) {
        return fault.hint("it gives a new list, so keep that: `xs = shuffle(xs)`");
    }
    if distributions().any(|known| known.is_called(name)) {
        return fault.hint(format!("draw into a variable: `x ~ {name}(…)`"));
    }
    if Function::named(name).is_some() {
        return fault.hint(format!("values never change, so keep the result: `x = {name}(…)`"));
    }
    fault.did_you_mean(near_keyword(name)).or_counterpart(name)
}

fn near_keyword(word: &str) -> Option<&'static str> {
    match word.to_ascii_lowercase().as_str() {
        "elsif" | "elseif" => Some("else if"),
        "pass" => Some("skip"),
        "fi" => None,
        _ => nearest_name(word, KEYWORDS.iter().copied().chain(["input", "bool"])),
    }
}

impl Failure<'_> {
    fn is_assignment(&self) -> bool {
        self.second.is_some_and(|sign| ["=", ":", "~", "<"].contains(&sign.text))
    }

    /// Whether the statement has a type annotation, as in `x: int = 1`.
    fn is_annotated(&self) -> bool {
        self.second.is_some_and(|colon| {
            colon.is(":")
                && tokens(self.text, colon.span.end as usize)
                    .next()
                    .is_some_and(|next| next.kind == Kind::Word)
        })
    }

    /// Explains the failure if the statement looks like one of another language.
    pub fn foreign_statement(&self) -> Option<Diagnostic> {
        let first = self.first?;
        let word = first.text.to_ascii_lowercase();
        let (message, hint) = match word.as_str() {
            _ if is_keyword(&word) && self.is_assignment() && !self.is_annotated() => {
                let message =
                    format!("`{}` is a keyword, so it cannot name a variable", first.text);
                return Some(Diagnostic::new(first.span, message).hint("choose another name"));
            }
            "for" => (
                "this `for` cannot be read",
                "write `for (i in 0..n)`, `for (x in xs)` or `for (i = 0; i < n; i++)`",
            ),
            _ if self.is_annotated() => ("a variable needs no type", "write `x = 1;`"),
            _ if self.is_assignment() => return None,
            "import" | "from" | "using" | "include" => {
                ("there is nothing to import", "remove this line: every distribution is built in")
            }
            "proc" | "def" | "function" => ("this procedure's head cannot be read", PROCEDURE_HINT),
            "fun" | "fn" | "func" | "void" | "procedure" => {
                ("a procedure starts with `proc`", PROCEDURE_HINT)
            }
            "class" | "struct" => ("a class needs no declaration", "write `new Node(next = null)`"),
            "var" | "let" | "const" | "val" => {
                ("a variable needs no introduction", "leave this word out: `x = 1;`")
            }
            "repeat" | "until" | "loop" => {
                ("loops start with `while`, `for` or `do`", "write `do { … } while (c);`")
            }
            "end" | "endif" | "fi" | "od" | "done" | "begin" => {
                ("blocks are marked by braces or by indentation", "write `if (c) { … }`")
            }
            "switch" | "match" | "case" => {
                ("cases are written with `if`", "write `if (x == 0) { … } else if (x == 1) { … }`")
            }
            _ => return None,
        };
        Some(Diagnostic::new(first.span, message).hint(hint))
    }

    /// Explains the failure if another language's operator starts at it or spans it.
    pub fn foreign_operator(&self) -> Option<Diagnostic> {
        const OPERATORS: &[(&str, &str)] = &[
            ("===", "compare with `==`"),
            ("!==", "compare with `!=`"),
            ("=>", "for at least, write `>=`"),
            ("=<", "for at most, write `<=`"),
            ("<>", "for not equal, write `!=`"),
            ("~=", "for not equal, write `!=`"),
            ("++", "write `x++;` on its own"),
            ("--", "write `x--;` on its own; a comment starts with `//`"),
            ("+=", "write `x += …;` on its own"),
            ("-=", "write `x -= …;` on its own"),
            ("*=", "write `x *= …;` on its own"),
            ("/=", "write `x /= …;` on its own"),
            ("<<", "write `x * 2 ^ n`"),
            (">>", "write `floor(x / 2 ^ n)`"),
            ("->", "a table is written `{0: 1/4, 1: 3/4}`"),
            ("&&", ""),
            ("||", ""),
            ("&", "for and, write `&&`"),
            ("|", "for or, write `||`"),
            ("²", "for a power, write `^ 2`"),
            ("³", "for a power, write `^ 3`"),
            ("÷", "divide with `/`"),
            ("⊕", "for exclusive or, write `!=`"),
            ("is ", "compare with `==` or `!=`"),
            ("mod ", "for a remainder, write `%`"),
            ("div ", "to divide and round down, write `floor(a / b)`"),
            ("xor ", "for exclusive or, write `!=`"),
        ];
        let at = self.found.map_or(self.at, |found| found.span.start as usize);
        let (start, operator, hint) = OPERATORS.iter().find_map(|&(operator, hint)| {
            let holds =
                |start: &usize| self.text.get(*start..).is_some_and(|t| t.starts_with(operator));
            let reach = if operator.ends_with(' ') { 0 } else { operator.len() - 1 };
            let start = (at.saturating_sub(reach)..=at).find(holds)?;
            Some((start, operator.trim_end(), hint))
        })?;
        let message = match operator {
            "++" | "--" | "+=" | "-=" | "*=" | "/=" => {
                format!("`{operator}` makes a statement, and cannot be part of an expression")
            }
            _ => format!("`{operator}` is not an operator in pslice"),
        };
        let fault = Diagnostic::new(Span::new(start, start + operator.len()), message);
        (!hint.is_empty()).then(|| fault.hint(hint))
    }

    pub fn misspelt_keyword(&self) -> Option<Diagnostic> {
        let first =
            self.first.filter(|first| first.kind == Kind::Word && !is_keyword(first.text))?;
        let keyword =
            near_keyword(first.text).filter(|_| !self.is_assignment() && !first.is("int"))?;
        let message = format!("no statement starts with `{}`", first.text);
        (!first.is(keyword))
            .then(|| Diagnostic::new(first.span, message).did_you_mean(Some(keyword)))
    }
}
