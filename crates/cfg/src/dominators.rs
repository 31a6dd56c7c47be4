//! Dominator trees, over plain indices so that they serve the graph in both directions.
//!
//! Lengauer–Tarjan, "A Fast Algorithm for Finding Dominators in a Flowgraph", in its simple form.
//! petgraph's algorithm is quadratic on a long `else if` chain; it is the twin in the tests.

use crate::lists::Lists;

const NONE: usize = usize::MAX;

/// The dominator tree of a graph. Built on reversed edges, it is the postdominator tree.
pub struct DominatorTree {
    parent: Vec<usize>,
    /// A vertex's descendants, itself included, are entered at the times `enter..leave`.
    enter: Vec<usize>,
    leave: Vec<usize>,
    predecessors: Lists,
}

impl DominatorTree {
    pub fn new(count: usize, edges: &[(usize, usize)], root: usize) -> Self {
        let (vertices, search_parent) = depth_first(&Lists::new(count, edges), root);
        let mut position = vec![NONE; count];
        vertices.iter().enumerate().for_each(|(index, &vertex)| position[vertex] = index);
        let reached = edges.iter().filter(|&&(from, _)| position[from] != NONE);
        let mut predecessors = Lists::new(count, &Vec::from_iter(reached.map(|&(a, b)| (b, a))));
        let dominator = immediate_dominators(&search_parent, |index| {
            predecessors[vertices[index]].iter().map(|&vertex| position[vertex])
        });

        // A dominator comes before its children in the search, so one pass each way is enough.
        let mut size = vec![1; vertices.len()];
        (1..vertices.len()).rev().for_each(|index| size[dominator[index]] += size[index]);
        let (mut parent, mut enter, mut leave) =
            (vec![NONE; count], vec![NONE; count], vec![NONE; count]);
        (enter[root], leave[root]) = (0, 1);
        for (index, &vertex) in vertices.iter().enumerate().skip(1) {
            let above = vertices[dominator[index]];
            parent[vertex] = above;
            (enter[vertex], leave[vertex]) = (leave[above], leave[above] + 1);
            leave[above] += size[index];
        }
        (0..count)
            .for_each(|list| predecessors[list].sort_unstable_by_key(|&vertex| enter[vertex]));
        Self { parent, enter, leave, predecessors }
    }

    /// Whether the root reaches `vertex`.
    pub fn contains(&self, vertex: usize) -> bool {
        self.enter[vertex] != NONE
    }

    /// The immediate dominator of `vertex`. The root and unreachable vertices have none.
    pub fn parent(&self, vertex: usize) -> Option<usize> {
        Some(self.parent[vertex]).filter(|&parent| parent != NONE)
    }

    /// The dominance frontier of each vertex: the vertices at which its dominance ends.
    pub fn frontiers(&self) -> Lists {
        let mut last_join = vec![NONE; self.parent.len()];
        let mut pairs = Vec::new();
        for join in 0..self.parent.len() {
            for &(mut runner) in &self.predecessors[join] {
                while runner != self.parent[join] && last_join[runner] != join {
                    last_join[runner] = join;
                    pairs.push((runner, join));
                    runner = self.parent[runner];
                }
            }
        }
        Lists::new(self.parent.len(), &pairs)
    }

    /// A part of the [frontiers](Self::frontiers) that has the same transitive closure. The whole
    /// is quadratic in the depth of nested loops; here a loop's body lists only the innermost
    /// header.
    pub fn sparse_frontiers(&self) -> Lists {
        let count = self.parent.len();
        let mut inner_first = Vec::from_iter(0..count);
        inner_first.sort_unstable_by_key(|&join| std::cmp::Reverse(self.enter[join]));
        // `header[v]` is an ancestor that is in the iterated frontier of each vertex from v up to
        // it. It is an earlier join, so it lies below the present join's parent.
        let (mut header, mut last_join) = (vec![NONE; count], vec![NONE; count]);
        let mut pairs = Vec::new();
        for join in inner_first {
            for &(mut runner) in &self.predecessors[join] {
                while runner != self.parent[join] && last_join[runner] != join {
                    last_join[runner] = join;
                    let inner = header[runner];
                    if runner != join && self.dominates(join, runner) {
                        header[runner] = join;
                    }
                    if inner != NONE {
                        runner = inner;
                    } else {
                        pairs.push((runner, join));
                        runner = self.parent[runner];
                    }
                }
            }
        }
        Lists::new(count, &pairs)
    }

