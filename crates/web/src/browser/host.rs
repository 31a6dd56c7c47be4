//! Talks with the page that embeds the playground. The other side is `www/src/embed/element.ts`.

use gloo::events::EventListener;
use gloo::utils::window;
use js_sys::{JSON, Object, Reflect};
use pslice_core::link::Screen;
use pslice_core::slice::Set;
use pslice_core::{Reply, Task};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::{Element, MessageEvent, ResizeObserver, Window};
use yew::prelude::*;

use crate::answers::{Start, use_answer};
use crate::model::Model;

/// A message to the host page.
#[derive(Serialize)]
#[serde(tag = "pslice", rename_all = "lowercase")]
enum Message<'a> {
    Ready,
    Size { height: f64 },
    Result { result: Option<&'a pslice_core::run::Run>, slice: &'a pslice_core::slice::Slice },
    Error { errors: [&'a pslice_core::Fault; 1] },
    Solved { q: Vec<u32>, q0: Vec<u32> },
}

fn parent() -> Option<Window> {
    window().parent().ok().flatten().filter(|parent| !Object::is(parent, &window()))
}

pub fn is_embedded() -> bool {
    parent().is_some() || window().location().search().is_ok_and(|query| query == "?embed")
}

/// Sends a message to the host page, whatever its origin. Any site may embed the playground, and it
/// is told only about the program in its own frame.
fn post(message: &Message) {
    let message = serde_json::to_string(message).ok().and_then(|json| JSON::parse(&json).ok());
    if let Some((parent, message)) = parent().zip(message) {
        let _ = parent.post_message(&message, "*");
    }
}

fn program_in(event: &MessageEvent) -> Option<String> {
    let field = |name: &str| Reflect::get(&event.data(), &name.into()).ok()?.as_string();
    let (sender, parent) = (event.source()?, parent()?);
    (Object::is(&sender, &parent) && field("pslice")? == "program").then(|| field("source"))?
}

/// Connects to the host page, if there is one, and tells it of results, errors and solved
/// exercises.
#[hook]
pub fn use_host(model: &Model, root: &NodeRef) {
    let has_host = *use_memo((), |()| parent().is_some());
    let (listening, root) = (model.clone(), root.clone());
    use_effect_with((), move |()| {
        let connection =
            root.cast::<Element>().filter(|_| has_host).and_then(|root| connect(listening, root));
        move || drop(connection)
    });

    let tells_result = has_host && !model.state.hides_answer();
    // Once the page has its own result, the worker remembers the evaluation and need not repeat it.
    let start = if model.evaluation.answer.is_busy { Start::Later } else { Start::Now };
    let run = use_answer(tells_result.then(|| model.question(Task::Run)), start);
    let is_finished = has_host && !model.drawing.is_busy && !run.is_busy;
    let telling = model.clone();
    use_effect_with((is_finished, tells_result, model.state.opening), move |_| {
        if !is_finished {
            return;
        }
        if let Some(fault) = telling.drawing.fault.as_ref().or(run.fault.as_ref()) {
            post(&Message::Error { errors: [fault] });
        }
        if let Some(picture) =
            telling.picture().filter(|_| tells_result && telling.drawing.is_current)
        {
            let result =
                if let Some(Reply::Run(result)) = run.reply() { Some(result) } else { None };
            post(&Message::Result {
                result: result.filter(|_| run.is_current),
                slice: &picture.slice,
            });
        }
    });

    // An exercise counts as solved only while its answer is still hidden.
    let is_solved = model.state.hides_answer()
        && model.detail.is_current
        && model.check().is_some_and(|check| check.least);
    let solving = model.clone();
    use_effect_with(is_solved, move |&is_solved| {
        if let Some(picture) = solving.picture().filter(|_| is_solved) {
            let painted = |set| {
                picture
                    .slice
                    .nodes
                    .iter()
                    .map(|node| node.id)
                    .filter(|&id| solving.state.painted(id) == set)
                    .collect()
            };
            post(&Message::Solved { q: painted(Set::Q), q0: painted(Set::Q0) });
            solving.change(|state| (state.is_revealed, state.screen.view) = (true, state.view()));
        }
    });
}

/// Reports the page's height to the host, and takes programs from it, until it is dropped.
struct Connection {
    observer: ResizeObserver,
    _on_resize: Closure<dyn Fn()>,
    _listener: EventListener,
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}

fn connect(model: Model, root: Element) -> Option<Connection> {
    let measured = root.clone();
    let on_resize = Closure::new(move || {
        post(&Message::Size { height: measured.get_bounding_client_rect().height() })
    });
    let observer = ResizeObserver::new(on_resize.as_ref().unchecked_ref()).ok()?;
    observer.observe(&root);
    let listener = EventListener::new(&window(), "message", move |event| {
        if let Some(source) = program_in(event.unchecked_ref()) {
            model.change(|state| {
                let Screen { method, loops, simplify, view, properties, assume, .. } =
                    state.screen.clone();
                let fresh = Screen::of(source);
                state.open(Screen { method, loops, simplify, view, properties, assume, ..fresh });
            });
        }
    });
    post(&Message::Ready);
    Some(Connection { observer, _on_resize: on_resize, _listener: listener })
}
