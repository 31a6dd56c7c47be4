//! The strips above the panes: a notice, and what to see in an example.

use pslice_core::gallery::{self, Example};
use pslice_core::link::Screen;
use yew::prelude::*;

use crate::model::Model;
use crate::state::Notice;
use crate::widgets::{Icon, button, icon_button, prose};

pub fn notice(model: &Model) -> Html {
    let Some(notice) = &model.state.notice else { return html! {} };
    let (class, role, content) = match notice {
        Notice::BadLink(text) | Notice::Problem(text) => {
            ("bad", "alert", html! { <p>{ prose(text) }</p> })
        }
        Notice::Draft(source) => {
            let source = source.clone();
            let restore =
                button("Restore my draft", model.on(move |state| state.open(Screen::of(&*source))));
            (
                "calm",
                "status",
                html! { <><p>{ "This program came with the link. Your own draft is kept, under Examples." }</p>{ restore }</> },
            )
        }
    };
    html! {
        <div class={classes!("notice", class)} {role}>
            { content }{ icon_button(Icon::Close, "Dismiss", model.on(|state| state.notice = None)) }
        </div>
    }
}

pub fn lesson(model: &Model) -> Html {
    let Some(example) = model.state.example.filter(|_| !model.is_embedded) else { return html! {} };
    let place = gallery::TOUR.iter().position(|lesson| *lesson == example);
    let go = |label, lesson: Option<&Example>| {
        lesson.map(|&lesson| button(label, model.on(move |state| state.open(lesson.screen()))))
    };
    let aside = match place {
        Some(place) => format!("Lesson {} of {}", place + 1, gallery::TOUR.len()),
        None => example.field("source").unwrap_or_default(),
    };
    let is_changed = place.is_none() && *model.state.source != *example.source();
    html! {
        <section class={classes!("lesson", is_changed.then_some("changed"))} aria-label="About this example">
            <div>
                <h2>{ example.title() }<small>{ if is_changed { "Before your edits".into() } else { aside } }</small></h2>
                <p>{ prose(&example.field("notice").unwrap_or_default()) }</p>
            </div>
            <div class={classes!("group", place.map(|_| "tour"))}>
                if let Some(place) = place {
                    <span>{ for go("Back", place.checked_sub(1).and_then(|before| gallery::TOUR.get(before))) }</span>
                    <span class="main">{ for go("Next", gallery::TOUR.get(place + 1)).or(go("To the examples", Some(&gallery::FIRST))) }</span>
                }
                { icon_button(Icon::Close, "Close this note", model.on(|state| state.example = None)) }
            </div>
        </section>
    }
}
