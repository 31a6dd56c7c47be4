//! Effects: `sample`, a call and `new`. Each is written as an expression, and is a statement in the
//! tree.

use super::expression::{Builder, inner_expressions};
use super::loops::is_comprehension;
use super::{Pair, Rule, excerpt, required};
use crate::ast::{Call, Expr, ExprKind, New, NodeKind, Observation, Operator, Stmt, StmtKind};
use crate::builtins::Function;
use crate::{Diagnostic, Result, Span, VarId};

const SAMPLE_HINT: &str =
    "write `sample(\"x\", Normal(0, 1))`; for an observed value, add `obs = 0.3`";

impl Builder {
    /// Whether `name(…)` is a call or a `sample`.
    pub fn has_effect(&self, name: &str) -> bool {
        self.procedures.contains_key(name) || name.eq_ignore_ascii_case("sample")
    }

    /// Builds the statement that sets `targets`, if the whole `expression` is a call, a `sample` or
    /// a `new`.
    pub fn whole_effect(
        &mut self,
        targets: &[VarId],
        expression: &Pair,
    ) -> Result<Option<StmtKind>> {
        let mut parts = expression.clone().into_inner();
        Ok(match (&[(); 4].map(|()| parts.next()), targets) {
            ([Some(word), Some(class), Some(fields), None], &[target])
                if word.as_rule() == Rule::new_word =>
            {
                Some(self.creation(target, class, fields.clone())?)
            }
            ([Some(name), Some(arguments), None, _], _)
                if arguments.as_rule() == Rule::brackets
                    && self.has_effect(name.as_str())
                    && (targets.len() == 1 || self.procedures.contains_key(name.as_str())) =>
            {
                Some(self.effect(targets, name, arguments.clone())?)
            }
            _ => None,
        })
    }

    /// Moves a call or `sample` to just before the expression that it is in.
    #[inline(never)]
    pub fn hoist_effect(&mut self, name: &Pair, arguments: Pair) -> Result<Expr> {
        let span = self.span(name).to(self.span(&arguments));
        let target = if self.procedures.contains_key(name.as_str()) {
            self.temporary(&format!("{}_result", name.as_str()), span, true)
        } else {
            self.temporary("draw", span, true)
        };
        let kind = self.effect(&[target], name, arguments)?;
        self.prelude.push(Stmt { span, kind });
        Ok(Expr::variable(span, target))
    }

    /// Builds the statement for a call or a `sample`. `name` must
    /// [have an effect](Self::has_effect).
    pub fn effect(&mut self, targets: &[VarId], name: &Pair, brackets: Pair) -> Result<StmtKind> {
        let Some(&parameters) = self.procedures.get(name.as_str()) else {
            return self.sample(targets.first().copied(), name, brackets);
        };
        let mut arguments = self.expressions_in(brackets.clone())?;
        for (written, argument) in inner_expressions(brackets.clone()).zip(&arguments) {
            self.refuse_named_argument(&written, argument)?;
        }
        if arguments.len() != parameters {
            return Err(wrong_count(
                name.as_str(),
                parameters,
                arguments.len(),
                self.span(&brackets),
            ));
        }
        let procedure = name.as_str().into();
        arguments.extend(self.implicit_arguments(name.as_str(), self.span(name)));
        let implicit = arguments.len() - parameters;
        let call = Call { targets: targets.to_vec(), procedure, arguments, implicit };
        Ok(NodeKind::Call(Box::new(call)).into())
    }

    #[inline(never)]
    fn sample(&mut self, target: Option<VarId>, name: &Pair, brackets: Pair) -> Result<StmtKind> {
        let span = self.span(&brackets);
        let mut arguments = inner_expressions(brackets);
        let (Some(address), Some(distribution), observed, None) =
            (arguments.next(), arguments.next(), arguments.next(), arguments.next())
        else {
            return Err(Diagnostic::new(span, "`sample` takes an address and a distribution")
                .hint(SAMPLE_HINT));
        };
        let address = spelt_out(self.expression(address)?);
        let distribution = required(self.distribution(&distribution, true)?)?;
        let Some(observed) = observed else {
            let whole = self.span(name).to(span);
            let target = target.unwrap_or_else(|| self.temporary("draw", whole, true));
            return Ok(
                NodeKind::Draw { target, distribution, address: Some(Box::new(address)) }.into()
            );
        };
        if !name_given(&observed).is_some_and(|name| name.eq_ignore_ascii_case("obs")) {
            return Err(Diagnostic::new(
                self.span(&observed),
                "an observed value is marked `obs =`",
            )
            .hint(SAMPLE_HINT));
        }
        let value = self.named_value(observed)?;
        Ok(NodeKind::Observed(Box::new(Observation {
            target,
            address: Some(address),
            distribution,
            value,
        }))
        .into())
    }

