//! The Try it view: the user paints Q and Q₀, and is told what holds.

use pslice_core::Task;
use pslice_core::check::{Check, Validity};
use pslice_core::link::View;
use pslice_core::picture::Picture;
use pslice_core::slice::{Set, SliceNode};
use yew::prelude::*;

use super::{
    GraphMode, ViewInfo, dimmed_unless_current, distributions, has_calls, is_plain_pair,
    placeholder,
};
use crate::model::Model;
use crate::widgets::{About, badge, button, prose, set_name};

pub const INFO: ViewInfo = ViewInfo {
    label: "Try it",
    is_offered: |model| is_plain_pair(model) && !has_calls(model),
    task: |_, painting| Some(Task::Check(painting.clone())),
    draw: view,
    graph: GraphMode::Painting,
};

/// The conditions on a slicing pair, from Amtoft–Banerjee's Definition 5.6.
const CONDITIONS: [&str; 4] = [
    "Both are weak slice sets, and Q holds End",
    "They share no node",
    "Every observe is in one of them",
    "So is every loop that might not end",
];

pub fn has_painted(model: &Model) -> bool {
    !(model.state.screen.q.is_empty() && model.state.screen.q0.is_empty())
}

fn view(model: &Model) -> Html {
    let Some(picture) = model.picture() else { return placeholder(model) };
    let check = model.check().filter(|_| has_painted(model));
    let drawn = picture.slice.nodes.iter().filter(|node| picture.facts(node.id).is_some());
    let reveal = model.on(|state| {
        state.is_revealed = true;
        state.show(View::Result);
    });
    html! {
        <div class="flow">
            <div aria-live="polite">{ judgement(check) }</div>
            <div class="painting">{ for drawn.map(|node| choices(model, node)) }</div>
            <div class="group">
                { button("Clear", model.on(|state| (state.screen.q, state.screen.q0) = Default::default())) }
                { button("Show the answer", reveal) }
            </div>
            { conditions(check) }
            if check.is_some() { { effect(model, picture) } }
        </div>
    }
}

fn judgement(check: Option<&Check>) -> Html {
    let Some(check) = check else {
        return html! {
            <div class="callout judgement">
                <strong>{ "Find the slicing pair" }</strong>
                <p>{ "Put in Q what must stay, and in Q₀ the observes that can go, with all that they need. Click nodes in the graph, or choose below." }</p>
            </div>
        };
    };
    let condition = check.condition.unwrap_or_default();
    let (class, title) = match check.verdict {
        Validity::Valid if check.least => ("good", "Solved".into()),
        Validity::Valid => ("", "Valid, but not the least".into()),
        Validity::Invalid => ("bad", format!("Condition {condition} fails")),
        Validity::Unknown => ("", format!("Condition {condition} cannot be decided")),
    };
    html! { <div class={classes!("callout", "judgement", class)}><strong>{ title }</strong><p>{ prose(&check.message) }</p></div> }
}

fn choices(model: &Model, node: &SliceNode) -> Html {
    let id = node.id;
    let choice = |(set, name): (Set, &str)| {
        html! {
            <label class={set_name(set)}>
                <input type="radio" name={format!("node-{id}")} aria-label={name.to_owned()} checked={model.state.painted(id) == set} onchange={model.on(move |state| state.paint(id, set))} />
                { badge(set) }
            </label>
        }
    };
    html! {
        <About node={id} class="choices">
            <div role="radiogroup" aria-label={format!("Node {id}")}>{ for [(Set::Q, "Q"), (Set::Q0, "Q zero"), (Set::Out, "Neither")].map(choice) }</div>
            <span class="number">{ id }</span><code>{ &node.text }</code>
        </About>
    }
}

fn conditions(check: Option<&Check>) -> Html {
    let condition = |(number, text): (u8, &str)| {
        let (class, mark) =
            match check.map(|check| (check.verdict, check.condition.unwrap_or(u8::MAX))) {
                Some((_, first)) if number < first => ("good", " ✓"),
                Some((Validity::Invalid, first)) if number == first => ("bad", " ✗"),
                _ => ("", ""),
            };
        html! { <li class={classes!("agreement", class)}>{ text }{ mark }</li> }
    };
    html! { <section><h3>{ "Q and Q₀ are a slicing pair if" }</h3><ol class="conditions">{ for (1..).zip(CONDITIONS).map(condition) }</ol></section> }
}

/// The distribution of the program cut down to the painted Q.
fn effect(model: &Model, picture: &Picture) -> Html {
    let painted = model
        .evaluation
        .comparison()
        .filter(|comparison| comparison.slices.iter().all(|slice| slice.method.is_none()));
    if painted.is_none() || model.evaluation.answer.fault.is_some() {
        return html! {};
    }
    let content = html! {
        <section>
            <h3>{ "If only your Q runs" }<small>{ "a variable that it never sets reads as 0" }</small></h3>
            { distributions::progress(model) }
            <distributions::Table evaluation={model.evaluation.clone()} node_count={picture.slice.nodes.len()} />
        </section>
    };
    dimmed_unless_current(&model.evaluation.answer, content)
}
