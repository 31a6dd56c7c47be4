//! Shows the output of `run`: the result's distribution and moments, where the mass went, and the
//! work done.

use pslice_core::run::{Outcome, Run, Work};

use super::table::{Cell, Ink, aligned, bar, inked};
use super::{account, amount, is_unwieldy};

pub fn run(run: &Run) -> String {
    let mut out = String::new();
    if let Some(longest) =
        run.outcomes.iter().map(|outcome| outcome.at_least().to_f64()).reduce(f64::max)
    {
        let heading =
            ["value", "probability", "", "", "mass"].map(|title| Cell::new(title, Ink::Faint));
        let row = |outcome: &Outcome| {
            let decimal = outcome
                .probability
                .as_ref()
                .filter(|exact| exact.as_str().contains('/') && !is_unwieldy(exact));
            vec![
                Cell::plain(&outcome.value),
                Cell::plain(outcome.probability.as_ref().map_or_else(|| outcome.short(), amount)),
                Cell::new(decimal.map_or(String::new(), |exact| exact.decimal(4)), Ink::Faint),
                Cell::new(bar(outcome.at_least().to_f64() / longest), Ink::Q),
                Cell::new(amount(&outcome.mass), Ink::Faint),
            ]
        };
        out += &aligned(
            std::iter::once(heading.into()).chain(run.outcomes.iter().map(row)).collect(),
            "",
        );
        out += "\n";
    }
    out.extend(run.moments_line().map(|line| inked(&line, Ink::Bold) + "\n"));
    out += &account(&run.mass, None);
    out.extend(run.note.iter().map(|note| format!("{note}\n")));
    out + "\n" + &work(&run.work)
}

fn work(work: &Work) -> String {
    let row = |name: &str, nodes: usize, stores: String| {
        vec![Cell::new(name, Ink::Faint), Cell::plain(nodes.to_string()), Cell::plain(stores)]
    };
    let stores = match work.skipped {
        0 => work.stores.to_string(),
        1 => format!("{}, with 1 node never run", work.stores),
        skipped => format!("{}, with {skipped} nodes never run", work.stores),
    };
    let mut rows = vec![
        ["", "nodes", "stores visited"].map(|title| Cell::new(title, Ink::Faint)).into(),
        row("original", work.nodes, stores),
    ];
    rows.extend(work.slice.iter().map(|slice| row("slice", slice.nodes, slice.stores.to_string())));
    aligned(rows, "")
}
