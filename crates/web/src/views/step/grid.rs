//! The grid of Q's relevant variables against Q₀'s.

use pslice_core::Quantity;
use pslice_core::slice::Set;
use pslice_core::trace::Independence;
use yew::prelude::*;

use crate::widgets::{amount, badge, percent};

pub fn grid(grid: &Independence) -> Html {
    let [rows, columns] = &grid.margins;
    let [q, q0] = grid.variables.each_ref().map(|names| names.join(", "));
    let heaviest = grid
        .cells
        .iter()
        .flatten()
        .map(|cell| cell.share_of(&grid.total))
        .fold(f64::MIN_POSITIVE, f64::max);
    let cell = |mass: &Quantity| html! { <td class="cell" style={format!("--share: {}", percent(0.3 * mass.share_of(&grid.total) / heaviest))}>{ amount(mass) }</td> };
    let (class, verdict) = match grid.holds {
        true => (
            "good",
            "✓ Independent: every cell is its row’s sum times its column’s, over the total.",
        ),
        false => (
            "bad",
            "✗ Not independent here. This branch is in neither set, and they are again once its sides have merged.",
        ),
    };
    html! {
        <section class="independence">
            <h3>{ "Independence" }<small>{ "after this step" }</small></h3>
            <p class="aside">{ badge(Set::Q) }<code>{ q }</code>{ " down the side, " }{ badge(Set::Q0) }<code>{ q0 }</code>{ " along the top" }</p>
            <div class="stores" tabindex="0">
                <table>
                    <thead>
                        <tr>
                            <td />
                            for (label, _) in columns { <th scope="col" class="q0"><code>{ label }</code></th> }
                            <th scope="col">{ "sum" }</th>
                        </tr>
                    </thead>
                    <tbody>
                        for ((label, sum), cells) in rows.iter().zip(&grid.cells) {
                            <tr><th scope="row" class="q"><code>{ label }</code></th>{ for cells.iter().map(cell) }<td>{ amount(sum) }</td></tr>
                        }
                        <tr><th scope="row">{ "sum" }</th>for (_, sum) in columns { <td>{ amount(sum) }</td> }<td>{ amount(&grid.total) }</td></tr>
                    </tbody>
                </table>
            </div>
            <p class={classes!("agreement", class)}>{ verdict }</p>
            if grid.is_cut { <p class="aside">{ "Only the first values are shown. The check is exact, and covers them all." }</p> }
        </section>
    }
}
