//! A table of stores. Each piece of an "after" bar flies in from its place in a "before" bar, so
//! that one sees stores split, merge and vanish.

use pslice_core::Quantity;
use pslice_core::trace::{Course, Table};
use yew::prelude::*;

use super::course_class;
use crate::widgets::{amount, percent};

/// Draws a step's tables of stores. They are keyed by `step`, so that each step gets new elements,
/// whose animations start afresh.
pub fn tables(tables: &[Table], step: u32) -> Html {
    let keyed = |(index, stores)| html! { <div key={format!("{step} {index}")} class="stores" tabindex="0">{ table(stores) }</div> };
    html! { <div class="tables">{ for tables.iter().enumerate().map(keyed) }</div> }
}

fn table(table: &Table) -> Html {
    // How far each row's two bars are filled so far, and the pieces of its second.
    let mut bars = vec![(0.0, 0.0, Vec::new()); table.rows.len()];
    let (kept, lost): (Vec<_>, Vec<_>) =
        table.flows.iter().partition(|flow| flow.course != Course::Rejected);
    for flow in kept.into_iter().chain(lost) {
        let width = f64::from(flow.width);
        let origin = flow.from.map(|row| (row, bars[row].0));
        flow.from.into_iter().for_each(|row| bars[row].0 += width);
        let Some(row) = flow.to.or(flow.from.filter(|_| flow.course == Course::Rejected)) else {
            continue;
        };
        let left = bars[row].1;
        let flight = origin.map(|(from, from_left)| {
            format!("; --rows: {}; --shift: {:.4}", from as f64 - row as f64, from_left - left)
        });
        let class = classes!(
            "piece",
            course_class(flow.course),
            if flight.is_some() { "flying" } else { "appearing" }
        );
        let style = format!(
            "left: {}; width: {}{}",
            percent(left),
            percent(width),
            flight.unwrap_or_default()
        );
        bars[row].2.push(html! { <span {class} {style} /> });
        bars[row].1 += width;
    }
    let cell = |class: &'static str, bar: Html, mass: &Quantity| {
        let text = if mass.is_zero() {
            html! { <span class="amount none">{ "·" }</span> }
        } else {
            amount(mass)
        };
        html! { <td {class}><div class="measure"><div class="track">{ bar }</div>{ text }</div></td> }
    };
    let is_branch =
        table.flows.iter().any(|flow| matches!(flow.course, Course::True | Course::False));
    html! {
        <table>
            <thead>
                <tr>
                    for name in table.headings() { <th scope="col"><code>{ name }</code></th> }
                    <th scope="col" class="before">{ "before" }</th>
                    <th scope="col" class="after">
                        if is_branch { <span class="swatch on-true" />{ "T " }<span class="swatch on-false" />{ "F" } } else { { "after" } }
                    </th>
                </tr>
            </thead>
            <tbody>
                for (row, (before, _, pieces)) in table.rows.iter().zip(bars) {
                    <tr class={classes!(row.after.is_zero().then_some("gone"))}>
                        for value in &row.values { <td><code title={value.clone()}>{ value }</code></td> }
                        { cell("before", html! { <span style={format!("width: {}", percent(before))} /> }, &row.before) }
                        { cell("after", pieces.into_iter().collect(), &row.after) }
                    </tr>
                }
                if let Some(rest) = &table.rest {
                    <tr class="rest">
                        <td colspan={table.variables.len().to_string()}>{ format!("{} lighter stores", rest.stores) }</td>
                        { cell("before", html! {}, &rest.before) }
                        { cell("after", html! {}, &rest.after) }
                    </tr>
                }
            </tbody>
        </table>
    }
}
