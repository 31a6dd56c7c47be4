//! Says in a sentence why a loop ends, or why that is in doubt.

use pslice_eval::{Mass, Unexplorable};
use pslice_slice::{Proof, Ranking, Verdict};

use super::Namer;
use crate::Quantity;
use crate::naming::{counted, listed};
use crate::picture::Termination;

impl Namer<'_> {
    pub(crate) fn termination(&self, verdict: &Verdict) -> Termination {
        let ends = match verdict {
            Verdict::Terminates(_) => "terminates",
            Verdict::Vouched(_) => "assumed",
            Verdict::MayDiverge { .. } | Verdict::NoWayOut => "may diverge",
            Verdict::Unknown(_) | Verdict::WaitsFor(_) | Verdict::NotTried => "unknown",
        };
        Termination { verdict: ends.into(), reason: self.verdict_text(verdict) }
    }

    pub(crate) fn verdict_text(&self, verdict: &Verdict) -> String {
        const MOST_VARIABLES: usize = 6;
        match verdict {
            Verdict::Terminates(proof) => self.proof_text(proof),
            Verdict::Vouched(found) => match **found {
                Verdict::MayDiverge { .. } => format!(
                    "It is marked `@terminates`, but with the observes left aside that is not so. {}",
                    self.verdict_text(found)
                ),
                _ => "It is marked `@terminates`, and that is taken on trust.".into(),
            },
            Verdict::WaitsFor(inner) => {
                format!("It leads into {}, which is not proved to end.", self.name(*inner))
            }
            Verdict::MayDiverge { store, never_leaves } => {
                let facts = store
                    .iter()
                    .take(MOST_VARIABLES)
                    .map(|(v, value)| format!("`{}` is {}", self.variable_name(*v), value.brief()));
                let facts = listed(&facts.collect::<Vec<_>>());
                let run = if facts.is_empty() {
                    "A run that gets here".into()
                } else {
                    format!("A run that gets here where {facts}")
                };
                format!("{run} {}.", if *never_leaves { "never leaves" } else { "may never leave" })
            }
            Verdict::NoWayOut => "No edge leaves this cycle.".into(),
            Verdict::Unknown(Unexplorable::TooManyStores) => {
                "It is not proved to end: no counter, drift or steady way out was found, and its stores are too many to list.".into()
            }
            Verdict::Unknown(Unexplorable::ReadsInput(input)) => {
                format!(
                    "It depends on the input `{}`, which may have any value, so it is not proved to end.",
                    self.variable_name(*input)
                )
            }
            Verdict::Unknown(Unexplorable::Fails(failure)) => {
                let fault = self.analysis.fault(failure.clone());
                format!(
                    "It is not proved to end: run without the observes, it stops on line {} ({}).",
                    fault.line, fault.message
                )
            }
            Verdict::NotTried => "No proof is tried, since every loop is to be kept.".into(),
        }
    }

    fn proof_text(&self, proof: &Proof) -> String {
        let within = |rounds| if rounds == 1 { "in each round" } else { "within any two rounds" };
        match proof {
            Proof::FewStores(0) => "No run reaches this test.".into(),
            Proof::FewStores(stores) => format!(
                "Its test sees only {}, and from each a way out stays open.",
                counted(*stores, "store")
            ),
            Proof::WayOut { chance, .. } if chance.is_one() => {
                "Whatever the store, it is left by its second round.".into()
            }
            Proof::WayOut { chance, rounds } => {
                let chance = if chance.is_zero() {
                    "a fixed probability above 0".into()
                } else {
                    format!("probability at least {}", Quantity::from(chance).short())
                };
                format!("Whatever the store, it is left {} with {chance}.", within(*rounds))
            }
            Proof::Ranking { ranking, rounds } => {
                let Ranking { fall, on_average, or_may_leave, .. } = ranking;
                let rises = ranking.measure.iter().all(|(_, factor)| *factor < Mass::ZERO);
                let (moves, side) = if rises { ("rises", "below") } else { ("falls", "above") };
                format!(
                    "It goes on only while `{}` is {side} a fixed bound, and {} that {moves} by at least {}{}{}.",
                    self.measure_text(ranking, rises),
                    within(*rounds),
                    Quantity::from(fall).short(),
                    if *on_average { " on average" } else { "" },
                    if *or_may_leave { ", or there is a fixed chance to leave" } else { "" },
                )
            }
        }
    }

    /// `n - 2 * i`: the terms that are added come first.
    fn measure_text(&self, ranking: &Ranking, is_negated: bool) -> String {
        let (added, taken): (Vec<_>, Vec<_>) =
            ranking.measure.iter().partition(|(_, factor)| is_negated || *factor > Mass::ZERO);
        let join = |terms: Vec<&(_, Mass)>, sign| {
            let term = |(variable, factor): &(_, Mass)| {
                let (name, size) = (self.variable_name(*variable), factor.clone().max(-factor));
                if size.is_one() { name.to_owned() } else { format!("{size} * {name}") }
            };
            terms.into_iter().map(term).collect::<Vec<_>>().join(sign)
        };
        let (added, taken) = (join(added, " + "), join(taken, " - "));
        if taken.is_empty() { added } else { format!("{added} - {taken}") }
    }
}
