//! Evaluates an expression in all runs at once. One that reads many random variables is cut into
//! pieces, an operator at a time.

use pslice_syntax::ast::{Expr, ExprKind, Level, Operator};
use pslice_syntax::builtins::{Function, Returns};
use pslice_syntax::{Span, VarId};

use super::guard::Condition;
use super::memo::Name;
use super::region::sorted;
use super::symbolic::{Brackets, Symbolic};
use super::tabulate::Piece;
use super::{FactoredRun, Grain};
use crate::arithmetic::{calculate, compare, power};
use crate::expression::{Evaluator, assign};
use crate::fault::Stop;
use crate::{Budget, Value};

/// Evaluates operand number `i` of a fold.
pub type Operand<'f, Run> =
    &'f mut dyn FnMut(&mut Run, usize, &mut Budget) -> Result<Symbolic, Stop>;

impl FactoredRun<'_, '_> {
    pub(super) fn value(
        &mut self,
        expression: &Expr,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        let span = expression.span;
        if let ExprKind::Variable(variable) = expression.kind {
            return Ok(self.read(variable));
        }
        if self.is_one_piece(expression, budget)? {
            return self.whole(expression, Name::Value, budget);
        }
        match &expression.kind {
            ExprKind::Tuple(parts) => {
                Symbolic::sequence(Brackets::Tuple, self.values(parts, budget)?, span, budget)
            }
            ExprKind::List(items) => {
                Symbolic::sequence(Brackets::List, self.values(items, budget)?, span, budget)
            }
            ExprKind::Index(list, index) => {
                let (list, index) = (self.value(list, budget)?, self.value(index, budget)?);
                self.item(list, index, span, budget)
            }
            ExprKind::Call(function, arguments) => {
                let arguments = self.values(arguments, budget)?;
                self.call(*function, arguments, span, budget)
            }
            ExprKind::Negate(operand) => {
                let operand = self.value(operand, budget)?;
                let zero = Symbolic::Constant(Value::Int(0));
                self.calculate(zero, Operator::Subtract, operand, span, budget)
            }
            ExprKind::Not(operand) => {
                let truth = self.truth(operand, budget)?;
                self.negation(truth, budget)
            }
            ExprKind::Power(base, exponent) => {
                let parts = vec![self.value(base, budget)?, self.value(exponent, budget)?];
                self.apply(None, parts, budget, &|parts, budget| {
                    power(&parts[0], &parts[1], span, budget)
                })
            }
            ExprKind::Chain(first, rest) => self.chain(expression.level(), first, rest, budget),
            ExprKind::Conditional(cases, otherwise) => self.conditional(cases, otherwise, budget),
            ExprKind::Number(_)
            | ExprKind::Bool(_)
            | ExprKind::Text(_)
            | ExprKind::Null
            | ExprKind::Variable(_)
            | ExprKind::Field(..)
            | ExprKind::Snapshot(_)
            | ExprKind::Arbitrary => self.whole(expression, Name::Value, budget),
        }
    }

    pub(super) fn values(
        &mut self,
        expressions: &[Expr],
        budget: &mut Budget,
    ) -> Result<Vec<Symbolic>, Stop> {
        expressions.iter().map(|expression| self.value(expression, budget)).collect()
    }

    /// The value of a condition, as a Boolean.
    pub(super) fn truth(&mut self, test: &Expr, budget: &mut Budget) -> Result<Symbolic, Stop> {
        if !matches!(test.kind, ExprKind::Variable(_)) && self.is_one_piece(test, budget)? {
            return self.whole(test, Name::Truth, budget);
        }
        let value = self.value(test, budget)?;
        self.as_boolean(value, test.span, budget)
    }

    /// Rejects the runs in which `test` fails. Each operand of an `&&` is a factor of its own.
    pub(super) fn observe(&mut self, test: &Expr, budget: &mut Budget) -> Result<(), Stop> {
        if let (ExprKind::Chain(first, rest), Level::And) = (&test.kind, test.level()) {
            let mut operands = std::iter::once(&**first).chain(rest.iter().map(|(_, next)| next));
            return operands.try_for_each(|operand| self.observe(operand, budget));
        }
        if self.is_one_piece(test, budget)? {
            return self.whole(test, Name::Observe, budget).map(drop);
        }
        let truth = vec![self.truth(test, budget)?];
        self.cross(Piece::Test(&|truth, _| Ok(truth[0].clone())), None, truth, budget).map(drop)
    }

