//! Says why a node stands where it does in a slice that is made across calls.

use pslice_cfg::{NodeId, NodeKind, Role};
use pslice_slice::across::{Cause, Ending, Goal, Input, Place, Spot};
use pslice_slice::{Link, Recursion, Side, Verdict};
use rustc_hash::FxHashMap;

use super::verdict::{Words, measure_text};
use super::{is_end, is_independent};
use crate::Quantity;
use crate::across::{Places, Slicing};
use crate::naming::{capitalised, counted, listed};
use crate::picture::{Arrow, Termination, Why};

pub(crate) struct Reasons<'a> {
    slicing: Slicing<'a>,
    places: &'a Places,
    causes: FxHashMap<Spot, Cause>,
}

impl Slicing<'_> {
    /// Words a loop's verdict in the names of the graph on which it was found.
    pub fn worded<T>(self, unit: usize, ending: &Ending, say: impl FnOnce(Words) -> T) -> T {
        if ending.is_inlined {
            return self.analysis.namer().worded(say);
        }
        let name = |node| self.name(Spot { unit, place: Place::Node(node) });
        say(Words { analysis: self.analysis, cfg: self.unit(unit).cfg, name: &name })
    }

    pub fn arrow(self, places: &Places, from: Spot, to: Spot, link: Link) -> Option<Arrow> {
        let variable = match link {
            Link::Data(variable) => Some(self.across.variables(to.unit).name(variable).to_owned()),
            Link::Control => None,
        };
        Some(Arrow { from: places.id(from)?, to: places.id(to)?, variable })
    }
}

impl<'a> Reasons<'a> {
    pub fn new(slicing: Slicing<'a>, places: &'a Places) -> Self {
        Self { slicing, places, causes: slicing.across.causes() }
    }

    pub fn why(&self, spot: Spot) -> Why {
        let (slicing, across) = (self.slicing, self.slicing.across);
        let (name, side) = (capitalised(&slicing.name(spot)), across.side(spot));
        let fate = if side == Side::Q { "stays" } else { "is in Q₀" };
        let cause = self.causes.get(&spot).copied();
        let (mut sentence, next) = match cause {
            _ if side == Side::Out => (format!("{name} goes: {}.", self.why_dropped(spot)), None),
            Some(Cause::Result) => (is_end(&name), None),
            Some(Cause::Essential) if side == Side::Q0 => {
                (is_independent(&name, self.risk(spot)), None)
            }
            _ => {
                let (reason, next) =
                    cause.map_or_else(|| self.well_formed(spot), |cause| self.reason(spot, cause));
                (format!("{name} {fate} because {reason}."), next)
            }
        };
        sentence += match across.last_side(spot) {
            last if last == side => "",
            Side::Q0 => " In another call it is in Q₀.",
            _ => " Another call does without it.",
        };
        let arrow = match cause {
            Some(Cause::NeededBy(other, link)) => slicing.arrow(self.places, spot, other, link),
            Some(Cause::Needs(other, link)) => slicing.arrow(self.places, other, spot, link),
            _ => None,
        };
        Why {
            sentence,
            next: next.and_then(|next| self.places.id(next)),
            arrow,
            termination: self.termination(spot),
        }
    }

