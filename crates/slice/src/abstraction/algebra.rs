//! *Semantic dependence* (Mastroeni–Zanardini, Definition 5.3): `a - a` does not depend on `a`.
//!
//! Arithmetic on exact numbers is multiplied out. Where the polynomial mentions its parts less often
//! than the text does, it takes the text's place. Floats round, so they are left as written.

use std::collections::BTreeMap;

use pslice_eval::{Mass, Value};

use super::facts::Operation;
use super::terms::{Builder, MAX_EXPONENT, Term, TermId};
use crate::termination::is_short;

/// The most monomials in a polynomial. A longer one counts as one part of whatever it is used in.
const MAX_MONOMIALS: usize = 24;

/// The coefficient of each product of parts. Products are sorted, and no coefficient is 0.
#[derive(Clone, Default)]
pub struct Polynomial(BTreeMap<Vec<TermId>, Mass>);

impl Polynomial {
    fn monomial(factors: Vec<TermId>, coefficient: Mass) -> Self {
        Self((!coefficient.is_zero()).then_some((factors, coefficient)).into_iter().collect())
    }

    fn constant(number: Mass) -> Self {
        Self::monomial(Vec::new(), number)
    }

    /// `self + left * right`
    fn plus_product(mut self, left: &Self, right: &Self) -> Option<Self> {
        for (factors, coefficient) in &left.0 {
            for (more, other) in &right.0 {
                let mut product = [&factors[..], more].concat();
                product.sort_unstable();
                *self.0.entry(product).or_default() += coefficient * other;
            }
        }
        self.0.retain(|_, coefficient| !coefficient.is_zero());
        let is_small = |(factors, coefficient): (&Vec<_>, _)| {
            factors.len() <= MAX_EXPONENT.into() && is_short(coefficient)
        };
        (self.0.len() <= MAX_MONOMIALS && self.0.iter().all(is_small)).then_some(self)
    }

    fn times(&self, other: &Self) -> Option<Self> {
        Self::default().plus_product(self, other)
    }

    /// Each part, once for each monomial that has it.
    fn mentions(&self) -> impl Iterator<Item = TermId> {
        self.0.keys().flat_map(|factors| factors.chunk_by(|a, b| a == b).map(|equal| equal[0]))
    }

    fn is_plain(&self) -> bool {
        self.0.len() <= 1 && self.0.iter().all(|(f, c)| f.is_empty() || f.len() == 1 && c.is_one())
    }
}

impl Builder<'_> {
    pub(super) fn calculate(&mut self, operation: Operation, operands: [TermId; 2]) -> TermId {
        let [left, right] = operands;
        let is_exact = self.terms.types[left].is_exact() && self.terms.types[right].is_exact();
        if operation == Operation::Multiply && left == right && is_exact {
            return self.unary(Operation::Power(2), left);
        }
        let written = Term::Apply(operation, operands);
        let [left, right] = operands.map(|operand| self.polynomial(operand));
        let Some(result) = is_exact.then(|| expand(operation, &left, &right)).flatten() else {
            return self.add(written);
        };
        let before: Vec<_> = left.mentions().chain(right.mentions()).collect();
        let id = if result.is_plain() || result.mentions().count() < before.len() {
            let is_gone = |part: &TermId| result.mentions().all(|kept| kept != *part);
            self.terms.cancelled.extend(before.into_iter().filter(is_gone));
            self.spell(&result)
        } else {
            self.add(written)
        };
        self.polynomials.insert(id, result);
        id
    }

    fn polynomial(&self, id: TermId) -> Polynomial {
        match (self.polynomials.get(&id), &self.terms.list[id]) {
            (Some(known), _) => known.clone(),
            (_, Term::Constant(value, fact)) if fact.is_exact() => {
                Polynomial::constant(value.as_number().unwrap_or_default().into_owned())
            }
            _ => Polynomial::monomial(vec![id], Mass::ONE),
        }
    }

    fn spell(&mut self, polynomial: &Polynomial) -> TermId {
        let zero = self.constant(Value::Int(0));
        let mut sum = None;
        for (factors, coefficient) in &polynomial.0 {
            let mut product = (!coefficient.is_one() || factors.is_empty())
                .then(|| self.constant(coefficient.into()));
            for equal in factors.chunk_by(|a, b| a == b) {
                let power = match equal.len() {
                    1 => equal[0],
                    count => self.add(Term::Apply(Operation::Power(count as u8), [equal[0], zero])),
                };
                product = Some(self.then(product, Operation::Multiply, power));
            }
            sum = product.map(|product| self.then(sum, Operation::Add, product));
        }
        sum.unwrap_or(zero)
    }

    fn then(&mut self, so_far: Option<TermId>, operation: Operation, next: TermId) -> TermId {
        so_far.map_or(next, |so_far| self.add(Term::Apply(operation, [so_far, next])))
    }
}

fn expand(operation: Operation, left: &Polynomial, right: &Polynomial) -> Option<Polynomial> {
    let one = Polynomial::constant(Mass::ONE);
    match operation {
        Operation::Add => left.clone().plus_product(&one, right),
        Operation::Subtract => left.clone().plus_product(&Polynomial::constant(-Mass::ONE), right),
        Operation::Multiply => left.times(right),
        Operation::Divide => {
            let divisor = right.0.get(&[][..]).filter(|_| right.0.len() == 1)?;
            left.times(&Polynomial::constant(Mass::ONE / divisor))
        }
        Operation::Power(exponent) => (0..exponent).try_fold(one, |power, _| power.times(left)),
        _ => None,
    }
}
