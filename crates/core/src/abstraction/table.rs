//! The program with the agreement after each statement, as Mastroeni and Zanardini annotate theirs.

use std::collections::BTreeSet;

use pslice_cfg::NodeId;
use pslice_slice::abstraction::{AbstractSlice, GivenUp};
use pslice_syntax::VarId;
use serde::{Deserialize, Serialize};

use super::Working;
use crate::naming::{capitalised, counted};
use crate::slice::{Set, Slice};
use crate::{Analysis, Fault};

/// The most variables that are listed in one agreement.
const MAX_LISTED: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Agreements {
    pub summary: String,
    /// The agreement at Start: what matters of the inputs.
    pub start: Vec<String>,
    /// For node 1, node 2, ….
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// The agreement after the node, as in `d:parity`. For End, the one before it.
    pub after: Vec<String>,
    /// Such as `PP-ASSIGN`. It may be empty.
    pub rule: String,
    pub reason: String,
}

#[derive(Clone, Copy)]
enum Side {
    Before,
    After,
}

impl Analysis<'_> {
    /// The abstract slice, with its agreements.
    pub fn agreements(&self) -> Result<(Slice, Agreements), Fault> {
        let working = self.working()?;
        let (cfg, slice) = (&self.cfg, working.report());
        let mut copies = vec![Vec::new(); slice.nodes.len()];
        cfg.numbered().iter().for_each(|&node| copies[self.id(node) as usize - 1].push(node));
        let row = |(copies, set): (&Vec<NodeId>, Set)| {
            let side = if copies.contains(&cfg.end()) { Side::Before } else { Side::After };
            let (rule, reason) = match copies.iter().find(|&&node| working.set(node) == set) {
                Some(&node) => (working.rule(node), working.reason(node)),
                None if set == Set::Out => ("", "no run gets here".into()),
                None => ("", "it goes with the statements of the procedure".into()),
            };
            Row {
                after: working.agreement(copies, side),
                rule: rule.into(),
                reason: capitalised(&reason) + ".",
            }
        };
        let agreements = Agreements {
            summary: working.summary(),
            start: working.agreement(&[cfg.start()], Side::Before),
            rows: copies.iter().zip(slice.nodes.iter().map(|node| node.set)).map(row).collect(),
        };
        Ok((slice, agreements))
    }
}

impl Working<'_> {
    fn summary(&self) -> String {
        let analysis = self.analysis;
        let size = analysis.count(self.sides()[0].iter());
        let (subject, nodes) = (analysis.subject(&self.asked), counted(size, "node"));
        let stand_in =
            |why| format!("{why}, so the slicing pair stands in. It keeps {nodes} for {subject}.");
        match (&self.found, analysis.count(self.concrete.pair.q.iter())) {
            (Ok(_), concrete) if concrete == size => {
                format!("For {subject} the slice keeps {nodes}, as the slicing pair does.")
            }
            (Ok(_), concrete) => format!(
                "For {subject} the slice keeps {nodes}, where the slicing pair keeps {concrete}."
            ),
            (Err(GivenUp::TooLarge), _) => {
                stand_in("This program passes the limit on abstract slicing")
            }
            (Err(GivenUp::NoResult), _) if self.asked.assumed.is_empty() => {
                stand_in("No run returns")
            }
            (Err(GivenUp::NoResult), _) => {
                stand_in("No run returns from inputs that meet the assumptions")
            }
        }
    }

    /// For all the copies of one statement together.
    fn agreement(&self, nodes: &[NodeId], side: Side) -> Vec<String> {
        let Ok(found) = &self.found else { return Vec::new() };
        let names = self.analysis.cfg.variables();
        let variables: BTreeSet<_> = match side {
            Side::Before => nodes.iter().flat_map(|&node| found.before(node)).collect(),
            Side::After => nodes.iter().flat_map(|&node| found.after(node)).collect(),
        };
        let mut shown = variables.into_iter().filter(|&variable| !names.is_field(variable));
        let agreed = match side {
            Side::Before => AbstractSlice::agreed_before,
            Side::After => AbstractSlice::agreed_after,
        };
        let entries = |variable: VarId| {
            let domains = agreed(found, nodes, variable).into_iter();
            domains.map(move |domain| format!("{}:{}", names.name(variable), domain.name()))
        };
        let mut listed: Vec<_> = shown.by_ref().take(MAX_LISTED).flat_map(entries).collect();
        listed.extend(shown.next().map(|_| "…".into()));
        listed
    }
}
