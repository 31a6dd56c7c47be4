//! A short notation for graphs, and the graphs that several tests share.

use pslice_cfg::Set;
use pslice_draw::{Edge, EdgeKind, Graph, Node, Shape};

/// One node to a line, numbered from 1. A node goes on to the next line unless it names a target
/// after `->`; a branch names its T and F targets.
pub fn graph(source: &str) -> Graph {
    let mut graph = Graph::default();
    for (from, line) in source.lines().map(str::trim).enumerate() {
        let (text, targets) = line.split_once(" -> ").unwrap_or((line, ""));
        let targets: Vec<usize> = targets.split_whitespace().map(|n| n.parse().unwrap()).collect();
        let (shape, edges) = match targets[..] {
            [on, end] if text == "∞" => {
                (Shape::Forever, vec![(on, EdgeKind::Next), (end, EdgeKind::Never)])
            }
            [yes, no] => (Shape::Branch, vec![(yes, EdgeKind::True), (no, EdgeKind::False)]),
            [_, _, _, ..] => {
                (Shape::Folded, targets.iter().map(|&to| (to, EdgeKind::Next)).collect())
            }
            _ if text.starts_with("return") => (Shape::End, Vec::new()),
            _ => {
                let shape =
                    if text.starts_with("observe") { Shape::Observe } else { Shape::Assign };
                (shape, vec![(targets.first().copied().unwrap_or(from + 2), EdgeKind::Next)])
            }
        };
        graph.nodes.push(node(from, text, shape));
        graph.edges.extend(edges.into_iter().map(|(to, kind)| Edge { from, to: to - 1, kind }));
    }
    graph
}

pub fn node(index: usize, text: &str, shape: Shape) -> Node {
    let is_numbered = !matches!(shape, Shape::Forever | Shape::Folded);
    Node {
        number: is_numbered.then_some(index as u32 + 1),
        text: text.into(),
        shape,
        set: Some(Set::Q),
    }
}

pub const STUDENT: &str = "d ~ Bernoulli(0.6)
    i ~ Bernoulli(0.7)
    !i && !d -> 4 5
    g ~ Bernoulli(0.3) -> 10
    !i && d -> 6 7
    g ~ Bernoulli(0.05) -> 10
    i && !d -> 8 9
    g ~ Bernoulli(0.9) -> 10
    g ~ Bernoulli(0.5)
    observe(g == false)
    !i -> 12 13
    s ~ Bernoulli(0.2) -> 14
    s ~ Bernoulli(0.95)
    !g -> 15 16
    l ~ Bernoulli(0.1) -> 17
    l ~ Bernoulli(0.4)
    return l";

pub const LOOP_IN_A_BRANCH: &str = "x ~ UniformInt(0, 3)
    y = 0
    x >= 2 -> 4 6
    y < 3 -> 5 6
    y = y + 1 -> 4
    return x";

pub const GAMBLERS_RUIN: &str = "money = 3
    money > 0 && money < 8 -> 3 5
    win ~ Bernoulli(2/5)
    money = money + 2 * win - 1 -> 2
    return money";

pub const DIE_FROM_COINS: &str = "range = 1
    value = 0
    true -> 4 11
    bit ~ Bernoulli(1/2)
    range = 2 * range
    value = 2 * value + bit
    range >= 6 -> 8 3
    value < 6 -> 11 9
    range = range - 6
    value = value - 6 -> 3
    return value + 1";

pub const TWO_ENTRIES: &str = "x ~ UniformInt(0, 2)
    noise ~ UniformInt(0, 2)
    noise == 0 -> 5 4
    noise ~ UniformInt(0, 2)
    noise == 1 -> 8 6
    noise = (noise + 1) % 3
    noise != 2 -> 4 8
    return x";

pub const NO_WAY_OUT: &str = "x ~ Bernoulli(1/2)
    x -> 3 5
    ∞ -> 4 5
    y = y + 1 -> 3
    return x";
