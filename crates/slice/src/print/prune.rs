//! Cuts the outline down to the visible nodes.
//!
//! The traversal goes backwards, knowing at each point the node that falling through leads to. So
//! it keeps those of the author's jumps that still matter, and adds any that are missing.

use pslice_cfg::outline::{Arm, Item};
use pslice_cfg::{Cfg, NodeId, Restriction, Role};
use rustc_hash::FxHashMap;

/// An item of the pruned outline.
pub enum Kept {
    Node(NodeId),
    If {
        arms: Vec<KeptArm>,
        otherwise: Vec<Kept>,
    },
    While(KeptArm),
    For {
        start: NodeId,
        test: NodeId,
        step: NodeId,
        body: Vec<Kept>,
    },
    Break,
    Continue,
    Goto(NodeId),
    /// A cycle that has lost all its statements.
    Spin,
}

pub struct KeptArm {
    pub prelude: Vec<Kept>,
    pub test: NodeId,
    /// The first node of the prelude, or the test.
    pub entry: NodeId,
    pub body: Vec<Kept>,
}

pub struct Pruned {
    pub items: Vec<Kept>,
    /// The author's labels, by the visible node that they now lead to.
    pub labels: FxHashMap<NodeId, Box<str>>,
}

pub fn prune(slice: &Restriction) -> Pruned {
    let cfg = slice.cfg();
    let pruned = Pruned { items: Vec::new(), labels: FxHashMap::default() };
    let mut pruner = Pruner { cfg, slice, pruned, in_loop: None };
    let items = pruner.block(cfg.outline(), cfg.start(), None);
    Pruned { items, ..pruner.pruned }
}

struct Pruner<'a> {
    cfg: &'a Cfg,
    slice: &'a Restriction<'a>,
    pruned: Pruned,
    /// Where `continue` and `break` lead in the innermost loop that is kept.
    in_loop: Option<(Option<NodeId>, NodeId)>,
}

/// The end of a block, last item first, and the node that control comes to on entering it.
struct Tail {
    reversed: Vec<Kept>,
    entry: Option<NodeId>,
}

impl Tail {
    fn leading_to(entry: Option<NodeId>) -> Self {
        Self { reversed: Vec::new(), entry }
    }

    fn push(&mut self, item: Kept, entry: NodeId) {
        self.reversed.push(item);
        self.entry = Some(entry);
    }

    fn finish(mut self) -> Vec<Kept> {
        self.reversed.reverse();
        for item in &mut self.reversed {
            if let Kept::If { arms, .. } = item {
                arms.reverse();
            }
        }
        self.reversed
    }
}

