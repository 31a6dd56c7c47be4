//! The bar at the top.

mod examples;
mod export;
mod help;
mod method;
mod share;

use pslice_core::gallery;
use pslice_core::link::Theme;
use yew::prelude::*;

use crate::model::ModelProps;
use crate::widgets::{Icon, Menu, icon_button};

#[component]
pub fn Header(ModelProps { model }: &ModelProps) -> Html {
    // An export goes on after its menu has closed.
    let export_job = use_mut_ref(|| None);
    if model.is_embedded {
        return html! { <header class="unseen"><h1>{ "pslice" }</h1></header> };
    }
    let switch_theme = model.on(|state| {
        let prefers_dark = gloo::utils::window()
            .match_media("(prefers-color-scheme: dark)")
            .ok()
            .flatten()
            .is_some_and(|query| query.matches());
        let is_dark = state.presentation.theme.map_or(prefers_dark, |theme| theme == Theme::Dark);
        state.presentation.theme = Some(if is_dark { Theme::Light } else { Theme::Dark });
    });
    html! {
        <header class="bar">
            <h1>{ "p" }<span>{ "slice" }</span></h1>
            <div class="group setup">
                <Menu label="Examples" class="examples"><examples::Examples model={model.clone()} /></Menu>
                { method::menu(model) }
                <button type="button" class="opener" onclick={model.on(|state| state.open(gallery::TOUR[0].screen()))}>{ "Tour" }</button>
            </div>
            <div class="group actions">
                <Menu label="Share" class="share"><share::Share model={model.clone()} /></Menu>
                { export::menu(model, &export_job) }
                { icon_button(Icon::Theme, "Switch between light and dark", switch_theme) }
                <help::Help />
            </div>
        </header>
    }
}
