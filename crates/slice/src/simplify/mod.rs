//! Rewrites that keep a program's meaning and let its best slicing pair be smaller: what
//! Amtoft–Banerjee propose in section 8.

mod facts;
mod jumps;
mod pins;
mod rewrite;

use pslice_cfg::{Cfg, NodeId, Set};
use pslice_eval::Value;
use pslice_syntax::VarId;
use pslice_syntax::ast::Stmt;

use crate::{Dependences, Loops, Proofs, Prover, SlicingPair};
use facts::Facts;
pub use jumps::jumps_in;

/// The steps that listing the reachable stores may take: enough for about 100,000 of them.
pub const LISTING_STEPS: u64 = 4_000_000;
/// The most passes of rewriting. One pass can open the way for the next: a pin gives a constant,
/// which decides a branch.
const MAX_PASSES: usize = 3;

#[derive(Clone, Debug)]
pub struct Rewrite {
    /// The original's node that the rewrite changes, drops or follows.
    pub node: NodeId,
    pub rule: Rule,
    pub before: String,
    /// The text after the rewrite. Empty if the node is dropped.
    pub after: String,
}

/// Why a rewrite is allowed.
#[derive(Clone, Debug)]
pub enum Rule {
    /// Past this observe or loop the variable has this value, so it is assigned there.
    Pins(VarId, Value),
    /// These variables always have these values here.
    Constants(Vec<(VarId, Value)>),
    /// The expression always has this value, although its variables vary.
    SameValue(Value),
    AlwaysHolds,
    /// The test always comes out this way, so it is dropped with the branch that is never taken.
    Decided(bool),
}

/// Where a node of the rewritten program comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Node(NodeId),
    /// The node assigns what the given node pins.
    After(NodeId),
    /// The node gives a criterion's record its first value.
    Start,
    /// The `Forever` node of a cycle with no way out.
    Cycle,
}

#[derive(Clone, Copy)]
pub struct Limits {
    pub proofs: Proofs,
    pub listing_steps: u64,
    /// The most nodes that Q may have.
    pub size: usize,
}

/// A rewritten program with its best slicing pair.
pub struct Simplified {
    pub cfg: Cfg,
    pub loops: Loops,
    pub pair: SlicingPair,
    /// The rewrites that were made, sorted by node.
    pub rewrites: Vec<Rewrite>,
    origins: Vec<Origin>,
    /// For each of the original's nodes, the node that it has become.
    images: Vec<Option<NodeId>>,
}

impl Simplified {
    /// Rewrites and slices `original`, which was made from `body`. `None` if no rewrite applies, or
    /// if with them Q is too large.
    pub fn new(original: &Cfg, body: &[Stmt], limits: Limits) -> Option<Self> {
        let facts = Facts::of(original, limits.listing_steps);
        let fits = |made: &Self| {
            let marked = original.numbered().iter().filter(|&&node| made.set_of(node) == Set::Q);
            size(&made.cfg, &made.pair).max(marked.count()) <= limits.size
        };
        let pinned = Self::rewritten(original, body, &facts, true, limits)?;
        // A pin is one more node, and may not pay for itself.
        if fits(&pinned) {
            Some(pinned)
        } else {
            Self::rewritten(original, body, &facts, false, limits).filter(fits)
        }
    }

    pub fn origin(&self, node: NodeId) -> Origin {
        self.origins[node.index()]
    }

    /// The node that a node of the original has become. `None` if the rewrites drop it.
    pub fn image(&self, original: NodeId) -> Option<NodeId> {
        self.images[original.index()]
    }

    pub fn set_of(&self, original: NodeId) -> Set {
        self.image(original).map_or(Set::Out, |node| self.pair.set_of(node))
    }

    fn rewritten(
        original: &Cfg,
        body: &[Stmt],
        facts: &Facts,
        with_pins: bool,
        limits: Limits,
    ) -> Option<Self> {
        let mut origins: Vec<_> = original.nodes().map(Origin::Node).collect();
        let (mut latest, mut rewrites): (Option<(Cfg, Vec<Stmt>)>, _) = (None, Vec::new());
        // Stores that were too many once are not listed again.
        let steps = if facts.is_from_stores { limits.listing_steps } else { 0 };
        for _ in 0..MAX_PASSES {
            let rewritten = match &latest {
                None => rewrite::rewrite(original, body, facts, with_pins),
                Some((cfg, body)) => rewrite::rewrite(cfg, body, &Facts::of(cfg, steps), false),
            };
            if rewritten.rewrites.is_empty() {
                break;
            }
            let Ok(next) = Cfg::new(&rewritten.statements, original.variables(), None) else {
                break;
            };
            for rewrite in rewritten.rewrites {
                if let Origin::Node(node) | Origin::After(node) = origins[rewrite.node.index()] {
                    rewrites.push(Rewrite { node, ..rewrite });
                }
            }
            let origin = |node: NodeId| match rewritten.origins.get(node.index()) {
                Some(Origin::Node(earlier)) => origins[earlier.index()],
                // Only the first pass adds nodes, so these name the original's.
                Some(added) => *added,
                None if node == next.end() => Origin::Node(original.end()),
                None => Origin::Cycle,
            };
            origins = next.nodes().map(origin).collect();
            latest = Some((next, rewritten.statements));
        }
        let (cfg, _) = latest?;
        let cycles = |cfg: &Cfg| Vec::from_iter(cfg.nodes().filter(|&node| cfg[node].is_forever()));
        if let ([before], [after]) = (&cycles(original)[..], &cycles(&cfg)[..]) {
            origins[after.index()] = Origin::Node(*before);
        }
        // A `return` that nothing reaches is End only in name.
        if matches!(origins[cfg.end().index()], Origin::Node(last) if !original.is_reachable(last))
        {
            origins[cfg.end().index()] = Origin::Node(original.end());
        }
        let mut images = vec![None; original.node_count()];
        for (node, origin) in cfg.nodes().zip(&origins) {
            if let Origin::Node(earlier) = origin {
                images[earlier.index()] = Some(node);
            }
        }
        // The one `return` that is left of several is End too.
        images[original.end().index()] = Some(cfg.end());
        rewrites.sort_by_key(|rewrite| rewrite.node);
        let dependences = Dependences::new(&cfg);
        let loops = Prover::default().trusting(&dependences, limits.proofs);
        let pair = SlicingPair::best(&dependences, &loops.essential(&dependences));
        Some(Self { cfg, loops, pair, rewrites, origins, images })
    }
}

/// The number of nodes in Q, without those that stand for no statement.
pub fn size(cfg: &Cfg, pair: &SlicingPair) -> usize {
    pair.q.iter().filter(|&node| cfg[node].number.is_some()).count()
}
