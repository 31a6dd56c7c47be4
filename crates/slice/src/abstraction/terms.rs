//! A node's expressions as a list of *terms*, in which operands come before what uses them.
//!
//! Equal parts are one term. So a traversal is a loop, and `a - a` is seen to read one thing twice.

use pslice_eval::{Budget, Value, known_value};
use pslice_syntax::VarId;
use pslice_syntax::ast::{Expr, ExprKind, Level, Operator};
use pslice_syntax::builtins::{Function, Returns};
use rustc_hash::FxHashMap;

use super::algebra::Polynomial;
use super::facts::{Fact, Operation, Signs};
use crate::expressions::is_constant;

/// The steps that working out one constant may take.
const CONSTANT_STEPS: u64 = 2_000;
pub const MAX_EXPONENT: u8 = 32;

pub type TermId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A constant with its fact, which tells a float from the exact number that it equals.
    Constant(Value, Fact),
    Variable(VarId),
    Apply(Operation, [TermId; 2]),
    /// A test that gives 0 or 1, and the values for 1 and for 0.
    Choice([TermId; 3]),
    /// The value of any one row of a table of probabilities.
    OneOf(Vec<TermId>),
    /// A list or tuple.
    Items(Vec<TermId>),
    /// A field read: the object, and the term of the field's variable.
    Field([TermId; 2]),
    /// A term of which only the fact is known, and that equal operands give equal results. The
    /// number keeps it apart from all others.
    Opaque(usize, Vec<TermId>, Fact),
}

impl Term {
    pub fn operands(&self) -> &[TermId] {
        match self {
            Term::Constant(..) | Term::Variable(_) => &[],
            Term::Apply(_, operands) | Term::Field(operands) => operands,
            Term::Choice(operands) => operands,
            Term::OneOf(operands) | Term::Items(operands) | Term::Opaque(_, operands, _) => {
                operands
            }
        }
    }

    /// The values that this term can give. `facts` has those of the earlier terms.
    fn fact(&self, facts: &[Fact], read: &dyn Fn(VarId) -> Fact) -> Fact {
        match *self {
            Term::Constant(_, fact) | Term::Opaque(_, _, fact) => fact,
            Term::Variable(variable) => read(variable),
            Term::Apply(operation, [left, right]) => operation.apply(facts[left], facts[right]),
            Term::Choice([test, yes, no]) => [(1, yes), (0, no)]
                .into_iter()
                .filter(|&(outcome, _)| facts[test].meets(Fact::integer(outcome)))
                .map(|(_, value)| facts[value])
                .collect(),
            Term::OneOf(ref rows) => rows.iter().map(|&row| facts[row]).collect(),
            Term::Items(_) => Fact::ITEMS,
            Term::Field([_, field]) => facts[field],
        }
    }
}

#[derive(Default)]
pub struct Terms {
    pub list: Vec<Term>,
    /// The terms that cancel out. They are still evaluated, so they must not fail.
    pub cancelled: Vec<TermId>,
    /// For each term, what it can give while each variable has any value of its type.
    pub types: Vec<Fact>,
    /// For each term, whether it cannot fail while each variable has any value of its type.
    pub is_total: Vec<bool>,
}

impl Terms {
    /// For each term, what it can give in the stores that `read` describes.
    pub fn facts(&self, read: &dyn Fn(VarId) -> Fact) -> Vec<Fact> {
        let mut facts = Vec::with_capacity(self.list.len());
        for term in &self.list {
            facts.push(term.fact(&facts, read));
        }
        facts
    }

    /// The variables that the value of `root` is made from.
    pub fn variables(&self, root: TermId) -> Vec<VarId> {
        let mut is_used = vec![false; root + 1];
        is_used[root] = true;
        let mut variables = Vec::new();
        for id in (0..=root).rev() {
            match &self.list[id] {
                _ if !is_used[id] => {}
                Term::Variable(variable) => variables.push(*variable),
                term => term.operands().iter().for_each(|&operand| is_used[operand] = true),
            }
        }
        variables.reverse();
        variables
    }
}