    fn dominates(&self, above: usize, vertex: usize) -> bool {
        (self.enter[above]..self.leave[above]).contains(&self.enter[vertex])
    }

    /// Prepares to look up, for any vertex, the value of its nearest ancestor among `marked`.
    pub fn nearest<T: Copy>(&self, mut marked: Vec<(usize, T)>, otherwise: T) -> Nearest<T> {
        marked.sort_by_key(|&(vertex, _)| self.enter[vertex]);
        let mut changes = vec![(0, otherwise)];
        let mut open: Vec<(usize, T)> = Vec::new();
        for next in marked.into_iter().map(Some).chain([None]) {
            let time = next.map_or(NONE, |(vertex, _)| self.enter[vertex]);
            while let Some((leave, _)) = open.pop_if(|(leave, _)| *leave <= time) {
                changes.push((leave, open.last().map_or(otherwise, |&(_, value)| value)));
            }
            if let Some((vertex, value)) = next {
                changes.push((time, value));
                open.push((self.leave[vertex], value));
            }
        }
        Nearest { changes }
    }
}

/// A map from each vertex to the value of its nearest marked ancestor, made by
/// [`DominatorTree::nearest`]. Its size depends on the marked vertices and not on the tree.
pub struct Nearest<T> {
    /// The value that holds from each time on. Of two marks on one vertex, the later one wins.
    changes: Vec<(usize, T)>,
}

impl<T: Copy> Nearest<T> {
    /// The value of the nearest marked ancestor of `vertex`, which counts as its own ancestor.
    pub fn at(&self, tree: &DominatorTree, vertex: usize) -> T {
        self.changes[self.next_change(tree.enter[vertex]) - 1].1
    }

    /// The values at the predecessors of `vertex`, skipping runs that share one.
    pub fn at_predecessors(&self, tree: &DominatorTree, vertex: usize) -> Vec<T> {
        let mut values = Vec::new();
        let mut rest = &tree.predecessors[vertex];
        while let Some(&first) = rest.first() {
            let next = self.next_change(tree.enter[first]);
            values.push(self.changes[next - 1].1);
            let until = self.changes.get(next).map_or(NONE, |&(time, _)| time);
            rest = &rest[rest.partition_point(|&other| tree.enter[other] < until)..];
        }
        values
    }

    fn next_change(&self, time: usize) -> usize {
        self.changes.partition_point(|&(from, _)| from <= time)
    }
}

/// Searches depth first. Returns the vertices in preorder, and the position of each one's parent in
/// that order.
fn depth_first(successors: &Lists, root: usize) -> (Vec<usize>, Vec<usize>) {
    let (mut vertices, mut parents) = (Vec::new(), Vec::new());
    let mut seen = vec![false; successors.count()];
    let mut stack = vec![(root, 0)];
    while let Some((vertex, parent)) = stack.pop() {
        if !std::mem::replace(&mut seen[vertex], true) {
            stack.extend(successors[vertex].iter().map(|&next| (next, vertices.len())));
            vertices.push(vertex);
            parents.push(parent);
        }
    }
    (vertices, parents)
}