impl Pruner<'_> {
    fn is_kept(&self, node: NodeId) -> bool {
        self.cfg.is_reachable(node) && self.visible(node) == node
    }

    fn visible(&self, node: NodeId) -> NodeId {
        self.slice.node(self.slice.next_visible(node))
    }

    /// The first kept statement that control comes to from `node`; a `Forever` node if none.
    fn landing(&self, node: NodeId) -> NodeId {
        let visible = self.visible(node);
        if self.cfg[visible].is_forever() {
            self.visible(self.cfg.successor(visible, true))
        } else {
            visible
        }
    }

    /// Prunes a block that is entered at `first` and falls through to `after`.
    fn block(&mut self, items: &[Item], first: NodeId, after: Option<NodeId>) -> Vec<Kept> {
        let mut tail = Tail::leading_to(after);
        self.prepend(items, true, &mut tail);
        self.lead_to(first, &mut tail);
        tail.finish()
    }

    /// Makes entering `tail` lead where `node` does.
    fn lead_to(&mut self, node: NodeId, tail: &mut Tail) {
        let target = self.landing(node);
        if tail.entry == Some(target) {
            return;
        }
        let jump = match self.in_loop {
            _ if self.cfg[target].is_forever() => Kept::Spin,
            Some((_, exit)) if exit == target => Kept::Break,
            Some((next_round, _)) if next_round == Some(target) => Kept::Continue,
            _ => Kept::Goto(target),
        };
        // A jump straight after this one could not be reached.
        tail.reversed.pop_if(|next| {
            matches!(next, Kept::Break | Kept::Continue | Kept::Goto(_) | Kept::Spin)
        });
        tail.push(jump, target);
    }

    fn prepend(&mut self, items: &[Item], keeps_jumps: bool, tail: &mut Tail) {
        for item in items.iter().rev() {
            match item {
                Item::Node(node) => self.node(*node, tail),
                Item::Jump(target) if keeps_jumps && self.cfg.is_reachable(*target) => {
                    self.lead_to(*target, tail)
                }
                Item::Label(name, target) if self.cfg.is_reachable(*target) => {
                    self.pruned.labels.insert(self.landing(*target), name.clone());
                }
                Item::Jump(_) | Item::Label(..) => {}
                Item::If { arms, otherwise } => self.conditional(arms, otherwise, tail),
                Item::While(arm) if self.is_kept(arm.test) => {
                    let (prelude, entry) = self.prelude(arm);
                    let body = self.loop_body(&arm.body, arm.test, Some(entry), tail);
                    tail.push(Kept::While(KeptArm { prelude, test: arm.test, entry, body }), entry);
                }
                Item::While(arm) => self.splice(arm, tail),
                &Item::For { start, test, step, ref body } if self.is_kept(test) => {
                    let body = self.loop_body(body, test, self.is_kept(step).then_some(step), tail);
                    tail.push(Kept::For { start, test, step, body }, start);
                }
                Item::For { start, step, body, .. } => {
                    self.node(*step, tail);
                    self.prepend(body, false, tail);
                    self.node(*start, tail);
                }
            }
        }
    }

    fn node(&mut self, node: NodeId, tail: &mut Tail) {
        if self.is_kept(node) {
            if node != self.cfg.end() && self.cfg[node].role != Role::Return {
                self.lead_to(self.cfg.successor(node, true), tail);
            }
            tail.push(Kept::Node(node), node);
        }
    }

    /// Prepends to `tail` what is kept inside an arm whose test is dropped.
    fn splice(&mut self, arm: &Arm, tail: &mut Tail) {
        self.prepend(&arm.body, false, tail);
        self.prepend(&arm.prelude, false, tail);
    }

    fn conditional(&mut self, arms: &[Arm], otherwise: &[Item], tail: &mut Tail) {
        let after = tail.entry;
        let mut rest = Tail::leading_to(after);
        self.prepend(otherwise, arms.last().is_some_and(|last| self.is_kept(last.test)), &mut rest);
        for arm in arms.iter().rev() {
            if !self.is_kept(arm.test) {
                self.splice(arm, &mut rest);
                continue;
            }
            self.lead_to(self.cfg.successor(arm.test, false), &mut rest);
            let (prelude, entry) = self.prelude(arm);
            let body = self.block(&arm.body, self.cfg.successor(arm.test, true), after);
            let kept = KeptArm { prelude, test: arm.test, entry, body };
            match &mut rest.reversed[..] {
                [Kept::If { arms, .. }] => arms.push(kept),
                _ => {
                    let otherwise = std::mem::replace(&mut rest, Tail::leading_to(after)).finish();
                    rest.reversed.push(Kept::If { arms: vec![kept], otherwise });
                }
            }
            rest.entry = Some(entry);
        }
        tail.reversed.append(&mut rest.reversed);
        tail.entry = rest.entry;
    }

    fn prelude(&mut self, arm: &Arm) -> (Vec<Kept>, NodeId) {
        let mut tail = Tail::leading_to(Some(arm.test));
        self.prepend(&arm.prelude, true, &mut tail);
        let entry = tail.entry.unwrap_or(arm.test);
        (tail.finish(), entry)
    }

    /// Prunes a loop's body. Also makes `tail`, which follows the loop, lead where a failed test
    /// does.
    fn loop_body(
        &mut self,
        body: &[Item],
        test: NodeId,
        next_round: Option<NodeId>,
        tail: &mut Tail,
    ) -> Vec<Kept> {
        let exit = self.cfg.successor(test, false);
        self.lead_to(exit, tail);
        let inner = Some((next_round, self.landing(exit)));
        let outer = std::mem::replace(&mut self.in_loop, inner);
        let body = self.block(body, self.cfg.successor(test, true), next_round);
        self.in_loop = outer;
        body
    }
}