    fn reason(&self, spot: Spot, cause: Cause) -> (String, Option<Spot>) {
        let (slicing, own) = (self.slicing, self.slicing.unit(spot.unit));
        let quoted =
            |unit, variable| format!("`{}`", slicing.across.variables(unit).name(variable));
        let name = |other| slicing.name(other);
        let callee = spot.place.node().and_then(|node| slicing.callee(spot.unit, node));
        let procedure =
            format!("`{}`", callee.map_or(own.name, |callee| slicing.unit(callee).name));
        match cause {
            Cause::Visited if callee.is_some() => ("it may lead to the criterion".into(), None),
            Cause::Result | Cause::Visited => {
                ("the slice is for the values that it notes, at every visit".into(), None)
            }
            Cause::Essential => (
                format!(
                    "it may {} some runs, and the strong slice must stop them too",
                    self.risk(spot)
                ),
                None,
            ),
            Cause::NeededBy(other, Link::Data(variable)) => (
                format!("{} reads {} from it", name(other), quoted(spot.unit, variable)),
                Some(other),
            ),
            Cause::NeededBy(other, Link::Control) => {
                (format!("it decides whether {} runs", name(other)), Some(other))
            }
            Cause::TakenBy(other) => {
                (format!("{} takes what it returns", name(other)), Some(other))
            }
            Cause::ReadAfter(other, variable) => (
                format!(
                    "the {} that it sets is read after {}",
                    quoted(spot.unit, variable),
                    name(other)
                ),
                Some(other),
            ),
            Cause::Passes(input, served) => {
                let value = match (input, callee) {
                    (Input::Parameter(at), Some(callee)) => {
                        quoted(callee, slicing.unit(callee).parameters[at])
                    }
                    (Input::Global(variable), _) => quoted(spot.unit, variable),
                    _ => "it".into(),
                };
                let purpose = match served.map(|served| served.place) {
                    Some(Place::Results(_)) => "what this call returns",
                    Some(_) => "what this call sets",
                    None if slicing.across.goal() == Goal::Weak => "the criterion",
                    None if slicing.analysis.criterion.is_some()
                        && slicing.across.goal() == Goal::Strong =>
                    {
                        "the criterion, or for whether a run gets there"
                    }
                    None => "whether this call is rejected or never ends",
                };
                (
                    format!("{procedure} needs {value} for {purpose}"),
                    served.filter(|&served| served != spot),
                )
            }
            Cause::Needs(other, link) if other != spot => {
                let tie = match link {
                    Link::Data(variable) => format!("reads {} from", quoted(spot.unit, variable)),
                    Link::Control => "is controlled by".into(),
                };
                let stake = if self.is_essential(spot) {
                    "it"
                } else {
                    "something that may lose mass needs it, and it"
                };
                (format!("{stake} {tie} {}, which is in Q", name(other)), Some(other))
            }
            Cause::Meets(other) if other != spot => (
                format!("inside {procedure} it is tied to {}, which is in Q", name(other)),
                Some(other),
            ),
            Cause::Serves(other) if other != spot => serves(other),
            Cause::Serves(_) | Cause::Needs(..) | Cause::Meets(_) => self.well_formed(spot),
        }
    }

    /// For a node that only holds a call or a procedure together (Definition 5.10).
    fn well_formed(&self, spot: Spot) -> (String, Option<Spot>) {
        let (across, own) = (self.slicing.across, self.slicing.unit(spot.unit));
        let at = |place| Spot { place, ..spot };
        let Some(node) = spot.place.node().filter(|&node| own.site_at(node).is_some()) else {
            return (
                format!(
                    "a call needs something in `{}`, and every call goes in by the entry and out by the exit",
                    own.name
                ),
                None,
            );
        };
        if spot.place == Place::Return(node) {
            return (
                format!("{} comes back to it", self.slicing.name(at(Place::Node(node)))),
                Some(at(Place::Node(node))),
            );
        }
        let mut parts = [Place::Results(node), Place::Parameters(node)].map(at).into_iter();
        match parts.find(|&part| part != spot && across.side(part) == across.side(spot)) {
            Some(part) => serves(part),
            None => ("something in its procedure is needed".into(), None),
        }
    }

    fn is_essential(&self, Spot { unit, place }: Spot) -> bool {
        matches!(place, Place::Node(node) if self.slicing.unit(unit).cfg[node].is_observe())
    }

