//! The pCFG as a drawing, with all that the page shows on and about its nodes.

mod across;
mod fold;
mod regions;

use pslice_cfg::{EdgeKind, NodeId, NodeKind, Restriction, relevant_variables};
use pslice_draw::{Edge, Graph, Layout, Mark, Shape, layout_with_regions};
use pslice_slice::{Dependences, Link, Proofs};
use serde::{Deserialize, Serialize};

use crate::Analysis;
use crate::graph::MAX_RELEVANT;
use crate::naming::counted;
use crate::slice::{Answer, Set, Slice};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    pub slice: Slice,
    pub graph: Graph,
    pub layout: Layout,
    /// For each node, by its id less 1, the box that shows or hides it.
    pub box_of: Vec<usize>,
    /// For each box, what it stands for.
    pub boxes: Vec<Contents>,
    /// The author's variables: the main program's, and those of each region.
    pub variables: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub locals: Vec<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Contents {
    Node(Box<Facts>),
    /// Several nodes, of which this is the first.
    Folded(u32),
}

/// Nodes are named by their ids: their numbers, and for those without, a count on from the last.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    pub id: u32,
    /// Such as `observe 3`.
    pub name: String,
    pub line: u32,
    pub why: Why,
    pub reads: Vec<String>,
    /// Its data dependences and its control dependences.
    pub depends_on: Vec<Arrow>,
    pub postdominator: Option<u32>,
    /// In Q, for a node outside Q. This and `relevant` are empty for a slice that is a program of
    /// its own.
    pub next_visible: Option<u32>,
    /// For Q and for Q₀.
    pub relevant: [Vec<String>; 2],
}

/// One link of the chain that puts a node where it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Why {
    pub sentence: String,
    /// The node whose own reason comes next.
    pub next: Option<u32>,
    pub arrow: Option<Arrow>,
    pub termination: Option<Termination>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Termination {
    /// `terminates`, `may diverge`, `unknown`, or `assumed` on the word of `@terminates`.
    pub verdict: String,
    pub reason: String,
}

/// `to` depends on `from`: for a variable, or else for whether it runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Arrow {
    pub from: u32,
    pub to: u32,
    pub variable: Option<String>,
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

    /// `None` for a node that is folded away.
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

impl From<Set> for Mark {
    fn from(set: Set) -> Self {
        match set {
            Set::Q => Mark::Q,
            Set::Q0 => Mark::Q0,
            Set::Out => Mark::Out,
        }
    }
}

