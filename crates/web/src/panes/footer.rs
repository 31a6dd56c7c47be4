//! The player, and the verdict on the slice.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::timers::callback::Timeout;
use gloo::utils::{body, window};
use pslice_core::link::View;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement};
use yew::prelude::*;

use crate::browser::address;
use crate::model::{Model, ModelProps};
use crate::pointing::use_pointing;
use crate::state::{Pane, State};
use crate::views::verdict;
use crate::widgets::{Icon, icon_button};

const SPEEDS: [f64; 4] = [0.5, 1.0, 2.0, 4.0];

/// The most steps for which the timeline shows every tick. More would run together.
const MAX_TICKS: usize = 150;

/// How long one step's motion takes.
pub fn beat_ms(speed: f64) -> f64 {
    900.0 / speed
}

/// Makes the steps visible: opens the Step view, unless the Algorithm view is open, and on a narrow
/// screen leaves the Program pane.
fn begin(state: &mut State) {
    if state.view() != View::Algorithm && state.view() != View::Step {
        state.show(View::Step);
    }
    if state.pane == Pane::Program {
        state.pane = Pane::Views;
    }
}

/// A listener that moves the player to the step `to(steps taken, number of steps)`.
fn go<E>(model: &Model, to: impl Fn(u32, u32) -> u32 + Clone + 'static) -> Callback<E> {
    let count = model.step_count().unwrap_or(u32::MAX);
    model.on(move |state| {
        begin(state);
        state.go_to_step(to(state.screen.step.min(count), count).min(count));
    })
}

#[component]
pub fn Footer(ModelProps { model }: &ModelProps) -> Html {
    use_playback(model);
    use_arrow_keys(model);
    let has_steps = matches!(model.state.view(), View::Step | View::Algorithm);
    let link = model.is_embedded.then(|| {
        let href =
            format!("{}#{}", address::site(), address::fragment(&model.state).unwrap_or_default());
        html! { <a {href} target="_blank" rel="noopener">{ "Open in the playground" }</a> }
    });
    html! {
        <footer class="bar">
            if has_steps || !model.is_embedded { { player(model) } }
            if !model.is_embedded { { verdict(model) } }
            { for link }
        </footer>
    }
}

