//! A loop's rounds: the mass of ω_k as it converges, and the way to its limit.

use pslice_core::Quantity;
use pslice_core::trace::{Action, InLoop, Trace, TraceStep};
use yew::prelude::*;

use crate::model::Model;
use crate::widgets::{amount, button, percent};

fn in_loop(step: &TraceStep) -> Option<&InLoop> {
    step.scene.as_ref()?.in_loop.as_ref()
}

pub fn rounds(model: &Model, trace: &Trace, step: &TraceStep) -> Html {
    let Some(now) = in_loop(step) else { return html! {} };
    let stay = (1..).zip(&trace.steps).filter_map(|(taken, step)| {
        Some((taken, step.action, in_loop(step).filter(|other| other.stay == now.stay)?))
    });
    // The round of `None` is the limit.
    let mut so_far: Vec<(Option<u32>, &Quantity)> = Vec::new();
    for (_, action, progress) in
        stay.clone().take_while(|&(taken, ..)| taken <= model.steps_taken())
    {
        let is_over = matches!(action, Action::Limit)
            || so_far.last().is_some_and(|(round, _)| round.is_none());
        let round = (!is_over).then_some(progress.round);
        so_far.pop_if(|(last, _)| *last == round);
        so_far.push((round, &progress.left));
    }
    let limit = stay
        .clone()
        .find(|&(_, action, _)| action == Action::Limit)
        .or(stay.clone().last())
        .map(|(taken, ..)| taken);
    let jump = limit
        .filter(|&limit| limit > model.steps_taken())
        .map(|limit| button("Jump to the limit", model.on(move |state| state.go_to_step(limit))));
    let place = so_far
        .last()
        .and_then(|(round, _)| *round)
        .map_or("its limit".into(), |round| format!("round {round}"));
    // Until all of this round's mass is out, the figure is not yet that of ω_k.
    let in_round = stay.clone().take_while(|&(_, action, _)| action != Action::Limit);
    let is_partial = in_round
        .filter(|(.., progress)| progress.round == now.round)
        .last()
        .is_some_and(|(taken, _, last)| taken > model.steps_taken() && last.left != now.left);
    so_far.pop_if(|_| is_partial);
    html! {
        <section class="rounds">
            <div class="heading"><h3>{ format!("In {}: {place}", now.name) }</h3>{ for jump }</div>
            <p class="aside">{ "Mass " }{ amount(&now.entered) }{ " went in. After k rounds, this much has come out:" }</p>
            <ol>
                for (round, left) in so_far {
                    <li class={classes!(round.is_none().then_some("limit"))}>
                        <span class="column"><span style={format!("height: {}", percent(left.share_of(&now.entered)))} /></span>
                        <span><i>{ "ω" }</i>if let Some(round) = round { <sub>{ round }</sub> }</span>
                        <span class="amount" title={left.to_string()}>{ brief(left) }</span>
                    </li>
                }
            </ol>
        </section>
    }
}

/// Formats a mass for a narrow column of the chart: exactly if that is short, and otherwise as a
/// decimal.
fn brief(quantity: &Quantity) -> String {
    const LONGEST: usize = 6;
    if quantity.as_str().len() > LONGEST {
        format!("≈{}", quantity.decimal(2))
    } else {
        quantity.to_string()
    }
}
