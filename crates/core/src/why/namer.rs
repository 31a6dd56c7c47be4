//! Names the nodes of the program that was sliced by those of the original, which the reader sees.

use pslice_cfg::{Cfg, NodeId};
use pslice_slice::Link;
use pslice_slice::simplify::{Origin, Simplified};
use pslice_syntax::VarId;

use crate::Analysis;
use crate::picture::Arrow;

#[derive(Clone, Copy)]
pub(crate) struct Namer<'a> {
    pub analysis: &'a Analysis<'a>,
    /// The rewritten program, if that is what was sliced.
    pub simplified: Option<&'a Simplified>,
}

impl Analysis<'_> {
    pub(crate) fn namer(&self) -> Namer<'_> {
        Namer { analysis: self, simplified: None }
    }
}

impl<'a> Namer<'a> {
    pub fn cfg(self) -> &'a Cfg {
        self.simplified.map_or(&self.analysis.cfg, |simplified| &simplified.cfg)
    }

    fn origin(self, node: NodeId) -> Origin {
        self.simplified.map_or(Origin::Node(node), |simplified| simplified.origin(node))
    }

    /// `None` for a node that the original lacks.
    pub fn original(self, node: NodeId) -> Option<NodeId> {
        if let Origin::Node(original) = self.origin(node) { Some(original) } else { None }
    }

    pub fn id(self, node: NodeId) -> Option<u32> {
        Some(self.analysis.id(self.original(node)?))
    }

    pub fn name(self, node: NodeId) -> String {
        match self.origin(node) {
            Origin::Node(original) => self.analysis.name(original),
            Origin::After(original) => {
                format!("the assignment added after {}", self.analysis.name(original))
            }
            Origin::Start => "the empty record of the criterion".into(),
            Origin::Cycle => "the endless cycle".into(),
        }
    }

    pub fn variable_name(self, variable: VarId) -> &'a str {
        self.cfg().variables().name(variable)
    }

    pub fn arrow(self, from: NodeId, to: NodeId, link: Link) -> Option<Arrow> {
        let variable = match link {
            Link::Data(variable) => Some(self.variable_name(variable).to_owned()),
            Link::Control => None,
        };
        Some(Arrow { from: self.id(from)?, to: self.id(to)?, variable })
    }
}
