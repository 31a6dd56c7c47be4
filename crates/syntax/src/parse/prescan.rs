//! A pass over the tokens before the grammar sees them. It pairs brackets, bounds nesting (pest has
//! no stack guard on wasm), finds the comments, and refuses a `//` that may mean division.

use rustc_hash::FxHashSet;

use super::indent::Indent;
use super::tokens::{Kind, Token, is_line_break, tokens};
use crate::builtins::{Family, Function};
use crate::limits::MAX_NESTING;
use crate::{Diagnostic, LineIndex, Result, Span};

/// Checks the text's brackets, nesting and uses of `//`, and returns the spans of its comments.
pub fn prescan(text: &str) -> Result<Vec<Span>> {
    let mut prescan = Prescan { text, ..Prescan::default() };
    let outcome = tokens(text, 0).try_for_each(|token| prescan.read(token));
    // A `//` that swallowed a closing bracket is the cause, and the open bracket only its symptom.
    prescan.refuse_floor_division()?;
    outcome?;
    match prescan.open.last() {
        Some(open) => Err(prescan.never_closed(open.token)),
        None => Ok(prescan.comments),
    }
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("this passes the nesting limit of {MAX_NESTING} levels"))
        .hint("move the inner part to a statement of its own")
}

#[derive(Default)]
struct Prescan<'text> {
    text: &'text str,
    open: Vec<Open<'text>>,
    conditionals: Conditionals,
    previous: Option<Token<'text>>,
    /// Whether a division could go on from the previous token.
    after_dividend: bool,
    comments: Vec<Span>,
    doubtful_comments: Vec<Token<'text>>,
    brace_pairs: Vec<(Token<'text>, Span)>,
}

struct Open<'text> {
    token: Token<'text>,
    /// Whether this opens the brackets of `observe (…)`, `if (…)` or a distribution, which no
    /// operator follows.
    ends_phrase: bool,
    outside: Conditionals,
    depth: usize,
}

/// How many conditional expressions are open in the current bracket. They are counted since they
/// nest without brackets.
#[derive(Clone, Copy, Default)]
struct Conditionals {
    questions: usize,
    ifs: usize,
}

impl<'text> Prescan<'text> {
    fn read(&mut self, token: Token<'text>) -> Result<()> {
        let mut is_dividend = token.ends_operand();
        if self.starts_statement(token) {
            self.conditionals = Conditionals::default();
        }
        match (token.kind, token.text) {
            (Kind::Comment, _) => {
                self.note_comment(token);
                return Ok(());
            }
            (Kind::UnclosedText, text)
                if text.starts_with(['\'', '’'])
                    && self.previous.is_some_and(|name| {
                        name.kind == Kind::Word && name.span.end == token.span.start
                    }) =>
            {
                return Err(Diagnostic::new(token.span, "a name cannot end in a prime")
                    .hint("write `x1` or `x_next`"));
            }
            (Kind::UnclosedText, _) => {
                return Err(Diagnostic::new(token.span, "this string has no closing quote")
                    .hint("close it on the same line"));
            }
            (Kind::UnclosedComment, _) => {
                return Err(Diagnostic::new(token.span, "this comment is never closed")
                    .hint("end it with `*/`"));
            }
            (_, "(" | "[" | "{") => self.open_bracket(token),
            (_, ")" | "]" | "}") => is_dividend &= !self.close_bracket(token)?.ends_phrase,
            (_, "?") => self.conditionals.questions += 1,
            (_, ":") => self.conditionals.questions = self.conditionals.questions.saturating_sub(1),
            // A comprehension's clause takes more of the stack than a bracket does.
            _ if token.is("for") => {
                let comprehension = self.open.last_mut().filter(|open| !open.token.is("{"));
                comprehension.into_iter().for_each(|open| open.depth += 2);
            }
            _ if token.is("else") => {
                self.conditionals.ifs = self.conditionals.ifs.saturating_sub(1)
            }
            _ if token.is("if") => self.conditionals.ifs += 1,
            _ => {}
        }
        if self.depth() > MAX_NESTING {
            return Err(too_deep(token.span));
        }
        self.previous = Some(token);
        self.after_dividend = is_dividend;
        Ok(())
    }

    /// Whether no expression can run on through this token.
    fn starts_statement(&self, token: Token) -> bool {
        let is_one_of = |words: &[&str]| words.iter().any(|word| token.is(word));
        let follows_operand = self.previous.is_some_and(|previous| previous.ends_operand());
        is_one_of(&[";", "while", "for", "do", "goto", "return", "skip", "break", "continue"])
            || follows_operand
                && token.kind == Kind::Word
                && !is_one_of(&["and", "or", "then", "else"])
    }

    fn depth(&self) -> usize {
        let brackets = self.open.last().map_or(0, |open| open.depth);
        // The first `if` may head a statement, whose block is counted by its brace.
        brackets + self.conditionals.questions + self.conditionals.ifs.saturating_sub(1)
    }

    fn open_bracket(&mut self, token: Token<'text>) {
        let ends_phrase = self.previous.is_some_and(|word| {
            ["if", "elif", "while", "for", "observe", "random", "read", "write"]
                .iter()
                .any(|head| word.is(head))
                || word.kind == Kind::Word && Family::named(word.text).is_some()
        });
        let depth = self.depth() + 1;
        let outside = std::mem::take(&mut self.conditionals);
        self.open.push(Open { token, ends_phrase, outside, depth });
    }

