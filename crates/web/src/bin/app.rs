//! The page's entry point.

use gloo::events::EventListener;
use pslice_web::bridge::{Editor, spawn_worker};
use wasm_bindgen::prelude::*;
use web_sys::{Element, MessageEvent};
use yew::prelude::*;

const FIRST_PROGRAM: &str = "x ~ UniformInt(0, 3);\nreturn x;\n";

#[component]
fn App() -> Html {
    let pane = use_node_ref();
    let reply = use_state(|| None::<String>);

    use_effect_with((pane.clone(), reply.setter()), |(pane, reply)| {
        let worker = spawn_worker();
        let reply = reply.clone();
        let listener = EventListener::new(&worker, "message", move |event| {
            reply.set(event.unchecked_ref::<MessageEvent>().data().as_string());
        });
        let ask = {
            let worker = worker.clone();
            move |text: String| worker.post_message(&text.into()).unwrap_throw()
        };
        ask(FIRST_PROGRAM.to_owned());

        let callbacks = (Closure::new(ask), Closure::new(|_| ()), Closure::new(|_| ()));
        let parent = pane.cast::<Element>().unwrap_throw();
        let editor =
            Editor::new(&parent, FIRST_PROGRAM, "[]", &callbacks.0, &callbacks.1, &callbacks.2);
        move || {
            editor.destroy();
            worker.terminate();
            drop((listener, callbacks));
        }
    });

    html! {
        <main data-pslice-state={if reply.is_some() { "ready" } else { "busy" }}>
            <h1>{ "pslice" }</h1>
            <div ref={pane} />
            <pre>{ reply.as_deref().unwrap_or_default() }</pre>
        </main>
    }
}

fn main() {
    let root = gloo::utils::document().get_element_by_id("app").expect_throw("no #app element");
    yew::Renderer::<App>::with_root(root).render();
}
