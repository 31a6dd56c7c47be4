//! The addresses that a sample statement may have (Böck–Cito, Definition 5), as far as the text
//! shows. A *pattern* is one string, or all those with a given start and end.

use pslice_cfg::{Cfg, NodeId, NodeKind};
use pslice_eval::{Budget, Value, known_value};
use pslice_syntax::VarId;
use pslice_syntax::ast::{Expr, ExprKind, Operator};
use pslice_syntax::builtins::Function;
use pslice_syntax::print::quoted;

/// How many expressions are looked at for one address, and how many patterns it may have.
const MOST_EXPRESSIONS: usize = 64;
const MOST_PATTERNS: usize = 8;

/// Longer strings are taken to be unknown.
const LONGEST: usize = 200;

/// A set of addresses: one string, or all strings with a given start and end.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pattern {
    start: String,
    /// What follows the unknown middle, if there is one.
    end: Option<String>,
}

impl Pattern {
    fn any() -> Self {
        Self { start: String::new(), end: Some(String::new()) }
    }

    pub fn is_constant(&self) -> bool {
        self.end.is_none()
    }

    /// Whether some string may match both patterns.
    pub fn meets(&self, other: &Pattern) -> bool {
        let (start, its_start) = (&self.start, &other.start);
        match (&self.end, &other.end) {
            (None, None) => start == its_start,
            (None, Some(end)) => {
                start.strip_prefix(its_start).is_some_and(|rest| rest.ends_with(end))
            }
            (Some(_), None) => other.meets(self),
            (Some(end), Some(its_end)) => {
                (start.starts_with(its_start) || its_start.starts_with(start))
                    && (end.ends_with(its_end) || its_end.ends_with(end))
            }
        }
    }

    /// The pattern as it is shown: `"x"`, or `"x_…"`.
    pub fn spell(&self) -> String {
        quoted(&self.end.iter().fold(self.start.clone(), |start, end| format!("{start}…{end}")))
    }

    fn followed_by(&self, next: &Pattern) -> Pattern {
        match (&self.end, &next.end) {
            (None, _) => Pattern { start: self.start.clone() + &next.start, end: next.end.clone() },
            (Some(end), None) => Pattern { end: Some(end.clone() + &next.start), ..self.clone() },
            (Some(_), Some(_)) => Pattern { end: next.end.clone(), ..self.clone() },
        }
    }
}

/// Finds patterns such that every value of `address` at `node` matches one of them.
pub(crate) fn patterns(
    cfg: &Cfg,
    node: NodeId,
    address: &Expr,
    budget: &mut Budget,
) -> Vec<Pattern> {
    let found = Finder { cfg, budget, left: MOST_EXPRESSIONS }.strings(node, address, false);
    found.unwrap_or_else(|| vec![Pattern::any()])
}

struct Finder<'a, 'b> {
    cfg: &'a Cfg,
    budget: &'a mut Budget<'b>,
    left: usize,
}

impl Finder<'_, '_> {
    /// The patterns for the values of `expression`, or of `str(expression)` if `is_spelt`. `None`
    /// stands for any string.
    fn strings(&mut self, node: NodeId, expression: &Expr, is_spelt: bool) -> Option<Vec<Pattern>> {
        self.left = self.left.checked_sub(1)?;
        let constant =
            |start: String| (start.len() <= LONGEST).then(|| vec![Pattern { start, end: None }]);
        match known_value(expression, &|_| None, self.budget) {
            Some(Value::Text(text)) => return constant(text.to_string()),
            Some(value) if is_spelt => return constant(value.without_booleans().to_string()),
            _ => {}
        }
        let mut found = match &expression.kind {
            ExprKind::Variable(variable) => self.held_by(node, *variable, is_spelt)?,
            ExprKind::Call(Function::Str, arguments) => {
                self.strings(node, arguments.first()?, true)?
            }
            ExprKind::Conditional(cases, otherwise) => {
                let values = cases.iter().map(|(_, value)| value).chain([&**otherwise]);
                let each = values.map(|value| self.strings(node, value, is_spelt));
                each.collect::<Option<Vec<_>>>()?.concat()
            }
            // Under `str`, a sum may be one of numbers.
            ExprKind::Chain(first, rest)
                if !is_spelt && rest.iter().all(|(operator, _)| *operator == Operator::Add) =>
            {
                self.joined(node, [&**first].into_iter().chain(rest.iter().map(|(_, part)| part)))?
            }
            _ => return None,
        };
        found.sort_unstable();
        found.dedup();
        (found.len() <= MOST_PATTERNS).then_some(found)
    }

    fn joined<'e>(
        &mut self,
        node: NodeId,
        parts: impl Iterator<Item = &'e Expr>,
    ) -> Option<Vec<Pattern>> {
        let mut whole = vec![Pattern::default()];
        for part in parts {
            let few = |next: &Vec<Pattern>| next.len() * whole.len() <= MOST_PATTERNS;
            let next =
                self.strings(node, part, false).filter(few).unwrap_or_else(|| vec![Pattern::any()]);
            whole = whole
                .iter()
                .flat_map(|first| next.iter().map(|next| first.followed_by(next)))
                .collect();
        }
        Some(whole)
    }

    fn held_by(&mut self, node: NodeId, variable: VarId, is_spelt: bool) -> Option<Vec<Pattern>> {
        let data = self.cfg.data_dependence();
        let &(_, source) = data.reads(node).iter().find(|(read, _)| *read == variable)?;
        if data.may_be_initial(source) {
            return None;
        }
        let definitions = data.definitions(node);
        self.budget.take(definitions.len()).then_some(())?;
        let mut found = Vec::new();
        for (_, setter) in definitions.into_iter().filter(|(read, _)| *read == variable) {
            let NodeKind::Assign { targets, value, .. } = &self.cfg[setter].kind else {
                return None;
            };
            let part = match &value.kind {
                _ if targets.len() == 1 => value,
                ExprKind::Tuple(parts) => {
                    parts.get(targets.iter().rposition(|&set| set == variable)?)?
                }
                _ => return None,
            };
            found.extend(self.strings(setter, part, is_spelt)?);
        }
        Some(found)
    }
}
