//! The frame and the boxes of a graph whose vertices are names.

use pslice_core::draw::Rect;
use yew::prelude::*;

/// The SVG frame of a graph of variables. `label` stands for the picture in a screen reader.
pub fn variable_graph(label: &'static str, width: f32, height: f32, content: Html) -> Html {
    html! {
        <div class="variable-graph" tabindex="0">
            <svg
                role="img"
                aria-label={label}
                viewBox={format!("0 0 {width} {height}")}
                style={format!("--width: {width}")}
            >
                { content }
            </svg>
        </div>
    }
}

pub fn named_box(name: &str, place: Rect) -> Html {
    let [x, y, width, height, middle_x, middle_y] =
        [place.x, place.y, place.width, place.height, place.centre().x, place.centre().y]
            .map(|length| length.to_string());
    html! { <><rect {x} {y} {width} {height} rx="13" /><text x={middle_x} y={middle_y}>{ name }</text></> }
}
