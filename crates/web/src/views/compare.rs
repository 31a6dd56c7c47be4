//! The Compare view: the methods side by side.

use pslice_core::compare::{MethodRow, Sameness, SourceLine};
use pslice_core::{Reply, Task};
use yew::prelude::*;

use super::{GraphMode, ViewInfo, dimmed_unless_current, placeholder};
use crate::model::Model;
use crate::widgets::prose;

pub const INFO: ViewInfo = ViewInfo {
    label: "Compare",
    is_offered: |_| true,
    task: |_, _| Some(Task::Compare),
    draw: |model| dimmed_unless_current(&model.detail, view(model)),
    graph: GraphMode::Slice,
};

const MAX_LINES: usize = 300;

fn view(model: &Model) -> Html {
    let Some(Reply::Compare(report)) = model.detail.reply() else { return placeholder(model) };
    let screen = &model.state.screen;
    let title = |row: &MethodRow| {
        let (method, simplify) = (row.method, row.simplify);
        let is_chosen = (screen.method, screen.settings().simplify) == (method, simplify);
        let choose = model
            .on(move |state| (state.screen.method, state.screen.simplify) = (method, simplify));
        let disabled = row.distribution == Sameness::Inapplicable;
        html! { <th scope="col"><button type="button" aria-pressed={is_chosen.to_string()} {disabled} onclick={choose}>{ &row.name }</button></th> }
    };
    let cells = |cell: &dyn Fn(&MethodRow) -> Html| -> Html {
        report.methods.iter().map(|row| html! { <td>{ cell(row) }</td> }).collect()
    };
    let line = |line: &SourceLine| {
        let keeps = |row: &MethodRow| match row.lines.contains(&line.line) {
            true => html! { <span class="kept" role="img" aria-label="kept">{ "●" }</span> },
            false => html! { <span class="none" role="img" aria-label="dropped">{ "·" }</span> },
        };
        html! { <tr><th scope="row"><span class="number">{ line.line }</span>{ " " }<code title={line.text.clone()}>{ &line.text }</code></th>{ cells(&keeps) }</tr> }
    };
    let unlisted = report.lines.len().saturating_sub(MAX_LINES);
    html! {
        <>
            <table class="methods">
                <thead><tr><td />{ for report.methods.iter().map(title) }</tr></thead>
                <tbody class="totals">
                    <tr><th scope="row">{ format!("Nodes, from {}", report.size) }</th>{ cells(&size) }</tr>
                    <tr><th scope="row">{ "Distribution" }</th>{ cells(&sameness) }</tr>
                </tbody>
                <tbody>{ for report.lines.iter().take(MAX_LINES).map(line) }</tbody>
            </table>
            if unlisted > 0 { <p class="aside">{ format!("{unlisted} more lines are not listed.") }</p> }
            <section>
                for row in &report.methods { <p class="aside"><strong>{ &row.name }{ ". " }</strong>{ prose(&row.sentence) }</p> }
            </section>
        </>
    }
}

fn size(row: &MethodRow) -> Html {
    html! { if row.distribution == Sameness::Inapplicable { { "–" } } else { { row.size } } }
}

fn sameness(row: &MethodRow) -> Html {
    let (class, text) = match row.distribution {
        Sameness::Same => ("good", "✓ same"),
        Sameness::Different => ("bad", "✗ differs"),
        Sameness::Unknown => ("", "unknown"),
        Sameness::Inapplicable => ("", "–"),
    };
    html! { <span class={classes!("agreement", class)}>{ text }</span> }
}
