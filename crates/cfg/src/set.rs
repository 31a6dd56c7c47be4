//! Where a node stands in a slicing pair. Slicers, reports and drawings all use this one type.

use serde::{Deserialize, Serialize};

/// The set of a slicing pair (Q, Q₀) that a node is in, if any.
///
/// The variants are ordered by precedence: where one mark stands for several nodes, the least of
/// their sets is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Set {
    /// The result needs the node.
    Q,
    /// The node may lose mass, or serves one that may, but is independent of Q.
    Q0,
    /// The node is in neither set.
    Out,
}

impl Set {
    pub fn of(is_in_q: bool, is_in_q0: bool) -> Self {
        match (is_in_q, is_in_q0) {
            (true, _) => Set::Q,
            (_, true) => Set::Q0,
            _ => Set::Out,
        }
    }

    pub fn badge(self) -> &'static str {
        match self {
            Set::Q => "Q",
            Set::Q0 => "Q₀",
            Set::Out => "–",
        }
    }
}
