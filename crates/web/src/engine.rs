//! Sends requests to workers. A busy worker cannot be interrupted, so to cancel is to terminate it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use gloo::events::{EventListener, EventListenerOptions};
use pslice_core::{Fault, Reply, Request};
use wasm_bindgen::JsCast;
use web_sys::{MessageEvent, Worker};

use crate::bridge::{begin_second_stage, spawn_worker};

const MAX_IDLE_WORKERS: usize = 3;

/// A wasm memory never shrinks, so a worker that has laboured for longer is not kept.
const LONG_JOB_MS: f64 = 500.0;

thread_local! {
    static IDLE: RefCell<Vec<Worker>> = const { RefCell::new(Vec::new()) };
}

/// A request under way. Dropping it cancels it.
pub struct Job {
    worker: Rc<Cell<Option<Worker>>>,
    _listeners: [EventListener; 2],
}

impl Drop for Job {
    fn drop(&mut self) {
        self.worker.take().iter().for_each(Worker::terminate);
        begin_second_stage();
    }
}

pub fn ask(request: &Request, on_reply: impl Fn(Reply) + 'static) -> Job {
    begin_second_stage();
    let worker = IDLE.with_borrow_mut(Vec::pop).unwrap_or_else(spawn_worker);
    let held = Rc::new(Cell::new(Some(worker.clone())));
    let started = js_sys::Date::now();
    let finish = {
        let held = held.clone();
        Rc::new(move |reply: Option<Reply>| {
            let Some(worker) = held.take() else { return };
            let is_fit = reply.is_some() && js_sys::Date::now() - started < LONG_JOB_MS;
            IDLE.with_borrow_mut(|idle| match is_fit && idle.len() < MAX_IDLE_WORKERS {
                true => idle.push(worker),
                false => worker.terminate(),
            });
            on_reply(reply.unwrap_or_else(crashed));
            begin_second_stage();
        })
    };
    let on_message = EventListener::once(&worker, "message", {
        let finish = finish.clone();
        move |event| {
            let text = event.unchecked_ref::<MessageEvent>().data().as_string();
            finish(text.and_then(|text| serde_json::from_str(&text).ok()));
        }
    });
    let options = EventListenerOptions::enable_prevent_default();
    let on_error = EventListener::once_with_options(&worker, "error", options, move |event| {
        event.prevent_default();
        finish(None);
    });
    // Posting a string cannot fail.
    let _ = worker.post_message(&serde_json::to_string(request).unwrap_or_default().into());
    Job { worker: held, _listeners: [on_message, on_error] }
}

fn crashed() -> Reply {
    let fault = Fault::new("the analysis stopped unexpectedly, perhaps for lack of memory");
    Reply::Errors(vec![fault.hint("your program is safe; any edit starts it again")])
}
