//! Keeps the browser's address and the page's state in step, without adding to the history.

use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use gloo::utils::{history, window};
use pslice_core::gallery;
use pslice_core::link::{LinkFault, Presentation, Screen};
use wasm_bindgen::JsValue;
use yew::prelude::*;

use super::drafts;
use crate::model::Model;
use crate::state::{Notice, State};

/// How long to wait after a change before replacing the address, since browsers limit how often
/// that may be done.
const ADDRESS_PAUSE_MS: u32 = 150;

/// The size of the largest program that is put in a link. Chromium drops an address of more than 2
/// MB, and packing a longer program would stall typing.
pub const MAX_LINKED_BYTES: usize = 1 << 20;

fn linked() -> Option<Result<(Screen, Presentation), LinkFault>> {
    Screen::from_fragment(&window().location().hash().ok()?)
}

/// The state that the page opens in: the link's if there is one, and otherwise the latest draft or
/// the first example.
pub fn first_state(is_embedded: bool) -> State {
    let draft = if is_embedded { None } else { drafts::all().into_iter().next() };
    let unlinked = || draft.clone().map_or(gallery::FIRST.screen(), Screen::of);
    match linked() {
        None => State::new(unlinked(), Presentation::default()),
        Some(Err(fault)) => State {
            notice: Some(Notice::BadLink(fault.to_string())),
            ..State::new(unlinked(), Presentation::default())
        },
        Some(Ok((screen, presentation))) => {
            let displaced = draft.filter(|draft| *draft != screen.source);
            State {
                notice: displaced.map(|draft| Notice::Draft(draft.into())),
                ..State::new(screen, presentation)
            }
        }
    }
}

/// The site's own address, without query or fragment.
pub fn site() -> String {
    let address = window().location().href().unwrap_or_default();
    address.split(['?', '#']).next().unwrap_or_default().to_owned()
}

/// The URL fragment that links to a state, or `None` if the program is too long for a link.
pub fn fragment(state: &State) -> Option<String> {
    (state.source.len() <= MAX_LINKED_BYTES).then(|| state.whole_screen().to_fragment())
}

/// Opens the link in the address when it changes, and writes the state to the address unless the
/// page is embedded.
#[hook]
pub fn use_address(model: &Model) {
    let state = model.state.clone();
    let on_new_address = model.on(|state| match linked() {
        None => {}
        Some(Err(fault)) => state.notice = Some(Notice::BadLink(fault.to_string())),
        Some(Ok((screen, presentation))) => {
            let displaced = (state.is_edited && *state.source != screen.source)
                .then(|| Notice::Draft(state.source.clone()));
            state.open(screen);
            (state.presentation, state.notice) = (presentation, displaced);
        }
    });
    use_effect_with((), move |()| {
        let listener =
            EventListener::new(&window(), "hashchange", move |_| on_new_address.emit(()));
        move || drop(listener)
    });

    // A bad link stays in the address, to be looked at or mended, until the user does something.
    let first = use_memo(state.notice.clone(), |_| (state.source.clone(), state.screen.clone()));
    let shown = (state.source.clone(), state.screen.clone());
    let is_left_alone =
        model.is_embedded || matches!(state.notice, Some(Notice::BadLink(_))) && *first == shown;
    use_effect_with((shown, state.opening, is_left_alone), move |_| {
        let timer = (!is_left_alone).then(|| {
            Timeout::new(ADDRESS_PAUSE_MS, move || {
                let address = format!("#{}", fragment(&state).unwrap_or_default());
                // If the browser refuses, the Share menu still gives the link.
                let _ = history().replace_state_with_url(&JsValue::NULL, "", Some(&address));
            })
        });
        move || drop(timer)
    });
}
