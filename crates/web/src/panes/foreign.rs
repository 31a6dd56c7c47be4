//! The strip for another tool's file: what it is, a way to convert it, and for a network the
//! pickers for query and evidence.

use pslice_core::import::{NetworkVariable, is_foreign};
use pslice_core::link::Screen;
use pslice_core::{Reply, Task};
use web_sys::HtmlSelectElement;
use yew::prelude::*;

use crate::answers::use_answer;
use crate::model::{Model, ModelProps};
use crate::state::{State, toggle};
use crate::widgets::{button, prose};

#[component]
pub fn Foreign(ModelProps { model }: &ModelProps) -> Html {
    let looks_foreign = *use_memo(model.state.source.clone(), |source| is_foreign(source));
    let is_asked = looks_foreign || model.state.screen.extension.is_some();
    let answer = use_answer(is_asked.then(|| model.question(Task::Import)), model.state.start());
    let Some(Reply::Import(imported)) = answer.reply().filter(|_| is_asked) else {
        return html! {};
    };
    let title = match &imported.format {
        Some(format) => format!("Read as a {format} file"),
        None if imported.notes.is_empty() => return html! {},
        None => "Read as pslice".into(),
    };
    let program = imported.program.clone().filter(|_| {
        imported.format.is_some() && answer.is_current && !model.state.presentation.readonly
    });
    let convert = program.map(|program| {
        button("Convert to pslice", model.on(move |state| state.open(Screen::of(&*program))))
    });
    html! {
        <section class="lesson" aria-label="About this file">
            <div>
                <h2>{ title }</h2>
                for note in &imported.notes { <p>{ prose(note) }</p> }
                if let Some(network) = &imported.network { { pickers(model, network) } }
            </div>
            <div class="group">{ for convert }</div>
        </section>
    }
}

fn pickers(model: &Model, network: &[NetworkVariable]) -> Html {
    let screen = &model.state.screen;
    let names = |taken: &dyn Fn(&String) -> bool| {
        network
            .iter()
            .map(|variable| &variable.name)
            .filter(|name| !taken(name))
            .cloned()
            .collect::<Vec<_>>()
    };
    let ask = picker(
        model,
        "Add to the query",
        &names(&|name| screen.query.contains(name)),
        None,
        |state, name| state.screen.query.push(name),
    );
    let first_states: Vec<_> = network
        .iter()
        .filter_map(|variable| Some((variable.name.clone(), variable.states.first()?.clone())))
        .collect();
    let observe = picker(
        model,
        "Add evidence",
        &names(&|name| screen.evidence.contains_key(name)),
        None,
        move |state, name| {
            state
                .screen
                .evidence
                .extend(first_states.iter().find(|(other, _)| *other == name).cloned());
        },
    );
    let asked = |name: &String| {
        let dropped = name.clone();
        removable(name, model.on(move |state| toggle(&mut state.screen.query, dropped.clone())))
    };
    let observed = |(name, current): (&String, &String)| {
        let states = network
            .iter()
            .find(|variable| variable.name == *name)
            .map_or(&[][..], |variable| &variable.states);
        let (dropped, changed) = (name.clone(), name.clone());
        html! {
            <span class="observed">
                { removable(name, model.on(move |state| _ = state.screen.evidence.remove(&dropped))) }{ " = " }
                { picker(model, &format!("State of {name}"), states, Some(current), move |state, new| _ = state.screen.evidence.insert(changed.clone(), new)) }
            </span>
        }
    };
    html! {
        <div class="group pickers">
            <strong>{ "Query" }</strong>{ for screen.query.iter().map(asked) }{ ask }
            <strong>{ "Evidence" }</strong>{ for screen.evidence.iter().map(observed) }{ observe }
        </div>
    }
}

fn removable(name: &str, remove: Callback<MouseEvent>) -> Html {
    html! { <button type="button" class="chip" aria-label={format!("Remove {name}")} onclick={remove}><code>{ name }</code>{ "×" }</button> }
}

/// A drop-down list of choices. Without a `current` choice it shows its label, and goes back to
/// that after each choice.
pub fn picker(
    model: &Model,
    label: &str,
    choices: &[String],
    current: Option<&String>,
    choose: impl Fn(&mut State, String) + Clone + 'static,
) -> Html {
    let (model, resets) = (model.clone(), current.is_none());
    let onchange = move |event: Event| {
        let select: HtmlSelectElement = event.target_unchecked_into();
        let (choice, choose) = (select.value(), choose.clone());
        if resets {
            select.set_selected_index(0);
        }
        model.change(move |state| choose(state, choice));
    };
    html! {
        <select aria-label={label.to_owned()} {onchange}>
            if resets { <option value="" selected=true disabled=true>{ label }{ "…" }</option> }
            for choice in choices { <option key={choice.as_str()} value={choice.clone()} selected={current == Some(choice)}>{ choice }</option> }
        </select>
    }
}
