//! Refuses text that the grammar reads one way and someone used to another language reads another.
//! Each message gives both spellings. `prescan` does the same for `//`, and `blocks` for blocks.

use super::expression::Builder;
use super::{Pair, Rule, excerpt};
use crate::ast::{Expr, ExprKind, Level, Operator};
use crate::{Diagnostic, Result, Span, is_line_break, nearest_name};

impl Builder {
    /// Refuses `x = y = 3`, which sets two variables in C, but compares in languages where `=` is
    /// equality.
    pub fn refuse_double_assignment(&self, left: &Pair, right: &Pair) -> Result<()> {
        let mut parts = right.clone().into_inner();
        let (Some(middle), Some(sign)) = (parts.next(), parts.next()) else { return Ok(()) };
        if middle.as_rule() != Rule::name || sign.as_rule() != Rule::lone_equal {
            return Ok(());
        }
        let rest = &right.as_str()[sign.as_span().end() - right.as_span().start()..];
        let [x, y, value] = [left.as_str(), middle.as_str(), rest.trim()].map(excerpt);
        Err(Diagnostic::new(self.span(&sign), format!("this `=` could set `{y}` or compare it"))
            .hint(format!(
                "to set both, write `{y} = {value}; {x} = {y};`; to compare, write `{x} = {y} == {value};`"
            )))
    }

    /// Refuses an unfinished line, such as `x = 1 +`, that would swallow an assignment on the next
    /// as a comparison. `sign` is what comes before the expression.
    pub fn refuse_swallowed_assignment(&self, sign: &Pair, right: &Pair) -> Result<()> {
        let mut before = sign.clone();
        let mut parts = right.clone().into_inner().peekable();
        while let Some(part) = parts.next() {
            let between = &part.get_input()[before.as_span().end()..part.as_span().start()];
            if part.as_rule() == Rule::name
                && !matches!(before.as_rule(), Rule::and | Rule::or)
                && parts.peek().is_some_and(|next| next.as_rule() == Rule::lone_equal)
                && between.contains(is_line_break)
            {
                let message = format!("a value is missing after `{}`", excerpt(before.as_str()));
                return Err(Diagnostic::new(self.span(&before), message)
                    .hint("finish this line; or, if the next line compares, write `==` there"));
            }
            before = part;
        }
        Ok(())
    }

    /// Refuses an argument as in `Bernoulli(p = 0.3)`, which names a parameter in Python and R but
    /// would be a comparison here.
    pub fn refuse_named_argument(&self, written: &Pair, argument: &Expr) -> Result<()> {
        let mut parts = written.clone().into_inner();
        let (Some(name), Some(sign)) = (parts.next(), parts.next()) else { return Ok(()) };
        if (name.as_rule(), sign.as_rule(), argument.level())
            != (Rule::name, Rule::lone_equal, Level::Equality)
        {
            return Ok(());
        }
        let name = excerpt(name.as_str());
        Err(Diagnostic::new(self.span(&sign), "this `=` could name a parameter or compare").hint(
            format!("parameters go by position, so leave out `{name} =`; to compare, write `==`"),
        ))
    }

    /// Refuses an unused label that looks like the head of a block. A label that no `goto` uses is
    /// ignored, so `otherwise:` would guard nothing.
    pub fn refuse_labels_that_look_like_heads(&self) -> Result<()> {
        const HEADS: &[&str] = &["otherwise", "default", "elsif", "repeat", "forever", "except"];
        let looks_like_head = |name: &str| {
            HEADS.iter().any(|head| head.eq_ignore_ascii_case(name))
                || nearest_name(name, ["else"]).is_some()
        };
        let unused = self.labels.iter().filter(|(name, _)| !self.goto_targets.contains(name));
        match unused.into_iter().find(|(name, _)| looks_like_head(name)) {
            None => Ok(()),
            Some((name, span)) => Err(Diagnostic::new(
                *span,
                format!("`{name}:` would be a label, but no `goto` uses it"),
            )
            .hint("for the other case of an `if`, write `else`; for a loop, write `while`")),
        }
    }
}

/// Refuses a fraction as the value of an `int`, since `int x = 7 / 2` rounds in C.
pub fn refuse_fraction_as_int(value: &Expr) -> Result<()> {
    match fraction_in(value) {
        None => Ok(()),
        Some(span) => {
            Err(Diagnostic::new(span, "`int` could round this, as in C, or keep it exact")
                .hint("to round down, write `floor(…)`; to keep the fraction, leave out `int`"))
        }
    }
}

fn fraction_in(value: &Expr) -> Option<Span> {
    match &value.kind {
        ExprKind::Number(number) => (!number.value.is_int()).then_some(value.span),
        ExprKind::Negate(operand) => fraction_in(operand),
        ExprKind::Chain(_, rest) if rest.iter().any(|(sign, _)| *sign == Operator::Divide) => {
            Some(value.span)
        }
        ExprKind::Chain(first, rest) if value.level() >= Level::Sum => {
            fraction_in(first).or_else(|| rest.iter().find_map(|(_, part)| fraction_in(part)))
        }
        _ => None,
    }
}

/// Refuses a list such as `[0,25, 0,75]`, which has two items to a reader whose decimals take a
/// comma.
pub fn refuse_decimal_commas(items: &[Expr]) -> Result<()> {
    let (pairs @ [first, _, ..], []) = items.as_chunks::<2>() else { return Ok(()) };
    let is_fraction = |pair: &[Expr; 2]| decimal_comma(pair).is_some_and(|it| it.starts_with("0."));
    let are_apart = |two: &[[Expr; 2]]| two[0][1].span.end + 1 < two[1][0].span.start;
    if !pairs.iter().all(is_fraction) || !pairs.windows(2).all(are_apart) {
        return Ok(());
    }
    let decimal = excerpt(&decimal_comma(first).unwrap_or_default());
    Err(Diagnostic::new(first[0].span.to(first[1].span), "this could be one number or two")
        .hint(format!("for one, write `{decimal}`; for two, put a space after the comma")))
}

/// The decimal that two items spell if they are digits with only a comma between them.
pub fn decimal_comma(pair: &[Expr]) -> Option<String> {
    let [whole, fraction] = pair else { return None };
    let digits = |part: &Expr| match &part.kind {
        ExprKind::Number(number) if number.spelling.bytes().all(|b| b.is_ascii_digit()) => {
            Some(number.spelling.clone())
        }
        _ => None,
    };
    let is_tight = whole.span.end + 1 == fraction.span.start;
    is_tight.then(|| Some(format!("{}.{}", digits(whole)?, digits(fraction)?)))?
}
