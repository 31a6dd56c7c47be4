//! The Step view: one transfer function, and what it does to the table of stores.

mod grid;
mod rounds;
mod stack;
mod stores;

use pslice_core::Task;
use pslice_core::link::View;
use pslice_core::trace::{Course, SliceLane, Trace, TraceOptions, TraceStep};
use yew::prelude::*;

use super::{GraphMode, ViewInfo, dimmed_unless_current, placeholder};
use crate::model::Model;
use crate::state::toggle;
use crate::widgets::{About, Menu, account, button, checkbox, chip, fault_text, prose};

pub const INFO: ViewInfo = ViewInfo {
    label: "Step",
    is_offered: |_| true,
    task: |screen, _| {
        Some(Task::Trace(TraceOptions {
            variables: screen.show.clone(),
            marginals: screen.marginals,
            scenes: true,
            with_slice: screen.with_slice,
        }))
    },
    draw: view,
    graph: GraphMode::Steps,
};

/// The most variables that the menu lists.
const MAX_CHOICES: usize = 200;

pub fn course_class(course: Course) -> &'static str {
    match course {
        Course::Onward => "onward",
        Course::True => "on-true",
        Course::False => "on-false",
        Course::Rejected => "rejected",
        Course::Returned => "returned",
    }
}

fn view(model: &Model) -> Html {
    let content = model.trace().map(|trace| {
        html! {
            <>
                { stack::stack(model, trace) }
                { model.current_step().map_or_else(introduction, |step| one_step(model, trace, step)) }
                if model.steps_taken() as usize == trace.steps.len() { { ending(model, trace) } }
                if let Some(caveat) = &trace.caveat { <p class="aside">{ caveat }</p> }
            </>
        }
    });
    html! { <div class="flow">{ options(model) }{ dimmed_unless_current(&model.detail, content.unwrap_or_else(|| placeholder(model))) }</div> }
}

fn options(model: &Model) -> Html {
    let screen = &model.state.screen;
    let variables =
        model.picture().into_iter().flat_map(|picture| &picture.variables).take(MAX_CHOICES);
    let variable = |name: &String| {
        let chosen = name.clone();
        checkbox(
            html! { <code>{ name }</code> },
            screen.show.contains(name),
            model.on(move |state| toggle(&mut state.screen.show, chosen.clone())),
        )
    };
    let label = if screen.show.is_empty() {
        "Variables".into()
    } else {
        format!("Variables ({})", screen.show.len())
    };
    html! {
        <div class="group options">
            <Menu {label} class="variables">
                <p class="aside">{ "Show only these. With none ticked, a small program shows all, and a large one each node’s own." }</p>
                { for variables.map(variable) }
            </Menu>
            { chip(html! { "Marginals" }, screen.marginals, model.on(|state| state.screen.marginals ^= true)) }
            { chip(html! { "Slice alongside" }, screen.with_slice, model.on(|state| state.screen.with_slice ^= true)) }
        </div>
    }
}

fn introduction() -> Html {
    html! {
        <div class="told">
            <p class="function"><span class="name">{ "start" }</span></p>
            <p>{ "All the mass, 1, is in a single store. Press play to send it through the program, or click a node to go straight there." }</p>
        </div>
    }
}

fn one_step(model: &Model, trace: &Trace, step: &TraceStep) -> Html {
    let (scene, taken) = (step.scene.as_ref(), model.steps_taken());
    let lane = scene.and_then(|scene| scene.slice.as_ref());
    html! {
        <>
            <About node={step.node} class="told">
                <div aria-live={if model.state.is_playing { "off" } else { "polite" }}>
                    <p class="function"><span class="name">{ step.action.name() }</span><code>{ &step.operand }</code></p>
                    <p>{ prose(&step.description) }</p>
                </div>
            </About>
            { account(std::iter::once(("live", &step.live)).chain(step.mass.parts())) }
            <div>{ rounds::rounds(model, trace, step) }</div>
            <section>
                if lane.is_some() { <h3>{ "Original" }</h3> }
                { stores::tables(&step.tables, taken) }
            </section>
            if let Some(lane) = lane { { slice_lane(lane, taken) } }
            if let Some(independence) = scene.and_then(|scene| scene.independence.as_ref()) { { grid::grid(independence) } }
        </>
    }
}

fn slice_lane(lane: &SliceLane, taken: u32) -> Html {
    let remark = match (lane.has_node, lane.tables.is_empty()) {
        (true, _) => "takes the same step",
        (false, false) => "does not have this node, so nothing changes",
        (false, true) => "does not have this branch, and waits at its end",
    };
    html! { <section class="slice-lane"><h3>{ "Slice" }<small>{ remark }</small></h3>{ stores::tables(&lane.tables, taken) }</section> }
}

fn ending(model: &Model, trace: &Trace) -> Html {
    html! {
        <>
            if let Some(note) = &trace.note { <p class="callout">{ note }</p> }
            for fault in &trace.errors {
                if fault.needs_sampling {
                    <div class="callout estimate">
                        <p><strong>{ format!("The exact steps end at line {}. ", fault.line) }</strong>{ prose(&fault.message) }{ "." }</p>
                        { button("See the result", model.on(|state| state.show(View::Result))) }
                    </div>
                } else {
                    <div class="callout bad"><strong>{ format!("The next step fails, on line {}.", fault.line) }</strong><p>{ fault_text(fault) }</p></div>
                }
            }
        </>
    }
}
