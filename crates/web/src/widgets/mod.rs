//! Small pieces that several parts of the page share.

mod amount;
mod icons;
mod menu;
mod variable_graph;

use pslice_core::slice::Set;
use pslice_core::{Fault, Quantity};
use yew::prelude::*;

pub use amount::amount;
pub use icons::Icon;
pub use menu::{Menu, item};
pub use variable_graph::{named_box, variable_graph};

use crate::pointing::use_pointing;

/// Renders text, setting what stands between backticks as code.
pub fn prose(text: &str) -> Html {
    let piece = |(index, piece): (usize, &str)| match index % 2 {
        0 => html! { piece },
        _ => html! { <code>{ piece }</code> },
    };
    text.split('`').enumerate().map(piece).collect()
}

pub fn set_name(set: Set) -> &'static str {
    match set {
        Set::Q => "q",
        Set::Q0 => "q0",
        Set::Out => "out",
    }
}

pub fn badge(set: Set) -> Html {
    let text = match set {
        Set::Q0 => html! { <>{ "Q" }<sub>{ "0" }</sub></> },
        _ => html! { set.badge() },
    };
    html! { <span class={classes!("badge", set_name(set))}>{ text }</span> }
}

pub fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share.clamp(0.0, 1.0))
}

pub fn icon_button(icon: Icon, label: &'static str, onclick: Callback<MouseEvent>) -> Html {
    html! { <button type="button" class="icon" aria-label={label} title={label} {onclick}>{ icon.svg() }</button> }
}

pub fn button(label: &str, onclick: Callback<MouseEvent>) -> Html {
    html! { <button type="button" class="plain" {onclick}>{ label }</button> }
}

/// A button that is on or off.
pub fn chip(label: Html, is_on: bool, onclick: Callback<MouseEvent>) -> Html {
    html! { <button type="button" class="chip" aria-pressed={is_on.to_string()} {onclick}>{ label }</button> }
}

pub fn checkbox(label: Html, checked: bool, onchange: Callback<Event>) -> Html {
    html! { <label class="check"><input type="checkbox" {checked} {onchange} />{ label }</label> }
}

pub fn fault_text(fault: &Fault) -> Html {
    html! {
        <>
            <span class="message">{ prose(&fault.message) }</span>
            if let Some(hint) = &fault.hint { <span class="hint">{ prose(hint) }</span> }
        </>
    }
}

/// Shows how the total mass of 1 divides into named parts, as a stacked bar with a legend. The
/// legend leaves out the unexplored mass if there is none.
pub fn account<'a>(parts: impl IntoIterator<Item = (&'static str, &'a Quantity)>) -> Html {
    let parts: Vec<_> = parts.into_iter().collect();
    let is_listed = |(name, mass): &&(&str, &Quantity)| *name != "unexplored" || !mass.is_zero();
    html! {
        <div class="account">
            <div class="stack" aria-hidden="true">
                for (name, mass) in &parts { <span class={*name} style={format!("width: {}", percent(mass.to_f64()))} /> }
            </div>
            <ul>
                for (name, mass) in parts.iter().filter(is_listed) {
                    <li class={classes!(mass.is_zero().then_some("none"))} data-account={*name}>
                        <span class={classes!("swatch", *name)} />{ *name }{ " " }{ amount(mass) }
                    </li>
                }
            </ul>
        </div>
    }
}

#[derive(Properties, PartialEq)]
pub struct AboutProps {
    pub node: u32,
    pub class: Classes,
    pub children: Html,
}

/// A block about one node. Pointing at either the block or the node highlights both.
#[component]
pub fn About(props: &AboutProps) -> Html {
    let pointing = use_pointing();
    html! {
        <div
            class={classes!(props.class.clone(), (pointing.node() == Some(props.node)).then_some("lit"))}
            onpointerenter={pointing.at(Some(props.node))}
            onpointerleave={pointing.at(None)}
        >
            { props.children.clone() }
        </div>
    }
}