    fn risk(&self, spot: Spot) -> &'static str {
        match spot.place.node().and_then(|node| self.slicing.callee(spot.unit, node)) {
            Some(_) => "reject or trap",
            None if self.is_essential(spot) => "reject",
            None => "trap",
        }
    }

    fn ending(&self, unit: usize, node: NodeId) -> Option<&'a Ending> {
        self.slicing.across.endings().loops[unit].get(&node)
    }

    fn why_dropped(&self, spot: Spot) -> String {
        let (across, own) = (self.slicing.across, self.slicing.unit(spot.unit));
        let (is_weak, kept) = (
            across.goal() == Goal::Weak,
            if across.goal() == Goal::Pair { "Q or Q₀" } else { "the slice" },
        );
        let node = spot.place.node().filter(|&node| !own.is_exit(node));
        let Some(node) = node.filter(|_| own.is_called) else {
            let lacks = if own.is_called { "is needed" } else { "can be reached" };
            return format!("no call of `{}` {lacks}", own.name);
        };
        let is_late = "no run gets to the criterion after it";
        let verdict = self.ending(spot.unit, node).map(|ending| &ending.verdict);
        match (spot.place, &own.cfg[node].kind, verdict) {
            _ if !own.cfg.is_reachable(node) => "no path reaches it".into(),
            (Place::Parameters(_), ..) => format!("in this call, nothing in {kept} reads these parameters"),
            (Place::Results(_), ..) => format!("nothing in {kept} reads what this call returns"),
            (Place::Return(_), ..) => "so does its call".into(),
            (_, NodeKind::Call(call), _) => format!("nothing in {kept} needs what `{}` does in this call", call.procedure),
            _ if own.cfg[node].is_observe() && is_weak => {
                "the textbook slice ignores observes. That can change the distribution".into()
            }
            _ if own.cfg[node].is_observe() => is_late.into(),
            (.., Some(_)) if is_weak => {
                "it decides nothing in the slice, and the textbook slice does not ask whether a loop ends".into()
            }
            (.., Some(Verdict::Vouched(_))) => format!("its loop is marked `@terminates`, and it decides nothing in {kept}"),
            (.., Some(Verdict::Terminates(_))) => format!("its loop ends with probability 1, and it decides nothing in {kept}"),
            (.., Some(_)) => is_late.into(),
            (_, NodeKind::Branch(_), _) => format!("whichever way it goes, the same node of {kept} comes next"),
            _ if own.returned(node).is_some() => format!("no call in {kept} takes what it returns"),
            (_, NodeKind::Skip, _) if own.cfg[node].role == Role::Return => "it only jumps to the end".into(),
            (_, NodeKind::Skip, _) => "it does nothing".into(),
            _ => {
                let names = own.cfg[node].defines().iter().map(|&set| format!("`{}`", own.cfg.variables().name(set)));
                format!("nothing in {kept} reads the {} that it sets", listed(&names.collect::<Vec<_>>()))
            }
        }
    }

    fn termination(&self, Spot { unit, place }: Spot) -> Option<Termination> {
        let (across, own) = (self.slicing.across, self.slicing.unit(unit));
        let Place::Node(node) = place else { return None };
        if across.goal() == Goal::Weak || !own.is_called {
            return None;
        }
        if let Some(site) =
            own.site_at(node).filter(|&site| across.calls().is_recursive(unit, &own.sites[site]))
        {
            let recursion = across.endings().recursions[own.group].as_ref()?;
            let verdict = if recursion.ends() { "terminates" } else { "unknown" };
            let reason = self.recursion_text(recursion, own.sites[site].callee);
            return Some(Termination { verdict: verdict.into(), reason });
        }
        let ending = self.ending(unit, node)?;
        let mut termination =
            self.slicing.worded(unit, ending, |words| words.termination(&ending.verdict));
        if ending.ends_elsewhere {
            termination.reason += " In another call it is proved to end.";
        }
        Some(termination)
    }

    fn recursion_text(&self, recursion: &Recursion, callee: usize) -> String {
        let callee = self.slicing.unit(callee);
        match recursion {
            Recursion::Ranking { measure, fall } => {
                let name = |at: usize| callee.parameters.get(at).map_or("", |&each| callee.cfg.variables().name(each));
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
        }
    }
}

/// For a call, by way of its parameter node or its result node.
fn serves(part: Spot) -> (String, Option<Spot>) {
    let kind = if matches!(part.place, Place::Results(_)) { "result" } else { "parameter" };
    (format!("its {kind} node is needed"), Some(part))
}
