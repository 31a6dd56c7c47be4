//! Linear ranking supermartingales (Chakarov–Sankaranarayanan), of which a counter is the case
//! that needs no averaging.
//!
//! A *measure* is a linear form in the variables. If it falls by a fixed amount in every round, on
//! average, then over endless rounds it sinks below every bound. So a loop that goes on only while
//! the measure is above some bound ends with probability 1.

use pslice_eval::{Budget, Mass};
use pslice_syntax::VarId;

use super::execution::Path;
use super::linear::{Linear, Ranges, Symbol};
use super::round::{Round, Tree};
use super::symbolic::{FORM_STEPS, SymbolicValue};

const MAX_MEASURES: usize = 6;

#[derive(Clone, Debug)]
pub struct Ranking {
    /// The measure: variables with their factors.
    pub measure: Vec<(VarId, Mass)>,
    /// The least by which the measure falls.
    pub fall: Mass,
    pub on_average: bool,
    /// Whether some rounds give a fixed chance to leave in place of the fall.
    pub or_may_leave: bool,
}

/// Tries the measures that the loop's own tests suggest.
pub fn find(round: &Round, budget: &mut Budget) -> Option<Ranking> {
    let mut paths = Vec::new();
    collect_paths(&round.tree, &mut paths);
    let mut measures: Vec<Vec<_>> = Vec::new();
    for fact in paths.iter().flat_map(|path| &path.facts) {
        let starting = fact.terms.iter().filter_map(|(symbol, factor)| match symbol {
            Symbol::Start(variable) => Some((*variable, factor.clone())),
            Symbol::Fresh(_) => None,
        });
        let measure: Vec<_> = starting.collect();
        if !measure.is_empty() && measures.len() < MAX_MEASURES && !measures.contains(&measure) {
            measures.push(measure);
        }
    }
    measures.into_iter().find_map(|measure| {
        let size: usize = paths.iter().map(|path| measure.len() + path.facts.len()).sum();
        budget.take(2 * FORM_STEPS * size).then_some(())?;
        let judge = Judge { ranges: &round.ranges, measure: &measure };
        paths.iter().all(|path| judge.is_bounded_below(path)).then_some(())?;
        let (fall, on_average) = [false, true].into_iter().find_map(|on_average| {
            let change = judge.change(&round.tree, on_average)?.as_constant()?.clone();
            (change < Mass::ZERO).then_some((-change, on_average))
        })?;
        Some(Ranking { measure, fall, on_average, or_may_leave: round.omits_chances })
    })
}

fn collect_paths<'a>(tree: &'a Tree, paths: &mut Vec<&'a Path>) {
    match tree {
        Tree::Leaves(_) => {}
        Tree::Returns(path) => paths.push(path),
        Tree::Adversary(trees) => trees.iter().for_each(|tree| collect_paths(tree, paths)),
        Tree::Chance(trees) => trees.iter().for_each(|(_, tree)| collect_paths(tree, paths)),
        Tree::Noise(_, tree) => collect_paths(tree, paths),
    }
}

struct Judge<'a> {
    ranges: &'a Ranges,
    measure: &'a [(VarId, Mass)],
}

impl Judge<'_> {
    fn before(&self) -> Linear {
        let terms = self.measure.iter().map(|(v, factor)| (Symbol::Start(*v), factor.clone()));
        Linear { constant: Mass::ZERO, terms: terms.collect() }
    }

    fn after(&self, path: &Path) -> Option<Linear> {
        self.measure.iter().try_fold(Linear::default(), |sum, (variable, factor)| {
            Some(sum.plus(factor, &SymbolicValue::of(*variable, &path.store).into_form()?))
        })
    }

    /// Whether the measure has a lower bound on this path, at either end of the round: both keep it
    /// from sinking for good.
    fn is_bounded_below(&self, path: &Path) -> bool {
        let is_bounded = |form: Linear| self.at_most(form.negated(), path, false).is_some();
        is_bounded(self.before()) || self.after(path).is_some_and(is_bounded)
    }

    /// The most by which the measure changes, in terms of the wide draws that came before `tree`.
    fn change(&self, tree: &Tree, on_average: bool) -> Option<Linear> {
        match tree {
            Tree::Leaves(_) => None,
            Tree::Returns(path) => {
                self.at_most(self.after(path)?.minus(&self.before()), path, on_average)
            }
            Tree::Adversary(trees) => self.worst(trees.iter(), on_average),
            Tree::Chance(trees) if !on_average => self.worst(trees.iter().map(|(_, t)| t), false),
            Tree::Chance(trees) => trees.iter().try_fold(Linear::default(), |sum, (p, tree)| {
                Some(sum.plus(p, &self.change(tree, true)?)).filter(Linear::is_small)
            }),
            Tree::Noise(symbol, tree) => {
                let change = self.change(tree, on_average)?;
                let factor = change.factor_of(*symbol).cloned().unwrap_or_default();
                let mean = Linear::from(self.ranges.mean(*symbol)?.clone());
                Some(change.plus(&factor, &mean.minus(&(*symbol).into())))
            }
        }
    }

    /// The most by which the measure changes in any of `trees`. The adversary has seen the draws,
    /// so their means count only where all subtrees use them alike.
    fn worst<'t>(&self, trees: impl Iterator<Item = &'t Tree>, on_average: bool) -> Option<Linear> {
        let changes: Vec<_> =
            trees.map(|tree| self.change(tree, on_average)).collect::<Option<_>>()?;
        if changes.iter().all(|change| change.terms == changes[0].terms) {
            return changes.into_iter().max_by(|one, other| one.constant.cmp(&other.constant));
        }
        let bounds: Vec<_> =
            changes.iter().map(|change| self.ranges.most(change)).collect::<Option<_>>()?;
        bounds.into_iter().max().map(Linear::from)
    }

    /// A form that is at least `form` on this path. It has no symbols, except wide draws if these
    /// are to be averaged. One fact of the path may be added to cancel what has no bound.
    fn at_most(&self, form: Linear, path: &Path, keeps_draws: bool) -> Option<Linear> {
        let bound = |form: &Linear| {
            let mut bound = Linear::from(form.constant.clone());
            for (symbol, factor) in &form.terms {
                if keeps_draws && self.ranges.mean(*symbol).is_some() {
                    bound.terms.push((*symbol, factor.clone()));
                } else {
                    bound.constant += self.ranges.most_of(*symbol, factor).ok_or(*symbol)?;
                }
            }
            Ok(bound)
        };
        bound(&form).map(Some).unwrap_or_else(|unbounded: Symbol| {
            path.facts.iter().find_map(|fact| {
                let times = -(form.factor_of(unbounded)? / fact.factor_of(unbounded)?);
                (times > Mass::ZERO).then(|| bound(&form.clone().plus(&times, fact)).ok())?
            })
        })
    }
}
