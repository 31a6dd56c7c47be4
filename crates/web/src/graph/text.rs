//! The graph in words.

use pslice_core::draw::{EdgeKind, Shape};
use pslice_core::picture::Picture;
use pslice_core::slice::Set;
use yew::prelude::*;

use crate::model::Model;
use crate::widgets::badge;

fn name(picture: &Picture, index: usize) -> String {
    let node = &picture.graph.nodes[index];
    node.number.map_or(node.text.clone(), |number| number.to_string())
}

/// The title of the region that holds a box.
fn procedure(picture: &Picture, index: usize) -> Option<&str> {
    Some(&picture.graph.regions[picture.graph.region_of(index)?].title)
}

fn successors(picture: &Picture, index: usize) -> String {
    let edges =
        picture.graph.edges.iter().filter(|edge| edge.from == index && edge.kind != EdgeKind::Over);
    let told = edges.map(|edge| match edge.kind {
        EdgeKind::Next => name(picture, edge.to),
        EdgeKind::Call => format!("into {}", procedure(picture, edge.to).unwrap_or_default()),
        EdgeKind::Over | EdgeKind::Return => format!("back to {}", name(picture, edge.to)),
        EdgeKind::True => format!("{} if true", name(picture, edge.to)),
        EdgeKind::False => format!("{} if false", name(picture, edge.to)),
        EdgeKind::Never => format!("never {}", name(picture, edge.to)),
    });
    told.collect::<Vec<_>>().join(", ")
}

/// The set that the present view shows a box in.
pub fn set_of(model: &Model, picture: &Picture, index: usize) -> Option<Set> {
    let node = &picture.graph.nodes[index];
    match node.number {
        Some(number) => model.set_of(number),
        None => node.set.filter(|_| node.shape == Shape::Joint),
    }
}

/// Describes one box for a screen reader: its statement, its set and its successors.
pub fn describe(model: &Model, picture: &Picture, index: usize) -> String {
    let node = &picture.graph.nodes[index];
    let number = node.number.map(|number| format!("Node {number}: ")).unwrap_or_default();
    let set = match set_of(model, picture, index) {
        Some(Set::Q) => ", in Q",
        Some(Set::Q0) => ", in Q zero",
        Some(Set::Out) => ", dropped",
        None => "",
    };
    let next = Some(successors(picture, index)).filter(|next| !next.is_empty());
    format!(
        "{number}{}{set}{}",
        node.text,
        next.map(|next| format!(". Goes to {next}")).unwrap_or_default()
    )
}

pub fn listing(model: &Model, picture: &Picture) -> Html {
    html! {
        <div class="listing" tabindex="0">
            <table>
                <thead><tr><th>{ "Set" }</th><th>{ "Node" }</th><th>{ "Statement" }</th><th>{ "Goes to" }</th></tr></thead>
                <tbody>
                    for (index, node) in picture.graph.nodes.iter().enumerate() {
                        if let Some(region) = picture.graph.regions.iter().find(|region| region.first == index) {
                            <tr><th scope="colgroup" colspan="4"><code>{ "proc " }{ &region.title }</code></th></tr>
                        }
                        <tr>
                            <td>{ for set_of(model, picture, index).map(badge) }</td>
                            <td>{ node.number.map(|number| number.to_string()).unwrap_or_default() }</td>
                            <td><code>{ &node.text }</code></td>
                            <td>{ successors(picture, index) }</td>
                        </tr>
                    }
                </tbody>
            </table>
        </div>
    }
}
