//! The Stages view: Hur et al.'s SLI, from the program to its dependence graph and its slice.

use pslice_core::stages::{Change, Edge, Stage, Stages, Variable, VariableGraph, VariableSet};
use pslice_core::{Method, Reply, Task};
use yew::prelude::*;

use super::{GraphMode, ViewInfo, dimmed_unless_current, placeholder};
use crate::model::Model;
use crate::widgets::{chip, named_box, prose, variable_graph};

pub const INFO: ViewInfo = ViewInfo {
    label: "Stages",
    is_offered: |model| model.state.screen.method == Method::Sli,
    task: |_, _| Some(Task::Stages),
    draw: |model| dimmed_unless_current(&model.detail, view(model)),
    graph: GraphMode::Slice,
};

/// Draws the Stages view. The index of the stage on show is kept in the screen's `step`, so that a
/// link holds it.
fn view(model: &Model) -> Html {
    let Some(Reply::Stages(report)) = model.detail.reply() else { return placeholder(model) };
    let shown = (model.state.screen.step as usize).min(report.stages.len().saturating_sub(1));
    let choice = |(index, stage): (usize, &Stage)| {
        chip(
            html! { stage.title.as_str() },
            index == shown,
            model.on(move |state| state.go_to_step(index as u32)),
        )
    };
    html! {
        <>
            <div class="group" role="group" aria-label="Stages">{ for report.stages.iter().enumerate().map(choice) }</div>
            { for report.stages.get(shown).map(stage) }
            { influence(report) }
        </>
    }
}

fn stage(stage: &Stage) -> Html {
    html! {
        <section>
            <p class="aside">{ prose(&stage.summary) }</p>
            <pre class="stage" tabindex="0">
                for line in &stage.lines {
                    { match line.change {
                        Change::Unchanged => html! { <span>{ &line.text }</span> },
                        Change::Changed => html! { <mark title="changed">{ &line.text }</mark> },
                        Change::New => html! { <ins title="new">{ &line.text }</ins> },
                    } }
                }
                if stage.unlisted > 0 { <span>{ format!("// … and {} more lines", stage.unlisted) }</span> }
            </pre>
        </section>
    }
}

fn influence(report: &Stages) -> Html {
    let set = |(set, class): (&VariableSet, &'static str)| {
        let more =
            if set.unlisted > 0 { format!(" and {} more", set.unlisted) } else { String::new() };
        html! {
            <div class="variable-set">
                <h4><span class={classes!("sample", class)} />{ &set.title }</h4>
                <p><code>{ if set.names.is_empty() { "none".into() } else { set.names.join(", ") } }</code>{ more }</p>
                <p class="aside">{ prose(&set.summary) }</p>
            </div>
        }
    };
    html! {
        <section>
            <h3>{ "Which variables influence the result" }</h3>
            { for report.graph.as_ref().map(graph) }
            <p class="aside">{ prose(&report.caption) }</p>
            for opened in &report.opened { <p class="callout opened">{ prose(&opened.sentence) }</p> }
            { for report.sets.iter().zip(["observed", "direct", "influencer"]).map(set) }
        </section>
    }
}

fn graph(graph: &VariableGraph) -> Html {
    let edge = |edge: &Edge| {
        html! {
            <g class={classes!("dependence", edge.control.then_some("control"), edge.opened.then_some("opened"))}>
                <path class="shaft" d={edge.path.clone()} /><path class="head" d={edge.head.clone()} />
            </g>
        }
    };
    let variable = |variable: &Variable| {
        let roles = [
            (variable.influencer, "influencer"),
            (variable.direct, "direct"),
            (variable.observed, "observed"),
            (variable.returned, "returned"),
        ];
        let roles: Classes =
            roles.into_iter().filter(|&(has_role, _)| has_role).map(|(_, role)| role).collect();
        html! { <g class={classes!("variable", roles)}>{ named_box(&variable.name, variable.place) }</g> }
    };
    let content = graph.edges.iter().map(edge).chain(graph.variables.iter().map(variable));
    let label = "The dependence graph of the variables. The sets below say the same in words.";
    variable_graph(label, graph.width, graph.height, content.collect())
}
