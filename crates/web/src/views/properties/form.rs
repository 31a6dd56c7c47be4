//! The form in which the properties to keep and the assumption on the inputs are chosen.

use pslice_core::properties::PROPERTIES;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::model::Model;
use crate::panes::picker;
use crate::state::State;
use crate::widgets::{Icon, button, icon_button};

pub fn properties(model: &Model) -> Html {
    let screen = &model.state.screen;
    let variables = model.picture().map_or(&[][..], |picture| &picture.variables);
    // What the last node reads is most likely what the program is about.
    let last = model.picture().and_then(|picture| picture.facts(picture.slice.nodes.len() as u32));
    let read = last.and_then(|last| last.reads.iter().find(|name| variables.contains(name)));
    let add = read.or(variables.last()).map(|name| {
        let property = format!("{name}:{}", PROPERTIES[0]);
        button(
            "Add a property",
            model.on(move |state| state.screen.properties.push(property.clone())),
        )
    });
    let assumed = match &screen.assume[..] {
        [] | [_] => screen.assume.concat(),
        several => format!("({})", several.join(") && (")),
    };
    html! {
        <section class="pickers">
            // A list that has been used no longer follows its markup, so the rows are made anew.
            <>for (place, property) in screen.properties.iter().enumerate() {
                <div class="group" key={format!("{place} {} {}", screen.properties.len(), model.state.opening)}>{ row(model, place, property, variables) }</div>
            }</>
            <div class="group">
                if screen.properties.is_empty() { <span>{ "Keep the value of the result, or" }</span> }
                { for add }
            </div>
            { field(model, "Assume of the inputs", "y > 0", assumed, |state, text| {
                state.screen.assume = Vec::from_iter((!text.trim().is_empty()).then_some(text));
            }) }
        </section>
    }
}

fn row(model: &Model, place: usize, property: &str, variables: &[String]) -> Html {
    let (name, domain) = property.split_once(':').unwrap_or((property, ""));
    let (name, domain) = (name.to_owned(), domain.to_owned());
    let set = move |state: &mut State, property| {
        state
            .screen
            .properties
            .get_mut(place)
            .into_iter()
            .zip([property])
            .for_each(|(old, new)| *old = new);
    };
    let (same_name, same_domain) = (name.clone(), domain.clone());
    let remove = model.on(move |state| {
        if place < state.screen.properties.len() {
            state.screen.properties.remove(place);
        }
    });
    html! {
        <>
            <span>{ if place == 0 { "Keep the" } else { "and the" } }</span>
            { domains(model, "Property", &domain, move |state, domain| set(state, format!("{same_name}:{domain}"))) }
            <span>{ "of" }</span>
            { picker(model, "Variable", &including(variables.to_vec(), &name), Some(&name), move |state, name| set(state, format!("{name}:{same_domain}"))) }
            { icon_button(Icon::Close, "Remove this property", remove) }
        </>
    }
}

pub fn domains(
    model: &Model,
    label: &str,
    current: &String,
    choose: impl Fn(&mut State, String) + Clone + 'static,
) -> Html {
    picker(
        model,
        label,
        &including(PROPERTIES.map(String::from).into(), current),
        Some(current),
        choose,
    )
}

/// Adds the current choice to a list if it is missing, since a link may hold one that the list
/// lacks.
fn including(mut choices: Vec<String>, current: &String) -> Vec<String> {
    if !choices.contains(current) {
        choices.push(current.clone());
    }
    choices
}

pub fn field(
    model: &Model,
    label: &str,
    example: &'static str,
    value: String,
    write: fn(&mut State, String),
) -> Html {
    let model = model.clone();
    let oninput = move |event: InputEvent| {
        let text = event.target_unchecked_into::<HtmlInputElement>().value();
        model.change(move |state| {
            write(state, text);
            state.is_typing = true;
        });
    };
    html! {
        <label class="field">
            { label }<input type="text" placeholder={format!("such as {example}")} spellcheck="false" autocapitalize="off" {value} {oninput} />
        </label>
    }
}