    fn close_bracket(&mut self, token: Token<'text>) -> Result<Open<'text>> {
        let Some(open) = self.open.pop() else {
            return Err(self.closes_nothing(token));
        };
        if partner(open.token.text) != token.text {
            let opens_further_out =
                self.open.iter().any(|outer| partner(outer.token.text) == token.text);
            return Err(match (opens_further_out, open.token.text) {
                (true, _) => self.never_closed(open.token),
                (false, "{") => self.closes_nothing(token),
                (false, opener) => {
                    let line = LineIndex::new(self.text).line(open.token.span.start);
                    let message = format!(
                        "this `{}` does not match the `{opener}` on line {line}",
                        token.text
                    );
                    Diagnostic::new(token.span, message)
                        .hint(format!("write `{}`", partner(opener)))
                }
            });
        }
        if token.text == "}" {
            self.brace_pairs.push((open.token, token.span));
        }
        self.conditionals = open.outside;
        Ok(open)
    }

    fn closes_nothing(&self, token: Token) -> Diagnostic {
        let (closer, opener) = (token.text, partner(token.text));
        Diagnostic::new(token.span, format!("this `{closer}` has no `{opener}` to close"))
            .hint(format!("remove it, or add the missing `{opener}`"))
    }

    fn never_closed(&self, open: Token<'text>) -> Diagnostic {
        // The brace left over is the outermost. The one that lacks its partner is more likely an
        // inner one, which took a `}` that is indented less than itself.
        const PAIRS_TRIED: usize = 2_000;
        let took_anothers_partner = |&&(inner, close): &&(Token, Span)| {
            let indent = |span: Span| Indent::of_line_at(self.text, span.start as usize);
            indent(inner.span).is_deeper_than(indent(close)) == Some(true)
        };
        let inner_pairs = self.brace_pairs.iter().filter(|(inner, _)| inner.span > open.span);
        let inner = inner_pairs.take(PAIRS_TRIED).find(took_anothers_partner);
        let culprit = inner.filter(|_| open.text == "{").map_or(open, |&(inner, _)| inner);
        Diagnostic::new(culprit.span, format!("this `{}` is never closed", culprit.text))
            .hint(format!("add the missing `{}`", partner(culprit.text)))
    }

    fn note_comment(&mut self, comment: Token<'text>) {
        self.comments.push(comment.span);
        let on_same_line = |previous: Token| {
            !self.text[previous.span.end as usize..comment.span.start as usize]
                .contains(is_line_break)
        };
        if self.after_dividend && comment.text.starts_with("//") {
            if self.previous.is_some_and(on_same_line) {
                self.doubtful_comments.push(comment);
            }
            self.after_dividend = false;
        }
    }

    fn refuse_floor_division(&self) -> Result<()> {
        if self.doubtful_comments.is_empty() {
            return Ok(());
        }
        let words = tokens(self.text, 0).filter(|token| token.kind == Kind::Word);
        let words: FxHashSet<&str> = words.map(|word| word.text).collect();
        match self
            .doubtful_comments
            .iter()
            .find(|comment| reads_as_code(&comment.text[2..], &words))
        {
            None => Ok(()),
            Some(comment) => Err(Diagnostic::new(
                comment.span,
                "this `//` could divide, as in Python, or start a comment",
            )
            .hint("to divide and round down, write `floor(a / b)`; for a comment, write `#`")),
        }
    }
}

/// Whether a comment's text would continue an expression, in words that the program uses.
fn reads_as_code(comment: &str, words: &FxHashSet<&str>) -> bool {
    // The first release read `// sum(xs)` as a comment, so its later functions do not count.
    let is_call = |word: Token| {
        use Function::{All, Any, Pi, Range, Sorted, Sum};
        !matches!(Function::named(word.text), None | Some(All | Any | Pi | Range | Sorted | Sum))
            && comment[word.span.end as usize..].starts_with('(')
    };
    let mut after_operand = false;
    let ends_expression =
        |token: &Token| [";", "{", ":", "then", "do"].iter().any(|end| token.is(end));
    for token in tokens(comment, 0).take_while(|token| token.kind != Kind::Comment) {
        if ends_expression(&token) {
            break;
        }
        let is_bracket = token.is(")") || token.is("]");
        let fits = match token.kind {
            Kind::Word if !token.ends_operand() => true,
            Kind::Word => !after_operand && (words.contains(token.text) || is_call(token)),
            Kind::Number => !after_operand,
            Kind::Mark if is_bracket => after_operand,
            Kind::Mark => "+-*/%^<>=!&|,.([?≤≥≠−×·∧∨¬".contains(token.text),
            _ => false,
        };
        if !fits {
            return false;
        }
        after_operand = token.ends_operand();
    }
    let starts_operand = |first: Token| first.ends_operand() || first.is("(") || first.is("-");
    after_operand && tokens(comment, 0).next().is_some_and(starts_operand)
}

fn partner(bracket: &str) -> &'static str {
    match bracket {
        "(" => ")",
        "[" => "]",
        "{" => "}",
        ")" => "(",
        "]" => "[",
        _ => "{",
    }
}
