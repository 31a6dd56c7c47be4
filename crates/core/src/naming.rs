//! How reports refer to nodes, variables and values.

use pslice_cfg::{NodeId, NodeKind, NodeSet, Role};
use pslice_eval::Value;
use pslice_syntax::VarId;

use crate::Analysis;

impl Analysis<'_> {
    /// A node's number, or for one that has none, a count on from the last number.
    pub(crate) fn id(&self, node: NodeId) -> u32 {
        let after_last =
            || self.size() + 1 + self.cfg.unnumbered().partition_point(|&other| other < node);
        self.cfg[node].number.unwrap_or_else(|| after_last() as u32)
    }

    pub(crate) fn ids(&self, nodes: &NodeSet) -> Vec<u32> {
        nodes.iter().map(|node| self.id(node)).collect()
    }

    /// The numbers of those nodes that have one.
    pub(crate) fn numbers(&self, nodes: impl IntoIterator<Item = NodeId>) -> Vec<u32> {
        nodes.into_iter().filter_map(|node| self.cfg[node].number).collect()
    }

    /// How many of the source's nodes they are.
    pub(crate) fn count(&self, nodes: impl IntoIterator<Item = NodeId>) -> usize {
        let mut is_counted = vec![false; self.size() + 1];
        let numbers = self.numbers(nodes).into_iter();
        numbers.filter(|&number| !std::mem::replace(&mut is_counted[number as usize], true)).count()
    }

    /// How a node stands in a set: `3`.
    pub(crate) fn label(&self, node: NodeId) -> String {
        match self.cfg[node].number {
            Some(number) => number.to_string(),
            None if self.cfg[node].is_forever() => "∞".into(),
            None => "record".into(),
        }
    }

    /// `{1, 4}`
    pub(crate) fn set_text(&self, nodes: &NodeSet) -> String {
        let labels: Vec<_> = nodes.iter().map(|node| self.label(node)).collect();
        if labels.is_empty() { "∅".into() } else { format!("{{{}}}", labels.join(", ")) }
    }

    /// How a node stands in a sentence: `observe 3`.
    pub(crate) fn name(&self, node: NodeId) -> String {
        let noun = match (&self.cfg[node].kind, self.cfg[node].role) {
            (NodeKind::Forever, _) => return "the endless cycle".into(),
            (_, Role::Record) => return "the record of the criterion".into(),
            (NodeKind::Observe(_) | NodeKind::Observed(_), _) => "observe",
            (NodeKind::Branch(_), Role::LoopTest) => "loop",
            (NodeKind::Branch(_), _) => "branch",
            _ => "node",
        };
        format!("{noun} {}", self.label(node))
    }

    pub(crate) fn variable_name(&self, variable: VarId) -> &str {
        self.cfg.variables().name(variable)
    }

    pub(crate) fn variable_names(&self, variables: &[VarId]) -> Vec<String> {
        variables.iter().map(|&variable| self.variable_name(variable).to_owned()).collect()
    }
}

pub fn capitalised(sentence: &str) -> String {
    let mut chars = sentence.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}

/// `1 store`, `3 stores`
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`
pub fn listed(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// Spells a column of values. `true` and 1 are one value, so where the column, or one place in its
/// tuples, mixes Booleans with numbers, all are spelt as numbers.
pub fn spell_column(values: &[&Value]) -> Vec<String> {
    let parts = |value: &'_ Value| {
        if let Value::Tuple(parts) = value { Some(parts.values.len()) } else { None }
    };
    if let Some(width) = values.first().and_then(|first| parts(first))
        && values.iter().all(|value| parts(value) == Some(width))
    {
        let column = |place| {
            let tuples = values.iter().filter_map(|value| {
                if let Value::Tuple(parts) = value { Some(parts) } else { None }
            });
            spell_column(&tuples.map(|parts| &parts.values[place]).collect::<Vec<_>>())
        };
        let columns: Vec<_> = (0..width).map(column).collect();
        let row = |row: usize| {
            columns
                .iter()
                .map(|column: &Vec<String>| column[row].as_str())
                .collect::<Vec<_>>()
                .join(", ")
        };
        return (0..values.len()).map(|index| format!("({})", row(index))).collect();
    }
    let has_numbers =
        values.iter().any(|value| matches!(value, Value::Int(_) | Value::Big(_) | Value::Float(_)));
    values
        .iter()
        .map(
            |value| {
                if has_numbers { value.without_booleans().to_string() } else { value.to_string() }
            },
        )
        .collect()
}
