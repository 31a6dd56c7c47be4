//! The Result view: the original's distribution, its slices', and where the rest of the mass went.

use pslice_core::Keeps;
use pslice_core::link::View;
use pslice_core::result::{Equivalence, ResultTable};
use yew::prelude::*;

use super::{GraphMode, ViewInfo, dimmed_unless_current, distributions, placeholder, sample};
use crate::estimates::needs_estimate;
use crate::model::Model;
use crate::widgets::{account, amount, fault_text, prose};

pub const INFO: ViewInfo = ViewInfo {
    label: "Result",
    is_offered: |_| true,
    task: |_, _| None,
    draw: view,
    graph: GraphMode::Slice,
};

/// The table that compares the original with the method's slices. It is `None` while the last reply
/// is still the Try it view's, for a painted Q.
fn comparison(model: &Model) -> Option<&ResultTable> {
    model
        .evaluation
        .comparison()
        .filter(|comparison| comparison.slices.iter().all(|slice| slice.method.is_some()))
}

fn view(model: &Model) -> Html {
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
        return placeholder(model);
    };
    let content = html! {
        <>
            { distributions::progress(model) }
            if let Some(note) = &comparison.original.note { <p class="callout">{ prose(note) }</p> }
            if let Some(property) = &comparison.property { <p class="aside">{ prose(&format!("The distribution of {property}. The slice keeps this, and may change the values.")) }</p> }
            if let Some(moments) = &comparison.moments { <p class="aside">{ format!("The result has {moments}.") }</p> }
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

fn explanation(comparison: &ResultTable) -> Html {
    let Some(slice) = comparison.slices.first() else { return html! {} };
    let has_q0 = slice.method.is_some_and(|method| match method.info().keeps {
        Keeps::Distribution | Keeps::Property => true,
        Keeps::Masses | Keeps::Values => false,
    });
    let has_result = slice.result.as_ref().is_ok_and(|column| !column.mass.returned.is_zero());
    match &slice.equivalence {
        Equivalence::Scaled(c) => html! {
            <section class="theorem">
                <p class="formula"><i>{ "ω" }</i>{ " = " }<i>{ "c" }</i>{ " · " }<i>{ "φ" }</i>{ ", with " }<i>{ "c" }</i>{ " = " }{ amount(c) }</p>
                <p class="aside">
                    { "Each of the original’s masses (ω) is c times the slice’s (φ), so their probabilities are the same. " }
                    if has_q0 { { "The constant is the mass that Q₀ lets through." } }
                </p>
            </section>
        },
        Equivalence::Different => html! {
            <p class="callout bad">{ "This slice has another distribution than the original. It dropped an observe or a loop that bears on the result." }</p>
        },
        Equivalence::NoResult if has_result => html! {
            <p class="callout">{ "The slice has a result although the original has none: what it leaves out lets no mass through, so c = 0." }</p>
        },
        Equivalence::NoResult | Equivalence::WithinBounds | Equivalence::ByIndependence => html! {},
    }
}

/// The one line that says whether the slice is right.
pub fn verdict(model: &Model) -> Html {
    let is_shown = model.evaluation.answer.is_current && model.state.view() != View::Try;
    let slice =
        comparison(model).filter(|_| is_shown).and_then(|comparison| comparison.slices.first());
    let is_of_property = comparison(model).is_some_and(|comparison| comparison.property.is_some());
    let of = if is_of_property { " of the property" } else { "" };
    let (class, text) = match slice.map(|slice| &slice.equivalence) {
        Some(Equivalence::Scaled(c)) => {
            ("good", format!("original = {} × slice: the same distribution{of} ✓", c.short()))
        }
        Some(Equivalence::ByIndependence) => {
            ("good", format!("the same distribution{of}, unless Q₀ lets no mass through"))
        }

        Some(Equivalence::Different) => {
            ("bad", format!("the slice has another distribution{of} ✗"))
        }
        Some(Equivalence::NoResult) => ("", "no run of the original returns".into()),
        Some(Equivalence::WithinBounds) => {
            ("", format!("original and slice agree{} within the bounds", of.replace("of", "on")))
        }
        None => ("", String::new()),
    };
    html! { <p class={classes!("verdict", "agreement", class)}>{ text }</p> }
}
