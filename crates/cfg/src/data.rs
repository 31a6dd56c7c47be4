//! Data dependence (Amtoft–Banerjee, Definition 3.10), kept sparse.
//!
//! Each read has one [`Source`]. Where several definitions meet, they meet in a φ, as in SSA form.
//! A node depends on the definitions that it reaches through φs.

use pslice_syntax::VarId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::dominators::DominatorTree;
use crate::graph::Graph;
use crate::lists::Lists;
use crate::{EdgeKind, NodeId};

/// Identifies a φ: a meeting of several definitions of one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PhiId(u32);

impl PhiId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where a value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// The variable's value at Start.
    Initial,
    Node(NodeId),
    Phi(PhiId),
}

/// The data dependences of a graph, as the [`Source`] of each read.
pub struct DataDependence {
    /// Each node's reads with their sources, sorted by variable.
    reads: Vec<Vec<(VarId, Source)>>,
    phis: Vec<Phi>,
    reached: Vec<bool>,
}

struct Phi {
    variable: VarId,
    sources: Vec<Source>,
    may_be_initial: bool,
}

/// The paths that values can take through a graph, as its dominator tree and dominance frontiers.
pub(crate) struct Flow {
    tree: DominatorTree,
    frontiers: Lists,
}

impl Flow {
    pub fn new(
        graph: &Graph,
        entries: impl IntoIterator<Item = NodeId>,
        edges: impl Iterator<Item = (NodeId, NodeId)>,
    ) -> Self {
        // A root before the entries stands for the initial values, since an entry may be in a loop.
        let root = graph.node_count();
        let mut all: Vec<_> = edges.map(|(from, to)| (from.index(), to.index())).collect();
        all.extend(entries.into_iter().map(|entry| (root, entry.index())));
        let tree = DominatorTree::new(root + 1, &all, root);
        Self { frontiers: tree.sparse_frontiers(), tree }
    }
}

impl DataDependence {
    /// Computes data dependence along the given `edges` only.
    pub(crate) fn new<I: Iterator<Item = (EdgeKind, NodeId)>>(
        graph: &Graph,
        start: NodeId,
        variable_count: usize,
        edges: impl Fn(NodeId) -> I,
    ) -> Self {
        let leaving = |node| edges(node).map(move |(_, next)| (node, next));
        let all = graph.node_indices().flat_map(leaving);
        Self::along(
            graph,
            variable_count,
            &[Flow::new(graph, [start], all)],
            |_| 0,
            &FxHashMap::default(),
        )
    }

    /// Computes data dependence, following for each variable the flow that `flow_of` picks. The
    /// first of `flows` has all the edges, and nodes that it does not reach take no part.
    ///
    /// A variable in `at_entries` has those sources, which are sorted, at each entry of its flow. A
    /// node among those sources does not also count as a definition at its own position.
    pub(crate) fn along(
        graph: &Graph,
        variable_count: usize,
        flows: &[Flow],
        flow_of: impl Fn(VarId) -> usize,
        at_entries: &FxHashMap<VarId, Vec<Source>>,
    ) -> Self {
        let reached: Vec<_> =
            (0..graph.node_count()).map(|at| flows[0].tree.contains(at)).collect();
        let mut setters = vec![Vec::new(); variable_count];
        let mut readers: Vec<Vec<(VarId, usize)>> = vec![Vec::new(); variable_count];
        for node in graph.node_indices().filter(|node| reached[node.index()]) {
            for &variable in graph[node].defines() {
                let counts_at_entries = (at_entries.get(&variable))
                    .is_some_and(|sources| sources.binary_search(&Source::Node(node)).is_ok());
                if !counts_at_entries && flows[flow_of(variable)].tree.contains(node.index()) {
                    setters[variable.index()].push(node.index());
                }
            }
            for &variable in graph[node].uses() {
                readers[variable.index()].push((variable, node.index()));
            }
        }

        let mut data = Self { reads: vec![Vec::new(); reached.len()], phis: Vec::new(), reached };
        for (setters, readers) in setters.iter().zip(&readers) {
            if let Some(&(variable, _)) = readers.first() {
                let Flow { tree, frontiers } = &flows[flow_of(variable)];
                let at_entry = at_entries
                    .get(&variable)
                    .map_or(Source::Initial, |sources| data.phi_of(variable, sources));
                data.link(tree, (variable, at_entry), setters, &joins(frontiers, setters), readers);
                if flow_of(variable) != 0 && (setters.len() > 1 || at_entry != Source::Initial) {
                    readers.iter().for_each(|&(_, reader)| data.put_phi_before_last_read(reader));
                }
            }
        }
        data.spread_initial();
        data
    }

    /// Puts a φ between the latest read recorded for `reader` and its source. Proofs about cycles
    /// take a source that is not a φ to be the only one on every path of the graph, and a flow may
    /// leave some paths out.
    fn put_phi_before_last_read(&mut self, reader: usize) {
        if let Some((variable, source)) = self.reads[reader].pop() {
            let phi = self.phi_of(variable, &[source]);
            self.reads[reader].push((variable, phi));
        }
    }

