//! What two runs must agree on before an expression, so that they agree on a property of its value
//! and the second does not fail: the premise of the rule G-ASSIGN.
//!
//! The first run is the original's and meets the invariant. The second is the slice's, of which only
//! the types are known beyond the agreement. Each operator gets the coarsest domains for its operands
//! under which it is free of *Atom-dep* (Mastroeni–Zanardini, Definition 6.5).

use pslice_eval::Budget;
use rustc_hash::FxHashMap;

use super::agreement::{Agreement, Library, Need};
use super::facts::{Fact, Operation};
use super::invariants::TERM_STEPS;
use super::terms::{Term, TermId, Terms};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Operand {
    in_original: Fact,
    in_slice: Fact,
    is_constant: bool,
}

pub struct Demands<'a> {
    library: &'a Library,
    /// The domains that an operand may be asked to agree in, short of its value, coarsest first.
    candidates: Vec<Need>,
    chosen: FxHashMap<(Operation, [Operand; 2], Need), [Need; 2]>,
    atoms: FxHashMap<(Need, Fact), bool>,
}

impl<'a> Demands<'a> {
    pub fn new(library: &'a Library) -> Self {
        let candidates = std::iter::once(Need::NOTHING).chain(library.plain()).collect();
        Self { library, candidates, chosen: FxHashMap::default(), atoms: FxHashMap::default() }
    }

    /// The agreement on variables that makes each of `roots` agree as asked. `facts` has the fact
    /// of each term in the original.
    pub fn of(
        &mut self,
        terms: &Terms,
        facts: &[Fact],
        roots: &[(TermId, Need)],
        budget: &mut Budget,
    ) -> Agreement {
        // `None` for a term of which nothing is asked, not even that it does not fail.
        let mut needs: Vec<Option<Need>> = vec![None; terms.list.len()];
        let mut asked = roots.to_vec();
        asked.extend(terms.cancelled.iter().map(|&part| (part, Need::NOTHING)));
        let mut agreement = Agreement::default();
        for (id, term) in terms.list.iter().enumerate().rev() {
            for (operand, need) in asked.drain(..) {
                needs[operand] = Some(needs[operand].unwrap_or_default() | need);
            }
            let Some(need) = needs[id] else { continue };
            let is_open =
                |one: &Need| *one == Need::VALUE || !self.is_atomic(*one, terms.types[id]);
            let need: Need = need.each().filter(is_open).collect();
            if need.is_nothing() && terms.is_total[id] {
                continue;
            }
            let all = |need| term.operands().iter().map(move |&operand| (operand, need));
            match *term {
                Term::Variable(variable) => agreement.add(variable, need),
                Term::Apply(operation, ids) => {
                    let operands = ids.map(|id| Operand {
                        in_original: facts[id],
                        in_slice: terms.types[id],
                        is_constant: matches!(terms.list[id], Term::Constant(..)),
                    });
                    for one in need.each().chain(need.is_nothing().then_some(need)) {
                        asked.extend(
                            ids.into_iter().zip(self.choose(operation, operands, one, budget)),
                        );
                    }
                }
                Term::Choice([test, yes, no]) => {
                    asked.push((test, Need::TRUTH));
                    let is_taken = |&(outcome, _): &_| facts[test].meets(Fact::integer(outcome));
                    asked.extend(
                        [(1, yes), (0, no)]
                            .into_iter()
                            .filter(is_taken)
                            .map(|(_, value)| (value, need)),
                    );
                }
                Term::OneOf(_) => asked.extend(all(need)),
                Term::Items(_) if need.is_nothing() => asked.extend(all(need)),
                _ => asked.extend(all(Need::VALUE)),
            }
        }
        agreement
    }

    fn is_atomic(&mut self, one: Need, fact: Fact) -> bool {
        *self.atoms.entry((one, fact)).or_insert_with(|| self.library.is_atomic(one, fact))
    }

    /// Chooses a domain for each operand, so that the result agrees in `wanted`. It finds the
    /// coarsest that suffices for both, and then a coarser one for each if that still suffices.
    fn choose(
        &mut self,
        operation: Operation,
        operands: [Operand; 2],
        wanted: Need,
        budget: &mut Budget,
    ) -> [Need; 2] {
        if let Some(&known) = self.chosen.get(&(operation, operands, wanted)) {
            return known;
        }
        let candidates = self.candidates.clone();
        let mut suffices =
            |needs: &[Need; 2]| self.suffices(operation, operands, *needs, wanted, budget);
        let for_both =
            |&need| operands.map(|each| if each.is_constant { Need::VALUE } else { need });
        let mut best =
            candidates.iter().map(for_both).find(&mut suffices).unwrap_or([Need::VALUE; 2]);
        for place in (0..2).filter(|&place| !operands[place].is_constant) {
            let coarser = candidates.iter().take_while(|&&need| need != best[place]);
            let with = |&need| if place == 0 { [need, best[1]] } else { [best[0], need] };
            best = coarser.map(with).find(&mut suffices).unwrap_or(best);
        }
        self.chosen.insert((operation, operands, wanted), best);
        best
    }

    fn suffices(
        &mut self,
        operation: Operation,
        operands: [Operand; 2],
        needs: [Need; 2],
        wanted: Need,
        budget: &mut Budget,
    ) -> bool {
        let [lefts, rights] = [0, 1].map(|place| self.cases(operands[place], needs[place]));
        budget.take(TERM_STEPS * (lefts.len() + rights.len()));
        lefts.iter().all(|&(left, either_left)| {
            rights.iter().all(|&(right, either_right)| {
                let is_atomic = !operation.may_fail(either_left, either_right)
                    && self.is_atomic(wanted, operation.apply(either_left, either_right));
                // Where the original fails, the slice promises nothing.
                budget.take(TERM_STEPS) && (is_atomic || operation.apply(left, right).is_empty())
            })
        })
    }

    /// For each class that the operand may have: its values in the original, and in either run.
    fn cases(
        &self,
        Operand { in_original, in_slice, .. }: Operand,
        need: Need,
    ) -> Vec<(Fact, Fact)> {
        match need {
            Need::NOTHING => vec![(in_original, in_slice)],
            Need::VALUE => vec![(in_original, in_original)],
            _ => (self.library.classes_of(need, in_original))
                .map(|class| (in_original.meet(class.fact), in_slice.meet(class.fact)))
                .collect(),
        }
    }
}
