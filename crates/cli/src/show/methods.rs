//! The methods side by side: a column for each, then their programs.

use pslice_core::compare::{MethodComparison, MethodRow, Sameness};

use super::slice::titled_program;
use super::table::{Cell, Ink, aligned, inked};

pub fn methods(report: &MethodComparison) -> String {
    let row = |first: [Cell; 2], cell: &dyn Fn(&MethodRow) -> Cell| {
        first.into_iter().chain(report.methods.iter().map(cell)).collect::<Vec<_>>()
    };
    let label = |text: &str| [Cell::plain(""), Cell::new(text, Ink::Faint)];
    let applies = |method: &MethodRow| method.distribution != Sameness::Inapplicable;

    let mut rows = vec![row(label(""), &|method| Cell::new(&method.name, Ink::Bold))];
    rows.extend(report.lines.iter().map(|source| {
        let first = [Cell::new(source.line.to_string(), Ink::Faint), Cell::plain(&source.text)];
        row(first, &|method| match method.lines.binary_search(&source.line) {
            Ok(_) => Cell::new("kept", Ink::Q),
            Err(_) => Cell::new(if applies(method) { "–" } else { "" }, Ink::Faint),
        })
    }));
    rows.push(row(label(&format!("nodes, from {}", report.size)), &|method| {
        Cell::plain(if applies(method) { method.size.to_string() } else { String::new() })
    }));
    rows.push(row(label("distribution"), &|method| match method.distribution {
        Sameness::Same => Cell::new("same", Ink::Good),
        Sameness::Different => Cell::new("different", Ink::Bad),
        Sameness::Unknown => Cell::new("unknown", Ink::Q0),
        Sameness::Inapplicable => Cell::new("no slice", Ink::Faint),
    }));

    let mut out = aligned(rows, "");
    for method in &report.methods {
        let program = titled_program(&method.name, &method.program);
        out += &format!("\n{program}{}\n", inked(&method.sentence, Ink::Faint));
    }
    out
}
