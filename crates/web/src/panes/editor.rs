//! The editor, kept in step with the model, and the fault in its text.

use std::cell::Cell;
use std::rc::Rc;

use gloo::render::request_animation_frame;
use pslice_core::Fault;
use pslice_core::slice::Set;
use pslice_core::vocabulary::vocabulary;
use serde::Serialize;
use wasm_bindgen::closure::Closure;
use web_sys::Element;
use yew::prelude::*;

use crate::bridge::Editor;
use crate::model::{Model, ModelProps};
use crate::pointing::use_pointing;
use crate::state::State;
use crate::widgets::{button, fault_text};

#[component]
pub fn SourceEditor(ModelProps { model }: &ModelProps) -> Html {
    let (holder, pointing) = (use_node_ref(), use_pointing());
    let editor = use_mut_ref(|| None::<Editor>);
    // The editor's callbacks are made once, and must see each new model.
    let latest = use_mut_ref(|| model.clone());
    latest.replace(model.clone());

    use_effect_with((), {
        let (holder, editor, pointing, latest) =
            (holder.clone(), editor.clone(), pointing.clone(), latest.clone());
        move |()| {
            let model = move || latest.borrow().clone();
            let (changed, pointed, picked) = (model.clone(), model.clone(), model.clone());
            let on_change = Closure::new(move |text| changed().change(|state| state.edit(text)));
            let on_point = Closure::new(move |line: Option<u32>| {
                pointing.set(line.and_then(|line| pointed().node_on(line)))
            });
            let on_pick = Closure::new(move |line| {
                picked().node_on(line).into_iter().for_each(|node| picked().pick(node))
            });
            let words = to_json(&vocabulary());
            let create = |holder: Element| {
                Editor::new(&holder, &model().state.source, &words, &on_change, &on_point, &on_pick)
            };
            editor.replace(holder.cast().map(create));
            move || {
                editor.take().iter().for_each(Editor::destroy);
                drop((on_change, on_point, on_pick));
            }
        }
    });
    // A handle of its own, so that a callback from inside the editor finds nothing borrowed.
    let tell = move |what: &dyn Fn(&Editor)| {
        let handle = editor.borrow().clone();
        handle.iter().for_each(what);
    };

    let (source, opened) = (model.state.source.clone(), tell.clone());
    let first_opening = *use_memo((), |()| model.state.opening);
    use_effect_with(model.state.opening, move |&opening| {
        if opening != first_opening {
            opened(&|editor| editor.set_text(&source));
        }
    });
    let locked = tell.clone();
    use_effect_with(model.state.presentation.readonly, move |&is_readonly| {
        locked(&|editor| editor.set_read_only(is_readonly))
    });
    // While a report is out of date, the editor moves its marks along with the text.
    let marked = tell.clone();
    let marks = use_memo(
        (
            model.drawing.is_current,
            model.drawing.identity(),
            model.detail.identity(),
            model.state.screen.clone(),
            model.state.view(),
        ),
        |_| model.drawing.is_current.then(|| marks(model)),
    );
    use_effect_with(marks, move |marks| {
        // New marks restyle every line, which the graph should not wait for.
        let task = Option::clone(marks)
            .map(|json| after_next_frame(move || marked(&|editor| editor.set_marks(&json))));
        move || drop(task)
    });
    let fault = model.fault().filter(|fault| !fault.in_settings).cloned();
    let underlined = tell.clone();
    let current = model.picture().filter(|_| model.drawing.is_current);
    let warnings = current.map_or(&[][..], |picture| &picture.warnings);
    let problems =
        (diagnostics(fault.as_ref(), warnings), fault.is_some() && model.status() == "busy");
    use_effect_with(problems, move |(problems, is_stale)| {
        if !is_stale {
            underlined(&|editor| editor.set_diagnostics(problems));
        }
    });
    let lines = [pointing.node(), model.focus()]
        .map(|node| Vec::from_iter(node.and_then(|node| model.line_of(node))));
    let lit = tell.clone();
    use_effect_with(lines, move |[pointed, current]| {
        lit(&|editor| editor.set_lit(&to_json(&Lit { pointed, current })))
    });

    let fault = model.fault().map(|fault| {
        let (line, column) = (fault.line, fault.column);
        let place = button(
            &format!("Line {line}"),
            Callback::from(move |_| tell(&|editor| editor.reveal(line, column))),
        );
        let way_out = match (fault.in_settings, model.state.has_criterion()) {
            (true, true) => button("Slice for the result", model.on(State::clear_criterion)),
            (true, false) if model.state.screen.query.is_empty() => html! {},
            (true, false) => button("Clear the query", model.on(State::clear_query)),
            (false, _) => place,
        };
        html! { <div class="fault"><p>{ fault_text(fault) }</p>{ way_out }</div> }
    });
    html! { <><div class="editor" ref={holder} /><div role="status">{ for fault }</div></> }
}

/// Runs `work` just before the frame that follows the next one, unless the returned handle is
/// dropped first.
fn after_next_frame(work: impl FnOnce() + 'static) -> impl Sized {
    let second = Rc::new(Cell::new(None));
    let slot = second.clone();
    let first = request_animation_frame(move |_| {
        slot.set(Some(request_animation_frame(move |_| work())));
    });
    (first, second)
}

fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

/// The lines to highlight, for [`Editor::set_lit`].
#[derive(Serialize)]
struct Lit<'a> {
    pointed: &'a [u32],
    current: &'a [u32],
}

/// A node's line and set, for [`Editor::set_marks`].
#[derive(Serialize)]
struct LineMark {
    line: u32,
    set: Set,
}

/// A fault or a warning, for [`Editor::set_diagnostics`].
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Problem<'a> {
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'a str>,
    severity: &'a str,
}

fn marks(model: &Model) -> String {
    let nodes = model.picture().into_iter().flat_map(|picture| &picture.slice.nodes);
    let marks =
        nodes.filter_map(|node| Some(LineMark { line: node.line, set: model.set_of(node.id)? }));
    to_json(&Vec::from_iter(marks))
}

fn diagnostics(fault: Option<&Fault>, warnings: &[Fault]) -> String {
    let warnings = warnings.iter().map(|warning| (warning, "warning"));
    let all = fault.map(|fault| (fault, "error")).into_iter().chain(warnings);
    let problems = all.map(|(fault, severity)| Problem {
        line: fault.line,
        column: fault.column,
        end_line: fault.end_line,
        end_column: fault.end_column,
        message: &fault.message,
        hint: fault.hint.as_deref(),
        severity,
    });
    to_json(&Vec::from_iter(problems))
}
