//! The probabilistic control-flow graph (pCFG) of Amtoft–Banerjee, section 3, and the analyses of
//! it that every slicer and evaluator shares. Each analysis is a side table over [`NodeId`]s.

mod build;
mod control;
mod data;
mod dominators;
mod flatten;
mod graph;
mod icfg;
pub mod limits;
mod lists;
mod liveness;
mod lower;
mod node;
mod node_set;
mod objects;
pub mod outline;
mod precision;
mod recording;
mod relevant;
mod restriction;
mod set;
mod unset;
mod warnings;

pub use build::Criterion;
pub use control::ControlDependence;
pub use data::{DataDependence, PhiId, Source};
pub use flatten::{CallLowering, Flat, Instance};
pub use graph::{Cfg, EdgeKind, Initial, NodeId};
pub use icfg::{CallSite, Icfg, ProcedureGraph};
pub use liveness::Liveness;
pub use node::{Node, Role};
pub use node_set::NodeSet;
pub use precision::{Precision, Precisions};
pub use pslice_syntax::ast::NodeKind;
pub use relevant::{live_variables, relevant_variables};
pub use restriction::{Restriction, Visible};
pub use set::Set;
pub use warnings::warnings;
