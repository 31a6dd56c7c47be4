//! Cuts the outline down to the visible nodes.
//!
//! The traversal goes backwards, knowing at each point the node that falling through leads to. So
//! it keeps those of the author's jumps that still matter, and adds any that are missing.

use pslice_cfg::outline::{Arm, Item, Loop};
use pslice_cfg::{Cfg, NodeId, Restriction, Role};
use pslice_syntax::ast::LoopForm;
use rustc_hash::FxHashMap;

/// An item of the pruned outline.
pub enum Kept {
    Node(NodeId),
    If {
        arms: Vec<KeptArm>,
        otherwise: Vec<Kept>,
    },
    Loop(Box<KeptLoop>),
    Break,
    Continue,
    Goto(NodeId),
    /// A cycle that has lost all its statements.
    Spin,
}

pub struct KeptLoop {
    pub form: LoopForm,
    pub start: Vec<Kept>,
    pub arm: KeptArm,
    pub step: Vec<Kept>,
    /// The node that a label before the loop stands for. A `do … while` has that label in its body.
    pub entry: Option<NodeId>,
    /// The node that the end of the body leads to.
    pub next_round: NodeId,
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
    in_loop: Option<(NodeId, NodeId)>,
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
            Some((next_round, _)) if next_round == target => Kept::Continue,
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
                Item::Loop(own) if self.is_kept(own.arm.test) => self.repetition(own, tail),
                Item::Loop(own) if own.form == LoopForm::DoWhile => {
                    self.prepend(&own.arm.prelude, false, tail);
                    self.prepend(&own.arm.body, false, tail);
                }
                Item::Loop(own) => {
                    self.prepend(&own.step, false, tail);
                    self.splice(&own.arm, tail);
                    self.prepend(&own.start, false, tail);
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
            let (prelude, entry) = self.leading(&arm.prelude, arm.test);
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

    /// Prunes part of a statement's head, which falls through to `next`. Also returns its entry.
    fn leading(&mut self, items: &[Item], next: NodeId) -> (Vec<Kept>, NodeId) {
        let mut tail = Tail::leading_to(Some(next));
        self.prepend(items, true, &mut tail);
        let entry = tail.entry.unwrap_or(next);
        (tail.finish(), entry)
    }

    /// Prepends a loop whose test is kept, and makes `tail` lead where a failed test does.
    #[inline(never)]
    fn repetition(&mut self, own: &Loop, tail: &mut Tail) {
        let (test, form) = (own.arm.test, own.form.clone());
        let [first, exit] = [true, false].map(|outcome| self.cfg.successor(test, outcome));
        let (prelude, head) = self.leading(&own.arm.prelude, test);
        let (step, next_round) = self.leading(&own.step, head);
        let (start, entry) = self.leading(&own.start, head);
        self.lead_to(exit, tail);
        let inner = (next_round, self.landing(exit));
        let outer = self.in_loop.replace(inner);
        let body = self.block(&own.arm.body, first, Some(next_round));
        self.in_loop = outer;
        let entry = (form != LoopForm::DoWhile).then_some(entry);
        let arm = KeptArm { prelude, test, entry: head, body };
        let kept = KeptLoop { form, start, arm, step, entry, next_round };
        tail.push(Kept::Loop(Box::new(kept)), entry.unwrap_or_else(|| self.landing(first)));
    }
}
