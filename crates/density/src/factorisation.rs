//! The density as a product of *factors* (Böck–Cito, Theorems 1 and 2): one for each sample
//! statement and, beyond the paper, one of 0 or 1 for each observe. A factor depends on the trace
//! only at its statement's own addresses and at those of its provenance.
//!
//! Where there is no loop and each statement has one address that no other has, the factors are the
//! conditional densities of a Bayesian network (section 3.3.1). Otherwise they are the cliques of a
//! Markov network (sections 3.3.2 and 4.2.1).

use std::collections::BTreeMap;

use pslice_cfg::{Cfg, NodeId};
use pslice_eval::Budget;

use crate::OwnNames;
use crate::address::Statement;
use crate::pattern::{Pattern, patterns};
use crate::provenance::Provenance;

/// The budget steps that it costs to keep, and later to report, one statement of a provenance.
const MEMBER_STEPS: usize = 100;

/// A program's density as a product of factors, and the network that they form.
pub struct Factorisation {
    /// The factors, in source order. An unreachable statement has none.
    pub factors: Vec<Factor>,
    /// The vertices of the network. No two have an address in common.
    pub variables: Vec<RandomVariable>,
    pub is_bayesian: bool,
}

/// The factor of one sample statement or observe.
pub struct Factor {
    pub node: NodeId,
    /// The sample statements that the factor depends on. In a loop, they may include its own.
    pub provenance: Vec<NodeId>,
    /// The random variables that the statement's own address may belong to. An observe has none.
    pub own: Vec<usize>,
    /// The factor's scope, Böck–Cito's A_k: the variables in `own` and those of its provenance,
    /// sorted.
    pub scope: Vec<usize>,
}

/// A vertex of the network: one address, or a family of addresses that the program text does not
/// tell apart.
pub struct RandomVariable {
    pub name: String,
    /// The first statement that may use one of these addresses.
    pub node: NodeId,
    /// Whether every statement that may use one of these addresses is an observed sample.
    pub is_observed: bool,
}

impl Factorisation {
    /// Factorises the density of `cfg`. Returns `None` if the budget runs out.
    pub fn new(cfg: &Cfg, budget: &mut Budget) -> Option<Self> {
        let is_factor = |&node: &NodeId| {
            cfg.is_reachable(node)
                && (cfg[node].is_observe() || Statement::of(&cfg[node]).is_some())
        };
        let nodes: Vec<_> = cfg.nodes().filter(is_factor).collect();
        let Variables { variables, by_node, are_constant } = Variables::new(cfg, &nodes, budget)?;
        let own = |node: NodeId| by_node.get(&node).map_or(&[][..], Vec::as_slice);

        let dependences = Provenance::new(cfg);
        let mut factors = Vec::new();
        for node in nodes {
            let mut provenance = dependences.needed_by(node, budget)?;
            provenance.retain(|other| by_node.contains_key(other));
            budget.take(MEMBER_STEPS * provenance.len()).then_some(())?;
            let mut scope: Vec<_> =
                provenance.iter().chain([&node]).flat_map(|&node| own(node)).copied().collect();
            scope.sort_unstable();
            scope.dedup();
            factors.push(Factor { node, provenance, own: own(node).to_vec(), scope });
        }
        let are_unique =
            variables.len() == by_node.len() && by_node.values().all(|own| own.len() == 1);
        Some(Self {
            factors,
            variables,
            is_bayesian: are_constant && are_unique && !cfg.has_cycle(),
        })
    }
}

struct Variables {
    variables: Vec<RandomVariable>,
    /// The random variables that each sample statement's address may belong to.
    by_node: BTreeMap<NodeId, Vec<usize>>,
    are_constant: bool,
}

impl Variables {
    fn new(cfg: &Cfg, nodes: &[NodeId], budget: &mut Budget) -> Option<Self> {
        let statements = nodes.iter().filter_map(|&node| Some((node, Statement::of(&cfg[node])?)));
        let of_statement = |(node, statement): (NodeId, Statement)| {
            statement.address.map_or(Vec::new(), |address| patterns(cfg, node, address, budget))
        };
        let found: Vec<_> = statements.clone().map(of_statement).collect();
        let mut distinct: Vec<_> = found.iter().flatten().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let groups = groups(&distinct, budget)?;
        let mut spellings = vec![Vec::new(); distinct.len()];
        for (pattern, &group) in distinct.iter().zip(&groups) {
            spellings[group].push(*pattern);
        }

        let names = OwnNames::new(cfg);
        let mut variables: Vec<RandomVariable> = Vec::new();
        let mut variable_of = vec![None; distinct.len()];
        let mut by_node = BTreeMap::new();
        for ((node, statement), patterns) in statements.zip(&found) {
            let is_observed = statement.observed.is_some();
            let mut add = |name| {
                variables.push(RandomVariable { name, node, is_observed });
                variables.len() - 1
            };
            let mut own = Vec::new();
            for pattern in patterns {
                let group = groups[distinct.binary_search(&pattern).ok()?];
                own.push(*variable_of[group].get_or_insert_with(|| add(name(&spellings[group]))));
            }
            if statement.address.is_none() {
                own.push(add(names.of(node).to_owned()));
            }
            own.sort_unstable();
            own.dedup();
            own.iter().for_each(|&variable| variables[variable].is_observed &= is_observed);
            by_node.insert(node, own);
        }
        Some(Self { variables, by_node, are_constant: distinct.iter().all(|p| p.is_constant()) })
    }
}

/// Groups the patterns that overlap, directly or through others. Returns the index of each
/// pattern's representative.
fn groups(patterns: &[&Pattern], budget: &mut Budget) -> Option<Vec<usize>> {
    let mut groups: Vec<_> = (0..patterns.len()).collect();
    for open in (0..patterns.len()).filter(|&index| !patterns[index].is_constant()) {
        budget.take(4 * patterns.len()).then_some(())?;
        let mut is_met = vec![false; patterns.len()];
        for (other, pattern) in patterns.iter().enumerate() {
            is_met[groups[other]] |= pattern.meets(patterns[open]);
        }
        let own = groups[open];
        groups.iter_mut().filter(|group| is_met[**group]).for_each(|group| *group = own);
    }
    Some(groups)
}

/// Names a group of patterns. A constant in a larger group matches one of the other patterns, so it
/// is left out.
fn name(group: &[&Pattern]) -> String {
    let shown = group.iter().filter(|pattern| group.len() == 1 || !pattern.is_constant());
    shown.map(|pattern| pattern.spell()).collect::<Vec<_>>().join(" or ")
}
