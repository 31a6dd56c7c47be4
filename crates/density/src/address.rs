//! An *address* names one random choice of a run, and a *trace* gives addresses their values.

use std::collections::BTreeMap;
use std::rc::Rc;

use pslice_cfg::{Cfg, Node, NodeId, NodeKind};
use pslice_eval::Value;
use pslice_syntax::ast::{Distribution, Expr};
use pslice_syntax::{VarId, print};
use rustc_hash::FxHashMap;

/// The name of one random choice of a run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Address {
    /// The string that the author gave `sample`.
    Named(Rc<String>),
    /// The implicit address of a draw that names none: its node, and how many times that has run
    /// before.
    Own(NodeId, u32),
}

/// The value at each address. `null` stands for no value, as in Böck–Cito.
pub type Trace = BTreeMap<Address, Value>;

/// A sample statement: the parts that draws and observed samples have in common.
#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub target: Option<VarId>,
    pub address: Option<&'a Expr>,
    pub distribution: &'a Distribution,
    pub observed: Option<&'a Expr>,
}

impl<'a> Statement<'a> {
    pub fn of(node: &'a Node) -> Option<Self> {
        let (distribution, address) = node.kind.sampled()?;
        let observed = if let NodeKind::Observed(observation) = &node.kind {
            Some(&observation.value)
        } else {
            None
        };
        Some(Self { target: node.defines().first().copied(), address, distribution, observed })
    }
}

/// The names by which addresses are shown. An explicit address is in quotes, so it is never taken
/// for an implicit one: `x` is the first draw into x, `x@2` the second such statement, and `x#3`
/// the third time that `x` runs.
pub struct OwnNames {
    names: FxHashMap<NodeId, String>,
}

impl OwnNames {
    pub fn new(cfg: &Cfg) -> Self {
        let mut counts = vec![0; cfg.variables().count()];
        let named = |node: NodeId| {
            let NodeKind::Draw { target, address: None, .. } = cfg[node].kind else { return None };
            counts[target.index()] += 1;
            Some((node, marked(cfg.variables().name(target), '@', counts[target.index()])))
        };
        Self { names: cfg.nodes().filter_map(named).collect() }
    }

    pub fn spell(&self, address: &Address) -> String {
        match address {
            Address::Named(name) => print::quoted(name),
            Address::Own(node, earlier) => marked(self.of(*node), '#', earlier.saturating_add(1)),
        }
    }

    /// The name of a draw without an explicit address. Empty for any other node.
    pub fn of(&self, node: NodeId) -> &str {
        self.names.get(&node).map_or("", String::as_str)
    }

    /// Parses the spelling of an implicit address, such as `x@2#3`.
    pub fn find(&self, spelling: &str) -> Option<Address> {
        let (name, time) = spelling.split_once('#').unwrap_or((spelling, "1"));
        let (&node, _) = self.names.iter().find(|(_, own)| *own == name)?;
        Some(Address::Own(node, time.parse::<u32>().ok()?.checked_sub(1)?))
    }
}

fn marked(name: &str, mark: char, count: u32) -> String {
    if count == 1 { name.to_owned() } else { format!("{name}{mark}{count}") }
}
