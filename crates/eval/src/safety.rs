//! Which nodes plainly cannot fail, so that a slice may drop them without running them.
//!
//! The limits on the size of values belong to the evaluator, so they do not count against a node
//! that it never runs.

use pslice_cfg::{Cfg, NodeId, NodeKind, Precision, Precisions};
use pslice_syntax::VarId;
use pslice_syntax::ast::{Distribution, DistributionKind, Expr, ExprKind, Level, Operator};
use pslice_syntax::builtins::{Function, Returns};

use crate::distribution::has_plain_probabilities;
use crate::expression::Evaluator;
use crate::{Budget, Machine, Mass, Value, known_value};

/// Returns the `nodes` that may fail: those that are not shown to be safe in every store.
pub fn may_fail(
    cfg: &Cfg,
    nodes: impl Iterator<Item = NodeId>,
    machine: &Machine,
    budget: &mut Budget,
) -> Vec<NodeId> {
    let mut nodes = nodes.peekable();
    if nodes.peek().is_none() {
        return Vec::new();
    }
    let mut judge =
        Judge { numbers: Numbers::new(cfg, machine), precisions: cfg.precisions(), budget };
    nodes.filter(|&node| !judge.node(cfg, node)).collect()
}

/// For each variable, whether it only ever holds numbers and Booleans.
struct Numbers(Vec<bool>);

impl Numbers {
    fn new(cfg: &Cfg, machine: &Machine) -> Self {
        let starts_as_number = |variable| match machine.initial(variable) {
            Value::Unset => true,
            value => value.as_number().is_some(),
        };
        let mut numbers = Self(cfg.variables().ids().map(starts_as_number).collect());
        let mut stack: Vec<_> =
            cfg.nodes().filter(|&node| !cfg[node].defines().is_empty()).collect();
        let mut readers = vec![Vec::new(); numbers.0.len()];
        for &node in &stack {
            cfg[node].uses().iter().for_each(|variable| readers[variable.index()].push(node));
        }
        while let Some(node) = stack.pop() {
            for (place, target) in cfg[node].defines().iter().enumerate() {
                if numbers.0[target.index()] && !numbers.is_given_by(&cfg[node].kind, place) {
                    numbers.0[target.index()] = false;
                    stack.append(&mut readers[target.index()]);
                }
            }
        }
        numbers
    }

    fn is_given_by(&self, kind: &NodeKind, place: usize) -> bool {
        match kind {
            NodeKind::Assign { targets, value, .. } => {
                parts(targets, value).is_some_and(|parts| self.holds(&parts[place]))
            }
            NodeKind::Draw { distribution, .. } => match &distribution.kind {
                DistributionKind::Named(family, _) => family.support().bounds().is_some(),
                DistributionKind::Table(rows) => rows.iter().all(|(value, _)| self.holds(value)),
                DistributionKind::FromList(..) => false,
            },
            NodeKind::Observed(_)
            | NodeKind::Call(_)
            | NodeKind::New(_)
            | NodeKind::Update(_)
            | NodeKind::Observe(_)
            | NodeKind::Skip
            | NodeKind::Branch(_)
            | NodeKind::End(_)
            | NodeKind::Forever => false,
        }
    }

    /// Whether the expression gives a number, if it gives anything.
    fn holds(&self, expression: &Expr) -> bool {
        match &expression.kind {
            ExprKind::Number(_) | ExprKind::Bool(_) => true,
            ExprKind::Negate(_) | ExprKind::Not(_) | ExprKind::Power(..) => true,
            ExprKind::Variable(variable) => self.0[variable.index()],
            ExprKind::Call(function, arguments) => match function.returns(arguments.len()) {
                Returns::Number | Returns::Integer | Returns::Aggregate => true,
                Returns::Truth | Returns::Count => true,
                Returns::Float | Returns::Text | Returns::List | Returns::Part => false,
            },
            // A sum that starts with a number cannot end as a string or a list.
            ExprKind::Chain(first, _) if expression.level() == Level::Sum => self.holds(first),
            // A product is a list if any factor is.
            ExprKind::Chain(first, rest) => {
                rest.iter().fold(self.holds(first), |is_number, (operator, operand)| {
                    *operator != Operator::Multiply || is_number && self.holds(operand)
                })
            }
            ExprKind::Conditional(cases, otherwise) => {
                cases.iter().all(|(_, value)| self.holds(value)) && self.holds(otherwise)
            }
            _ => false,
        }
    }
}

