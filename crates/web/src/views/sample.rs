//! The Sample view, and the estimate that the Result view shows where there is no exact result.

use pslice_core::link::View;
use pslice_core::sample::{Estimate, Plot};
use yew::prelude::*;

use super::{GraphMode, ViewInfo, dimmed_unless_current, placeholder};
use crate::estimates::seed;
use crate::model::Model;
use crate::widgets::{button, fault_text, percent, prose};

pub const INFO: ViewInfo = ViewInfo {
    label: "Sample",
    is_offered: has_draws,
    task: |_, _| None,
    draw: view,
    graph: GraphMode::Slice,
};

/// Whether the program has anything to sample or factorise.
pub fn has_draws(model: &Model) -> bool {
    let mut nodes = model.picture().into_iter().flat_map(|picture| &picture.slice.nodes);
    nodes.any(|node| node.text.contains(" ~ ") || node.text.contains("sample("))
}

fn view(model: &Model) -> Html {
    let reseed = model.on(|state| state.screen.reseeded = state.screen.reseeded.wrapping_add(1));
    let lead = html! {
        <>
            <p><strong>{ "An estimate" }</strong>{ format!(", by Metropolis–Hastings from seed {}.", seed(&model.state.screen)) }</p>
            { button("New seed", reseed) }
        </>
    };
    estimation(model, lead)
}

pub fn in_place_of_result(model: &Model) -> Html {
    let reason = model
        .evaluation
        .answer
        .fault
        .iter()
        .map(|fault| prose(&format!(" Line {}: {}.", fault.line, fault.message)));
    let lead = html! {
        <>
            <p><strong>{ "An estimate, by sampling." }</strong>{ for reason }</p>
            { button("Details", model.on(|state| state.show(View::Sample))) }
        </>
    };
    estimation(model, lead)
}

fn estimation(model: &Model, lead: Html) -> Html {
    let estimation = &model.estimation;
    let content = match (&estimation.answer.fault, estimation.estimate()) {
        (Some(fault), _) if model.drawing.fault.is_none() => html! {
            <div class="callout bad"><strong>{ "No estimate." }</strong><p>{ fault_text(fault) }</p></div>
        },
        (_, Some(estimate)) => dimmed_unless_current(&estimation.answer, report(model, estimate)),
        _ => placeholder(model),
    };
    html! { <div class="flow"><div class="callout estimate">{ lead }</div>{ content }</div> }
}

fn report(model: &Model, estimate: &Estimate) -> Html {
    let refining = &model.estimation.refining;
    html! {
        <>
            if !estimate.outcomes.is_empty() {
                <table class="distributions">
                    <thead><tr><th scope="col">{ "Value" }</th><th scope="col" class="wide">{ "Estimated probability" }</th></tr></thead>
                    <tbody>
                        for outcome in &estimate.outcomes {
                            <tr>
                                <th scope="row"><code>{ &outcome.label }</code></th>
                                <td>
                                    <div class="track"><span style={format!("width: {}", percent(outcome.bar))} /></div>
                                    <span class="amount">{ &outcome.text }</span>
                                </td>
                            </tr>
                        }
                    </tbody>
                </table>
            }
            { for estimate.histogram.iter().map(plot) }
            <dl class="figures">
                for figure in &estimate.figures { <div><dt>{ &figure.label }</dt><dd>{ &figure.text }</dd></div> }
            </dl>
            if let Some((share, stop)) = refining {
                <div class="refining">
                    <label>{ "Sampling" }<progress value={share.to_string()} max="1" /></label>
                    { button("Stop", stop.reform(drop)) }
                </div>
            } else {
                for warning in &estimate.warnings { <p class="callout bad">{ warning }</p> }
            }
            { for estimate.plots.iter().map(plot) }
            <p class="aside">{ &estimate.note }</p>
        </>
    }
}

fn plot(plot: &Plot) -> Html {
    html! {
        <section class="plot">
            <h3>{ &plot.title }</h3>
            <div>{ Html::from_html_unchecked(plot.svg.clone().into()) }</div>
            if !plot.caption.is_empty() { <p class="aside">{ &plot.caption }</p> }
        </section>
    }
}
