//! Puts typed requests to the engine. Its workers are managed in `www/src/engine.ts`.

use std::rc::Rc;

use pslice_core::{Fault, Reply, Request};
use wasm_bindgen::closure::Closure;

use crate::bridge;

/// A request under way. Dropping it cancels it.
pub struct Job {
    job: bridge::Job,
    _on_reply: Closure<dyn Fn(String)>,
    _on_failure: Closure<dyn Fn(String, String)>,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.job.cancel();
    }
}

/// Sends a request to a worker. If the worker fails, the reply is a fault that says why.
pub fn ask(request: &Request, deliver: impl Fn(Reply) + 'static) -> Job {
    let deliver: Rc<dyn Fn(Reply)> = Rc::new(deliver);
    let on_reply = Closure::new({
        let deliver = deliver.clone();
        move |json: String| deliver(serde_json::from_str(&json).unwrap_or_else(unreadable))
    });
    let on_failure = Closure::new(move |message: String, hint: String| {
        deliver(Reply::Errors(vec![Fault::new(message).hint(hint)]))
    });
    let request = serde_json::to_string(request).unwrap_or_default();
    let job = bridge::Job::new(&request, &on_reply, &on_failure);
    Job { job, _on_reply: on_reply, _on_failure: on_failure }
}

fn unreadable(error: serde_json::Error) -> Reply {
    Reply::Errors(vec![Fault::new(format!("the page cannot read the engine's reply: {error}"))])
}
