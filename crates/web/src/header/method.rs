//! The choice of slicer and its options.

use pslice_core::{LoopPolicy, Method};
use yew::prelude::*;

use crate::model::Model;
use crate::views::method_name;
use crate::widgets::{Menu, checkbox};

const METHODS: &[(Method, &str)] = &[
    (Method::Pair, "Amtoft–Banerjee’s least Q. It keeps the distribution."),
    (Method::Sli, "Hur et al.’s influencers. It keeps the distribution, and takes no goto."),
    (Method::Weak, "Data and control dependence alone. It can get the distribution wrong."),
    (Method::Strong, "Masud–Lisper’s. It keeps every observe, and every loop that may not end."),
    (Method::Abstract, "Mastroeni–Zanardini’s slice. It keeps one property, such as parity."),
];

pub fn menu(model: &Model) -> Html {
    let screen = &model.state.screen;
    let choice = |&(method, about): &(Method, &str)| {
        html! {
            <label class="check">
                <input type="radio" name="method" checked={screen.method == method} onchange={model.on(move |state| state.choose_method(method))} />
                { described(method_name(method), about) }
            </label>
        }
    };
    let proves = screen.loops == LoopPolicy::Prove;
    let switch_loops = model.on(move |state| {
        state.screen.loops = if proves { LoopPolicy::Keep } else { LoopPolicy::Prove }
    });
    html! {
        <Menu label={if screen.settings().simplify { "Simplified pair" } else { method_name(screen.method) }} class="method">
            <fieldset><legend>{ "Method" }</legend>{ for METHODS.iter().map(choice) }</fieldset>
            if matches!(screen.method, Method::Pair | Method::Strong | Method::Abstract) {
                <fieldset>
                    <legend>{ "Options" }</legend>
                    { checkbox(described("Prove that loops end", "A loop that ends with probability 1 loses no mass, and may go."), proves, switch_loops) }
                    if screen.method == Method::Pair {
                        { checkbox(described("Simplify first", "Use what observes and constants settle, for a smaller slice."), screen.simplify, model.on(|state| state.screen.simplify ^= true)) }
                    }
                </fieldset>
            }
        </Menu>
    }
}

fn described(title: &str, about: &str) -> Html {
    html! { <span>{ title }<small>{ about }</small></span> }
}
