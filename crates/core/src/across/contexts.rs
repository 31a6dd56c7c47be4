//! One calling context's view of a slice, as in Masud–Lisper's Figure 11, and what the strong slice
//! keeps that the weak one drops.

use pslice_slice::across::{Across, Context, Goal, Place, Spot};
use pslice_syntax::VarId;
use serde::{Deserialize, Serialize};

use super::{Places, Slicing};
use crate::graph::MAX_RELEVANT;
use crate::naming::{counted, listed};
use crate::slice::Set;
use crate::why::Reasons;
use crate::{Analysis, Method};

const MAX_ROWS: usize = 300;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contexts {
    /// The calls that lead here, the outermost first. Each row's note names its procedure.
    pub trail: Vec<ContextRow>,
    pub summary: String,
    /// Each row's note is its next observable.
    pub rows: Vec<ContextRow>,
    /// How the strong slice stands to the weak one. Empty for the slicing pair.
    pub contrast: String,
    /// Each row's note says why.
    pub strong_only: Vec<ContextRow>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ContextRow {
    pub id: u32,
    /// What a next observable calls it: `6`, or for the other nodes of that call `6 in`, `6 out` and
    /// `6 back`. Empty where the text says the same.
    pub label: String,
    pub text: String,
    pub set: Set,
    /// The relevant variables before it.
    pub relevant: String,
    pub note: String,
    /// Whether it is a call, whose number makes a longer context.
    pub enters: bool,
}

impl Analysis<'_> {
    /// `calls` are the numbers of calls, the outermost first. They count as far as each is a call
    /// in the procedure that the last one leads to.
    pub fn contexts(&self, calls: &[u32]) -> Contexts {
        let goal = match self.settings.method {
            Method::Weak => Goal::Weak,
            Method::Strong => Goal::Strong,
            _ => Goal::Pair,
        };
        self.with_calls(true, |graph, endings| {
            let slice = |goal| Across::new(graph, endings, goal);
            let across = slice(goal);
            let own = Slicing { analysis: self, across: &across };
            let places = Places::new(own);
            let mut report = own.in_context(&places, calls);
            if goal != Goal::Pair {
                let other = slice(if goal == Goal::Weak { Goal::Strong } else { Goal::Weak });
                let other = Slicing { analysis: self, across: &other };
                let (weak, strong) = if goal == Goal::Weak { (own, other) } else { (other, own) };
                (report.contrast, report.strong_only) = contrast(weak, strong, &places);
            }
            report
        })
    }
}

