//! The factors of the density, and the network that they make.

use pslice_core::factor::{Factor, Factors, Network, OnTrace};

use super::table::{Cell, Ink, aligned, inked};

const LONGEST_STATEMENT: usize = 60;

pub fn factor(report: &Factors) -> String {
    let value = if report.on_trace.is_some() { "value" } else { "" };
    let heading =
        ["line", "factor", value, "a function of"].map(|title| Cell::new(title, Ink::Faint));
    let row = |factor: &Factor| {
        vec![
            Cell::new(factor.line.to_string(), Ink::Faint),
            Cell::plain(shortened(&factor.text)),
            Cell::new(factor.value.as_deref().unwrap_or_default(), Ink::Bold),
            Cell::new(format!("{{{}}}", factor.addresses.join(", ")), Ink::Q),
        ]
    };
    let mut out = match report.factors[..] {
        [] => "The program has no draw and no observe, so its density is 1.\n".into(),
        _ => {
            let rows = std::iter::once(heading.into()).chain(report.factors.iter().map(row));
            format!("{}\n{}\n{}", aligned(rows.collect(), ""), report.note, network(report))
        }
    };
    out.extend(report.on_trace.iter().map(on_trace));
    out
}

fn shortened(text: &str) -> String {
    match text.chars().nth(LONGEST_STATEMENT) {
        Some(_) => text.chars().take(LONGEST_STATEMENT - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// Lists the network's edges: each address with its children in a Bayesian network, or with its
/// later neighbours in a Markov network.
fn network(report: &Factors) -> String {
    let Some(edges) = &report.edges else { return "It has too many edges to list.\n".into() };
    let link = if report.network == Network::Bayesian { "→" } else { "—" };
    let row = |edges: &[[String; 2]]| {
        let ends: Vec<_> = edges.iter().map(|[_, to]| to.as_str()).collect();
        vec![Cell::plain(&edges[0][0]), Cell::new(link, Ink::Faint), Cell::plain(ends.join(", "))]
    };
    aligned(edges.chunk_by(|one, next| one[0] == next[0]).map(row).collect(), "  ")
}

fn on_trace(report: &OnTrace) -> String {
    let heading = ["address", "value"].map(|title| Cell::new(title, Ink::Faint));
    let entries = report.trace.iter().map(|entry| entry.iter().map(Cell::plain).collect());
    let mut out = String::from("\n");
    if !report.trace.is_empty() {
        out += &(aligned(std::iter::once(heading.into()).chain(entries).collect(), "") + "\n");
    }
    if let Some(density) = &report.density {
        out += &format!("{} {}\n", inked("density", Ink::Faint), inked(density, Ink::Bold));
    }
    if let Some(reason) = &report.undefined {
        out += &format!(
            "{} {}.\n",
            inked("The density is undefined:", Ink::Bad),
            inked(reason, Ink::Plain)
        );
    }
    if !report.unused.is_empty() {
        out +=
            &format!("The run does not read {}.\n", inked(&report.unused.join(", "), Ink::Plain));
    }
    out
}
