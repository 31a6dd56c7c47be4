//! An *agreement* says, for some variables, in which domains two runs must have them in the same
//! class (Mastroeni–Zanardini, Definition 7.2). The domains come from a library (section 7.4.1).

use std::ops::BitOr;
use std::rc::Rc;

use pslice_syntax::VarId;

use super::domains::{Class, Domain, Exactly, Zero, standard};
use super::facts::Fact;

/// A set of the library's domains, in which two runs must agree. The value domain implies all
/// others, so it is never combined with them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Need(u32);

impl Need {
    pub const NOTHING: Self = Self(0);
    pub const VALUE: Self = Self(1);
    pub const TRUTH: Self = Self(2);

    pub fn is_nothing(self) -> bool {
        self == Self::NOTHING
    }

    /// Each domain as a need of its own.
    pub fn each(self) -> impl Iterator<Item = Self> {
        let lowest = |rest: &u32| Self(rest & rest.wrapping_neg());
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| lowest(&rest))
    }
}

impl BitOr for Need {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        if self == Self::VALUE || other == Self::VALUE {
            Self::VALUE
        } else {
            Self(self.0 | other.0)
        }
    }
}

impl FromIterator<Need> for Need {
    fn from_iter<I: IntoIterator<Item = Need>>(needs: I) -> Self {
        needs.into_iter().fold(Self::NOTHING, Self::bitor)
    }
}

/// The domains in which each variable must agree, sorted by variable. A field variable is here if
/// that field of the agreed objects must agree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Agreement(Vec<(VarId, Need)>);

impl Agreement {
    pub fn get(&self, variable: VarId) -> Need {
        self.place(variable).map_or(Need::NOTHING, |place| self.0[place].1)
    }

    pub fn has(&self, variable: VarId) -> bool {
        self.place(variable).is_ok()
    }

    pub fn entries(&self) -> &[(VarId, Need)] {
        &self.0
    }

    pub fn add(&mut self, variable: VarId, need: Need) {
        match self.place(variable) {
            Ok(place) => self.0[place].1 = self.0[place].1 | need,
            Err(place) if !need.is_nothing() => self.0.insert(place, (variable, need)),
            Err(_) => {}
        }
    }

    pub fn add_all(&mut self, other: &Agreement) {
        other.0.iter().for_each(|&(variable, need)| self.add(variable, need));
    }

    pub fn remove(&mut self, variable: VarId) {
        self.0.retain(|&(other, _)| other != variable);
    }

    fn place(&self, variable: VarId) -> Result<usize, usize> {
        self.0.binary_search_by_key(&variable, |&(other, _)| other)
    }
}

/// The domains that agreements can use, each with its classes. A parameter named `one` is a
/// [`Need`] of a single domain.
pub struct Library(Vec<(Rc<dyn Domain>, Vec<Class>)>);

impl Library {
    pub fn standard() -> Self {
        let mut library = Self(Vec::new());
        let first: [Rc<dyn Domain>; 2] = [Rc::new(Exactly), Rc::new(Zero)];
        first.into_iter().chain(standard()).for_each(|domain| _ = library.add(domain));
        library
    }

    /// Adds a domain if it is new, and returns its need. Once the library is full, the value domain
    /// stands in for it.
    pub fn add(&mut self, domain: Rc<dyn Domain>) -> Need {
        let name = domain.name();
        let place =
            self.0.iter().position(|(known, _)| known.name() == name).unwrap_or(self.0.len());
        let Some(bit) = 1u32.checked_shl(place as u32) else { return Need::VALUE };
        if place == self.0.len() {
            self.0.push((domain.clone(), domain.classes()));
        }
        Need(bit)
    }

    pub fn domain(&self, one: Need) -> &Rc<dyn Domain> {
        &self.0[one.0.trailing_zeros() as usize].0
    }

    pub fn classes(&self, one: Need) -> &[Class] {
        &self.0[one.0.trailing_zeros() as usize].1
    }

    pub fn reads_heap(&self, need: Need) -> bool {
        need.each().any(|one| self.domain(one).reads_heap())
    }

    /// The domains that do not look into the heap, those with few classes first.
    pub fn plain(&self) -> Vec<Need> {
        let all = (0..self.0.len()).map(|place| Need(1 << place));
        let mut plain: Vec<_> = all.filter(|&one| !self.reads_heap(one)).collect();
        plain.sort_by_key(|&one| self.classes(one).len());
        plain
    }

    pub fn classes_of(&self, one: Need, fact: Fact) -> impl Iterator<Item = &Class> {
        self.classes(one).iter().filter(move |class| class.fact.meets(fact))
    }

    /// Whether all values of `fact` are in one class: the paper's ATOM.
    pub fn is_atomic(&self, one: Need, fact: Fact) -> bool {
        match one {
            Need::NOTHING => true,
            Need::VALUE => fact.single().is_some(),
            _ => self.classes_of(one, fact).nth(1).is_none(),
        }
    }

    /// The domains of `need`, without those that another of them implies for values of this type.
    pub fn finest(&self, need: Need, of_type: Fact) -> Vec<Need> {
        let implies = |fine: Need, coarse: Need| {
            self.classes(fine).iter().all(|class| self.is_atomic(coarse, class.fact.meet(of_type)))
        };
        let mut kept: Vec<_> = need.each().collect();
        for one in need.each() {
            if kept.iter().any(|&other| other != one && implies(other, one)) {
                kept.retain(|&other| other != one);
            }
        }
        kept
    }
}
