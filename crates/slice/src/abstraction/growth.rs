//! Keeps a slice's numbers from running away. `x = x % 10` preserves parity, but without it a loop
//! that squares x would pass the size limit in twenty rounds. So where a loop multiplies a value by
//! what it feeds back into, the factors must agree in value.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use pslice_cfg::{Cfg, NodeId};

use super::facts::Operation;
use super::terms::{Term, TermId, Terms};

pub struct Growth {
    is_on_cycle: Vec<bool>,
    /// The group of each variable, and after those of each node. The members of one group feed each
    /// other in loops.
    groups: Vec<usize>,
}

/// For each of `count` vertices, the number of its strongly connected component.
fn components(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let graph = DiGraph::<(), ()>::from_edges(edges.map(|(from, to)| (from as u32, to as u32)));
    let mut numbers: Vec<_> = (count..2 * count).collect();
    for (number, vertices) in kosaraju_scc(&graph).into_iter().enumerate() {
        vertices.into_iter().for_each(|vertex| numbers[vertex.index()] = number);
    }
    numbers
}

impl Growth {
    pub fn new(cfg: &Cfg) -> Self {
        let leaving =
            |node: NodeId| cfg.successors(node).map(move |next| (node.index(), next.index()));
        let loops = components(cfg.node_count(), cfg.nodes().flat_map(leaving));
        let is_on_cycle: Vec<_> = cfg
            .nodes()
            .map(|node| leaving(node).any(|(from, to)| loops[from] == loops[to]))
            .collect();
        // Nodes come after the variables, and stand between those they read and those they set.
        let count = cfg.variables().count();
        let feeds = cfg.nodes().filter(|node| is_on_cycle[node.index()]).flat_map(|node| {
            let reads =
                cfg[node].uses().iter().map(move |read| (read.index(), count + node.index()));
            reads.chain(
                cfg[node].defines().iter().map(move |set| (count + node.index(), set.index())),
            )
        });
        Self { groups: components(count + cfg.node_count(), feeds), is_on_cycle }
    }

    /// The node's products and powers that may double in length in every round.
    pub fn runaway(&self, cfg: &Cfg, node: NodeId, terms: &Terms) -> Vec<TermId> {
        if !self.is_on_cycle[node.index()] {
            return Vec::new();
        }
        let group = self.groups[cfg.variables().count() + node.index()];
        let (mut is_fed, mut found) = (Vec::<bool>::new(), Vec::new());
        for (id, term) in terms.list.iter().enumerate() {
            match *term {
                Term::Apply(Operation::Power(_), [base, _]) if is_fed[base] => found.push(id),
                Term::Apply(Operation::Multiply | Operation::Divide, [a, b])
                    if is_fed[a] && is_fed[b] =>
                {
                    found.push(id)
                }
                _ => {}
            }
            is_fed.push(match term {
                Term::Variable(variable) => self.groups[variable.index()] == group,
                _ => term.operands().iter().any(|&operand| is_fed[operand]),
            });
        }
        found
    }
}
