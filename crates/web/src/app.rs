//! The root of the page.

use pslice_core::link::Theme;
use yew::prelude::*;

use crate::browser::{address, drafts, files, host};
use crate::graph::GraphPane;
use crate::header::Header;
use crate::model::use_model;
use crate::panes;
use crate::pointing::PointingProvider;
use crate::state::Pane;

#[component]
pub fn App() -> Html {
    let is_embedded = *use_memo((), |()| host::is_embedded());
    let state = use_reducer(|| address::first_state(is_embedded));
    let model = use_model(state, is_embedded);
    let root = use_node_ref();
    address::use_address(&model);
    drafts::use_drafts(&model);
    files::use_dropped_files(&model);
    host::use_host(&model, &root);
    use_effect_with(model.state.presentation.theme, |theme| {
        let name = theme.map_or("", |theme| if theme == Theme::Dark { "dark" } else { "light" });
        let _ = gloo::utils::document_element().set_attribute("data-theme", name);
    });

    let pane = match model.state.pane {
        Pane::Program => "program",
        Pane::Graph => "graph",
        Pane::Views => "views",
    };
    html! {
        <div
            ref={root}
            class={classes!("app", if is_embedded { "embedded" } else { "whole" })}
            data-pslice-state={model.status()}
            data-pane={pane}
            style={format!("--beat: {:.0}ms", panes::beat_ms(model.state.speed))}
        >
            <PointingProvider>
                <Header model={model.clone()} />
                <main>
                    { panes::notice(&model) }
                    { panes::lesson(&model) }
                    <panes::Foreign model={model.clone()} />
                    { panes::switcher(&model) }
                    <div class="panes">
                        { panes::program(&model) }
                        <GraphPane model={model.clone()} />
                        { panes::views(&model) }
                    </div>
                </main>
                <panes::Footer model={model.clone()} />
            </PointingProvider>
        </div>
    }
}
