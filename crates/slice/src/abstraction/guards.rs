//! What the outcome of a test says about the variables that it reads.

use pslice_syntax::VarId;

use super::facts::{Fact, Integers, Operation};
use super::terms::{Term, TermId, Terms};

/// Narrows the facts of some variables, given that `test` has this `outcome`. `None` if it cannot.
/// `facts` has one for each term.
pub fn refine(
    terms: &Terms,
    facts: &[Fact],
    test: TermId,
    outcome: bool,
) -> Option<Vec<(VarId, Fact)>> {
    // `None` for a term that may not have been evaluated at all.
    let mut narrowed: Vec<Option<Fact>> = vec![None; test + 1];
    narrowed[test] = Some(facts[test].meet(Fact::integer(outcome.into())));
    let mut variables = Vec::new();
    for id in (0..=test).rev() {
        let Some(result) = narrowed[id] else { continue };
        if result.is_empty() {
            return None;
        }
        let mut narrow = |operand: TermId, fact: Fact| {
            narrowed[operand] = Some(narrowed[operand].unwrap_or(facts[operand]).meet(fact));
        };
        match terms.list[id] {
            Term::Variable(variable) => variables.push((variable, result)),
            Term::Choice([test, yes, no]) => {
                for (other, outcome, taken) in [(yes, 0, no), (no, 1, yes)] {
                    if !facts[other].meets(result) {
                        narrow(test, Fact::integer(outcome));
                        narrow(taken, result);
                    }
                }
            }
            Term::Apply(operation, [left, right]) => {
                let (a, b) = (facts[left], facts[right]);
                narrow(left, fitting(a, b, |piece| operation.apply(piece, b).meets(result)));
                narrow(right, fitting(b, a, |piece| operation.apply(a, piece).meets(result)));
                if let (Operation::Remainder, Some(modulus), Some(residue)) =
                    (operation, b.single(), result.single())
                {
                    narrow(left, Fact::FLOAT.join(Integers::congruent(residue, modulus).into()));
                }
            }
            _ => {}
        }
    }
    Some(variables)
}

/// The pieces of `operand`, cut at the bounds of the `other` one, that can give the result.
fn fitting(operand: Fact, other: Fact, fits: impl Fn(Fact) -> bool) -> Fact {
    let cuts = other.integers().into_iter().flat_map(|range| [range.low(), range.high()]).flatten();
    operand.pieces(cuts).into_iter().filter(|&piece| fits(piece)).collect()
}
