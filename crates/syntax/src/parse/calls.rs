//! Parses names with or without arguments: variables, functions and distributions.

use super::ambiguity::decimal_comma;
use super::expression::{Builder, inner_expressions};
use super::literal::parse_number;
use super::{Pair, Rule, excerpt, required};
use crate::ast::{Distribution, DistributionKind, Expr, ExprKind};
use crate::builtins::{Builtin, Family, Function, ListDraw, distributions};
use crate::{Diagnostic, Result, Span, nearest_name};

impl Builder {
    /// Reads an operand that starts with a name or is a table.
    #[inline(never)]
    pub fn name_or_draw(&mut self, head: Pair, arguments: Option<Pair>) -> Result<Expr> {
        if let Some(arguments) = arguments.clone().filter(|_| self.has_effect(head.as_str())) {
            return self.hoist_effect(&head, arguments);
        }
        if let Some(distribution) = self.distribution_from(&head, arguments.clone(), false)? {
            return Ok(self.hoist_draw(distribution));
        }
        let (name, name_span) = (head.as_str(), self.span(&head));
        let Some(arguments) = arguments else {
            if name == "pi" && !self.is_pi_variable {
                self.has_pi = true;
                return Ok(Expr {
                    span: name_span,
                    kind: ExprKind::Call(Function::Pi, Vec::new()),
                });
            }
            return Ok(Expr::variable(name_span, self.variables.named(name)));
        };
        let function =
            Function::named(name).ok_or_else(|| self.unknown_function(name, name_span))?;
        let span = name_span.to(self.span(&arguments));
        let arguments = self.arguments(function.builtin(), arguments)?;
        Ok(Expr { span, kind: ExprKind::Call(function, arguments) })
    }

    /// Reads the whole expression as a distribution, if it is one. If one is `demanded`, anything
    /// else is an error.
    pub fn distribution(
        &mut self,
        expression: &Pair,
        demanded: bool,
    ) -> Result<Option<Distribution>> {
        let mut parts = expression.clone().into_inner().peekable();
        let head = required(parts.next())?;
        let arguments = parts.next_if(|next| next.as_rule() == Rule::brackets);
        let is_alone = parts.next().is_none() && matches!(head.as_rule(), Rule::name | Rule::table);
        let found =
            if is_alone { self.distribution_from(&head, arguments, demanded)? } else { None };
        if found.is_none() && demanded {
            return Err(Diagnostic::new(self.span(expression), "a distribution is expected here")
                .hint(match head.as_rule() {
                    Rule::list => "to pick an item, write `x ~ choice([1, 2, 3])`",
                    _ if distributions().any(|known| known.is_called(head.as_str())) => {
                        "parameters go in round brackets; to compute with a draw, write `=` for `~`"
                    }
                    _ => "draw with `x ~ Bernoulli(1/2)`, or compute with `x = …`",
                }));
        }
        Ok(found)
    }