impl Analysis<'_> {
    pub fn picture(&self, open: Option<u32>) -> Picture {
        self.folded_picture(open, &[])
    }

    /// `folded` are the titles of the regions that are to be folded in any case.
    pub fn folded_picture(&self, open: Option<u32>, folded: &[String]) -> Picture {
        match self.is_drawn_across() {
            true => self.picture_across(open, folded),
            false => self.picture_of(self.answer(Proofs::All), open),
        }
    }

    pub(crate) fn picture_of(&self, answer: Answer, open: Option<u32>) -> Picture {
        let cfg = &self.cfg;
        let groups = fold::groups(
            cfg,
            open.and_then(|number| cfg.with_number(number)).unwrap_or(cfg.start()),
        );
        let (graph, group_of) = self.drawing(&answer, &groups);

        let why = self.why(&answer);
        // Next visibles and relevant variables belong to weak slice sets, which other marks are not.
        let own;
        let (dependences, pair) = match &answer {
            Answer::Nodes(sliced) => (&sliced.dependences, Some(&sliced.pair)),
            _ => {
                own = Dependences::new(cfg);
                (&own, None)
            }
        };
        let slice = pair.map(|pair| Restriction::new(cfg, &pair.q));
        let relevant = [pair.map(|pair| &pair.q), pair.map(|pair| &pair.q0)]
            .map(|set| relevant_variables(cfg, set?, MAX_RELEVANT));
        let is_drawn = |node: NodeId| groups[group_of[node.index()]].len() == 1;
        let facts = |node: NodeId| {
            let data = cfg
                .data_dependence()
                .definitions(node)
                .into_iter()
                .map(|(v, setter)| (setter, Link::Data(v)));
            let control = dependences.control.deciders(node).map(|branch| (branch, Link::Control));
            let is_skipped = cfg.is_reachable(node) && answer.set(node) != Set::Q;
            Facts {
                id: self.id(node),
                name: self.name(node),
                line: self.line(node),
                why: why(node),
                reads: self.variable_names(cfg[node].uses()),
                depends_on: data
                    .chain(control)
                    .filter(|&(from, _)| is_drawn(from))
                    .filter_map(|(from, link)| self.namer().arrow(from, node, link))
                    .collect(),
                postdominator: cfg.first_postdominator(node).map(|next| self.id(next)),
                next_visible: slice
                    .as_ref()
                    .filter(|_| is_skipped)
                    .map(|slice| self.id(slice.node(slice.next_visible(node)))),
                relevant: relevant.each_ref().map(|table| {
                    table
                        .as_ref()
                        .map_or(Vec::new(), |table| self.variable_names(&table[node.index()]))
                }),
            }
        };
        let contents = |group: &Vec<NodeId>| match group[..] {
            [node] => Contents::Node(Box::new(facts(node))),
            _ => Contents::Folded(group.iter().map(|&node| self.id(node)).min().unwrap_or(1)),
        };
        Picture {
            slice: self.slice_report(&answer),
            layout: pslice_draw::layout(&graph),
            graph,
            box_of: cfg
                .numbered()
                .iter()
                .chain(cfg.unnumbered())
                .map(|node| group_of[node.index()])
                .collect(),
            boxes: groups.iter().map(contents).collect(),
            variables: cfg.variables().written_names().map(String::from).collect(),
            locals: Vec::new(),
        }
    }

    /// The whole pCFG, with Q and Q₀ marked, as a file.
    pub fn graph(&self, format: GraphFormat) -> String {
        let graph = if self.is_drawn_across() {
            self.graph_across()
        } else {
            let groups: Vec<_> = self.cfg.nodes().map(|node| vec![node]).collect();
            self.drawing(&self.answer(Proofs::Decisive), &groups).0
        };
        match format {
            GraphFormat::Svg => pslice_draw::svg(&graph, &layout_with_regions(&graph)),
            GraphFormat::Tikz => pslice_draw::tikz(&graph, &layout_with_regions(&graph)),
            GraphFormat::Dot => pslice_draw::dot(&graph),
        }
    }

    /// A box for each group of nodes, and for each node the index of its box.
    fn drawing(&self, answer: &Answer, groups: &[Vec<NodeId>]) -> (Graph, Vec<usize>) {
        let cfg = &self.cfg;
        let mut group_of = vec![0; cfg.node_count()];
        for (index, group) in groups.iter().enumerate() {
            group.iter().for_each(|node| group_of[node.index()] = index);
        }
        let mut edges: Vec<Edge> = Vec::new();
        for (from, group) in groups.iter().enumerate() {
            let first = edges.len();
            for (kind, target) in group.iter().flat_map(|&node| cfg.edges(node)) {
                let to = group_of[target.index()];
                if group.len() == 1 {
                    edges.push(Edge { from, to, kind: edge_kind(kind) });
                } else if to != from && edges[first..].iter().all(|edge| edge.to != to) {
                    edges.push(Edge { from, to, kind: pslice_draw::EdgeKind::Next });
                }
            }
        }
        let nodes = groups.iter().map(|group| self.drawn_node(answer, group)).collect();
        (
            Graph { nodes, edges, start: group_of[cfg.start().index()], regions: Vec::new() },
            group_of,
        )
    }

    fn drawn_node(&self, answer: &Answer, group: &[NodeId]) -> pslice_draw::Node {
        let cfg = &self.cfg;
        let [node] = *group else {
            return folded_node(&Vec::from_iter(
                group.iter().map(|&node| (cfg[node].number, answer.set(node))),
            ));
        };
        let (text, shape, mark) = (cfg.text(node), shape(&cfg[node].kind), answer.set(node).into());
        pslice_draw::Node { number: cfg[node].number, text, shape, mark }
    }
}

fn shape(kind: &NodeKind) -> Shape {
    match kind {
        NodeKind::Assign { .. } | NodeKind::Skip => Shape::Assign,
        NodeKind::New(_) | NodeKind::Update(_) => Shape::Assign,
        NodeKind::Draw { .. } => Shape::Draw,
        NodeKind::Observe(_) | NodeKind::Observed(_) => Shape::Observe,
        NodeKind::Call(_) => Shape::Call,
        NodeKind::Branch(_) => Shape::Branch,
        NodeKind::End(_) => Shape::End,
        NodeKind::Forever => Shape::Forever,
    }
}

/// One box for several nodes, each with its number and its set.
fn folded_node(nodes: &[(Option<u32>, Set)]) -> pslice_draw::Node {
    let numbers = || nodes.iter().filter_map(|&(number, _)| number);
    let kept = nodes.iter().filter(|&&(_, set)| set == Set::Q).count();
    let text = match (numbers().min(), numbers().max()) {
        (Some(low), Some(high)) if low == high => format!("node {low}"),
        (Some(low), Some(high)) => format!("nodes {low}–{high}: {kept} in Q"),
        _ => counted(nodes.len(), "node"),
    };
    let shared = nodes
        .first()
        .map(|&(_, set)| set)
        .filter(|&first| nodes.iter().all(|&(_, set)| set == first));
    pslice_draw::Node {
        number: None,
        text,
        shape: Shape::Folded,
        mark: shared.map_or(Mark::Unmarked, Mark::from),
    }
}

fn edge_kind(kind: EdgeKind) -> pslice_draw::EdgeKind {
    match kind {
        EdgeKind::Next => pslice_draw::EdgeKind::Next,
        EdgeKind::True => pslice_draw::EdgeKind::True,
        EdgeKind::False => pslice_draw::EdgeKind::False,
        EdgeKind::Never => pslice_draw::EdgeKind::Never,
    }
}
