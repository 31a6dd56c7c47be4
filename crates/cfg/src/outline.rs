//! The statements' nesting, in terms of nodes: what is needed to print part of a graph as the
//! author laid it out.

use pslice_syntax::ast::LoopForm;

use crate::NodeId;

/// A statement of the source, in terms of the nodes that it became.
#[derive(Clone, Debug)]
pub enum Item {
    Node(NodeId),
    If {
        arms: Vec<Arm>,
        otherwise: Vec<Item>,
    },
    Loop(Box<Loop>),
    /// A `goto`, `break` or `continue`, with the node that it leads to.
    Jump(NodeId),
    /// A label, with the node that it leads to.
    Label(Box<str>, NodeId),
}

impl Item {
    /// The node, if the item is just one.
    pub fn node(&self) -> Option<NodeId> {
        if let Self::Node(node) = self { Some(*node) } else { None }
    }
}

/// A loop of any form: see [`pslice_syntax::ast::Loop`].
#[derive(Clone, Debug)]
pub struct Loop {
    pub form: LoopForm,
    pub start: Vec<Item>,
    pub arm: Arm,
    pub step: Vec<Item>,
}

/// The test of an `if`, an `else if` or a loop, with the block that it guards.
#[derive(Clone, Debug)]
pub struct Arm {
    /// The items that run before each test, such as the draws written inside the condition.
    pub prelude: Vec<Item>,
    pub test: NodeId,
    pub body: Vec<Item>,
}

/// Visits every item, outer ones first, but not those in the heads of statements.
pub(crate) fn each_item_mut(items: &mut [Item], visit: &mut impl FnMut(&mut Item)) {
    for item in items {
        visit(item);
        let (arms, rest): (&mut [Arm], &mut [Item]) = match item {
            Item::If { arms, otherwise } => (arms, otherwise),
            Item::Loop(own) => (std::slice::from_mut(&mut own.arm), &mut []),
            _ => continue,
        };
        for arm in arms {
            each_item_mut(&mut arm.body, visit);
        }
        each_item_mut(rest, visit);
    }
}
