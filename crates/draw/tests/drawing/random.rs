//! Properties of the layout on seeded random graphs.

use pslice_draw::{Edge, EdgeKind, Graph, Layout, Shape, flaws, layout};

use crate::graphs::node;

const SEEDS: u64 = 1500;

/// A linear congruential generator, so that a seed names the same graph everywhere.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn text(&mut self) -> String {
        let longest = if self.below(12) == 0 { 40 } else { 8 };
        "ab ".repeat(self.below(longest))
    }
}

/// Edges that wait for the next node.
type Loose = Vec<(usize, EdgeKind)>;

struct Builder {
    dice: Dice,
    graph: Graph,
    has_jumps: bool,
    /// The header and the breaks of each open loop.
    loops: Vec<(usize, Loose)>,
}

impl Builder {
    fn add(&mut self, shape: Shape, loose: Loose) -> usize {
        let index = self.graph.nodes.len();
        self.graph.nodes.push(node(index, &self.dice.text(), shape));
        self.tie(loose, index);
        index
    }

    fn tie(&mut self, loose: Loose, to: usize) {
        self.graph.edges.extend(loose.into_iter().map(|(from, kind)| Edge { from, to, kind }));
    }

    fn block(&mut self, depth: usize, loose: Loose) -> Loose {
        (0..=self.dice.below(3)).fold(loose, |loose, _| self.statement(depth, loose))
    }

    fn statement(&mut self, depth: usize, loose: Loose) -> Loose {
        let choice = if depth == 0 { 0 } else { self.dice.below(9) };
        if choice < 4 {
            let shape = [Shape::Assign, Shape::Draw, Shape::Observe][self.dice.below(3)];
            return vec![(self.add(shape, loose), EdgeKind::Next)];
        }
        let test = self.add(Shape::Branch, loose);
        let mut yes = self.block(depth - 1, vec![(test, EdgeKind::True)]);
        let no = vec![(test, EdgeKind::False)];
        if self.has_jumps && self.dice.below(3) == 0 {
            yes = self.jump(yes);
        }
        match choice {
            4 => [yes, no].concat(),
            5 => [yes, self.block(depth - 1, no)].concat(),
            6 => [yes, self.statement(depth, no)].concat(),
            _ => self.close_loop(test, depth, yes, no),
        }
    }

    fn close_loop(&mut self, header: usize, depth: usize, body: Loose, exit: Loose) -> Loose {
        self.loops.push((header, exit));
        let body = if self.has_jumps { self.statement(depth - 1, body) } else { body };
        self.tie(body, header);
        self.loops.pop().unwrap().1
    }

    /// Ends an arm with a break or a continue, if it is in a loop.
    fn jump(&mut self, loose: Loose) -> Loose {
        match self.loops.last_mut() {
            None => return loose,
            Some((_, breaks)) if self.dice.below(2) == 0 => breaks.extend(loose),
            Some(&mut (header, _)) => self.tie(loose, header),
        }
        Vec::new()
    }
}

pub fn structured(seed: u64, has_jumps: bool) -> Graph {
    let mut builder =
        Builder { dice: Dice(seed), graph: Graph::default(), has_jumps, loops: Vec::new() };
    let loose = builder.block(3, Vec::new());
    builder.add(Shape::End, loose);
    builder.graph
}

/// Anything at all: irreducible cycles, self-loops, twin edges, dead code, any start.
pub fn tangled(seed: u64) -> Graph {
    use EdgeKind::{False, Never, Next, True};
    let mut dice = Dice(seed);
    let count = 1 + dice.below(24);
    let start = if dice.below(3) == 0 { dice.below(count) } else { 0 };
    let mut graph = Graph { start, ..Graph::default() };
    for from in 0..count {
        let (shape, kinds) = match dice.below(16) {
            0 => (Shape::End, vec![]),
            1 => (Shape::Forever, vec![Next, Never]),
            2 => (Shape::Folded, (0..dice.below(7)).map(|n| [Next, True, False][n % 3]).collect()),
            3..=8 => (Shape::Branch, vec![True, False]),
            9 => (Shape::Observe, vec![Next]),
            _ => (Shape::Assign, vec![Next]),
        };
        graph.nodes.push(node(from, &dice.text(), shape));
        for kind in kinds {
            let to = if dice.below(2) == 0 { (from + 1) % count } else { dice.below(count) };
            graph.edges.push(Edge { from, to, kind });
        }
    }
    graph
}

/// How often an upright stretch crosses a level one on its way to a different node.
pub fn crossings(graph: &Graph, layout: &Layout) -> usize {
    let routes = graph.edges.iter().zip(&layout.routes);
    let strokes: Vec<_> = routes
        .flat_map(|(edge, route)| route.points.windows(2).map(|ends| (edge.to, ends)))
        .collect();
    let between = |value: f32, a: f32, b: f32| a.min(b) < value && value < a.max(b);
    let pairs = strokes.iter().flat_map(|one| strokes.iter().map(move |other| (one, other)));
    pairs
        .filter(|((to, upright), (other_to, level))| {
            to != other_to
                && between(upright[0].x, level[0].x, level[1].x)
                && between(level[0].y, upright[0].y, upright[1].y)
        })
        .count()
}

fn check(generate: impl Fn(u64) -> Graph, also: impl Fn(&Graph, &Layout) -> bool) {
    for seed in 0..SEEDS {
        let graph = generate(seed);
        let layout = layout(&graph);
        assert_eq!(flaws(&graph, &layout), [""; 0], "seed {seed}");
        assert!(true_is_left_of_false(&graph, &layout), "seed {seed}");
        assert!(also(&graph, &layout), "seed {seed}");
    }
}

fn true_is_left_of_false(graph: &Graph, layout: &Layout) -> bool {
    let x = |edge: usize| layout.routes[edge].points[0].x;
    let of_kind = |kind| graph.edges.iter().enumerate().filter(move |(_, edge)| edge.kind == kind);
    of_kind(EdgeKind::True).filter(|(_, edge)| graph.nodes[edge.from].shape == Shape::Branch).all(
        |(yes, edge)| {
            of_kind(EdgeKind::False).any(|(no, other)| other.from == edge.from && x(yes) < x(no))
        },
    )
}

#[test]
fn ifs_and_whiles_have_a_straight_spine_and_no_crossings() {
    check(
        |seed| structured(seed, false),
        |graph, layout| {
            let (first, last) = (layout.boxes[0], layout.boxes[graph.nodes.len() - 1]);
            crossings(graph, layout) == 0 && first.centre().x == last.centre().x
        },
    );
}

#[test]
fn with_breaks_and_continues_the_end_is_still_at_the_bottom() {
    check(
        |seed| structured(seed, true),
        |_, layout| {
            let (end, others) = layout.boxes.split_last().unwrap();
            others.iter().all(|other| other.bottom() < end.y)
        },
    );
}

#[test]
fn in_any_graph_the_start_is_at_the_top() {
    check(tangled, |graph, layout| {
        layout.boxes.iter().all(|other| other.centre().y >= layout.boxes[graph.start].centre().y)
    });
}
