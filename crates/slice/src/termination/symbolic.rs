//! Expressions in a store of linear forms. Whatever is not linear, or may round, becomes a fresh unknown.
//!
//! A string or a list counts as 0 in a form. That keeps every form true, since joining them
//! (0 + 0) and repeating a list (0 × n) are the only arithmetic on them that does not fail.
//!
//! A float in a form stands for the number that it is exactly. To compare it with an exact number,
//! the evaluator rounds that number, so `floor(f) + 2 <= f` holds for a large `f`. Rounding never
//! reverses an order, but it can make a tie of numbers that differ by the *rounding error* or less.

use std::collections::BTreeMap;

use pslice_cfg::{Cfg, Precision, Precisions};
use pslice_eval::{Budget, Mass, Value, known_value};
use pslice_syntax::VarId;
use pslice_syntax::ast::{Expr, ExprKind, Level, Operator};
use pslice_syntax::builtins::Function;

use super::linear::{Linear, Range, Ranges, Symbol, is_short};

const MAX_DEPTH: usize = 24;
const MAX_CASES: usize = 16;
/// The steps that making or copying a form costs.
pub const FORM_STEPS: usize = 10;
/// The largest floats are 2 to this power apart, so no number is rounded to a finite float by more.
const ROUNDING_ERROR_BITS: isize = 971;

/// A value in symbolic execution: known outright, or a linear form in unknowns.
#[derive(Clone, Debug)]
pub enum SymbolicValue {
    Known(Value),
    Form(Linear),
}

/// A symbolic store. A variable that it lacks still has the value that it began with.
pub type Store = BTreeMap<VarId, SymbolicValue>;

/// One way in which a condition may come out, with forms that are then at least 0.
#[derive(Clone)]
pub struct Case {
    pub holds: bool,
    pub facts: Vec<Linear>,
}

/// One side of a comparison.
struct Operand {
    form: Linear,
    may_be_float: bool,
}

/// Evaluates expressions and nodes on forms, and keeps the ranges of the unknowns that it makes.
pub struct Symbolic<'a, 'b> {
    pub ranges: Ranges,
    precisions: &'a Precisions,
    pub budget: &'a mut Budget<'b>,
}

impl SymbolicValue {
    pub fn of(variable: VarId, store: &Store) -> SymbolicValue {
        store
            .get(&variable)
            .cloned()
            .unwrap_or_else(|| SymbolicValue::Form(Symbol::Start(variable).into()))
    }

    pub fn into_form(self) -> Option<Linear> {
        match self {
            SymbolicValue::Form(form) => Some(form),
            SymbolicValue::Known(value) => {
                Some(value.as_number().filter(|number| is_short(number))?.into_owned().into())
            }
        }
    }
}

pub fn known(variable: VarId, store: &Store) -> Option<Value> {
    if let SymbolicValue::Known(value) = store.get(&variable)? { Some(value.clone()) } else { None }
}

pub fn is_condition(expression: &Expr) -> bool {
    matches!(expression.kind, ExprKind::Not(_))
        || (Level::Or..=Level::Order).contains(&expression.level())
}

fn only(holds: bool) -> Vec<Case> {
    vec![Case { holds, facts: Vec::new() }]
}

fn either_way() -> Vec<Case> {
    [only(true), only(false)].concat()
}

impl<'a, 'b> Symbolic<'a, 'b> {
    pub fn new(cfg: &'a Cfg, budget: &'a mut Budget<'b>) -> Self {
        Self { ranges: Ranges::default(), precisions: cfg.precisions(), budget }
    }

    pub fn unknown(&mut self, range: Range) -> Linear {
        self.ranges.fresh(range).into()
    }

    pub fn term(&mut self, expression: &Expr, store: &Store) -> SymbolicValue {
        match self.value(expression, store) {
            Some(value) => SymbolicValue::Known(value),
            None => SymbolicValue::Form(self.form(expression, store)),
        }
    }

    pub fn form(&mut self, expression: &Expr, store: &Store) -> Linear {
        self.form_at(expression, store, 0)
    }

