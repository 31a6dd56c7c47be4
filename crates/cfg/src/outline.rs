//! The statements' nesting, in terms of nodes: what is needed to print part of a graph as the
//! author laid it out.

use crate::NodeId;

/// A statement of the source, in terms of the nodes that it became.
#[derive(Clone, Debug)]
pub enum Item {
    Node(NodeId),
    If {
        arms: Vec<Arm>,
        otherwise: Vec<Item>,
    },
    While(Arm),
    For {
        start: NodeId,
        test: NodeId,
        step: NodeId,
        body: Vec<Item>,
    },
    /// A `goto`, `break` or `continue`, with the node that it leads to.
    Jump(NodeId),
    /// A label, with the node that it leads to.
    Label(Box<str>, NodeId),
}

/// The test of an `if`, `else if` or `while`, with the block that it guards.
#[derive(Clone, Debug)]
pub struct Arm {
    /// The items that run before each test, such as the draws written inside the condition.
    pub prelude: Vec<Item>,
    pub test: NodeId,
    pub body: Vec<Item>,
}

/// Visits every item, outer ones first.
pub(crate) fn each_item_mut(items: &mut [Item], visit: &mut impl FnMut(&mut Item)) {
    for item in items {
        visit(item);
        let (arms, rest): (&mut [Arm], &mut [Item]) = match item {
            Item::If { arms, otherwise } => (arms, otherwise),
            Item::While(arm) => (std::slice::from_mut(arm), &mut []),
            Item::For { body, .. } => (&mut [], body),
            _ => continue,
        };
        for arm in arms {
            each_item_mut(&mut arm.body, visit);
        }
        each_item_mut(rest, visit);
    }
}
