//! Reasoning by cases about one expression in one domain: the predicates 𝔸 and 𝔸′ of
//! Mastroeni–Zanardini, section 6.2, with FINDNDEPS (Figure 14) and EDEP (Figure 15).
//!
//! Each method gives `None` once the budget is spent.

use std::collections::{BTreeSet, VecDeque};

use pslice_eval::Budget;
use pslice_syntax::VarId;

use super::domains::Class;
use super::facts::Fact;
use super::invariants::TERM_STEPS;
use super::terms::{TermId, Terms};

/// An abstract state: for each variable, by its position, the classes that it may be in.
pub type State = Vec<Vec<usize>>;

/// A case analysis of one expression over the classes of one domain.
pub struct Cases<'a> {
    terms: &'a Terms,
    root: TermId,
    classes: &'a [Class],
    /// Each variable, with what is known of it.
    invariant: Vec<(VarId, Fact)>,
    /// For each class, the first of those that it has been merged with. They are one *atom*.
    pub atoms: Vec<usize>,
}

impl<'a> Cases<'a> {
    /// Starts a case analysis of `root`. `invariant` must have each variable that `root` is made
    /// from.
    pub fn new(
        terms: &'a Terms,
        root: TermId,
        classes: &'a [Class],
        invariant: Vec<(VarId, Fact)>,
    ) -> Self {
        Self { terms, root, classes, invariant, atoms: (0..classes.len()).collect() }
    }

    /// The invariant as a state.
    pub fn start(&self) -> State {
        self.invariant.iter().map(|&(_, fact)| self.met_by(fact).collect()).collect()
    }

    fn met_by(&self, fact: Fact) -> impl Iterator<Item = usize> {
        (0..self.classes.len()).filter(move |&class| self.classes[class].fact.meets(fact))
    }

    /// The atoms that abstract evaluation leaves open.
    pub fn evaluate(&self, state: &State, budget: &mut Budget) -> Option<BTreeSet<usize>> {
        let size = self.terms.list.len() + state.iter().map(Vec::len).sum::<usize>();
        budget.take(TERM_STEPS * size + self.classes.len()).then_some(())?;
        let read = |variable| match self.invariant.iter().position(|&(v, _)| v == variable) {
            Some(place) => {
                let known = self.invariant[place].1;
                let classes: Fact = state[place]
                    .iter()
                    .map(|&class| self.classes[class].fact.meet(known))
                    .collect();
                classes.meet(known)
            }
            None => Fact::ANY,
        };
        Some(
            self.met_by(self.terms.facts(&read)[self.root])
                .map(|class| self.atoms[class])
                .collect(),
        )
    }

    /// An X-covering: the state split at the first variable outside `fixed` that is not one atom.
    pub fn covering(&self, state: &State, fixed: &[usize]) -> Option<Vec<State>> {
        let atoms_at = |place: usize| state[place].iter().map(|&class| self.atoms[class]).collect();
        let mut free = (0..state.len()).filter(|place| !fixed.contains(place));
        let (place, atoms): (_, BTreeSet<_>) = free.find_map(|place| {
            Some((place, atoms_at(place))).filter(|(_, a): &(_, BTreeSet<_>)| a.len() > 1)
        })?;
        let part = |atom| {
            let mut part = state.clone();
            part[place].retain(|&class| self.atoms[class] == atom);
            part
        };
        Some(atoms.into_iter().map(part).collect())
    }

    /// The atoms that the value can have, found by splitting the state down to single classes where
    /// that is needed. It stops early once `is_enough`. 𝔸 holds if there is just one.
    pub fn outcomes(
        &self,
        state: State,
        is_enough: impl Fn(&BTreeSet<usize>) -> bool,
        budget: &mut Budget,
    ) -> Option<BTreeSet<usize>> {
        let (mut found, mut stack) = (BTreeSet::new(), vec![state]);
        while let Some(state) = stack.pop().filter(|_| !is_enough(&found)) {
            let open = self.evaluate(&state, budget)?;
            match state.iter().position(|classes| classes.len() > 1) {
                Some(place) if open.len() > 1 && !open.is_subset(&found) => {
                    budget.take(state[place].len() * state.iter().map(Vec::len).sum::<usize>());
                    stack.extend(state[place].iter().map(|&class| {
                        let mut part = state.clone();
                        part[place] = vec![class];
                        part
                    }));
                }
                _ => found.extend(open),
            }
        }
        Some(found)
    }

    /// Finds a state that is atomic outside `fixed`, and in which the value is not atomic.
    /// `Some(None)` if there is none, so that 𝔸′ holds.
    fn witness(&self, fixed: &[usize], budget: &mut Budget) -> Option<Option<State>> {
        let mut queue = VecDeque::from([self.start()]);
        while let Some(state) = queue.pop_front() {
            if self.outcomes(state.clone(), |found| found.len() > 1, budget)?.len() > 1 {
                match self.covering(&state, fixed) {
                    Some(parts) => queue.extend(parts),
                    None => return Some(Some(state)),
                }
            }
        }
        Some(None)
    }

    /// FINDNDEPS: the positions of the variables that the value's class may depend on.
    pub fn relevant(&self, budget: &mut Budget) -> Option<Vec<usize>> {
        let all: Vec<_> = (0..self.invariant.len()).collect();
        let (mut cleared, mut tried) = (BTreeSet::new(), BTreeSet::new());
        let mut stack = vec![all.clone()];
        while let Some(set) = stack.pop() {
            if set.iter().all(|place| cleared.contains(place)) || !tried.insert(set.clone()) {
                continue;
            }
            if self.witness(&set, budget)?.is_none() {
                cleared.extend(set);
            } else {
                stack.extend((0..set.len()).map(|gone| [&set[..gone], &set[gone + 1..]].concat()));
            }
        }
        Some(all.into_iter().filter(|place| !cleared.contains(place)).collect())
    }

    /// EDEP: merges atoms until the value's atom no longer depends on the variables at these
    /// positions.
    pub fn erase(&mut self, places: &[usize], budget: &mut Budget) -> Option<()> {
        while let Some(state) = self.witness(places, budget)? {
            let value = self.outcomes(state, |_| false, budget)?;
            self.atomize(&value);
        }
        Some(())
    }

    /// ATOMIZE: merges the atoms in `value` into one.
    pub fn atomize(&mut self, value: &BTreeSet<usize>) {
        let Some(&first) = value.first() else { return };
        self.atoms.iter_mut().filter(|atom| value.contains(atom)).for_each(|atom| *atom = first);
    }
}
