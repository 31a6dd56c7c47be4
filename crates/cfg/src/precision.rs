//! Which variables may hold a float that a function or a power gave. Algebra is wrong on those:
//! `x - 1 == x` for `x = exp(40)`.
//!
//! An input may be given any exact number, whatever its default is, so `2 ^ n` may be a float. The
//! input itself may be given a float only if [`Precisions::may_round`] holds of it.
//!
//! A continuous draw counts as exact here. It stands for a real number, and no exact result is ever
//! worked out from one.

use pslice_syntax::VarId;
use pslice_syntax::ast::{DeclarationKind, DistributionKind, Expr, ExprKind, Level, Operator};
use pslice_syntax::builtins::Returns;

use crate::{Cfg, Initial, NodeKind};

/// The widest kind of number that a value may hold, the items of its lists included. A value that
/// holds no number is `Whole`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    #[default]
    Whole,
    /// Integers and fractions.
    Exact,
    /// Integers, fractions and floats.
    Rounded,
}

/// A precision for each variable, which holds at every node of the graph.
pub struct Precisions(Vec<Precision>);

impl Precisions {
    /// Infers each variable's precision. `outside_precision` is the precision of the arguments, results and
    /// fields that other procedures supply.
    pub(crate) fn new(cfg: &Cfg, outside_precision: Precision) -> Self {
        let variables = cfg.variables();
        let mut found = Self(vec![Precision::Whole; variables.count()]);
        for variable in variables.ids() {
            found.0[variable.index()] = match cfg.initial(variable) {
                Some(Initial::Parameter) => outside_precision,
                // The call stack of a flat graph is declared as inputs, but always starts empty.
                Some(Initial::Declared(DeclarationKind::Input(default), _))
                    if !variables.is_temporary(variable) =>
                {
                    found.worst(default).max(Precision::Exact)
                }
                _ if variables.is_field(variable) => outside_precision,
                _ => Precision::Whole,
            };
        }
        let mut readers = vec![Vec::new(); variables.count()];
        for node in cfg.nodes() {
            cfg[node].uses().iter().for_each(|variable| readers[variable.index()].push(node));
        }
        // A node waits in the queue once, however many of its variables change meanwhile.
        let (mut queue, mut waits) =
            (std::collections::VecDeque::from_iter(cfg.nodes()), vec![true; cfg.node_count()]);
        while let Some(node) = queue.pop_front() {
            waits[node.index()] = false;
            for (variable, precision) in found.given_by(&cfg[node].kind, outside_precision) {
                if precision > found.0[variable.index()] {
                    found.0[variable.index()] = precision;
                    let idle = |reader: &&crate::NodeId| {
                        !std::mem::replace(&mut waits[reader.index()], true)
                    };
                    queue.extend(readers[variable.index()].iter().filter(idle));
                }
            }
        }
        found
    }

    /// Whether the variable may hold a float. One that the graph lacks is taken to be `Whole`.
    pub fn may_round(&self, variable: VarId) -> bool {
        self.0.get(variable.index()) == Some(&Precision::Rounded)
    }

    pub fn of(&self, expression: &Expr) -> Precision {
        match &expression.kind {
            ExprKind::Number(number) if !number.value.is_int() => Precision::Exact,
            ExprKind::Variable(variable) | ExprKind::Field(_, variable) => {
                self.0.get(variable.index()).copied().unwrap_or_default()
            }
            ExprKind::Negate(part) | ExprKind::Index(part, _) => self.of(part),
            ExprKind::Snapshot(snapshot) => self.of(&snapshot.value),
            ExprKind::Tuple(parts) | ExprKind::List(parts) => self.worst(parts),
            ExprKind::Call(function, arguments) => match function.returns(arguments.len()) {
                Returns::Integer | Returns::Count | Returns::Truth | Returns::Text => {
                    Precision::Whole
                }
                Returns::Float => Precision::Rounded,
                Returns::Number | Returns::Aggregate | Returns::List | Returns::Part => {
                    self.worst(arguments)
                }
            },
            ExprKind::Power(base, exponent) => match (self.of(exponent), &exponent.kind) {
                (Precision::Whole, ExprKind::Number(_)) => self.of(base),
                (Precision::Whole, _) => self.of(base).max(Precision::Exact),
                _ => Precision::Rounded,
            },
            ExprKind::Chain(first, rest) if expression.level() > Level::Order => {
                let divides = rest.iter().any(|(operator, _)| *operator == Operator::Divide);
                let least = if divides { Precision::Exact } else { Precision::Whole };
                self.worst(rest.iter().map(|(_, part)| part).chain([&**first])).max(least)
            }
            ExprKind::Conditional(cases, otherwise) => {
                self.worst(cases.iter().map(|(_, value)| value).chain([&**otherwise]))
            }
            _ => Precision::Whole,
        }
    }

    /// The widest precision among the arguments, results and fields that the graph hands on.
    pub(crate) fn handed_on(&self, cfg: &Cfg, is_procedure: bool) -> Precision {
        let by_nodes = cfg.nodes().map(|node| match &cfg[node].kind {
            NodeKind::Call(call) => self.worst(&call.arguments),
            NodeKind::End(value) if is_procedure => self.of(value),
            _ => Precision::Whole,
        });
        by_nodes
            .chain(cfg.variables().fields().map(|field| self.0[field.index()]))
            .max()
            .unwrap_or_default()
    }

    fn worst<'a>(&self, parts: impl IntoIterator<Item = &'a Expr>) -> Precision {
        parts.into_iter().map(|part| self.of(part)).max().unwrap_or_default()
    }

    /// The variables that a node writes, each with the precision of the value that it gets.
    fn given_by(&self, node: &NodeKind, outside_precision: Precision) -> Vec<(VarId, Precision)> {
        let precision = match node {
            NodeKind::Assign {
                targets, value: Expr { kind: ExprKind::Tuple(parts), .. }, ..
            } if targets.len() == parts.len() => {
                return targets
                    .iter()
                    .copied()
                    .zip(parts.iter().map(|part| self.of(part)))
                    .collect();
            }
            NodeKind::New(new) => {
                return new.fields.iter().map(|(field, value)| (*field, self.of(value))).collect();
            }
            NodeKind::Assign { value, .. } => self.of(value),
            NodeKind::Observed(observed) => self.of(&observed.value),
            NodeKind::Update(update) => self.of(&update.value),
            NodeKind::Draw { distribution, .. } => match &distribution.kind {
                DistributionKind::Table(rows) => self.worst(rows.iter().map(|(value, _)| value)),
                DistributionKind::FromList(_, list) => self.of(list),
                DistributionKind::Named(family, _) if family.support().is_discrete() => {
                    Precision::Whole
                }
                DistributionKind::Named(..) => Precision::Exact,
            },
            NodeKind::Call(_) => outside_precision,
            NodeKind::Observe(_)
            | NodeKind::Skip
            | NodeKind::Branch(_)
            | NodeKind::End(_)
            | NodeKind::Forever => return Vec::new(),
        };
        node.defines().iter().map(|&target| (target, precision)).collect()
    }
}