    /// Cases that cover every way in which `condition` can come out.
    pub fn cases(&mut self, condition: &Expr, store: &Store) -> Vec<Case> {
        self.cases_at(condition, store, 0)
    }

    fn value(&mut self, expression: &Expr, store: &Store) -> Option<Value> {
        let (mut reads, mut is_known) = (0, true);
        expression.each_variable(&mut |variable, _| {
            reads += 1;
            is_known &= matches!(store.get(&variable), Some(SymbolicValue::Known(_)));
        });
        let is_paid = self.budget.take(FORM_STEPS + reads);
        (is_paid && is_known)
            .then(|| known_value(expression, &|variable| known(variable, store), self.budget))?
    }

    fn form_at(&mut self, expression: &Expr, store: &Store, depth: usize) -> Linear {
        let form = match self.value(expression, store) {
            Some(value) => SymbolicValue::Known(value).into_form(),
            None if depth > MAX_DEPTH || self.budget.left() == 0 => None,
            None => self.form_by_parts(expression, store, depth + 1),
        };
        form.filter(Linear::is_small).unwrap_or_else(|| self.unknown(Range::default()))
    }

    fn form_by_parts(&mut self, expression: &Expr, store: &Store, depth: usize) -> Option<Linear> {
        let unit = || Range::between(Some(Mass::ZERO), Some(Mass::ONE));
        Some(match &expression.kind {
            _ if is_condition(expression) => match &self.cases_at(expression, store, depth)[..] {
                [case] => Mass::from(u8::from(case.holds)).into(),
                _ => self.unknown(unit()),
            },
            ExprKind::Variable(variable) => SymbolicValue::of(*variable, store).into_form()?,
            ExprKind::Negate(operand) => self.form_at(operand, store, depth).negated(),
            ExprKind::Chain(..) if self.precisions.of(expression) == Precision::Rounded => {
                return None;
            }
            ExprKind::Chain(first, rest) => {
                let mut left = self.form_at(first, store, depth);
                for (operator, operand) in rest {
                    let right = self.form_at(operand, store, depth);
                    left = self.calculate(left, *operator, &right).filter(Linear::is_small)?;
                }
                left
            }
            ExprKind::Conditional(cases, otherwise) => {
                for (condition, value) in cases {
                    let [case] = &self.cases_at(condition, store, depth)[..] else { return None };
                    if case.holds {
                        return Some(self.form_at(value, store, depth));
                    }
                }
                self.form_at(otherwise, store, depth)
            }
            ExprKind::Call(Function::Abs | Function::Len, _) => {
                self.unknown(Range::between(Some(Mass::ZERO), None))
            }
            ExprKind::Call(Function::Floor, arguments) => {
                self.form_at(arguments.first()?, store, depth).minus(&self.unknown(unit()))
            }
            _ => return None,
        })
    }

    fn calculate(&mut self, left: Linear, operator: Operator, right: &Linear) -> Option<Linear> {
        match (operator, right.as_constant()) {
            (Operator::Add, _) => Some(left.plus(&Mass::ONE, right)),
            (Operator::Subtract, _) => Some(left.minus(right)),
            (Operator::Multiply, Some(factor)) => Some(left.times(factor)),
            (Operator::Multiply, None) => Some(right.times(left.as_constant()?)),
            (Operator::Divide, Some(divisor)) if !divisor.is_zero() => {
                Some(left.times(&(Mass::ONE / divisor)))
            }
            (Operator::Remainder, Some(divisor)) if *divisor > Mass::ZERO => {
                Some(self.unknown(Range::between(Some(Mass::ZERO), Some(divisor.clone()))))
            }
            _ => None,
        }
    }

