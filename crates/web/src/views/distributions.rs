//! Distributions side by side.

use pslice_core::result::{Column, Equivalence, SliceColumn};
use pslice_core::run::Outcome;
use pslice_core::{Keeps, Quantity};
use yew::prelude::*;

use crate::answers::Evaluation;
use crate::model::Model;
use crate::widgets::{amount, button, percent};

/// A column's heading, with the nodes and stores that it took, which show what slicing saved.
fn title(name: &str, nodes: usize, column: Option<&Column>) -> Html {
    let counted =
        |count: u64, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let stores = column.map(|column| match column.skipped {
        0 => html! { <small title="Stores visited">{ counted(column.stores, "store") }</small> },
        skipped => html! {
            <small title={format!("Stores visited, without the {skipped} nodes that slicing let the evaluator skip")}>
                { "at least " }{ counted(column.stores, "store") }
            </small>
        },
    });
    html! { <th scope="col">{ name }<small>{ counted(nodes as u64, "node") }</small>{ for stores }</th> }
}

#[derive(Properties)]
pub struct TableProps {
    pub evaluation: Evaluation,
    pub node_count: usize,
}

/// The table may have hundreds of rows, so it is drawn again only for a new reply.
impl PartialEq for TableProps {
    fn eq(&self, other: &Self) -> bool {
        self.evaluation.answer.identity() == other.evaluation.answer.identity()
            && self.node_count == other.node_count
    }
}

/// A table of the original's distribution beside its slices'. Its rows carry the stable `data-`
/// attributes that `docs/guide/playground.md` lists.
#[component]
pub fn Table(TableProps { evaluation, node_count }: &TableProps) -> Html {
    let Some(comparison) = evaluation.comparison().filter(|found| !found.values.is_empty()) else {
        return html! {};
    };
    let slices = comparison.slices.iter().map(|slice| (slice.result.as_ref().ok(), kind(slice)));
    let columns: Vec<(Option<&Column>, _)> =
        std::iter::once((Some(&comparison.original), "original")).chain(slices).collect();
    let outcomes = columns
        .iter()
        .filter_map(|(column, _)| *column)
        .flat_map(|column| column.outcomes.iter().flatten());
    let longest = outcomes
        .map(|outcome| outcome.upper.as_ref().unwrap_or(outcome.at_least()).to_f64())
        .fold(f64::MIN_POSITIVE, f64::max);
    let row = |(index, value): (usize, &String)| {
        let original = comparison.original.outcomes[index].as_ref();
        html! {
            <tr
                data-outcome={original.map(|_| value.clone())}
                data-probability={original.map(|outcome| outcome.at_least().to_string())}
                data-upper={original.and_then(|outcome| outcome.upper.as_ref()).map(Quantity::to_string)}
            >
                <th scope="row"><code>{ value }</code></th>
                for &(column, kind) in &columns { <td class={kind}>{ for column.map(|column| cell(column.outcomes[index].as_ref(), column, longest)) }</td> }
            </tr>
        }
    };
    html! {
        <table class="distributions">
            <thead>
                <tr>
                    <th scope="col">{ if comparison.property.is_some() { "Property" } else { "Value" } }</th>
                    { title("Original", *node_count, Some(&comparison.original)) }
                    for slice in &comparison.slices { { title(slice.method.map_or("Your Q", |method| method.info().title), slice.nodes, slice.result.as_ref().ok()) } }
                </tr>
            </thead>
            <tbody>{ for comparison.values.iter().enumerate().map(row) }</tbody>
            <tfoot>
                if comparison.unlisted > 0 {
                    <tr><td colspan={(columns.len() + 1).to_string()}>{ format!("{} lighter values are not listed. Export has them all.", comparison.unlisted) }</td></tr>
                }
                <tr><td /><td />for slice in &comparison.slices { <td>{ equivalence(slice) }</td> }</tr>
            </tfoot>
        </table>
    }
}

fn kind(slice: &SliceColumn) -> &'static str {
    match (&slice.equivalence, slice.method) {
        (Equivalence::Different, _) => "wrong",
        (_, Some(method)) if method.info().keeps == Keeps::Values => "original",
        _ => "sliced",
    }
}

fn cell(outcome: Option<&Outcome>, column: &Column, longest: f64) -> Html {
    let width = |quantity: Option<&Quantity>| {
        format!("width: {}", percent(quantity.map_or(0.0, |quantity| quantity.to_f64() / longest)))
    };
    let text = match outcome {
        Some(Outcome { probability: Some(exact), .. }) => amount(exact),
        Some(bounded) => html! { <span class="amount">{ bounded.short() }</span> },
        None => {
            html! { <span class="amount none">{ if column.mass.unexplored.is_zero() { "0" } else { "not seen" } }</span> }
        }
    };
    html! {
        <>
            <div class="track">
                <span class="bound" style={width(outcome.and_then(|outcome| outcome.upper.as_ref()))} />
                <span style={width(outcome.map(Outcome::at_least))} />
            </div>
            { text }
        </>
    }
}

fn equivalence(slice: &SliceColumn) -> Html {
    let (class, text) = match (&slice.equivalence, &slice.result) {
        (_, Err(fault)) => ("bad", format!("✗ fails on line {}", fault.line)),
        (Equivalence::Scaled(_) | Equivalence::ByIndependence, _) => ("good", "✓ the same".into()),
        (Equivalence::Different, _) => ("bad", "✗ different".into()),
        (Equivalence::WithinBounds, _) => ("", "within the bounds".into()),
        (Equivalence::NoResult, _) => ("", "nothing to match".into()),
    };
    html! { <span class={classes!("agreement", class)}>{ text }</span> }
}

/// A progress bar and a Stop button, shown while the evaluation is retried with larger budgets.
pub fn progress(model: &Model) -> Html {
    let Some((share, stop)) = &model.evaluation.refining else { return html! {} };
    html! {
        <div class="refining">
            <label>{ "Looking further" }<progress value={share.to_string()} max="1" /></label>
            { button("Stop", stop.reform(drop)) }
        </div>
    }
}
