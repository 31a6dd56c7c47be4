//! Shows an abstract slice: each node with the agreement after it, why the erased nodes go, and the
//! sliced program.

use pslice_core::properties::Agreements;
use pslice_core::slice::{Set, Slice};
use serde::Serialize;

use super::slice::titled_program;
use super::table::{Cell, Ink, aligned, inked};

/// The report of an abstract slice. Its JSON is that of any slice, plus `agreements`.
#[derive(Serialize)]
pub struct AbstractSlice {
    #[serde(flatten)]
    pub slice: Slice,
    pub agreements: Agreements,
}

pub fn agreements(AbstractSlice { slice, agreements }: &AbstractSlice) -> String {
    let braced = |agreement: &[String]| Cell::plain(format!("{{{}}}", agreement.join(", ")));
    let blank = || Cell::plain("");
    let start = vec![blank(), blank(), Cell::new("Start", Ink::Faint), braced(&agreements.start)];
    let nodes = || slice.nodes.iter().zip(&agreements.rows);
    let rows = nodes().map(|(node, row)| {
        let (badge, text) = match node.set {
            Set::Q => (Ink::Q, Ink::Plain),
            Set::Q0 => (Ink::Q0, Ink::Plain),
            Set::Out => (Ink::Faint, Ink::Faint),
        };
        vec![
            Cell::new(node.set.badge(), badge),
            Cell::new(node.id.to_string(), Ink::Faint),
            Cell::new(&node.text, text),
            braced(&row.after),
            Cell::new(&row.rule, Ink::Faint),
        ]
    });
    let erased = nodes().filter(|(node, _)| node.set != Set::Q);
    let reasons: String = erased
        .map(|(node, row)| {
            inked(&format!("Node {} goes. {}", node.id, row.reason), Ink::Faint) + "\n"
        })
        .collect();
    let assumptions: String =
        slice.assumptions.iter().map(|each| inked(&each.sentence, Ink::Q0) + "\n").collect();
    let title = format!("Slice: {} of {} nodes", slice.ids(Set::Q).len(), slice.nodes.len());
    format!(
        "{}\n{reasons}{}\n{assumptions}\n{}",
        aligned(std::iter::once(start).chain(rows).collect(), ""),
        inked(&agreements.summary, Ink::Plain),
        titled_program(&title, &slice.program)
    )
}
