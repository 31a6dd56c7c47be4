//! Says in a sentence why a loop or a recursion ends, or why that is in doubt.

use pslice_cfg::{Initial, Node, NodeId, Set};
use pslice_eval::{Mass, Unexplorable};
use pslice_slice::interprocedural::Unit;
use pslice_slice::{Loops, Proof, Ranking, Recursion, Verdict};

use crate::Quantity;
use crate::methods::{Assumption, Termination};
use crate::program::{Namer, node_name};
use crate::text::{counted, listed};

/// The `@terminates` promises that a slice relies on: one for each marked loop that it drops.
pub fn assumptions(namer: Namer, loops: &Loops, set_of: &dyn Fn(NodeId) -> Set) -> Vec<Assumption> {
    let dropped = loops.assumed().filter(|&(node, _)| set_of(node) == Set::Out);
    dropped.filter_map(|(node, found)| assumption(namer, namer.written(node)?, found)).collect()
}

/// The `@terminates` promise on a loop's `test`, if it is marked with one. `found` is the verdict
/// without the promise.
pub fn assumption(namer: Namer, test: &Node, found: &Verdict) -> Option<Assumption> {
    let node = test.number.filter(|_| test.is_assumed_to_end)?;
    let mut sentence = format!("This rests on the `@terminates` before {}.", node_name(test));
    if let Verdict::MayDiverge { .. } = found {
        sentence += " That promise is in doubt. ";
        sentence += &verdict_text(namer, found);
    }
    Some(Assumption { node, line: namer.program.line_at(test.span), sentence })
}

/// Puts a loop's termination verdict into words. `namer` must have the graph on which it was found.
pub fn termination(namer: Namer, verdict: &Verdict) -> Termination {
    let ends = match verdict {
        Verdict::Terminates(_) => "terminates",
        Verdict::Assumed(_) => "assumed",
        Verdict::MayDiverge { .. } | Verdict::NoWayOut => "may diverge",
        Verdict::Unknown(_) | Verdict::WaitsFor(_) | Verdict::NotTried => "unknown",
    };
    Termination { verdict: ends.into(), reason: verdict_text(namer, verdict) }
}

/// Puts the termination verdict on a recursive call of `callee` into words.
pub fn recursion_termination(recursion: &Recursion, callee: &Unit) -> Termination {
    let reason = match recursion {
            Recursion::Ranking { measure, fall } => {
                let name = |at: usize| callee.parameters.get(at).map_or("", |&each| callee.cfg.variables().as_written().name(each));
                let (text, moves, side) = measure_text(measure.iter().map(|(at, factor)| (name(*at), factor)).collect());
                format!(
                    "The recursion goes on only while `{text}` is {side} a fixed bound, and each time round that {moves} by at least {}.",
                    Quantity::from(fall).short()
                )
            }
            Recursion::Subcritical { mean, depth } => {
                let deeper = if *depth == 1 { "recursive calls".into() } else { format!("calls {depth} levels deeper") };
                format!(
                    "Whatever the arguments, a call makes on average at most {} {deeper}. That is below 1, so they die out.",
                    Quantity::from(mean).short()
                )
            }
            Recursion::FewCalls { count, by_chance } => format!(
                "From the arguments that the program gives, the recursion makes only {}, and {}.",
                counted(*count, "different call"),
                if *by_chance { "they die out on average" } else { "none leads back to itself" },
            ),
            Recursion::Unknown => {
                "The recursion is not proved to end: no argument moves toward a bound, and the calls are not known to die out.".into()
            }
            Recursion::NotTried => "No proof is tried, since every loop and every recursion is to be kept.".into(),
        };
    Termination { verdict: if recursion.ends() { "terminates" } else { "unknown" }.into(), reason }
}

pub fn verdict_text(namer: Namer, verdict: &Verdict) -> String {
    const MOST_VARIABLES: usize = 6;
    match verdict {
            Verdict::Terminates(proof) => proof_text(namer, proof),
            Verdict::Assumed(found) => match **found {
                Verdict::MayDiverge { .. } => format!(
                    "It is marked `@terminates`, but with the observes left aside that is not so. {}",
                    verdict_text(namer, found)
                ),
                _ => "It is marked `@terminates`, and that is taken on trust.".into(),
            },
            Verdict::WaitsFor(inner) => {
                format!("It leads into {}, which is not proved to end.", namer.name(*inner))
            }
            Verdict::MayDiverge { store, never_leaves } => {
                let facts = store
                    .iter()
                    .take(MOST_VARIABLES)
                    .map(|(v, value)| format!("`{}` is {}", namer.variable_name(*v), value.brief()));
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
                let kind = match namer.cfg.initial(*input) {
                    Some(Initial::Parameter) => "parameter",
                    _ if namer.cfg.is_input(*input) => "input",
                    _ if namer.cfg.variables().is_field(*input) => "field",
                    _ => "result",
                };
                format!(
                    "It depends on the {kind} `{}`, which may have any value, so it is not proved to end.",
                    namer.variable_name(*input)
                )
            }
            Verdict::Unknown(Unexplorable::Fails(failure)) => {
                let fault = namer.program.fault(failure.clone());
                format!(
                    "It is not proved to end: run without the observes, it stops on line {} ({}).",
                    fault.line, fault.message
                )
            }
            Verdict::NotTried => "No proof is tried, since every loop is to be kept.".into(),
        }
}

fn proof_text(namer: Namer, proof: &Proof) -> String {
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
            let terms = ranking
                .measure
                .iter()
                .map(|(v, factor)| (namer.cfg.variables().as_written().name(*v), factor));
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

/// A ranking measure as text, such as `n - 2 * i`, with how it moves and which side of its bound it
/// is on.
fn measure_text(terms: Vec<(&str, &Mass)>) -> (String, &'static str, &'static str) {
    let rises = terms.iter().all(|(_, factor)| **factor < Mass::ZERO);
    let (added, taken) = terms.into_iter().partition(|(_, factor)| rises || **factor > Mass::ZERO);
    let join = |terms: Vec<(&str, &Mass)>, sign| {
        let term = |(name, factor): (&str, &Mass)| {
            let size = factor.clone().max(-factor);
            // A hidden variable may be called by a phrase, such as `end of i`.
            let name = if name.contains(" of ") { format!("({name})") } else { name.to_owned() };
            if size.is_one() { name } else { format!("{size} * {name}") }
        };
        terms.into_iter().map(term).collect::<Vec<_>>().join(sign)
    };
    let (added, taken) = (join(added, " + "), join(taken, " - "));
    let text = if taken.is_empty() { added } else { format!("{added} - {taken}") };
    if rises { (text, "rises", "below") } else { (text, "falls", "above") }
}
