//! The Result view: the original's distribution, its slices', and where the rest of the mass went.

use pslice_core::Method;
use pslice_core::compare::{Agreement, Comparison};
use pslice_core::link::View;
use yew::prelude::*;

use super::{awaited, dimmed_unless_current, distributions, sample};
use crate::estimates::needs_estimate;
use crate::model::Model;
use crate::widgets::{account, amount, fault_text, prose};

/// The comparison with the method's slices, and not one with a painted Q that is still on hand.
fn comparison(model: &Model) -> Option<&Comparison> {
    model
        .evaluation
        .comparison()
        .filter(|comparison| comparison.slices.iter().all(|slice| slice.method.is_some()))
}

pub fn view(model: &Model) -> Html {
    if needs_estimate(&model.evaluation) {
        return html! {
            <>
                if !model.state.screen.settings().properties.is_empty() {
                    <p class="callout">{ "The property has no exact distribution here. What follows is an estimate of the original’s result, and says nothing of the abstract slice." }</p>
                }
                { sample::in_place_of_result(model) }
            </>
        };
    }
    if let Some(fault) =
        model.evaluation.answer.fault.as_ref().filter(|_| model.drawing.fault.is_none())
    {
        return html! {
            <div class="callout bad">
                <strong>{ format!("No result: the evaluation stops on line {}.", fault.line) }</strong>
                <p>{ fault_text(fault) }</p>
            </div>
        };
    }
    let Some((comparison, picture)) = comparison(model).zip(model.picture()) else {
        return awaited(model);
    };
    let content = html! {
        <>
            { distributions::progress(model) }
            if let Some(note) = &comparison.original.note { <p class="callout">{ prose(note) }</p> }
            if let Some(property) = &comparison.property { <p class="aside">{ prose(&format!("The distribution of {property}. The slice keeps this, and may change the values.")) }</p> }
            <distributions::Table evaluation={model.evaluation.clone()} node_count={picture.slice.nodes.len()} />
            { explanation(comparison) }
            <section>
                <h3>{ if comparison.original.masses_of_slice { "Where the slice’s mass went" } else { "Where the original’s mass went" } }</h3>
                { account(comparison.original.mass.parts()) }
            </section>
        </>
    };
    dimmed_unless_current(&model.evaluation.answer, content)
}

fn explanation(comparison: &Comparison) -> Html {
    let Some(slice) = comparison.slices.first() else { return html! {} };
    let is_pair = matches!(slice.method, Some(Method::Pair | Method::Abstract));
    let has_result = slice.result.as_ref().is_ok_and(|column| !column.mass.returned.is_zero());
    match &slice.agreement {
        Agreement::Scaled(c) => html! {
            <section class="theorem">
                <p class="formula"><i>{ "ω" }</i>{ " = " }<i>{ "c" }</i>{ " · " }<i>{ "φ" }</i>{ ", with " }<i>{ "c" }</i>{ " = " }{ amount(c) }</p>
                <p class="aside">
                    { "Each of the original’s masses (ω) is c times the slice’s (φ), so their probabilities are the same. " }
                    if is_pair { { "The constant is the mass that Q₀ lets through." } }
                </p>
            </section>
        },
        Agreement::Different => html! {
            <p class="callout bad">{ "This slice has another distribution than the original. It dropped an observe or a loop that bears on the result." }</p>
        },
        Agreement::NoResult if has_result => html! {
            <p class="callout">{ "The slice has a result although the original has none: what it leaves out lets no mass through, so c = 0." }</p>
        },
        Agreement::NoResult | Agreement::WithinBounds | Agreement::ByIndependence => html! {},
    }
}

/// The one line that says whether the slice is right.
pub fn verdict(model: &Model) -> Html {
    let is_shown = model.evaluation.answer.is_current && model.state.view() != View::Try;
    let slice =
        comparison(model).filter(|_| is_shown).and_then(|comparison| comparison.slices.first());
    let is_of_property = comparison(model).is_some_and(|comparison| comparison.property.is_some());
    let of = if is_of_property { " of the property" } else { "" };
    let (class, text) = match slice.map(|slice| &slice.agreement) {
        Some(Agreement::Scaled(c)) => {
            ("good", format!("original = {} × slice: the same distribution{of} ✓", c.short()))
        }
        Some(Agreement::ByIndependence) => {
            ("good", format!("the same distribution{of}, unless Q₀ lets no mass through"))
        }

        Some(Agreement::Different) => ("bad", format!("the slice has another distribution{of} ✗")),
        Some(Agreement::NoResult) => ("", "no run of the original returns".into()),
        Some(Agreement::WithinBounds) => {
            ("", format!("original and slice agree{} within the bounds", of.replace("of", "on")))
        }
        None => ("", String::new()),
    };
    html! { <p class={classes!("verdict", "agreement", class)}>{ text }</p> }
}