    fn distribution_from(
        &mut self,
        head: &Pair,
        arguments: Option<Pair>,
        demanded: bool,
    ) -> Result<Option<Distribution>> {
        let (name, name_span) = (head.as_str(), self.span(head));
        let span = arguments.as_ref().map_or(name_span, |last| name_span.to(self.span(last)));
        let is_free_name = self.variables.find(name).is_none();
        let kind = match (arguments, Family::named(name)) {
            _ if head.as_rule() == Rule::table => self.table(head.clone())?,
            (Some(_), _) if self.has_effect(name) => return Ok(None),
            (Some(arguments), Some(family)) => {
                DistributionKind::Named(family, self.arguments(family.builtin(), arguments)?)
            }
            (Some(arguments), None) if ListDraw::named(name).is_some() => {
                let draw = required(ListDraw::named(name))?;
                let list = required(self.arguments(draw.builtin(), arguments)?.pop())?;
                DistributionKind::FromList(draw, Box::new(list))
            }
            (Some(arguments), None) if name.eq_ignore_ascii_case("random") => {
                return self.random(arguments, span);
            }
            (Some(_), None) if demanded && Function::named(name).is_none() => {
                return Err(unknown_distribution(name, name_span));
            }
            (None, Some(family)) if demanded => {
                return Err(Diagnostic::new(span, format!("`{name}` needs its parameters"))
                    .hint(format!("write `{}`", family.builtin().signature())));
            }
            (None, None) if demanded || is_free_name => match psi(name, span)? {
                Some(kind) => kind,
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some(Distribution { span, kind }))
    }

    /// Reads Amtoft–Banerjee's `Random(ψ)`.
    fn random(&mut self, arguments: Pair, span: Span) -> Result<Option<Distribution>> {
        let is_plain = !super::loops::is_comprehension(&arguments);
        let mut arguments = inner_expressions(arguments);
        match (arguments.next(), arguments.next()) {
            (Some(only), None) if is_plain => self.distribution(&only, true),
            _ => Err(Diagnostic::new(span, "`Random` takes one distribution")
                .hint("write `Random(ψ4)`, or `UniformInt(0, 3)` or `Bernoulli(1/2)` alone")),
        }
    }

    fn table(&mut self, table: Pair) -> Result<DistributionKind> {
        let mut cells = self.expressions_in(table)?.into_iter();
        Ok(DistributionKind::Table(std::iter::from_fn(|| cells.next().zip(cells.next())).collect()))
    }

    fn arguments(&mut self, builtin: &Builtin, brackets: Pair) -> Result<Vec<Expr>> {
        let arguments = self.expressions_in(brackets.clone())?;
        self.checked_arguments(builtin, brackets, arguments)
    }

    /// Checks the arguments of a built-in. It is kept out of line, as it is no part of the
    /// recursion.
    #[inline(never)]
    fn checked_arguments(
        &self,
        builtin: &Builtin,
        brackets: Pair,
        arguments: Vec<Expr>,
    ) -> Result<Vec<Expr>> {
        let (span, text) = (self.span(&brackets), brackets.as_str());
        self.refuse_hidden(builtin, span)?;
        if builtin.parameters.is_empty() {
            return Err(Diagnostic::new(span, format!("`{}` is a constant", builtin.name))
                .hint("leave out the brackets; to multiply, write `*`"));
        }
        for (written, argument) in inner_expressions(brackets).zip(&arguments) {
            self.refuse_named_argument(&written, argument)?;
        }
        if builtin.accepts(arguments.len()) {
            return Ok(arguments);
        }
        let expected = match builtin.arity() {
            (1, Some(1)) => "one argument".to_owned(),
            (1, None) => "at least one argument".to_owned(),
            (least, None) => format!("at least {least} arguments"),
            (least, Some(most)) if least < most => format!("{least} to {most} arguments"),
            (count, Some(_)) => format!("{count} arguments"),
        };
        let message = format!("`{}` takes {expected}, but has {}", builtin.name, arguments.len());
        let decimal = arguments.windows(2).rev().find_map(decimal_comma);
        let hint = match (decimal, builtin.parameters) {
            (_, ["p"]) if arguments.is_empty() => {
                format!("give the probability: `{}(1/2)`", builtin.name)
            }
            (_, ["weights" | "concentrations" | "list"]) if arguments.len() > 1 => {
                format!(
                    "put them in a list: `{}([{}])`",
                    builtin.name,
                    excerpt(&text[1..text.len() - 1])
                )
            }
            (Some(decimal), required) if arguments.len() > required.len() => {
                format!("decimals take a point: write `{}`", excerpt(&decimal))
            }
            _ => format!("write `{}`", builtin.signature()),
        };
        Err(Diagnostic::new(span, message).hint(hint))
    }
}

/// Reads Amtoft–Banerjee's ψₙ, which is uniform on 0, …, n − 1.
fn psi(name: &str, span: Span) -> Result<Option<DistributionKind>> {
    let name = name.to_lowercase();
    let Some(size) = name.strip_prefix('ψ').or_else(|| name.strip_prefix("psi")) else {
        return Ok(None);
    };
    let digit = |c: char| match c {
        '0'..='9' => Some(c),
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10),
        _ => None,
    };
    let digits: Option<String> =
        size.strip_prefix('_').unwrap_or(size).chars().map(digit).collect();
    let Some(digits) = digits.filter(|digits| !digits.is_empty()) else { return Ok(None) };
    let highest = parse_number(&digits, span)?.value.floor() - dashu_int::IBig::ONE;
    let highest = dashu_int::UBig::try_from(highest)
        .map_err(|_| Diagnostic::new(span, "ψ₀ has no values to draw"))?;
    let bounds = vec![Expr::integer(span, 0u8), Expr::integer(span, highest)];
    Ok(Some(DistributionKind::Named(Family::UniformInt, bounds)))
}

fn distribution_names() -> impl Iterator<Item = &'static str> {
    distributions().flat_map(Builtin::names).filter(|name| name.is_ascii())
}

fn unknown_distribution(name: &str, span: Span) -> Diagnostic {
    let message = format!("there is no distribution called `{}`", excerpt(name));
    let exact = Family::ALL.iter().filter(|family| family.is_exact());
    let mut names: Vec<_> = exact.map(|family| family.builtin().name).collect();
    names.extend(ListDraw::ALL.iter().map(|draw| draw.builtin().name));
    let last = names.pop().unwrap_or_default();
    Diagnostic::new(span, message)
        .hint(format!("the exact ones are {} and {last}", names.join(", ")))
        .did_you_mean(nearest_name(name, distribution_names()))
        .or_counterpart(name)
}

impl Builder {
    #[inline(never)]
    fn unknown_function(&self, name: &str, span: Span) -> Diagnostic {
        let functions: Vec<_> = Function::ALL.iter().map(|each| each.builtin().name).collect();
        let builtins = || functions.iter().copied().chain(distribution_names()).chain(["sample"]);
        let kinds = if self.procedures.is_empty() { "function" } else { "procedure, function" };
        let message = format!("there is no {kinds} or distribution called `{}`", excerpt(name));
        Diagnostic::new(span, message)
            .hint(format!("the functions are {}; to multiply, write `*`", functions.join(", ")))
            .did_you_mean(nearest_name(name, builtins()))
            .or_counterpart(name)
            .did_you_mean(self.near_procedure(name))
    }

    pub fn near_procedure(&self, name: &str) -> Option<&str> {
        nearest_name(name, self.procedures.keys().map(|known| &**known))
    }
}