pub struct Builder<'a> {
    pub(super) terms: Terms,
    ids: FxHashMap<Term, TermId>,
    type_of: &'a dyn Fn(VarId) -> Fact,
    pub(super) polynomials: FxHashMap<TermId, Polynomial>,
}

impl<'a> Builder<'a> {
    pub fn new(type_of: &'a dyn Fn(VarId) -> Fact) -> Self {
        let (terms, ids, polynomials) = Default::default();
        Self { terms, ids, type_of, polynomials }
    }

    pub fn finish(self) -> Terms {
        self.terms
    }

    pub fn add(&mut self, term: Term) -> TermId {
        *self.ids.entry(term).or_insert_with_key(|term| {
            let Terms { list, types, is_total, .. } = &mut self.terms;
            let may_fail = match *term {
                Term::Apply(operation, [a, b]) => operation.may_fail(types[a], types[b]),
                Term::Field(_) | Term::Opaque(..) => true,
                _ => false,
            };
            is_total.push(!may_fail && term.operands().iter().all(|&operand| is_total[operand]));
            types.push(term.fact(types, self.type_of));
            list.push(term.clone());
            list.len() - 1
        })
    }

    pub fn constant(&mut self, value: Value) -> TermId {
        let fact = Fact::of(&value);
        self.add(Term::Constant(value, fact))
    }

    pub fn opaque(&mut self, operands: Vec<TermId>, fact: Fact) -> TermId {
        self.add(Term::Opaque(self.terms.types.len(), operands, fact))
    }

    /// The term that is 1 where the condition counts as true, and 0 where it counts as false.
    pub fn test(&mut self, condition: &Expr) -> TermId {
        let value = self.expression(condition);
        if self.terms.types[value].join(Fact::boolean(true, true)) == Fact::boolean(true, true) {
            return value;
        }
        self.unary(Operation::Order(Signs::NONZERO), value)
    }

