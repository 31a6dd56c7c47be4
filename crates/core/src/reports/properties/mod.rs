//! The program with the agreement after each statement, as Mastroeni and Zanardini annotate theirs.

mod explorer;

use std::collections::BTreeSet;

use pslice_cfg::NodeId;
use pslice_slice::abstraction::{AbstractSlice, GivenUp};
use pslice_syntax::VarId;
use serde::{Deserialize, Serialize};

use crate::methods::abstraction::Abstraction;
use crate::methods::abstraction::asked::subject;
use crate::program::LoadedProgram;
use crate::slice::{Set, Slice};
use crate::text::{capitalised, counted};
use crate::{Fault, Method};
pub use explorer::dependences;

/// What the page offers as properties. Any remainder up to the limit can be written by hand.
pub const PROPERTIES: [&str; 11] = [
    "parity",
    "sign",
    "parity-sign",
    "zero",
    "mod3",
    "mod4",
    "mod5",
    "mod10",
    "nullity",
    "cyclicity",
    "value",
];

/// The most variables that are listed in one agreement.
const MAX_LISTED: usize = 8;

/// The agreements of an abstract slice: which properties of which variables matter at each node.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Agreements {
    pub summary: String,
    /// The agreement at Start: what matters of the inputs.
    pub start: Vec<String>,
    /// A row for each numbered node, in order.
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// The agreement after the node, as in `d:parity`. For End, the one before it.
    pub after: Vec<String>,
    /// The rule that keeps or erases the node, such as `PP-ASSIGN`. Empty if none applies.
    pub rule: String,
    pub reason: String,
}

#[derive(Clone, Copy)]
enum Position {
    Before,
    After,
}

/// The abstract slice, with its agreements.
pub(crate) fn agreements(program: &LoadedProgram) -> Result<(Slice, Agreements), Fault> {
    let abstraction = Abstraction::new(program)?;
    let (cfg, slice) =
        (program.cfg(), Slice::new(program, Method::Abstract, abstraction.slicing(None)));
    let mut copies = vec![Vec::new(); slice.nodes.len()];
    cfg.numbered().iter().for_each(|&node| copies[program.id(node) as usize - 1].push(node));
    let row = |(copies, set): (&Vec<NodeId>, Set)| {
        let side = if copies.contains(&cfg.end()) { Position::Before } else { Position::After };
        let (rule, reason) = match copies.iter().find(|&&node| abstraction.set(node) == set) {
            Some(&node) => (abstraction.rule(node), abstraction.reason(node)),
            None if set == Set::Out => ("", "no run gets here".into()),
            None => ("", "it goes with the statements of the procedure".into()),
        };
        Row {
            after: agreement(&abstraction, copies, side),
            rule: rule.into(),
            reason: capitalised(&reason) + ".",
        }
    };
    let agreements = Agreements {
        summary: summary(&abstraction),
        start: agreement(&abstraction, &[cfg.start()], Position::Before),
        rows: copies.iter().zip(slice.nodes.iter().map(|node| node.set)).map(row).collect(),
    };
    Ok((slice, agreements))
}

fn summary(abstraction: &Abstraction) -> String {
    let program = abstraction.program;
    let size = program.count(abstraction.sets()[0].iter());
    let (subject, nodes) = (subject(program, &abstraction.asked), counted(size, "node"));
    let stand_in =
        |why| format!("{why}, so the slicing pair stands in. It keeps {nodes} for {subject}.");
    match (&abstraction.found, program.count(abstraction.concrete.pair.q.iter())) {
        (Ok(_), concrete) if concrete == size => {
            format!("For {subject} the slice keeps {nodes}, as the slicing pair does.")
        }
        (Ok(_), concrete) => format!(
            "For {subject} the slice keeps {nodes}, where the slicing pair keeps {concrete}."
        ),
        (Err(GivenUp::TooLarge), _) => {
            stand_in("This program passes the limit on abstract slicing")
        }
        (Err(GivenUp::NoResult), _) if abstraction.asked.assumed.is_empty() => {
            stand_in("No run returns")
        }
        (Err(GivenUp::NoResult), _) => {
            stand_in("No run returns from inputs that meet the assumptions")
        }
    }
}

/// Lists the agreement before or after a statement, as in `d:parity`. `nodes` are all of the
/// statement's inlined copies, which are taken together.
fn agreement(abstraction: &Abstraction, nodes: &[NodeId], side: Position) -> Vec<String> {
    let Ok(found) = &abstraction.found else { return Vec::new() };
    let names = abstraction.program.cfg().variables();
    let variables: BTreeSet<_> = match side {
        Position::Before => nodes.iter().flat_map(|&node| found.before(node)).collect(),
        Position::After => nodes.iter().flat_map(|&node| found.after(node)).collect(),
    };
    let mut shown = variables.into_iter().filter(|&variable| !names.is_field(variable));
    let agreed = match side {
        Position::Before => AbstractSlice::agreed_before,
        Position::After => AbstractSlice::agreed_after,
    };
    let entries = |variable: VarId| {
        let domains = agreed(found, nodes, variable).into_iter();
        domains.map(move |domain| format!("{}:{}", names.name(variable), domain.name()))
    };
    let mut listed: Vec<_> = shown.by_ref().take(MAX_LISTED).flat_map(entries).collect();
    listed.extend(shown.next().map(|_| "…".into()));
    listed
}