impl Slicing<'_> {
    fn row(self, places: &Places, spot: Spot, set: Set, note: String) -> ContextRow {
        let text = self.text(spot);
        ContextRow {
            id: places.id(spot).unwrap_or(0),
            label: Some(self.label(spot, spot.unit))
                .filter(|label| *label != text)
                .unwrap_or_default(),
            text,
            set,
            relevant: String::new(),
            note,
            enters: matches!(spot.place, Place::Node(node) if self.callee(spot.unit, node).is_some()),
        }
    }

    fn in_context(self, places: &Places, calls: &[u32]) -> Contexts {
        let (mut context, mut trail) = (self.across.main_context(), Vec::new());
        for &number in calls.iter().take(MAX_ROWS) {
            let Some(node) = self.unit(context.unit).with_number(number) else { break };
            let Some(inner) = context.enter(node) else { break };
            let call = Spot { unit: context.unit, place: Place::Node(node) };
            let name = self.unit(inner.unit).name.to_owned();
            trail.push(self.row(places, call, context.side(call.place).into(), name));
            context = inner;
        }
        let (unit, relevant) = (context.unit, context.relevant(MAX_RELEVANT));
        let row = |&place: &Place| {
            let next =
                context.next_observable(place).map_or("–".into(), |next| self.label(next, unit));
            let names =
                relevant.as_ref().map(|table| self.relevant_at(&context, table, place).join(", "));
            ContextRow {
                relevant: names.unwrap_or_else(|| "too many to list".into()),
                ..self.row(places, Spot { unit, place }, context.side(place).into(), next)
            }
        };
        let mut summary = self.summary(&context);
        let unlisted = places.of_unit[unit].len().saturating_sub(MAX_ROWS);
        if unlisted > 0 {
            summary += &format!(" The table leaves off the last {}.", counted(unlisted, "node"));
        }
        let rows = places.of_unit[unit].iter().take(MAX_ROWS).map(row).collect();
        Contexts { trail, summary, rows, contrast: String::new(), strong_only: Vec::new() }
    }

    /// A node in a few characters, as seen from a unit.
    fn label(self, spot: Spot, from: usize) -> String {
        let own = self.unit(spot.unit);
        let number = spot.place.node().and_then(|node| own.cfg[node].number).unwrap_or(0);
        let within = if spot.unit == from { String::new() } else { format!(" of {}", own.name) };
        match spot.place {
            Place::Entry => format!("entry{within}"),
            Place::Exit => format!("exit{within}"),
            Place::Node(node) if own.cfg[node].is_forever() => "∞".into(),
            Place::Node(_) if number == 0 => "record".into(),
            Place::Node(_) => number.to_string(),
            Place::Parameters(_) => format!("{number} in"),
            Place::Results(_) => format!("{number} out"),
            Place::Return(_) => format!("{number} back"),
        }
    }

    /// As in the paper, a parameter node is in the scope of the caller's variables, and a result node
    /// in that of the procedure's results.
    fn relevant_at(self, context: &Context, table: &[Vec<VarId>], place: Place) -> Vec<String> {
        let (own, variables) = (self.unit(context.unit), self.across.variables(context.unit));
        let names =
            |all: &[VarId]| all.iter().map(|&each| variables.name(each).to_owned()).collect();
        let inner = place.node().and_then(|node| context.enter(node));
        match (place, inner) {
            (Place::Node(node), _) if own.is_exit(node) => self.kept_results(context),
            (Place::Node(node), _) => names(&table[node.index()]),
            (Place::Entry, _) => names(&table[own.cfg.start().index()]),
            (Place::Return(node), _) => names(&table[own.cfg.successor(node, true).index()]),
            (Place::Results(_), Some(inner)) => self.kept_results(&inner),
            (Place::Parameters(node), Some(inner)) => {
                let arguments =
                    own.site_at(node).map_or(&[][..], |site| &own.sites[site].call.arguments);
                let mut read = Vec::new();
                for argument in inner.parameters().into_iter().filter_map(|at| arguments.get(at)) {
                    argument.each_variable(&mut |variable, _| read.push(variable));
                }
                read.sort_unstable();
                read.dedup();
                names(&read)
            }
            _ => self.kept_results(context),
        }
    }

    fn kept_results(self, context: &Context) -> Vec<String> {
        let names = self.result_names(context.unit);
        context.results().into_iter().map(|at| names[at].clone()).collect()
    }

    fn summary(self, context: &Context) -> String {
        let own = self.unit(context.unit);
        let quoted = |names: Vec<String>, none: &str| match names.is_empty() {
            true => none.to_owned(),
            false => listed(&names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>()),
        };
        match Set::from(context.side(Place::Entry)) {
            _ if own.is_main() && own.sites.is_empty() => {
                "A variable is relevant at a node if the slice may go on to read the value that it has there.".into()
            }
            _ if own.is_main() => {
                "Each call has a slice of its own. Open one to see which variables are relevant inside it.".into()
            }
            Set::Q => {
                let name = |at: usize| own.cfg.variables().name(own.parameters[at]).to_owned();
                let parameters = quoted(context.parameters().into_iter().map(name).collect(), "no parameter");
                let results = quoted(self.kept_results(context), "no result");
                format!("In this call, the slice passes {parameters} to `{}`, and takes {results} from it.", own.name)
            }
            Set::Q0 => format!("This call of `{}` may lose mass, but is independent of Q. No variable is relevant in it.", own.name),
            Set::Out => format!("The slice needs nothing of this call of `{}`, so no variable is relevant in it.", own.name),
        }
    }
}

fn contrast(weak: Slicing, strong: Slicing, places: &Places) -> (String, Vec<ContextRow>) {
    let spots = places
        .of_unit
        .iter()
        .enumerate()
        .flat_map(|(unit, all)| all.iter().map(move |&place| Spot { unit, place }));
    let is_added = |&spot: &Spot| {
        let is_statement =
            matches!(spot.place, Place::Node(node) if !weak.unit(spot.unit).is_exit(node));
        is_statement && strong.set(spot) == Set::Q && weak.set(spot) != Set::Q
    };
    let mut added: Vec<_> = spots.filter(is_added).collect();
    added.sort_by_key(|&spot| strong.line(spot));
    let sentence = match added.len() {
        0 => "The strong slice keeps no node that the weak one drops.".into(),
        count => format!(
            "The strong slice keeps {} that the weak one drops. Without {}, the weak slice may go on where the original is rejected or never ends.",
            counted(count, "node"),
            if count == 1 { "it" } else { "them" },
        ),
    };
    let reasons = Reasons::new(strong, places);
    let row = |&spot: &Spot| strong.row(places, spot, Set::Q, reasons.why(spot).sentence);
    (sentence, added.iter().take(MAX_ROWS).map(row).collect())
}