    pub fn all<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expr>) -> Vec<TermId> {
        expressions.into_iter().map(|expression| self.expression(expression)).collect()
    }

    pub fn expression(&mut self, expression: &Expr) -> TermId {
        if is_constant(expression)
            && let Some(value) =
                known_value(expression, &|_| None, &mut Budget::new(CONSTANT_STEPS))
        {
            return self.constant(value);
        }
        let term = match &expression.kind {
            ExprKind::Variable(variable) => Term::Variable(*variable),
            ExprKind::Tuple(parts) | ExprKind::List(parts) => Term::Items(self.all(parts)),
            ExprKind::Field(object, field) => {
                Term::Field([self.expression(object), self.add(Term::Variable(*field))])
            }
            ExprKind::Snapshot(snapshot) => {
                let mut operands = vec![self.expression(&snapshot.value)];
                let fields = snapshot.fields.iter();
                operands.extend(fields.map(|(_, field)| self.add(Term::Variable(*field))));
                return self.opaque(operands, Fact::ANY);
            }
            ExprKind::Index(list, index) => {
                let operands = self.all([&**list, index]);
                return self.opaque(operands, Fact::ANY);
            }
            ExprKind::Call(function, arguments) => return self.call(*function, arguments),
            ExprKind::Negate(operand) => {
                let operands = [self.constant(Value::Int(0)), self.expression(operand)];
                return self.calculate(Operation::Subtract, operands);
            }
            ExprKind::Not(operand) => {
                let operand = self.expression(operand);
                return self.unary(Operation::Order(Signs::ZERO), operand);
            }
            ExprKind::Power(base, exponent) => return self.power(base, exponent),
            ExprKind::Chain(first, rest) => return self.chain(expression.level(), first, rest),
            ExprKind::Conditional(cases, otherwise) => {
                let last = self.expression(otherwise);
                return cases.iter().rev().fold(last, |no, (test, yes)| {
                    let choice = Term::Choice([self.test(test), self.expression(yes), no]);
                    self.add(choice)
                });
            }
            _ => return self.opaque(Vec::new(), Fact::ANY),
        };
        self.add(term)
    }

    pub(super) fn unary(&mut self, operation: Operation, operand: TermId) -> TermId {
        let operands = [operand, self.constant(Value::Int(0))];
        self.calculate(operation, operands)
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> TermId {
        let (base, exponent) = (self.expression(base), self.expression(exponent));
        let types = self.terms.types[base].join(self.terms.types[exponent]);
        match self.terms.list[exponent] {
            Term::Constant(Value::Int(small), _) if (2..=MAX_EXPONENT.into()).contains(&small) => {
                self.unary(Operation::Power(small as u8), base)
            }
            _ => {
                let is_exact =
                    types.is_exact() && !self.terms.types[exponent].meets(Fact::FRACTION);
                self.opaque(vec![base, exponent], if is_exact { Fact::EXACT } else { Fact::NUMBER })
            }
        }
    }

    fn call(&mut self, function: Function, arguments: &[Expr]) -> TermId {
        let operands = self.all(arguments);
        let fact = match (function, &operands[..]) {
            (Function::Abs, &[operand]) => return self.unary(Operation::Abs, operand),
            (Function::Floor, &[operand]) => return self.unary(Operation::Floor, operand),
            (Function::Ceil, &[operand]) => return self.unary(Operation::Ceil, operand),
            (Function::Min | Function::Max, &[first, ref rest @ ..]) if !rest.is_empty() => {
                let better =
                    if function == Function::Min { Operation::Min } else { Operation::Max };
                return rest.iter().fold(first, |best, &next| self.calculate(better, [best, next]));
            }
            (Function::List, _) => return self.add(Term::Items(operands)),
            // Of any other function, only what its table declares is known.
            _ => match function.returns(operands.len()) {
                Returns::Number | Returns::Aggregate | Returns::Float => Fact::NUMBER,
                Returns::Truth => Fact::boolean(true, true),
                Returns::Integer => Fact::INTEGER,
                Returns::Count => Fact::INTEGER.meet(Fact::signed(Signs::NEGATIVE.complement())),
                Returns::Text => Fact::TEXT,
                Returns::List => Fact::ITEMS,
                Returns::Part => Fact::ANY,
            },
        };
        self.opaque(operands, fact)
    }

    fn chain(&mut self, level: Level, first: &Expr, rest: &[(Operator, Expr)]) -> TermId {
        let [no, yes] = [0, 1].map(|truth| self.constant(Value::Int(truth)));
        if level <= Level::And && !rest.is_empty() {
            let first = self.test(first);
            return rest.iter().fold(first, |so_far, (_, operand)| {
                let next = self.test(operand);
                let choice =
                    if level == Level::Or { [so_far, yes, next] } else { [so_far, next, no] };
                self.add(Term::Choice(choice))
            });
        }
        let mut left = self.expression(first);
        let mut holds = None;
        for (operator, operand) in rest {
            let right = self.expression(operand);
            let result = match operation(*operator) {
                Some(operation) => self.calculate(operation, [left, right]),
                None => self.opaque(vec![left, right], Fact::boolean(true, true)),
            };
            if level > Level::Order {
                left = result;
            } else {
                holds = Some(
                    holds.map_or(result, |so_far| self.add(Term::Choice([so_far, result, no]))),
                );
                left = right;
            }
        }
        holds.unwrap_or(left)
    }
}

/// The operation for an operator. `&&` and `||` are choices, and never come here. `in` and `not in`
/// have none, since a fact says nothing of a list's items.
fn operation(operator: Operator) -> Option<Operation> {
    Some(match operator {
        Operator::In | Operator::NotIn => return None,
        Operator::Add => Operation::Add,
        Operator::Subtract => Operation::Subtract,
        Operator::Multiply | Operator::And => Operation::Multiply,
        Operator::Or => Operation::Max,
        Operator::Divide => Operation::Divide,
        Operator::Remainder => Operation::Remainder,
        Operator::Equal => Operation::Equal(true),
        Operator::NotEqual => Operation::Equal(false),
        Operator::Less => Operation::Order(Signs::NEGATIVE),
        Operator::LessOrEqual => Operation::Order(Signs::POSITIVE.complement()),
        Operator::Greater => Operation::Order(Signs::POSITIVE),
        Operator::GreaterOrEqual => Operation::Order(Signs::NEGATIVE.complement()),
    })
}