    /// Adds a φ of `sources`, leaving out the nodes that are unreachable.
    fn phi_of(&mut self, variable: VarId, sources: &[Source]) -> Source {
        let takes_part =
            |source: &Source| !matches!(source, Source::Node(node) if !self.reaches(*node));
        let sources = sources.iter().copied().filter(takes_part).collect();
        self.phis.push(Phi { variable, sources, may_be_initial: false });
        Source::Phi(PhiId(self.phis.len() as u32 - 1))
    }

    /// Finds the source of each read of one variable, given its source at the entries. Only the φs
    /// that a read needs are made.
    fn link(
        &mut self,
        tree: &DominatorTree,
        (variable, at_entry): (VarId, Source),
        setters: &[usize],
        joins: &FxHashSet<usize>,
        readers: &[(VarId, usize)],
    ) {
        #[derive(Clone, Copy)]
        enum Site {
            Start,
            Setter(usize),
            Join(usize),
        }
        let sites = joins.iter().map(|&join| (join, Site::Join(join)));
        let sites = sites.chain(setters.iter().map(|&setter| (setter, Site::Setter(setter))));
        let leaving = tree.nearest(sites.collect(), Site::Start);

        let first_phi = self.phis.len();
        let mut made = FxHashMap::default();
        let mut source_at = |site, order: &mut Vec<usize>| match site {
            Site::Start => at_entry,
            Site::Setter(setter) => Source::Node(NodeId::new(setter)),
            Site::Join(join) => *made.entry(join).or_insert_with(|| {
                order.push(join);
                Source::Phi(PhiId((first_phi + order.len() - 1) as u32))
            }),
        };
        let mut order = Vec::new();
        for &(_, reader) in readers {
            let above = tree.parent(reader).map_or(Site::Start, |above| leaving.at(tree, above));
            let site = if joins.contains(&reader) { Site::Join(reader) } else { above };
            self.reads[reader].push((variable, source_at(site, &mut order)));
        }
        while let Some(&join) = order.get(self.phis.len() - first_phi) {
            let sites = leaving.at_predecessors(tree, join).into_iter();
            let mut sources: Vec<_> = sites.map(|site| source_at(site, &mut order)).collect();
            sources.sort_unstable();
            sources.dedup();
            self.phis.push(Phi { variable, sources, may_be_initial: false });
        }
    }

    /// Marks each φ that the variable's initial value can reach.
    fn spread_initial(&mut self) {
        let mut feeds = vec![Vec::new(); self.phis.len()];
        let mut stack = Vec::new();
        for (index, phi) in self.phis.iter().enumerate() {
            for source in &phi.sources {
                match source {
                    Source::Initial => stack.push(index),
                    Source::Phi(PhiId(earlier)) => feeds[*earlier as usize].push(index),
                    Source::Node(_) => {}
                }
            }
        }
        while let Some(index) = stack.pop() {
            if !std::mem::replace(&mut self.phis[index].may_be_initial, true) {
                stack.extend(&feeds[index]);
            }
        }
    }

    pub(crate) fn reaches(&self, node: NodeId) -> bool {
        self.reached[node.index()]
    }

    pub(crate) fn source(&self, node: NodeId, variable: VarId) -> Option<Source> {
        let reads = self.reads(node);
        reads.binary_search_by_key(&variable, |&(read, _)| read).ok().map(|index| reads[index].1)
    }

    /// Each variable that `node` reads, with its source.
    pub fn reads(&self, node: NodeId) -> &[(VarId, Source)] {
        &self.reads[node.index()]
    }

    pub fn phi_count(&self) -> usize {
        self.phis.len()
    }

    /// Returns a φ's variable, and the sources that meet in it.
    pub fn phi(&self, phi: PhiId) -> (VarId, &[Source]) {
        let phi = &self.phis[phi.0 as usize];
        (phi.variable, &phi.sources)
    }

    /// Whether the value from `source` may be the one that the variable has at Start.
    pub fn may_be_initial(&self, source: Source) -> bool {
        match source {
            Source::Initial => true,
            Source::Node(_) => false,
            Source::Phi(phi) => self.phis[phi.0 as usize].may_be_initial,
        }
    }

    /// The nodes that `node` is data dependent on, each with the variable that it supplies.
    pub fn definitions(&self, node: NodeId) -> Vec<(VarId, NodeId)> {
        let mut definitions = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack = self.reads(node).to_vec();
        while let Some((variable, source)) = stack.pop() {
            match source {
                _ if !seen.insert((variable, source)) => {}
                Source::Initial => {}
                Source::Node(setter) => definitions.push((variable, setter)),
                Source::Phi(phi) => stack.extend(self.phi(phi).1.iter().map(|&s| (variable, s))),
            }
        }
        definitions.sort_unstable();
        definitions
    }
}

/// The iterated dominance frontier of `setters`: where their values may meet others.
pub(crate) fn joins(frontiers: &Lists, setters: &[usize]) -> FxHashSet<usize> {
    let mut joins = FxHashSet::default();
    let mut stack = setters.to_vec();
    while let Some(vertex) = stack.pop() {
        stack.extend(frontiers[vertex].iter().filter(|&&join| joins.insert(join)));
    }
    joins
}
