//! What the page imports from TypeScript. `pslice-bridge` is `www/src/bridge.ts`.
//!
//! Lines and columns count from 1, and columns count Unicode code points.

use wasm_bindgen::prelude::*;
use web_sys::Element;

#[wasm_bindgen(module = "pslice-bridge")]
extern "C" {
    /// A request that a worker is answering.
    pub type Job;

    /// Sends a request as JSON. `on_reply` gets the reply as JSON, or else `on_failure` gets a
    /// message and a hint. The closures must live until then, or until [`Job::cancel`].
    #[wasm_bindgen(constructor)]
    pub fn new(
        request: &str,
        on_reply: &Closure<dyn Fn(String)>,
        on_failure: &Closure<dyn Fn(String, String)>,
    ) -> Job;

    /// Stops the job, unless it has finished.
    #[wasm_bindgen(method)]
    pub fn cancel(this: &Job);

    /// The source editor.
    #[derive(Clone)]
    pub type Editor;

    /// Appends an editor to `parent`. The closures must live until [`Editor::destroy`].
    ///
    /// `vocabulary_json` is `[{name, kind: "distribution" | "function" | "keyword", signature, doc}]`.
    /// `on_point` gets the line under the pointer, and `on_pick` the line of a clicked badge.
    #[wasm_bindgen(constructor)]
    pub fn new(
        parent: &Element,
        text: &str,
        vocabulary_json: &str,
        on_change: &Closure<dyn Fn(String)>,
        on_point: &Closure<dyn Fn(Option<u32>)>,
        on_pick: &Closure<dyn Fn(u32)>,
    ) -> Editor;

    /// Replaces the text as one step that can be undone, without calling `on_change`.
    #[wasm_bindgen(method, js_name = setText)]
    pub fn set_text(this: &Editor, text: &str);

    #[wasm_bindgen(method, js_name = setReadOnly)]
    pub fn set_read_only(this: &Editor, read_only: bool);

    /// Sets the gutter's badges: `[{line, set: "q" | "q0" | "out"}]`. A line may come more than once.
    #[wasm_bindgen(method, js_name = setMarks)]
    pub fn set_marks(this: &Editor, json: &str);

    /// `[{line, column, endLine, endColumn, message, hint?, severity: "error" | "warning"}]`,
    /// where the end is exclusive.
    #[wasm_bindgen(method, js_name = setDiagnostics)]
    pub fn set_diagnostics(this: &Editor, json: &str);

    /// Highlights lines, `{pointed: [..], current: [..]}`, and scrolls to a new current line.
    #[wasm_bindgen(method, js_name = setLit)]
    pub fn set_lit(this: &Editor, json: &str);

    /// Focuses the editor with the cursor at this place.
    #[wasm_bindgen(method)]
    pub fn reveal(this: &Editor, line: u32, column: u32);

    #[wasm_bindgen(method)]
    pub fn destroy(this: &Editor);
}
