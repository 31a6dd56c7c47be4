//! The call stack at the present step, with the buttons that step into, over and out of a call.

use pslice_core::trace::{Action, Trace};
use yew::prelude::*;

use crate::model::Model;
use crate::widgets::button;

pub fn stack(model: &Model, trace: &Trace) -> Html {
    let taken = model.steps_taken() as usize;
    let (done, to_come) = trace.steps.split_at(taken);
    let calls = done.last().map_or(&[][..], |step| &step.stack);
    // A call is some steps that pass its arguments, and then the steps inside it.
    let next_call = to_come.first().filter(|step| step.action == Action::Call);
    let depth = next_call.map_or(calls.len(), |step| step.stack.len());
    let passing = to_come
        .iter()
        .take_while(|step| step.action == Action::Call && step.stack.len() == depth)
        .count();
    let inside = to_come[passing..].iter().take_while(|step| step.stack.len() > depth).count();
    let left = to_come
        .iter()
        .take_while(|step| !calls.is_empty() && step.stack.starts_with(calls))
        .count();
    let skip = |label, steps: usize| {
        button(label, model.on(move |state| state.go_to_step((taken + steps) as u32)))
    };
    html! {
        if inside > 0 || !calls.is_empty() {
            <div class="group call-stack">
                <ol aria-label="Call stack"><li>{ "program" }</li>for call in calls { <li>{ call }</li> }</ol>
                if inside > 0 { { skip("Step into", passing + 1) }{ skip("Step over", passing + inside) } }
                if !calls.is_empty() { { skip("Step out", left + 1) } }
            </div>
        }
    }
}