    /// The value that an assignment gives to each of its `targets`.
    pub(super) fn parts(
        &mut self,
        value: &Expr,
        targets: &[VarId],
        budget: &mut Budget,
    ) -> Result<Vec<Symbolic>, Stop> {
        let whole = self.value(value, budget)?;
        if targets.len() == 1 {
            return Ok(vec![whole]);
        }
        if whole.shape().is_some_and(|(_, length)| length == targets.len()) {
            return Ok(whole.into_items());
        }
        let part = |&wanted: &VarId| {
            self.apply(None, vec![whole.clone()], budget, &|whole, _| {
                let mut found = Value::Unset;
                let keep = |target, part| {
                    if target == wanted {
                        found = part;
                    }
                };
                assign(targets, whole[0].clone(), value.span, keep).map(|()| found)
            })
        };
        targets.iter().map(part).collect()
    }

    /// Reads one mention of a variable.
    fn read(&mut self, variable: VarId) -> Symbolic {
        let value = self.get(variable);
        if let Some(left) = self.last_reads.get_mut(&variable) {
            *left = left.saturating_sub(1);
            if *left == 0 {
                self.forget(variable);
            }
        }
        value
    }

    /// Whether to tabulate `expression` whole: it reads few random variables, and neither reads nor
    /// makes a list whose items are variables of their own.
    fn is_one_piece(&mut self, expression: &Expr, budget: &mut Budget) -> Result<bool, Stop> {
        if self.grain == Grain::Coarse {
            return Ok(true);
        }
        let mut reads = Vec::new();
        expression.each_variable(&mut |variable, _| reads.push(variable));
        budget.spend(1 + reads.len() as u64)?;
        reads.retain(|&variable| self.is_random(variable));
        // Changing a list that is one variable takes a table over the list and the index anyway.
        if let ExprKind::Call(Function::Replace, arguments) = &expression.kind
            && let ExprKind::Variable(list) = arguments[0].kind
            && reads.contains(&list)
            && !reads.iter().any(|&variable| self.is_sequence(variable))
        {
            return Ok(sorted(reads).len() <= 2);
        }
        Ok(reads.is_empty() || !makes_list(expression) && self.are_narrow(&reads))
    }

    /// Tabulates `expression` as one piece. `used` is the variant of [`Name`] for what is wanted of it.
    fn whole(
        &mut self,
        expression: &Expr,
        used: fn(*const Expr) -> Name,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        let mut mentions = Vec::new();
        expression.each_variable(&mut |variable, _| mentions.push(variable));
        let reads = sorted(mentions.clone());
        let arguments: Vec<_> = reads.iter().map(|&variable| self.get(variable)).collect();
        mentions.into_iter().for_each(|variable| _ = self.read(variable));
        let name = used(expression);
        let names = self.runner.program.cfg().variables();
        let function = &|values: &[Value], budget: &mut Budget| {
            let read = &|variable| values[reads.partition_point(|&own| own < variable)].clone();
            let mut evaluator = Evaluator { read, budget };
            let value = match name {
                Name::Value(_) => evaluator.value(expression),
                _ => evaluator.truth(expression).map(Value::Bool),
            };
            value.map_err(|stop| stop.in_store(&reads, names, read))
        };
        match name {
            Name::Observe(_) => self
                .cross(Piece::Test(function), Some(name), arguments, budget)
                .map(|_| Symbolic::TRUE),
            _ => self.apply(Some(name), arguments, budget, function),
        }
    }

    pub(super) fn as_boolean(
        &mut self,
        value: Symbolic,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        let is_boolean = |own: &Value| matches!(own, Value::Bool(_));
        match &value {
            Symbolic::Random(own)
                if self.network.possible_values(own.variable()).all(is_boolean) =>
            {
                Ok(self.only_value(own).map_or(value, Symbolic::Constant))
            }
            _ => {
                self.apply(None, vec![value], budget, &|own, _| own[0].truth(span).map(Value::Bool))
            }
        }
    }

    pub(super) fn negation(
        &mut self,
        truth: Symbolic,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        self.apply_unguarded(None, vec![truth], budget, &|own, _| {
            Ok(Value::Bool(own[0] != Value::Bool(true)))
        })
    }

    pub(super) fn calculate(
        &mut self,
        left: Symbolic,
        operator: Operator,
        right: Symbolic,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        if let Some(list) = Self::calculate_list(&left, operator, &right, span, budget)? {
            return Ok(list);
        }
        self.apply(
            Some(Name::Operator(operator.symbol())),
            vec![left, right],
            budget,
            &|sides, budget| calculate(&sides[0], operator, &sides[1], span, budget),
        )
    }