/// What each target of an assignment gets, where the text shows it.
fn parts<'a>(targets: &[VarId], value: &'a Expr) -> Option<&'a [Expr]> {
    match &value.kind {
        _ if targets.len() == 1 => Some(std::slice::from_ref(value)),
        ExprKind::Tuple(parts) if parts.len() == targets.len() => Some(parts),
        _ => None,
    }
}

fn is_total_on_numbers(function: Function, arguments: &[Expr]) -> bool {
    match function.returns(arguments.len()) {
        Returns::Number | Returns::Integer => true,
        Returns::Aggregate | Returns::Truth | Returns::Count => false,
        Returns::Float | Returns::Text | Returns::List | Returns::Part => false,
    }
}

/// Checks that code cannot fail in any store. Each method that returns a `bool` tells whether its
/// argument is safe.
struct Judge<'a, 'b> {
    numbers: Numbers,
    precisions: &'a Precisions,
    budget: &'a mut Budget<'b>,
}

impl Judge<'_, '_> {
    fn node(&mut self, cfg: &Cfg, node: NodeId) -> bool {
        match &cfg[node].kind {
            NodeKind::Skip | NodeKind::Forever => true,
            NodeKind::Observe(test) | NodeKind::Branch(test) => self.number(test),
            NodeKind::End(value) => self.value(value),
            NodeKind::Assign { targets, value, .. } => {
                parts(targets, value).is_some() && self.value(value)
            }
            NodeKind::Draw { distribution, address, .. } => {
                address.iter().all(|address| self.text(address)) && self.draw(distribution)
            }
            NodeKind::New(new) => new.fields.iter().all(|(_, value)| self.value(value)),
            NodeKind::Observed(_) | NodeKind::Call(_) | NodeKind::Update(_) => false,
        }
    }

    fn text(&mut self, expression: &Expr) -> bool {
        match &expression.kind {
            ExprKind::Text(_) => true,
            ExprKind::Call(Function::Str, arguments) => arguments.iter().all(|e| self.number(e)),
            ExprKind::Chain(first, rest) => {
                self.text(first)
                    && rest.iter().all(|(sign, part)| *sign == Operator::Add && self.text(part))
            }
            _ => false,
        }
    }

    fn draw(&mut self, distribution: &Distribution) -> bool {
        match &distribution.kind {
            DistributionKind::Table(rows) if has_plain_probabilities(rows) => {
                rows.iter().all(|(value, _)| self.value(value))
            }
            // Weighing any one value checks the arguments, and need not list a wide draw.
            DistributionKind::Table(_)
            | DistributionKind::Named(..)
            | DistributionKind::FromList(..) => {
                let mut evaluator = Evaluator { read: &|_| Value::Unset, budget: self.budget };
                let mut is_constant = true;
                distribution.each_variable(&mut |_, _| is_constant = false);
                is_constant && evaluator.observe(Value::Null, distribution).is_ok()
            }
        }
    }

    fn constant(&mut self, expression: &Expr) -> Option<Mass> {
        Some(known_value(expression, &|_| None, self.budget)?.as_number()?.into_owned())
    }

    fn number(&mut self, expression: &Expr) -> bool {
        self.numbers.holds(expression) && self.value(expression)
    }

    fn value(&mut self, expression: &Expr) -> bool {
        match &expression.kind {
            ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Text(_) | ExprKind::Null => true,
            ExprKind::Variable(_) => true,
            ExprKind::Tuple(parts) | ExprKind::List(parts) => parts.iter().all(|e| self.value(e)),
            ExprKind::Negate(operand) | ExprKind::Not(operand) => self.number(operand),
            ExprKind::Call(function, arguments) if is_total_on_numbers(*function, arguments) => {
                function.builtin().accepts(arguments.len())
                    && arguments.iter().all(|e| self.number(e))
            }
            ExprKind::Chain(first, rest) if expression.level() == Level::Equality => {
                self.value(first) && rest.iter().all(|(_, operand)| self.value(operand))
            }
            // A float can overflow.
            ExprKind::Chain(..) if self.precisions.of(expression) == Precision::Rounded => false,
            ExprKind::Chain(first, rest) => {
                self.number(first)
                    && rest.iter().all(|(operator, operand)| match operator {
                        Operator::Divide | Operator::Remainder => {
                            self.constant(operand).is_some_and(|divisor| !divisor.is_zero())
                        }
                        Operator::In | Operator::NotIn => false,
                        _ => self.number(operand),
                    })
            }
            ExprKind::Conditional(cases, otherwise) => {
                cases.iter().all(|(test, value)| self.number(test) && self.value(value))
                    && self.value(otherwise)
            }
            _ => known_value(expression, &|_| None, self.budget).is_some(),
        }
    }
}
