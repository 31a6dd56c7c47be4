//! Which variables a property of an expression depends on, for an expression that stands alone.

use pslice_eval::Budget;
use pslice_syntax::VarId;
use pslice_syntax::ast::Expr;

use super::cases::Cases;
use super::domains::{Class, Domain, standard};
use super::facts::Fact;
use super::guards::refine;
use super::terms::{Builder, TermId, Terms};

const STEPS: u64 = 30_000_000;

/// Why a question has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unanswered {
    TooManyCases,
    /// No values meet what is given.
    Contradictory,
}

#[derive(Debug)]
pub struct Exploration {
    /// The labels of the classes that the value can have. Empty for the domain of values.
    pub outcomes: Vec<String>,
    /// The influence of each variable that the text mentions, in order.
    pub variables: Vec<(VarId, Influence)>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Influence {
    /// The variable cancels out, so that not even the value depends on it.
    Cancels,
    Irrelevant,
    /// The property may depend on the variable. Holds the coarser domain that EDEP gives for it, if
    /// the question's domain has finitely many classes.
    Relevant(Option<Coarser>),
}

/// A domain that is made by merging the classes of another.
#[derive(Debug, PartialEq, Eq)]
pub struct Coarser {
    /// Each atom, as the labels of the classes that it is made of.
    pub atoms: Vec<Vec<String>>,
    /// The noun of the standard domain that has these atoms, if there is one.
    pub noun: Option<String>,
}

pub(super) struct Question {
    terms: Terms,
    root: TermId,
    invariant: Vec<(VarId, Fact)>,
    /// The domain's classes that have a member in the variables' type or in the value's.
    pub classes: Vec<Class>,
}

impl Question {
    /// Prepares an expression for case analysis. Its variables are integers, unless the domain
    /// cannot tell integers apart.
    pub fn new(
        expression: &Expr,
        given: Option<&Expr>,
        domain: &dyn Domain,
    ) -> Result<Self, Unanswered> {
        let mut classes = domain.classes();
        let is_numeric =
            classes.iter().filter(|class| class.fact.meets(Fact::INTEGER)).count() != 1;
        let of_type = if is_numeric { Fact::INTEGER } else { Fact::ANY };
        let type_of = |_| of_type;
        let mut builder = Builder::new(&type_of);
        let (root, test) = (builder.expression(expression), given.map(|given| builder.test(given)));
        let terms = builder.finish();
        let known = test.map_or(Some(Vec::new()), |test| refine(&terms, &terms.types, test, true));
        let known = known.ok_or(Unanswered::Contradictory)?;
        let fact = |variable| known.iter().find(|&&(v, _)| v == variable).map_or(of_type, |k| k.1);
        let invariant = terms.variables(root).into_iter().map(|v| (v, fact(v))).collect();
        let values = of_type.join(terms.types[root]);
        classes.iter_mut().for_each(|class| class.fact = class.fact.meet(values));
        classes.retain(|class| !class.fact.is_empty());
        Ok(Self { terms, root, invariant, classes })
    }

    pub fn cases(&self) -> Cases<'_> {
        Cases::new(&self.terms, self.root, &self.classes, self.invariant.clone())
    }

    pub fn coarser(&self, atoms: &[usize]) -> Coarser {
        let members = |atom| (0..atoms.len()).filter(move |&class| atoms[class] == atom);
        let label = |class: usize| self.classes[class].label.clone();
        let has_these_atoms = |domain: &&std::rc::Rc<dyn Domain>| {
            let theirs = domain.classes();
            let meeting =
                |own: &Class| theirs.iter().map(|t| t.fact.meets(own.fact)).collect::<Vec<_>>();
            let met: Vec<_> = self.classes.iter().map(meeting).collect();
            let is_alike = |a: usize, b: usize| (met[a] == met[b]) == (atoms[a] == atoms[b]);
            met.iter().all(|each| each.iter().filter(|&&meets| meets).count() == 1)
                && (0..met.len()).all(|a| (0..a).all(|b| is_alike(a, b)))
        };
        let atoms: Vec<Vec<_>> = (0..atoms.len())
            .filter(|&class| atoms[class] == class)
            .map(|atom| members(atom).map(label).collect())
            .collect();
        let noun = standard().iter().find(has_these_atoms).map(|domain| domain.noun());
        Coarser { noun: noun.filter(|_| atoms.len() > 1), atoms }
    }
}

/// Finds the variables that the class of `expression` in `domain` depends on. `given` is a
/// condition on the variables, which serves as their invariant.
pub fn explore(
    expression: &Expr,
    given: Option<&Expr>,
    domain: &dyn Domain,
) -> Result<Exploration, Unanswered> {
    let question = Question::new(expression, given, domain)?;
    answer(&question, expression, &mut Budget::new(STEPS)).ok_or(Unanswered::TooManyCases)
}

fn answer(question: &Question, expression: &Expr, budget: &mut Budget) -> Option<Exploration> {
    let (cases, invariant) = (question.cases(), &question.invariant);
    let has_classes = !question.classes.is_empty();
    let relevant = match has_classes {
        true => cases.relevant(budget)?,
        false => {
            (0..invariant.len()).filter(|&place| invariant[place].1.single().is_none()).collect()
        }
    };
    let mut mentioned = Vec::new();
    expression.each_variable(&mut |variable, _| mentioned.push(variable));
    mentioned.sort_unstable();
    mentioned.dedup();
    let mut variables = Vec::new();
    for variable in mentioned {
        let influence = match invariant.iter().position(|&(other, _)| other == variable) {
            None => Influence::Cancels,
            Some(place) if !relevant.contains(&place) => Influence::Irrelevant,
            Some(_) if !has_classes => Influence::Relevant(None),
            Some(place) => {
                let mut erased = question.cases();
                erased.erase(&[place], budget)?;
                Influence::Relevant(Some(question.coarser(&erased.atoms)))
            }
        };
        variables.push((variable, influence));
    }
    let outcomes = cases.outcomes(cases.start(), |_| false, budget)?.into_iter();
    Some(Exploration {
        outcomes: outcomes.map(|class| question.classes[class].label.clone()).collect(),
        variables,
    })
}
