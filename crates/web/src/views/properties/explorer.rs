//! The explorer, which tells which variables a property of a given expression depends on.

use pslice_core::{Reply, Settings, Task};
use yew::prelude::*;

use super::form::{domains, field};
use crate::answers::{Question, use_answer};
use crate::model::ModelProps;
use crate::state::State;
use crate::views::dimmed_unless_current;
use crate::widgets::{fault_text, prose};

/// The expression, property and condition that the explorer starts with: Mastroeni and Zanardini's
/// Example 6.15.
fn first_question() -> [String; 3] {
    ["2 * x + y", "parity-sign", ""].map(String::from)
}

fn set<const PART: usize>(state: &mut State, text: String) {
    state.screen.explore.get_or_insert_with(first_question)[PART] = text;
}

#[component]
pub fn Explorer(ModelProps { model }: &ModelProps) -> Html {
    let asked = model.state.screen.explore.clone().unwrap_or_else(first_question);
    let question = Question {
        source: "".into(),
        settings: Settings::default(),
        task: Task::Dependences(asked.clone()),
    };
    let answer = use_answer(Some(question), model.state.start());
    let [expression, property, given] = asked;
    let told = match (&answer.fault, answer.reply()) {
        (Some(fault), _) => html! { <p class="callout bad">{ fault_text(fault) }</p> },
        (_, Some(Reply::Dependences(sentences))) => {
            let sentences = html! { <div class="callout">for sentence in sentences { <p>{ prose(sentence) }</p> }</div> };
            dimmed_unless_current(&answer, sentences)
        }
        _ => html! {},
    };
    html! {
        <section class="pickers explorer">
            <h3>{ "What does it depend on?" }</h3>
            <p class="aside">{ "Try any expression over integers. For each variable that matters, EDEP gives a coarser property that does not need it." }</p>
            <div class="group" key={model.state.opening}>
                { domains(model, "Property to explore", &property, set::<1>) }
                { field(model, "of", "2 * x + y", expression, set::<0>) }
                { field(model, "given", "x > 0", given, set::<2>) }
            </div>
            <div role="status">{ told }</div>
        </section>
    }
}