    pub(super) fn compare(
        &mut self,
        left: Symbolic,
        operator: Operator,
        right: Symbolic,
        span: Span,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        if let Some(truth) = self.compare_lists(&left, operator, &right, span, budget)? {
            return Ok(truth);
        }
        self.apply(
            Some(Name::Operator(operator.symbol())),
            vec![left, right],
            budget,
            &|sides, budget| compare(&sides[0], operator, &sides[1], span, budget).map(Value::Bool),
        )
    }

    /// The `||` of `count` Booleans if `decisive` is true, and their `&&` if it is false. Each is
    /// evaluated only in the runs that the earlier ones leave undecided.
    pub(super) fn short_circuit(
        &mut self,
        decisive: bool,
        count: usize,
        budget: &mut Budget,
        operand: Operand<Self>,
    ) -> Result<Symbolic, Stop> {
        let decided = Symbolic::Constant(Value::Bool(decisive));
        let mut so_far = Symbolic::Constant(Value::Bool(!decisive));
        for next in 0..count {
            so_far = match so_far {
                Symbolic::Random(test) => {
                    let undecided = Condition { test, is_true: !decisive };
                    let work =
                        &mut |run: &mut Self, budget: &mut Budget| operand(run, next, budget);
                    let truth = self.under(undecided.clone(), budget, work)?;
                    self.select(&undecided, truth, decided.clone(), budget)?
                }
                known if known.is_same(&decided) => return Ok(decided),
                _ => operand(self, next, budget)?,
            };
        }
        Ok(so_far)
    }

    fn chain(
        &mut self,
        level: Level,
        first: &Expr,
        rest: &[(Operator, Expr)],
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        if level <= Level::And {
            let operand = |next: usize| next.checked_sub(1).map_or(first, |later| &rest[later].1);
            let truth =
                &mut |run: &mut Self, next, budget: &mut Budget| run.truth(operand(next), budget);
            return self.short_circuit(level == Level::Or, rest.len() + 1, budget, truth);
        }
        let mut left = self.value(first, budget)?;
        if level <= Level::Order {
            return self.short_circuit(false, rest.len(), budget, &mut |run, next, budget| {
                let (operator, operand) = &rest[next];
                let right = run.value(operand, budget)?;
                let later = if next + 1 < rest.len() { right.clone() } else { Symbolic::FALSE };
                let left = std::mem::replace(&mut left, later);
                run.compare(left, *operator, right, first.span.to(operand.span), budget)
            });
        }
        for (operator, operand) in rest {
            let right = self.value(operand, budget)?;
            left = self.calculate(left, *operator, right, first.span.to(operand.span), budget)?;
        }
        Ok(left)
    }

    fn conditional(
        &mut self,
        cases: &[(Expr, Expr)],
        otherwise: &Expr,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        let (outer, mut chosen) = (self.guard.clone(), Vec::new());
        let last = self.ignoring_massless_failure(budget, |run, budget| {
            for (condition, value) in cases {
                match run.truth(condition, budget)? {
                    Symbolic::Random(test) => {
                        let holds = Condition { test: test.clone(), is_true: true };
                        let work =
                            &mut |run: &mut Self, budget: &mut Budget| run.value(value, budget);
                        chosen.push((holds.clone(), run.under(holds, budget, work)?));
                        run.guard.push(Condition { test, is_true: false });
                        run.reduce_guard(budget)?;
                    }
                    known if known.is_same(&Symbolic::TRUE) => return run.value(value, budget),
                    _ => {}
                }
            }
            run.value(otherwise, budget)
        });
        self.guard = outer;
        let last = last?.or_else(|| Some(chosen.pop()?.1)).unwrap_or(Symbolic::FALSE);
        let select = |rest, (holds, value)| self.select(&holds, value, rest, budget);
        chosen.into_iter().rev().try_fold(last, select)
    }
}

/// Whether the expression may put values side by side in a list or tuple.
fn makes_list(expression: &Expr) -> bool {
    match &expression.kind {
        ExprKind::Tuple(_) | ExprKind::List(_) => true,
        ExprKind::Call(function, arguments) => function.returns(arguments.len()) == Returns::List,
        ExprKind::Chain(first, rest) if expression.level() > Level::Order => {
            makes_list(first) || rest.iter().any(|(_, operand)| makes_list(operand))
        }
        _ => false,
    }
}
