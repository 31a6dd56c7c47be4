//! Fits a drawing to its pane, and pans and zooms it. Panning is the browser's own scrolling, so the
//! wheel, touch and the keyboard behave as they do elsewhere, also in an embed.

use gloo::events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use web_sys::Element;
use yew::prelude::*;

pub const ZOOM_STEP: f64 = 1.3;

/// A drag shorter than this, in pixels, is a click.
const DRAG_START: i32 = 4;

/// How near its pane's edge the focus may come before the pane scrolls, in pixels.
const FOCUS_MARGIN: f64 = 48.0;

pub fn clamp_zoom(zoom: f64) -> f64 {
    zoom.clamp(0.1, 8.0)
}

#[derive(Properties, PartialEq)]
pub struct ViewportProps {
    /// The drawing's own size.
    pub width: f32,
    pub height: f32,
    /// The zoom factor, where 1 fits the drawing to the pane.
    pub zoom: f64,
    pub on_zoom: Callback<f64>,
    /// A point to keep in view, as shares of the width and the height.
    pub focus: Option<[f32; 2]>,
    pub children: Html,
}

#[component]
pub fn Viewport(props: &ViewportProps) -> Html {
    let pane = use_node_ref();
    let drag = use_mut_ref(|| None::<[i32; 4]>);

    let shown_zoom = use_mut_ref(|| props.zoom);
    use_effect_with(
        (pane.clone(), props.zoom, props.on_zoom.clone()),
        move |(pane, zoom, on_zoom)| {
            let (zoom, on_zoom) = (*zoom, on_zoom.clone());
            let listener = pane.cast::<Element>().map(|pane| {
                keep_centre(&pane, zoom / shown_zoom.replace(zoom));
                EventListener::new_with_options(
                    &pane,
                    "wheel",
                    EventListenerOptions::enable_prevent_default(),
                    move |event| {
                        // A pinch on a touchpad comes as a wheel event with the control key.
                        let event: &WheelEvent = event.unchecked_ref();
                        if event.ctrl_key() || event.meta_key() {
                            event.prevent_default();
                            on_zoom.emit(zoom * (-event.delta_y() / 200.0).exp());
                        }
                    },
                )
            });
            move || drop(listener)
        },
    );
    use_effect_with((pane.clone(), props.focus), |(pane, focus)| {
        if let Some((pane, focus)) = pane.cast::<Element>().zip(*focus) {
            reveal(&pane, focus);
        }
    });

    let onpointerdown = {
        let (pane, drag) = (pane.clone(), drag.clone());
        move |event: PointerEvent| {
            let pane = pane
                .cast::<Element>()
                .filter(|_| event.pointer_type() == "mouse" && event.button() == 0);
            drag.replace(pane.map(|pane| {
                [event.client_x(), event.client_y(), pane.scroll_left(), pane.scroll_top()]
            }));
        }
    };
    let onpointermove = {
        let pane = pane.clone();
        move |event: PointerEvent| {
            drag.borrow_mut().take_if(|_| event.buttons() != 1);
            let Some((pane, [x, y, left, top])) = pane.cast::<Element>().zip(*drag.borrow()) else {
                return;
            };
            let (dx, dy) = (event.client_x() - x, event.client_y() - y);
            if dx.abs().max(dy.abs()) > DRAG_START || pane.has_pointer_capture(event.pointer_id()) {
                // With the pointer captured, the click that ends the drag misses the node under it.
                let _ = pane.set_pointer_capture(event.pointer_id());
                pane.set_scroll_left(left - dx);
                pane.set_scroll_top(top - dy);
            }
        }
    };
    let style =
        format!("--width: {}; --height: {}; --zoom: {}", props.width, props.height, props.zoom);
    html! { <div ref={pane} class="viewport" {style} {onpointerdown} {onpointermove}>{ props.children.clone() }</div> }
}

/// After the drawing has grown by `factor`, scrolls back to the point that was in the middle.
fn keep_centre(pane: &Element, factor: f64) {
    let scrolled = |offset: i32, size: i32| {
        ((f64::from(offset) + f64::from(size) / 2.0) * factor - f64::from(size) / 2.0).round()
            as i32
    };
    if factor != 1.0 {
        pane.set_scroll_left(scrolled(pane.scroll_left(), pane.client_width()));
        pane.set_scroll_top(scrolled(pane.scroll_top(), pane.client_height()));
    }
}

/// Brings a point into view, given as shares of the width and the height. It scrolls the pane
/// alone, whereas `scrollIntoView` would scroll an embedding page too.
fn reveal(pane: &Element, [x, y]: [f32; 2]) {
    let scrolled = |share: f32, whole: i32, offset: i32, size: i32| {
        let (at, size) = (f64::from(share) * f64::from(whole), f64::from(size));
        let is_in_view = (FOCUS_MARGIN..size - FOCUS_MARGIN).contains(&(at - f64::from(offset)));
        if is_in_view { offset } else { (at - size / 2.0) as i32 }
    };
    pane.set_scroll_left(scrolled(x, pane.scroll_width(), pane.scroll_left(), pane.client_width()));
    pane.set_scroll_top(scrolled(y, pane.scroll_height(), pane.scroll_top(), pane.client_height()));
}
