//! A button that opens a panel.

use gloo::events::EventListener;
use gloo::utils::document;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, Node};
use yew::prelude::*;

use super::Icon;

#[derive(Properties, PartialEq)]
pub struct MenuProps {
    pub label: AttrValue,
    #[prop_or_default]
    pub class: Classes,
    /// The panel's contents, which are drawn only while it is open.
    pub children: Html,
}

/// A button that opens a panel. The panel closes on Escape, on a click or focus outside it, and on
/// a click on anything of the class `item`.
#[component]
pub fn Menu(props: &MenuProps) -> Html {
    let is_open = use_state_eq(|| false);
    let (menu, button) = (use_node_ref(), use_node_ref());
    use_effect_with((*is_open, menu.clone(), is_open.setter()), |(is_open, menu, set_open)| {
        let listeners = is_open.then(|| {
            ["pointerdown", "focusin"].map(|name| {
                let (menu, set_open) = (menu.clone(), set_open.clone());
                EventListener::new(&document(), name, move |event| {
                    let target = event.target().and_then(|target| target.dyn_into::<Node>().ok());
                    if !menu.get().is_some_and(|menu| menu.contains(target.as_ref())) {
                        set_open.set(false);
                    }
                })
            })
        });
        move || drop(listeners)
    });
    let close = {
        let (is_open, button) = (is_open.clone(), button.clone());
        Callback::from(move |()| {
            is_open.set(false);
            button.cast::<HtmlElement>().map(|button| button.focus());
        })
    };
    let onkeydown =
        close.filter_reform(|event: KeyboardEvent| (event.key() == "Escape").then_some(()));
    let on_choice = close.filter_reform(|event: MouseEvent| {
        event.target_dyn_into::<Element>()?.closest(".item").ok()?.map(drop)
    });
    let was_open = *is_open;
    html! {
        <div ref={menu} class={classes!("menu", props.class.clone())} onkeydown={move |event| _ = onkeydown.emit(event)}>
            <button ref={button} type="button" class="opener" aria-expanded={was_open.to_string()} onclick={move |_| is_open.set(!was_open)}>
                { props.label.clone() }{ Icon::Open.svg() }
            </button>
            if was_open { <div class="panel" onclick={move |event| _ = on_choice.emit(event)}>{ props.children.clone() }</div> }
        </div>
    }
}

/// A choice in a menu.
pub fn item(label: &str, onclick: Callback<MouseEvent>) -> Html {
    html! { <button type="button" class="item" {onclick}>{ label }</button> }
}
