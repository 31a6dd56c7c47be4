//! The choice of slicer and its options.

use pslice_core::{LoopPolicy, Method};
use yew::prelude::*;

use crate::model::Model;
use crate::widgets::{Menu, checkbox};

pub fn menu(model: &Model) -> Html {
    let screen = &model.state.screen;
    let choice = |&method: &Method| {
        html! {
            <label class="check">
                <input type="radio" name="method" checked={screen.method == method} onchange={model.on(move |state| state.choose_method(method))} />
                { described(method.info().title, method.info().summary) }
            </label>
        }
    };
    let proves = screen.loops == LoopPolicy::Prove;
    let switch_loops = model.on(move |state| {
        state.screen.loops = if proves { LoopPolicy::Keep } else { LoopPolicy::Prove }
    });
    html! {
        <Menu label={screen.method.title(screen.settings().simplify)} class="method">
            <fieldset><legend>{ "Method" }</legend>{ for Method::ALL.iter().map(choice) }</fieldset>
            if screen.method.info().proves_loops {
                <fieldset>
                    <legend>{ "Options" }</legend>
                    { checkbox(described("Prove that loops end", "A loop that ends with probability 1 loses no mass, and may go."), proves, switch_loops) }
                    if screen.method.info().can_simplify {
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
