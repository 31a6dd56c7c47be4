//! Says in a sentence why a loop ends, or why that is in doubt.

use pslice_cfg::{Cfg, Initial, NodeId};
use pslice_eval::{Mass, Unexplorable};
use pslice_slice::{Proof, Ranking, Verdict};
use pslice_syntax::VarId;

use super::Namer;
use crate::naming::{counted, listed};
use crate::picture::Termination;
use crate::{Analysis, Quantity};

/// Speaks of the nodes and the variables of one graph.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    pub analysis: &'a Analysis<'a>,
    pub cfg: &'a Cfg,
    pub name: &'a dyn Fn(NodeId) -> String,
}

impl Namer<'_> {
    pub(crate) fn worded<T>(self, say: impl FnOnce(Words) -> T) -> T {
        say(Words { analysis: self.analysis, cfg: self.cfg(), name: &|node| self.name(node) })
    }

    pub(crate) fn verdict_text(self, verdict: &Verdict) -> String {
        self.worded(|words| words.verdict_text(verdict))
    }
}

impl Words<'_> {
    fn variable_name(&self, variable: VarId) -> &str {
        self.cfg.variables().name(variable)
    }

    /// For a loop that goes on the word of `@terminates`, with what was found without that.
    pub fn assumption(&self, name: &str, found: &Verdict) -> String {
        let mut sentence = format!("This rests on the `@terminates` before {name}.");
        if let Verdict::MayDiverge { .. } = found {
            sentence += " That word is in doubt. ";
            sentence += &self.verdict_text(found);
        }
        sentence
    }

    pub fn termination(&self, verdict: &Verdict) -> Termination {
        let ends = match verdict {
            Verdict::Terminates(_) => "terminates",
            Verdict::Vouched(_) => "assumed",
            Verdict::MayDiverge { .. } | Verdict::NoWayOut => "may diverge",
            Verdict::Unknown(_) | Verdict::WaitsFor(_) | Verdict::NotTried => "unknown",
        };
        Termination { verdict: ends.into(), reason: self.verdict_text(verdict) }
    }

    fn verdict_text(&self, verdict: &Verdict) -> String {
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
                format!("It leads into {}, which is not proved to end.", (self.name)(*inner))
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
                let kind = match self.cfg.initial(*input) {
                    Some(Initial::Parameter) => "parameter",
                    _ if self.cfg.is_input(*input) => "input",
                    _ if self.cfg.variables().is_field(*input) => "field",
                    _ => "result",
                };
                format!(
                    "It depends on the {kind} `{}`, which may have any value, so it is not proved to end.",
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
                let terms =
                    ranking.measure.iter().map(|(v, factor)| (self.variable_name(*v), factor));
                let (measure, moves, side) = measure_text(terms.collect());
                format!(
                    "It goes on only while `{measure}` is {side} a fixed bound, and {} that {moves} by at least {}{}{}.",
                    within(*rounds),
                    Quantity::from(fall).short(),
                    if *on_average { " on average" } else { "" },
                    if *or_may_leave { ", or there is a fixed chance to leave" } else { "" },
                )
            }
        }
    }
}

/// `n - 2 * i`, with how it moves and which side of its bound it is on. The terms that are added come first.
pub(super) fn measure_text(terms: Vec<(&str, &Mass)>) -> (String, &'static str, &'static str) {
    let rises = terms.iter().all(|(_, factor)| **factor < Mass::ZERO);
    let (added, taken) = terms.into_iter().partition(|(_, factor)| rises || **factor > Mass::ZERO);
    let join = |terms: Vec<(&str, &Mass)>, sign| {
        let term = |(name, factor): (&str, &Mass)| {
            let size = factor.clone().max(-factor);
            if size.is_one() { name.to_owned() } else { format!("{size} * {name}") }
        };
        terms.into_iter().map(term).collect::<Vec<_>>().join(sign)
    };
    let (added, taken) = (join(added, " + "), join(taken, " - "));
    let text = if taken.is_empty() { added } else { format!("{added} - {taken}") };
    if rises { (text, "rises", "below") } else { (text, "falls", "above") }
}
