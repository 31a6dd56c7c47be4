//! How a program is to be sliced and run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Method;

/// The steps that an evaluation may take unless told otherwise.
pub const DEFAULT_BUDGET: u64 = 300_000_000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub method: Method,
    pub loops: LoopPolicy,
    /// Rewrites the program before taking its slicing pair.
    pub simplify: bool,
    /// The criterion's line: it stands before the first node there.
    pub at: Option<u32>,
    /// The criterion's node, where a line would not be exact enough.
    pub at_node: Option<u32>,
    /// The criterion's variables. With `at` alone, they are those that the node reads.
    pub vars: Vec<String>,
    /// For the abstract method: variables with properties, as in `d:parity`. They join the
    /// criterion.
    pub properties: Vec<String>,
    /// For the abstract method: conditions that the inputs meet.
    pub assume: Vec<String>,
    /// Values for inputs, in the language's spelling.
    pub inputs: BTreeMap<String, String>,
    pub budget: Option<u64>,
    /// Works in floating point, and gives decimals.
    pub float: bool,
    /// Evaluates every node, without slicing first.
    pub no_slice: bool,
    /// The variables of a Bayesian network to return.
    pub query: Vec<String>,
    /// The states in which variables of a Bayesian network are observed.
    pub evidence: BTreeMap<String, String>,
    /// The extension of the file's name. It picks the language if the text is valid in two.
    pub extension: Option<String>,
}

impl Settings {
    /// The names of the criterion's variables: `vars`, and those that have a property.
    pub(crate) fn criterion_names(&self) -> Vec<&str> {
        let mut names: Vec<_> = self.vars.iter().map(String::as_str).collect();
        for (name, _) in self.properties.iter().filter_map(|property| property.split_once(':')) {
            if !names.contains(&name.trim()) {
                names.push(name.trim());
            }
        }
        names
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LoopPolicy {
    /// A loop that is proved to end may go.
    #[default]
    Prove,
    /// Every loop is essential.
    Keep,
}
