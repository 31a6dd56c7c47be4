//! Else-if chains with straight-line arms. Each is drawn as a *ladder*: the tests go down the spine
//! and each arm starts level with its test, so the chain is two nodes wide however long it is.

use super::flow::Flow;
use crate::graph::EdgeKind;

/// One test of a ladder.
#[derive(Clone, Copy)]
pub(super) struct Rung {
    /// The number of nodes in its arm.
    pub arm_length: usize,
    /// The test below it.
    pub next: Option<usize>,
}

pub(super) struct Ladders {
    pub rung: Vec<Option<Rung>>,
    /// For each node, whether it is the first of an arm.
    pub starts_arm: Vec<bool>,
    /// For each node, whether it is the last of an arm.
    pub ends_arm: Vec<bool>,
}

#[derive(Clone, Copy)]
struct Arm {
    first: usize,
    last: usize,
    length: usize,
    leads_to: usize,
    /// The target of the test's F edge.
    otherwise: usize,
}

impl Ladders {
    pub fn of(flow: &Flow) -> Self {
        let count = flow.order.len();
        let arms: Vec<Option<Arm>> = (0..count).map(|node| arm_of(flow, node)).collect();
        let mut ladders = Self {
            rung: vec![None; count],
            starts_arm: vec![false; count],
            ends_arm: vec![false; count],
        };
        let mut follows_rung = vec![false; count];
        for &test in &flow.order {
            let Some(arm) = arms[test] else { continue };
            let next = Some(arm.otherwise).filter(|&next| {
                flow.in_degree[next] == 1
                    && flow.place[next] > flow.place[test]
                    && arms[next].is_some_and(|below| below.leads_to == arm.leads_to)
            });
            if let Some(next) = next {
                follows_rung[next] = true;
            }
            if next.is_some() || follows_rung[test] {
                ladders.rung[test] = Some(Rung { arm_length: arm.length, next });
                ladders.starts_arm[arm.first] = true;
                ladders.ends_arm[arm.last] = true;
            }
        }
        ladders
    }
}

/// The plain nodes that only the T edge of `test` leads to, if they come right after it.
fn arm_of(flow: &Flow, test: usize) -> Option<Arm> {
    let &[yes, no] = flow.out[test].as_slice() else { return None };
    if (flow.kind(yes), flow.kind(no)) != (EdgeKind::True, EdgeKind::False) {
        return None;
    }
    let first = flow.target(yes);
    let mut arm = Arm { first, last: test, length: 0, leads_to: first, otherwise: flow.target(no) };
    while let &[onward] = flow.out[arm.leads_to].as_slice()
        && flow.in_degree[arm.leads_to] == 1
        && flow.place[arm.leads_to] == flow.place[arm.last] + 1
    {
        arm.last = arm.leads_to;
        arm.leads_to = flow.target(onward);
        arm.length += 1;
    }
    (arm.length > 0).then_some(arm)
}