fn player(model: &Model) -> Html {
    let (taken, count, speed) = (model.steps_taken(), model.step_count(), model.state.speed);
    let is_at_end = count == Some(taken);
    let play = model.on(move |state| {
        let was_playing = state.is_playing;
        begin(state);
        if !was_playing {
            state.screen.step = if is_at_end { 0 } else { taken + 1 };
        }
        state.is_playing = !was_playing;
    });
    let (icon, label) =
        if model.state.is_playing { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
    let next_speed = SPEEDS.into_iter().find(|&other| other > speed).unwrap_or(SPEEDS[0]);
    let noun = if model.state.view() == View::Algorithm { "move" } else { "step" };
    let place =
        count.map_or("step through it".into(), |count| format!("{noun} {taken} of {count}"));
    html! {
        <div class="player" role="group" aria-label="Player">
            { icon_button(Icon::First, "First step", go(model, |_, _| 0)) }
            { icon_button(Icon::Back, "Step back", go(model, |taken, _| taken.saturating_sub(1))) }
            <span class="main">{ icon_button(icon, label, play) }</span>
            { icon_button(Icon::Forward, "Step forward", go(model, |taken, _| taken.saturating_add(1))) }
            { icon_button(Icon::Last, "Last step", go(model, |_, count| count)) }
            <Timeline model={model.clone()} />
            <span class="place">{ place }</span>
            <button type="button" class="speed" title="Change the speed" onclick={model.on(move |state| state.speed = next_speed)}>
                <span class="unseen">{ "Speed " }</span>{ format!("{speed}×") }
            </button>
        </div>
    }
}

/// The player's slider, with a tick for each step. Pointing at a node lights up its steps' ticks.
#[component]
fn Timeline(ModelProps { model }: &ModelProps) -> Html {
    let pointing = use_pointing();
    let count = model.step_count().unwrap_or(0);
    let nodes: Vec<_> =
        model.trace().iter().flat_map(|trace| &trace.steps).map(|step| step.node).collect();
    let tick = |(taken, &node): (u32, &u32)| {
        let is_lit = pointing.node() == Some(node);
        let style = format!("--at: {}", f64::from(taken) / f64::from(count));
        html! { if is_lit || nodes.len() <= MAX_TICKS { <span class={classes!("tick", is_lit.then_some("lit"))} {style} /> } }
    };
    let ticks: Html = (1..).zip(&nodes).map(tick).collect();
    let scrubbing = model.clone();
    let oninput = move |event: InputEvent| {
        let step = event.target_unchecked_into::<HtmlInputElement>().value_as_number() as u32;
        scrubbing.change(move |state| state.go_to_step(step));
    };
    let onpointerleave = pointing.at(None);
    let onpointermove = move |event: PointerEvent| {
        let share = f64::from(event.offset_x())
            / f64::from(event.target_unchecked_into::<Element>().client_width().max(1));
        let taken = (share * f64::from(count)).round() as usize;
        pointing.set(taken.checked_sub(1).and_then(|index| nodes.get(index)).copied());
    };
    // The value must be set after the maximum, which it would otherwise be cut down to.
    let slider = use_node_ref();
    use_effect_with((slider.clone(), model.steps_taken(), count), |(slider, taken, _)| {
        slider
            .cast::<HtmlInputElement>()
            .iter()
            .for_each(|slider| slider.set_value_as_number(f64::from(*taken)));
    });
    html! {
        <div class="timeline">
            { ticks }
            <input ref={slider} type="range" aria-label="Step" min="0" max={count.to_string()} disabled={count == 0} {oninput} {onpointermove} {onpointerleave} />
        </div>
    }
}

#[hook]
fn use_playback(model: &Model) {
    /// The pause after a step's motion, to read it, as a share of that motion.
    const READING: f64 = 0.9;
    let count = model.step_count().filter(|_| model.state.is_playing && model.detail.is_current);
    let playing = model.clone();
    use_effect_with(
        (count, model.steps_taken(), model.state.speed),
        move |&(count, taken, speed)| {
            let timer = count.map(|count| {
                let pause = if taken == count { 0.0 } else { beat_ms(speed) * (1.0 + READING) };
                Timeout::new(pause as u32, move || {
                    playing.change(move |state| {
                        (state.screen.step, state.is_playing) =
                            (count.min(taken + 1), taken < count)
                    });
                })
            });
            move || drop(timer)
        },
    );
}

/// The arrow keys, and a presenter's remote, move the player unless a control has a use for them.
#[hook]
fn use_arrow_keys(model: &Model) {
    let (back, forward) = (
        go(model, |taken, _| taken.saturating_sub(1)),
        go(model, |taken, _| taken.saturating_add(1)),
    );
    use_effect_with(model.step_count(), move |count| {
        let listener = count.map(|_| {
            EventListener::new_with_options(
                &window(),
                "keydown",
                EventListenerOptions::enable_prevent_default(),
                move |event| {
                    let event: &KeyboardEvent = event.unchecked_ref();
                    let target =
                        event.target_dyn_into::<Element>().unwrap_or_else(|| body().into());
                    let is_taken = target
                        .closest(".editor, input, textarea, select, dialog, [role=tablist]")
                        .is_ok_and(|control| control.is_some());
                    match event.key().as_str() {
                        _ if is_taken
                            || event.alt_key()
                            || event.ctrl_key()
                            || event.meta_key() =>
                        {
                            return;
                        }
                        "ArrowLeft" | "PageUp" => back.emit(()),
                        "ArrowRight" | "PageDown" => forward.emit(()),
                        _ => return,
                    }
                    event.prevent_default();
                },
            )
        });
        move || drop(listener)
    });
}
