//! The row of each node: the highest that is below its predecessors and below any loop it follows.

use super::flow::Flow;
use super::ladders::Ladders;
use super::loops::Loops;

pub(super) struct Rows {
    pub of_node: Vec<usize>,
    /// The nodes of each row, in reading order.
    pub nodes: Vec<Vec<usize>>,
    /// For each row, the headers of the loops that end in it.
    pub loops_ending: Vec<Vec<usize>>,
}

impl Rows {
    pub fn of(flow: &Flow, loops: &Loops, ladders: &Ladders) -> Self {
        let count = flow.order.len();
        let mut headers_by_end = vec![Vec::new(); count];
        for (header, found) in loops.by_header.iter().enumerate() {
            if let Some(found) = found {
                headers_by_end[found.end].push(header);
            }
        }

        let mut least_row: Vec<Option<usize>> = vec![None; count];
        let mut of_node = vec![0; count];
        let mut loop_bottoms = Vec::new();
        let mut below_previous = 0;
        for (place, &node) in flow.order.iter().enumerate() {
            // Nothing leads to dead code, so it goes where it stands in the source.
            let row = least_row[node].unwrap_or(below_previous);
            of_node[node] = row;
            below_previous = row + 1;

            let mut keep_down = |node: usize, row| least_row[node] = least_row[node].max(Some(row));
            for &edge in flow.out[node].iter().filter(|&&edge| !flow.goes_back(edge)) {
                let target = flow.target(edge);
                keep_down(target, if ladders.starts_arm[target] { row } else { row + 1 });
            }
            if let Some(rung) = ladders.rung[node]
                && let Some(next) = rung.next
            {
                keep_down(next, row + rung.arm_length);
            }
            for &header in &headers_by_end[place] {
                let body = &flow.order[flow.place[header]..=place];
                let bottom = body.iter().map(|&member| of_node[member]).max().unwrap_or(row);
                loop_bottoms.push((header, bottom));
                body.iter()
                    .flat_map(|&member| &flow.out[member])
                    .map(|&edge| flow.target(edge))
                    .filter(|&target| flow.place[target] > place)
                    .for_each(|target| keep_down(target, bottom + 1));
            }
        }

        let row_count = of_node.iter().max().map_or(0, |last| last + 1);
        let mut nodes = vec![Vec::new(); row_count];
        for &node in &flow.order {
            nodes[of_node[node]].push(node);
        }
        let mut loops_ending = vec![Vec::new(); row_count];
        for (header, bottom) in loop_bottoms {
            loops_ending[bottom].push(header);
        }
        Self { of_node, nodes, loops_ending }
    }
}
