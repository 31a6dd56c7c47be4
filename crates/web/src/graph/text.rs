//! The graph in words.

use pslice_core::draw::EdgeKind;
use pslice_core::picture::Picture;
use pslice_core::slice::Set;
use yew::prelude::*;

use crate::model::Model;
use crate::widgets::badge;

fn name(picture: &Picture, index: usize) -> String {
    let node = &picture.graph.nodes[index];
    node.number.map_or(node.text.clone(), |number| number.to_string())
}

fn successors(picture: &Picture, index: usize) -> String {
    let edges = picture.graph.edges.iter().filter(|edge| edge.from == index);
    let told = edges.map(|edge| match edge.kind {
        EdgeKind::Next => name(picture, edge.to),
        EdgeKind::True => format!("{} if true", name(picture, edge.to)),
        EdgeKind::False => format!("{} if false", name(picture, edge.to)),
        EdgeKind::Never => format!("never {}", name(picture, edge.to)),
    });
    told.collect::<Vec<_>>().join(", ")
}

fn set_of(model: &Model, picture: &Picture, index: usize) -> Option<Set> {
    model.set_of(picture.graph.nodes[index].number?)
}

/// One box, for a screen reader.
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