    fn cases_at(&mut self, condition: &Expr, store: &Store, depth: usize) -> Vec<Case> {
        if let Some(value) = self.value(condition, store) {
            return value.as_number().map_or_else(either_way, |number| only(!number.is_zero()));
        }
        let (level, depth) = (condition.level(), depth + 1);
        match &condition.kind {
            _ if depth > MAX_DEPTH || self.budget.left() == 0 => either_way(),
            ExprKind::Not(operand) => negated(self.cases_at(operand, store, depth)),
            ExprKind::Chain(first, rest) if level <= Level::And => {
                let operands = std::iter::once(&**first).chain(rest.iter().map(|(_, next)| next));
                let cases = operands.map(|operand| self.cases_at(operand, store, depth));
                in_turn(cases, level == Level::Or)
            }
            ExprKind::Chain(first, rest) if level <= Level::Order => {
                let mut right = self.operand(first, store, depth);
                let links = rest.iter().map(|(operator, next)| {
                    let left = std::mem::replace(&mut right, self.operand(next, store, depth));
                    let error = rounding_error(&left, &right);
                    self.compare_with_zero(left.form.minus(&right.form), *operator, &error)
                });
                in_turn(links, false)
            }
            _ if is_condition(condition) => either_way(),
            _ => {
                let form = self.form_at(condition, store, depth);
                self.compare_with_zero(form, Operator::NotEqual, &Mass::ZERO)
            }
        }
    }

    fn operand(&mut self, expression: &Expr, store: &Store, depth: usize) -> Operand {
        let may_be_float = self.precisions.of(expression) == Precision::Rounded;
        Operand { form: self.form_at(expression, store, depth), may_be_float }
    }

    /// The cases of a comparison whose sides differ by `gap`, and may tie if that is within `error`.
    fn compare_with_zero(&self, gap: Linear, operator: Operator, error: &Mass) -> Vec<Case> {
        match operator {
            Operator::GreaterOrEqual => self.is_at_least_zero(gap, error),
            Operator::LessOrEqual => self.is_at_least_zero(gap.negated(), error),
            Operator::Less => negated(self.is_at_least_zero(gap, error)),
            Operator::Greater => negated(self.is_at_least_zero(gap.negated(), error)),
            Operator::In | Operator::NotIn => either_way(),
            // A gap of 0 decides nothing, since two strings have it too.
            _ if self.ranges.least(&gap).is_some_and(|least| least > *error)
                || self.ranges.most(&gap).is_some_and(|most| -most > *error) =>
            {
                only(operator == Operator::NotEqual)
            }
            _ => either_way(),
        }
    }

    fn is_at_least_zero(&self, mut form: Linear, error: &Mass) -> Vec<Case> {
        let opposite = form.negated();
        if self.ranges.most(&opposite).is_some_and(|most| most <= Mass::ZERO) {
            return only(true);
        }
        form.constant += error;
        if self.ranges.most(&form).is_some_and(|most| most < Mass::ZERO) {
            return only(false);
        }
        vec![Case { holds: true, facts: vec![form] }, Case { holds: false, facts: vec![opposite] }]
    }
}

/// The most by which the evaluator may move one side of a comparison, in making it a float.
fn rounding_error(left: &Operand, right: &Operand) -> Mass {
    let is_a_float = |number: &Mass| {
        let nearest = Value::from(number).to_float().and_then(|float| Mass::try_from(float).ok());
        nearest.as_ref() == Some(number)
    };
    let is_rounded = |side: &Operand, other: &Operand| {
        other.may_be_float && !side.form.as_constant().is_some_and(is_a_float)
    };
    match is_rounded(left, right) || is_rounded(right, left) {
        true => Mass::from(2u8).pow(ROUNDING_ERROR_BITS),
        false => Mass::ZERO,
    }
}

fn negated(mut cases: Vec<Case>) -> Vec<Case> {
    cases.iter_mut().for_each(|case| case.holds = !case.holds);
    cases
}

/// The cases of operands that are tested in turn until one comes out `decisive`.
fn in_turn(mut operands: impl Iterator<Item = Vec<Case>>, decisive: bool) -> Vec<Case> {
    let mut cases = operands.next().unwrap_or_else(either_way);
    for next in operands {
        let (mut longer, open): (Vec<_>, Vec<_>) =
            cases.into_iter().partition(|case| case.holds == decisive);
        for earlier in open {
            longer.extend(next.iter().map(|case| Case {
                holds: case.holds,
                facts: [&earlier.facts[..], &case.facts].concat(),
            }));
        }
        if longer.len() > MAX_CASES {
            return either_way();
        }
        cases = longer;
    }
    cases
}
