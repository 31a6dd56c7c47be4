//! The language reference.

use web_sys::HtmlDialogElement;
use yew::prelude::*;

use crate::widgets::{Icon, icon_button};

/// `docs/guide/language.md`, rendered by the build script.
const REFERENCE: &str = include_str!(concat!(env!("OUT_DIR"), "/reference.html"));

#[component]
pub fn Help() -> Html {
    let dialog = use_node_ref();
    let is_open = use_state(|| false);
    use_effect_with((*is_open, dialog.clone()), |(is_open, dialog)| {
        dialog.cast::<HtmlDialogElement>().filter(|_| *is_open).map(|dialog| dialog.show_modal());
    });
    let set_open = |open| Callback::from(is_open.setter()).reform(move |()| open);
    let close = Callback::from({
        let dialog = dialog.clone();
        move |_| dialog.cast::<HtmlDialogElement>().iter().for_each(HtmlDialogElement::close)
    });
    html! {
        <>
            { icon_button(Icon::Help, "Language reference", set_open(true).reform(drop)) }
            if *is_open {
                <dialog ref={dialog} aria-labelledby="reference-title" onclose={set_open(false).reform(drop)}>
                    <div class="heading"><h2 id="reference-title">{ "The language" }</h2>{ icon_button(Icon::Close, "Close", close) }</div>
                    <article class="reference" tabindex="0">{ Html::from_html_unchecked(REFERENCE.into()) }</article>
                </dialog>
            }
        </>
    }
}