/// Computes each vertex's immediate dominator. Vertices are numbered in the preorder of a
/// depth-first search from 0.
fn immediate_dominators<I: Iterator<Item = usize>>(
    parent: &[usize],
    predecessors: impl Fn(usize) -> I,
) -> Vec<usize> {
    let count = parent.len();
    let identity = || (0..count).collect();
    let mut forest = Forest {
        ancestor: vec![NONE; count],
        label: identity(),
        semi: identity(),
        path: Vec::new(),
    };
    let mut dominator = vec![0; count];
    // The vertices that wait for each semidominator form a linked list.
    let (mut first_waiting, mut next_waiting) = (vec![NONE; count], vec![NONE; count]);
    for vertex in (1..count).rev() {
        for predecessor in predecessors(vertex) {
            let least = forest.least_above(predecessor);
            forest.semi[vertex] = forest.semi[vertex].min(forest.semi[least]);
        }
        next_waiting[vertex] = std::mem::replace(&mut first_waiting[forest.semi[vertex]], vertex);
        forest.ancestor[vertex] = parent[vertex];
        let mut waiting = std::mem::replace(&mut first_waiting[parent[vertex]], NONE);
        while waiting != NONE {
            let least = forest.least_above(waiting);
            dominator[waiting] =
                if forest.semi[least] < forest.semi[waiting] { least } else { parent[vertex] };
            waiting = next_waiting[waiting];
        }
    }
    for vertex in 1..count {
        if dominator[vertex] != forest.semi[vertex] {
            dominator[vertex] = dominator[dominator[vertex]];
        }
    }
    dominator
}

struct Forest {
    ancestor: Vec<usize>,
    label: Vec<usize>,
    semi: Vec<usize>,
    path: Vec<usize>,
}

impl Forest {
    /// Lengauer–Tarjan's EVAL: the vertex with the least semidominator on the path up from
    /// `vertex`.
    fn least_above(&mut self, vertex: usize) -> usize {
        let mut at = vertex;
        while self.ancestor[at] != NONE && self.ancestor[self.ancestor[at]] != NONE {
            self.path.push(at);
            at = self.ancestor[at];
        }
        while let Some(below) = self.path.pop() {
            let above = self.ancestor[below];
            if self.semi[self.label[above]] < self.semi[self.label[below]] {
                self.label[below] = self.label[above];
            }
            self.ancestor[below] = self.ancestor[above];
        }
        self.label[vertex]
    }
}

#[cfg(test)]
mod tests {
    use petgraph::algo::dominators::simple_fast;
    use petgraph::graph::{DiGraph, NodeIndex};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const VERTICES: usize = 14;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn agrees_with_petgraph(
            successors in prop::collection::vec(prop::collection::vec(0..VERTICES, 0..4), VERTICES),
            marked in prop::collection::btree_set(0..VERTICES, 0..6),
        ) {
            let mut graph = DiGraph::<(), ()>::new();
            (0..VERTICES).for_each(|_| _ = graph.add_node(()));
            for (from, targets) in successors.iter().enumerate() {
                targets.iter().for_each(|&to| _ = graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ()));
            }
            let twin = simple_fast(&graph, NodeIndex::new(0));
            let edges: Vec<_> = graph.raw_edges().iter().map(|edge| (edge.source().index(), edge.target().index())).collect();
            let tree = DominatorTree::new(VERTICES, &edges, 0);
            let reached = marked.iter().filter(|&&vertex| tree.contains(vertex));
            let nearest = tree.nearest(reached.map(|&vertex| (vertex, Some(vertex))).collect(), None);
            let frontiers = [tree.frontiers(), tree.sparse_frontiers()];
            for vertex in 0..VERTICES {
                let [whole, sparse] = frontiers.each_ref().map(|lists| crate::data::joins(lists, &[vertex]));
                prop_assert_eq!(whole, sparse);
                let node = NodeIndex::new(vertex);
                prop_assert_eq!(tree.parent(vertex), twin.immediate_dominator(node).map(NodeIndex::index));
                if let Some(above) = twin.dominators(node) {
                    let expected = above.map(NodeIndex::index).find(|vertex| marked.contains(vertex));
                    prop_assert_eq!(nearest.at(&tree, vertex), expected);
                }
            }
        }
    }
}
