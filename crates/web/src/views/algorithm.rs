//! The Algorithm view: BSP, LWS and PNV? a move at a time.

use pslice_core::Task;
use pslice_core::algorithm::{MAX_NODES, Stage};
use yew::prelude::*;

use super::{GraphMode, ViewInfo, dimmed_unless_current, has_calls, is_plain_pair, placeholder};
use crate::model::Model;

pub const INFO: ViewInfo = ViewInfo {
    label: "Algorithm",
    is_offered: |model| is_plain_pair(model) && !has_calls(model),
    task: |_, _| Some(Task::Algorithm),
    draw: |model| dimmed_unless_current(&model.detail, view(model)),
    graph: GraphMode::Moves,
};

/// A routine's name, its purpose and its lines of pseudocode. Each line comes with the stage during
/// which it is highlighted.
type Routine = (&'static str, &'static str, &'static [(Stage, &'static str)]);

const ROUTINES: [Routine; 3] = [
    (
        "BSP",
        "the best slicing pair",
        &[
            (Stage::BspBegins, "W ← the essential nodes"),
            (Stage::BspCallsLws, "find LWS({v}) for End and each v in W"),
            (Stage::BspGrows, "from F ← LWS({End}), while F ≠ ∅:\n    Q ← Q ∪ F;  F ← ∅"),
            (
                Stage::BspTests,
                "    for v in W, if LWS({v}) meets Q:\n        take v from W;  F ← F ∪ LWS({v})",
            ),
            (Stage::BspReturns, "Q₀ ← all LWS({v}) for v in W"),
        ],
    ),
    (
        "LWS",
        "the least weak slice set",
        &[
            (Stage::LwsBegins, "Q ← {v}, closed under data dependence"),
            (Stage::LwsAdds, "while PNV?(Q) gives conflicts C:\n    Q ← Q ∪ C, closed again"),
            (Stage::LwsReturns, "return Q"),
        ],
    ),
    (
        "PNV?",
        "does Q provide next visibles?",
        &[
            (Stage::PnvBegins, "F ← Q ∪ {End};  N(v) ← v on F"),
            (
                Stage::PnvRound,
                "while F ≠ ∅ and C = ∅:\n    pass N one edge back, to a new F\n    a node given two values joins C",
            ),
            (Stage::PnvReturns, "return C"),
        ],
    ),
];

fn view(model: &Model) -> Html {
    let Some(moves) = model.moves() else { return placeholder(model) };
    if moves.is_empty() {
        let text = format!(
            "The paper’s algorithm is shown for programs of up to {MAX_NODES} nodes. This one is sliced by a faster way, which gives the same pair."
        );
        return html! { <p class="callout">{ text }</p> };
    }
    let current = model.current_move();
    let stage = current.map(|step| step.stage);
    let routine = |(name, purpose, lines): &Routine| {
        html! {
            <section class="routine">
                <h3>{ *name }<small>{ *purpose }</small></h3>
                for &(own, text) in *lines { <pre aria-current={(stage == Some(own)).then_some("step")}>{ text }</pre> }
            </section>
        }
    };
    html! {
        <>
            <div class="told move" aria-live="polite">
                <p>{ current.map_or("Press play to follow Amtoft–Banerjee’s three routines on this program.", |step| &step.sentence) }</p>
                <dl class="sets">
                    for (name, set) in current.iter().flat_map(|step| &step.sets) { <div><dt>{ name }</dt><dd>{ set }</dd></div> }
                </dl>
            </div>
            { for ROUTINES.iter().map(routine) }
        </>
    }
}
