//! The pCFG's pane.

mod canvas;
mod overlays;
mod text;
mod tokens;
mod viewport;

use pslice_core::Keeps;
use pslice_core::link::Overlay;
use pslice_core::slice::Set;
use yew::prelude::*;

use crate::model::{Model, ModelProps};
use crate::state::toggle;
use crate::views::GraphMode;
use crate::widgets::{Icon, Menu, badge, checkbox, icon_button};
use overlays::OVERLAYS;
pub use text::set_of;
use viewport::Viewport;

#[component]
pub fn GraphPane(ModelProps { model }: &ModelProps) -> Html {
    let zoom = use_state_eq(|| 1.0);
    let is_text = use_state(|| false);
    let set_zoom = Callback::from(zoom.setter()).reform(viewport::clamp_zoom);
    use_effect_with((model.state.opening, zoom.setter()), |(_, zoom)| zoom.set(1.0));
    let zoom_button = |icon, label, to: f64| icon_button(icon, label, set_zoom.reform(move |_| to));
    let shows_text = *is_text;
    let content = model.picture().map(|picture| match shows_text {
        true => text::listing(model, picture),
        false => {
            let frame = canvas::frame(&picture.layout);
            let focus = model.focus().or(model.state.screen.node).and_then(|id| picture.layout.boxes.get(picture.box_of(id)?));
            let focus = focus.map(|rect| [(rect.centre().x - frame.x) / frame.width, (rect.centre().y - frame.y) / frame.height]);
            html! {
                <Viewport width={frame.width} height={frame.height} zoom={*zoom} on_zoom={set_zoom.clone()} {focus}>
                    <canvas::Canvas model={model.clone()} />
                </Viewport>
            }
        }
    });
    html! {
        <section class="pane graph" aria-label="Control-flow graph">
            <div class="heading">
                <h2>{ "Graph" }</h2>
                if !model.state.hides_answer() { { overlay_menu(model) } }
                <div class="group">
                    { zoom_button(Icon::Minus, "Zoom out", *zoom / viewport::ZOOM_STEP) }
                    { zoom_button(Icon::Plus, "Zoom in", *zoom * viewport::ZOOM_STEP) }
                    { zoom_button(Icon::Fit, "Fit the pane", 1.0) }
                    <button type="button" class="icon" aria-label="Show the graph as text" title="Show the graph as text" aria-pressed={shows_text.to_string()} onclick={move |_| is_text.set(!shows_text)}>
                        { Icon::Text.svg() }
                    </button>
                </div>
            </div>
            <div class={classes!("graph-body", (!model.drawing.is_current).then_some("stale"))}>{ for content }</div>
            { legend(model) }
        </section>
    }
}

fn overlay_menu(model: &Model) -> Html {
    let switch = |&(overlay, class, name): &(Overlay, &'static str, &str)| {
        let label = html! { <span><span class={classes!("key", class)} />{ name }</span> };
        checkbox(
            label,
            model.state.screen.overlays.contains(&overlay),
            model.on(move |state| toggle(&mut state.screen.overlays, overlay)),
        )
    };
    html! { <Menu label="Overlays" class="overlays">{ for OVERLAYS.iter().map(switch) }</Menu> }
}

fn legend(model: &Model) -> Html {
    let sets: &[_] = match (model.graph_mode(), model.state.screen.method.info().keeps) {
        (GraphMode::Painting | GraphMode::Moves, _) => {
            &[(Set::Q, "kept"), (Set::Q0, "independent")]
        }
        (_, Keeps::Distribution | Keeps::Property) => {
            &[(Set::Q, "kept"), (Set::Q0, "independent, so it goes"), (Set::Out, "not needed")]
        }
        (_, Keeps::Masses | Keeps::Values) => &[(Set::Q, "kept"), (Set::Out, "dropped")],
    };
    let shown =
        OVERLAYS.iter().filter(|(overlay, ..)| model.state.screen.overlays.contains(overlay));
    let folded = model
        .picture()
        .filter(|picture| picture.is_folded() && model.state.screen.folded.is_empty())
        .map(|picture| picture.slice.nodes.len());
    html! {
        <ul class="legend">
            for &(set, meaning) in sets { <li>{ badge(set) }{ meaning }</li> }
            for (_, class, name) in shown { <li><span class={classes!("key", *class)} />{ *name }</li> }
            if let Some(count) = folded { <li class="wide">{ format!("{count} nodes are too many to draw, so parts are folded. Click one to open it.") }</li> }
        </ul>
    }
}
