//! The Examples menu: the gallery, the tour and the user's drafts.

use std::rc::Rc;

use pslice_core::gallery::{self, Example};
use pslice_core::link::Screen;
use yew::prelude::*;

use crate::browser::drafts;
use crate::model::ModelProps;
use crate::widgets::item;

#[component]
pub fn Examples(ModelProps { model }: &ModelProps) -> Html {
    const PREVIEW_CHARS: usize = 80;
    let drafts = use_memo((), |()| drafts::all());
    let example = |&example: &Example| {
        item(&example.title(), model.on(move |state| state.open(example.screen())))
    };
    let group = |title: &str, items: Html| html! { <section><h2>{ title }</h2>{ items }</section> };
    let draft = |source: &String| {
        let preview: String = source
            .split_whitespace()
            .flat_map(|word| word.chars().chain([' ']))
            .take(PREVIEW_CHARS)
            .collect();
        let source = Rc::<str>::from(source.as_str());
        let onclick = model.on(move |state| state.open(Screen::of(&*source)));
        html! { <button type="button" class="item draft" {onclick}>{ preview }</button> }
    };
    html! {
        <div class="columns">
            if !drafts.is_empty() { { group("Your drafts", drafts.iter().map(draft).collect()) } }
            for listed in gallery::GROUPS { { group(listed.title, listed.examples.iter().map(example).collect()) } }
            { group("The tour", gallery::TOUR.iter().map(example).collect()) }
        </div>
    }
}
