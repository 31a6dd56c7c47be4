//! Shows a mass or a probability.

use pslice_core::Quantity;
use yew::prelude::*;

/// Shows a quantity: a short fraction as it is, and a long one as a decimal, with the exact value a
/// click away.
pub fn amount(quantity: &Quantity) -> Html {
    if quantity.is_long() {
        html! { <LongAmount quantity={quantity.clone()} /> }
    } else {
        html! { <span class="amount">{ quantity.as_str() }</span> }
    }
}

#[derive(Properties, PartialEq)]
struct Props {
    quantity: Quantity,
}

#[component]
fn LongAmount(Props { quantity }: &Props) -> Html {
    let is_exact = use_state(|| false);
    let (text, title) = match *is_exact {
        true => (quantity.to_string(), "Show a decimal"),
        false => (quantity.short(), "Show the exact value"),
    };
    let class = classes!("amount", is_exact.then_some("exact"));
    html! { <button type="button" {class} {title} onclick={move |_| is_exact.set(!*is_exact)}>{ text }</button> }
}
