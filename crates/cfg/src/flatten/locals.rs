//! Data dependence in a flat graph whose calls are jumps.
//!
//! In that graph a procedure returns to every site that calls it, so each variable would seem to
//! flow from each call to all the others, and need a φ for each. But a call leaves its caller's
//! variables as they were, or restores them. So they follow an edge from each call straight to its
//! own return site, and what is passed between procedures meets in one φ.

use pslice_syntax::VarId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::data::Flow;
use crate::graph::edges;
use crate::lower::Lowered;
use crate::{DataDependence, Role, Source};

/// The calls of a flat graph. Nodes are counted from 0 among those that have numbers.
#[derive(Default)]
pub struct CallJumps {
    /// The nodes that jump to a procedure. The node after each is its return site.
    pub jumps: Vec<usize>,
    /// The nodes that set a callee's parameters.
    pub passings: Vec<usize>,
    /// The variables that hold return sites, results and stacks. A read of one is taken to depend
    /// on every node that sets it.
    pub linkage: FxHashSet<VarId>,
}

impl CallJumps {
    /// Computes the flat graph's data dependence, in which a caller's variables bypass its calls.
    pub fn data_dependence(&self, program: &Lowered) -> DataDependence {
        let &Lowered { ref graph, start, ref variables, ref initial, .. } = program;
        let numbered: Vec<_> =
            graph.node_indices().filter(|&at| graph[at].number.is_some()).collect();
        let return_site: FxHashMap<_, _> =
            self.jumps.iter().map(|&jump| (numbered[jump], numbered[jump + 1])).collect();
        let return_sites: FxHashSet<_> = return_site.values().collect();
        let leaving = |node| edges(graph, node).map(move |(_, next)| (node, next));
        let all = || graph.node_indices().flat_map(leaving);

        let entries = all().filter(|(from, _)| return_site.contains_key(from)).map(|(_, to)| to);
        let within_procedures = all().filter_map(|(from, to)| match return_site.get(&from) {
            Some(&site) => Some((from, site)),
            None => (!return_sites.contains(&to)).then_some((from, to)),
        });
        let flows = [
            Flow::new(graph, [start], all()),
            Flow::new(graph, entries.chain([start]), within_procedures),
        ];

        // Fields and the criterion's record outlive the call that sets them.
        let mut is_global: Vec<_> = variables.ids().map(|it| variables.is_field(it)).collect();
        let passings: FxHashSet<_> = self.passings.iter().map(|&place| numbered[place]).collect();
        let mut at_entries = FxHashMap::<_, Vec<_>>::default();
        for node in graph.node_indices() {
            for &variable in graph[node].defines() {
                is_global[variable.index()] |= graph[node].role == Role::Record;
                if initial[variable.index()].is_some() {
                    at_entries.entry(variable).or_insert_with(|| vec![Source::Initial]);
                }
                if passings.contains(&node) || self.linkage.contains(&variable) {
                    at_entries.entry(variable).or_default().push(Source::Node(node));
                }
            }
        }
        let flow_of = |variable: VarId| usize::from(!is_global[variable.index()]);
        DataDependence::along(graph, variables.count(), &flows, flow_of, &at_entries)
    }
}