    /// Builds `observe(condition)`, or the observed sample `observe(distribution, value)`.
    pub fn observation(&mut self, argument: Pair) -> Result<StmtKind> {
        let mut parts = argument.clone().into_inner();
        if let (Some(brackets), None) = (parts.next(), parts.next())
            && brackets.as_rule() == Rule::brackets
            && let [from, value] = &Vec::from_iter(inner_expressions(brackets))[..]
            && let Some(distribution) = self.distribution(from, false)?
        {
            let is_named = name_given(value).is_some_and(|name| name.eq_ignore_ascii_case("obs"));
            let read = if is_named { Self::named_value } else { Self::expression };
            let value = read(self, value.clone())?;
            let observed = Observation { target: None, address: None, distribution, value };
            return Ok(NodeKind::Observed(Box::new(observed)).into());
        }
        Ok(NodeKind::Observe(self.expression(argument)?).into())
    }

    #[inline(never)]
    pub fn creation(&mut self, target: VarId, class: &Pair, brackets: Pair) -> Result<StmtKind> {
        if is_comprehension(&brackets) {
            return Err(Diagnostic::new(
                self.span(&brackets),
                "this list needs the name of its field",
            )
            .hint(format!("write `new {}(value = […])`", excerpt(class.as_str()))));
        }
        let (mut fields, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for argument in inner_expressions(brackets) {
            let span = self.span(&argument);
            let (field, value) = match name_given(&argument) {
                Some(name) => (self.variables.field(name), self.named_value(argument)?),
                // `new Node(elem)` is short for `new Node(elem = elem)`.
                None if crate::is_name(argument.as_str()) => {
                    (self.variables.field(argument.as_str()), self.expression(argument)?)
                }
                None => {
                    return Err(Diagnostic::new(span, "this value needs the name of its field")
                        .hint(format!("write `new {}(value = …)`", excerpt(class.as_str()))));
                }
            };
            if !seen.insert(field) {
                let name = excerpt(self.variables.field_name(field));
                return Err(Diagnostic::new(span, format!("the field `{name}` is given twice")));
            }
            fields.push((field, value));
        }
        Ok(NodeKind::New(Box::new(New { target, class: class.as_str().into(), fields })).into())
    }
}

/// The name of a named argument, such as the `obs` of `obs = value`.
fn name_given<'text>(argument: &Pair<'text>) -> Option<&'text str> {
    let mut parts = argument.clone().into_inner();
    let (name, sign) = (parts.next()?, parts.next()?);
    (name.as_rule() == Rule::name && sign.as_rule() == Rule::lone_equal).then(|| name.as_str())
}

/// Adds the `str(…)` that an address leaves implicit, since Böck–Cito write `"b_" + str(i)` as
/// `"b_" + i` too.
fn spelt_out(mut address: Expr) -> Expr {
    if let ExprKind::Chain(first, rest) = &mut address.kind
        && matches!(first.kind, ExprKind::Text(_))
        && rest.iter().all(|(operator, _)| *operator == Operator::Add)
    {
        for (_, part) in rest {
            if !matches!(part.kind, ExprKind::Text(_) | ExprKind::Call(Function::Str, _)) {
                part.kind = ExprKind::Call(Function::Str, vec![part.clone()]);
            }
        }
    }
    address
}

fn wrong_count(name: &str, parameters: usize, arguments: usize, span: Span) -> Diagnostic {
    let expected = match parameters {
        0 => "no arguments".to_owned(),
        1 => "one argument".to_owned(),
        _ => format!("{parameters} arguments"),
    };
    Diagnostic::new(span, format!("`{}` takes {expected}, but has {arguments}", excerpt(name)))
}
