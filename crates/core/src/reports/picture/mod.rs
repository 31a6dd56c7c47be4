//! The pCFG as a drawing, with all that the page shows on and about its nodes.

mod boxes;
mod drawing;
mod fold;

use pslice_draw::{Graph, Layout, layout_with_regions};
use pslice_slice::interprocedural::{Goal, IcfgNode, InterproceduralSlice, MAIN, UnitNode};
use serde::{Deserialize, Serialize};

use crate::Fault;
use crate::methods::explain::interprocedural::arrow;
use crate::methods::{self, Detail, Explanation};
pub use crate::methods::{Arrow, Termination, Why};
use crate::program::{IcfgView, LoadedProgram};
use crate::slice::Slice;
use boxes::{Boxes, Folding};

/// The laid-out graph with its slice, and the facts about each node that is drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    pub slice: Slice,
    pub graph: Graph,
    pub layout: Layout,
    /// For each node, by its id less 1, the box that shows or hides it.
    pub box_of: Vec<usize>,
    /// For each box, what it stands for.
    pub boxes: Vec<Contents>,
    /// The main program's variables, as the source names them. `locals` has those of each region.
    pub variables: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub locals: Vec<Vec<String>>,
    /// The warnings that the editor underlines.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Fault>,
}

/// What one box of the drawing stands for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Contents {
    Node(Box<Facts>),
    /// Several nodes, with the id of the first.
    Folded(u32),
}

/// What the page says about one node. Other nodes are given by their ids: their numbers, and for
/// those without, a count on from the last.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    pub id: u32,
    /// The node's name in a sentence, such as `observe 3`.
    pub name: String,
    pub line: u32,
    pub why: Why,
    pub reads: Vec<String>,
    /// Its data dependences and its control dependences.
    pub depends_on: Vec<Arrow>,
    pub postdominator: Option<u32>,
    /// Its next visible in Q, for a node outside Q. This and `relevant` are empty for a slice that
    /// is a program of its own.
    pub next_visible: Option<u32>,
    /// The variables that are relevant before it, for Q and for Q₀.
    pub relevant: [Vec<String>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum GraphFormat {
    Svg,
    Dot,
    Tikz,
}

impl Picture {
    pub fn box_of(&self, id: u32) -> Option<usize> {
        self.box_of.get((id as usize).checked_sub(1)?).copied()
    }

    /// The facts about the node with this id. `None` if it is folded away.
    pub fn facts(&self, id: u32) -> Option<&Facts> {
        self.boxes.get(self.box_of(id)?)?.facts()
    }

    pub fn is_folded(&self) -> bool {
        self.boxes.iter().any(|contents| contents.facts().is_none())
    }
}

impl Contents {
    pub fn facts(&self) -> Option<&Facts> {
        if let Contents::Node(facts) = self { Some(facts) } else { None }
    }
}

pub(crate) fn picture(program: &LoadedProgram, open: Option<u32>, shut: &[String]) -> Picture {
    let icfg = &IcfgView::new(program);
    let boxes =
        Boxes::new(icfg, Some(Folding { open: open.and_then(|id| icfg.with_id(id)), shut }));
    let single =
        |group: &Vec<IcfgNode>| if let [icfg_node] = group[..] { Some(icfg_node) } else { None };
    let explained: Vec<_> = boxes.groups.iter().filter_map(single).collect();
    let mut slicing =
        methods::slice_as_asked(program, Some(&Detail { icfg, explained: &explained }));
    let graph = drawing::graph(icfg, &boxes, &slicing.sets);

    // The dependences are the program's, so the simplest slicer serves to find them.
    let dependences = InterproceduralSlice::new(&icfg.calls, icfg.terminations(false), Goal::Weak);
    let mut explanations = std::mem::take(&mut slicing.explanations).into_iter();
    let contents = |group: &Vec<IcfgNode>| match single(group)
        .map(|icfg_node| (icfg_node, explanations.next()))
    {
        Some((icfg_node, Some(explanation))) => {
            Contents::Node(Box::new(facts(icfg, &dependences, &boxes, icfg_node, explanation)))
        }
        _ => Contents::Folded(icfg.id(group[0]).unwrap_or(1)),
    };
    let names =
        |unit: usize| icfg.unit(unit).cfg.variables().written_names().map(String::from).collect();
    let locals = graph.regions.iter().map(|region| names(boxes.groups[region.first][0].unit));
    Picture {
        boxes: boxes.groups.iter().map(contents).collect(),
        box_of: icfg.nodes_by_id().iter().map(|icfg_node| boxes.box_of[icfg_node]).collect(),
        variables: names(MAIN),
        locals: locals.collect(),
        warnings: program.source.warnings(),
        slice: Slice::new(program, program.settings.method, slicing),
        layout: layout_with_regions(&graph),
        graph,
    }
}

fn facts(
    icfg: &IcfgView,
    dependences: &InterproceduralSlice,
    boxes: &Boxes,
    icfg_node: IcfgNode,
    Explanation { why, next_visible, relevant }: Explanation,
) -> Facts {
    let (cfg, at) =
        (icfg.unit(icfg_node.unit).cfg, |unit_node| IcfgNode { unit_node, ..icfg_node });
    let node = if let UnitNode::Node(node) = icfg_node.unit_node { Some(node) } else { None };
    let reads = node.iter().flat_map(|&node| cfg[node].uses());
    let suppliers = dependences.depends_on(icfg_node).into_iter();
    Facts {
        id: icfg.id(icfg_node).unwrap_or(0),
        name: icfg.name(icfg_node),
        line: icfg.line(icfg_node),
        why,
        reads: reads.map(|&variable| cfg.variables().display_name(variable)).collect(),
        depends_on: suppliers
            .filter(|&(unit_node, _)| boxes.is_alone(at(unit_node)))
            .filter_map(|(unit_node, link)| {
                arrow(icfg, dependences, at(unit_node), icfg_node, link)
            })
            .collect(),
        postdominator: node
            .and_then(|node| icfg.id(at(UnitNode::Node(cfg.first_postdominator(node)?)))),
        next_visible,
        relevant,
    }
}

/// The whole graph, with no node folded away, as a file.
pub(crate) fn export(program: &LoadedProgram, format: GraphFormat) -> String {
    let icfg = &IcfgView::new(program);
    let slicing = methods::slice_as_asked(program, Some(&Detail { icfg, explained: &[] }));
    let graph = drawing::graph(icfg, &Boxes::new(icfg, None), &slicing.sets);
    match format {
        GraphFormat::Svg => pslice_draw::svg(&graph, &layout_with_regions(&graph)),
        GraphFormat::Tikz => pslice_draw::tikz(&graph, &layout_with_regions(&graph)),
        GraphFormat::Dot => pslice_draw::dot(&graph),
    }
}
