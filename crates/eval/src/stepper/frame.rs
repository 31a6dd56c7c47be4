//! The mass that is on its way from a branch to where its arms meet.

use std::collections::BTreeMap;

use pslice_cfg::NodeId;

use crate::Mass;
use crate::table::Table;

/// The stores bound for one node: a table for each lane, and the total mass of the first lane's.
pub struct Packet {
    pub tables: Vec<Table>,
    pub mass: Mass,
}

impl Packet {
    pub fn new(lanes: usize) -> Self {
        Self { tables: vec![Table::new(); lanes], mass: Mass::ZERO }
    }
}

/// The mass inside one open branch or loop.
pub struct Frame {
    pub branch: NodeId,
    /// The node at which the branch's arms meet. The outermost frame has none.
    pub join: Option<NodeId>,
    /// The packets still to move, ordered by round and then by the node's rank, so that mass merges
    /// wherever it can.
    pub pending: BTreeMap<(u32, u32, NodeId), Packet>,
    pub waiting: Packet,
    /// The round of the packet that is being moved.
    pub round: u32,
    /// For a loop, the number of this stay and the mass that entered.
    pub stay: Option<(usize, Mass)>,
}

impl Frame {
    pub fn new(branch: NodeId, join: Option<NodeId>, lanes: usize) -> Self {
        Self {
            branch,
            join,
            pending: BTreeMap::new(),
            waiting: Packet::new(lanes),
            round: 0,
            stay: None,
        }
    }
}
