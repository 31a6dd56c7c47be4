//! Turns a pruned outline into statements, with a label wherever a `goto` leads.

use pslice_cfg::{Cfg, NodeId, NodeKind, Role};
use pslice_syntax::Span;
use pslice_syntax::ast::{Block, Guarded, Loop, Stmt, StmtKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::prune::{Kept, KeptArm, KeptLoop, Pruned};
use super::{Spelling, statement};

pub(super) fn restate(cfg: &Cfg, pruned: &Pruned, spelling: &mut dyn Spelling) -> Vec<Stmt> {
    let taken = pruned.labels.values().cloned().collect();
    let mut restater = Restater { cfg, spelling, labels: FxHashMap::default(), taken, fresh: 0 };
    let mut targets = Vec::new();
    collect_targets(&pruned.items, &mut targets);
    if restater.spelling.way_to_end().is_some() {
        targets.retain(|&target| target != cfg.end());
    }
    for target in targets {
        if !restater.labels.contains_key(&target) {
            let name =
                pruned.labels.get(&target).cloned().unwrap_or_else(|| restater.fresh_label());
            restater.labels.insert(target, name);
        }
    }
    restater.block(&pruned.items).statements
}

fn collect_targets(items: &[Kept], targets: &mut Vec<NodeId>) {
    for item in items {
        match item {
            Kept::Goto(target) => targets.push(*target),
            Kept::If { arms, otherwise } => {
                arms.iter().for_each(|arm| collect_targets(&arm.body, targets));
                collect_targets(otherwise, targets);
            }
            Kept::Loop(own) => collect_targets(&own.arm.body, targets),
            _ => {}
        }
    }
}

struct Restater<'a> {
    cfg: &'a Cfg,
    spelling: &'a mut dyn Spelling,
    labels: FxHashMap<NodeId, Box<str>>,
    taken: FxHashSet<Box<str>>,
    fresh: usize,
}

impl Restater<'_> {
    fn fresh_label(&mut self) -> Box<str> {
        loop {
            self.fresh += 1;
            let name: Box<str> = format!("label{}", self.fresh).into();
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }

    fn block(&mut self, items: &[Kept]) -> Block {
        let mut out = Vec::new();
        items.iter().for_each(|item| self.item(item, true, &mut out));
        out.into()
    }

    fn label(&self, node: NodeId, out: &mut Vec<Stmt>) {
        out.extend(self.labels.get(&node).map(|name| statement(StmtKind::Label(name.clone()))));
    }

    /// Appends the statements for one item to `out`. A head's label stands before its whole
    /// statement, so items there take none.
    fn item(&mut self, item: &Kept, takes_label: bool, out: &mut Vec<Stmt>) {
        let entry = match item {
            Kept::Node(node) => Some(*node),
            Kept::If { arms, .. } => arms.first().map(|first| first.entry),
            Kept::Loop(own) => own.entry,
            _ => None,
        };
        if let Some(entry) = entry.filter(|_| takes_label) {
            self.label(entry, out);
        }
        let kind = match item {
            Kept::Node(node) => {
                return out.extend(self.spelling.node(*node).into_iter().map(statement));
            }
            Kept::If { arms, otherwise } => Some(self.conditional(arms, otherwise)),
            Kept::Loop(own) => self.repetition(own),
            Kept::Break => Some(StmtKind::Break),
            Kept::Continue => Some(StmtKind::Continue),
            Kept::Goto(target) => self
                .labels
                .get(target)
                .cloned()
                .map(StmtKind::Goto)
                .or_else(|| self.spelling.way_to_end()),
            Kept::Spin => {
                let name = self.fresh_label();
                out.push(statement(StmtKind::Label(name.clone())));
                Some(StmtKind::Goto(name))
            }
        };
        out.extend(kind.map(statement));
    }

    fn conditional(&mut self, arms: &[KeptArm], otherwise: &[Kept]) -> StmtKind {
        // No label can stand before an `else if`, so such an arm starts a chain inside the `else`.
        let labelled = arms.iter().skip(1).position(|arm| self.labels.contains_key(&arm.entry));
        let (chained, inner) = arms.split_at(labelled.map_or(arms.len(), |position| position + 1));
        let arms = chained.iter().filter_map(|arm| self.guarded(arm)).collect();
        let Some(first) = inner.first() else {
            return StmtKind::If { arms, otherwise: self.block(otherwise) };
        };
        let mut statements = Vec::new();
        self.label(first.entry, &mut statements);
        statements.push(statement(self.conditional(inner, otherwise)));
        StmtKind::If { arms, otherwise: statements.into() }
    }

    #[inline(never)]
    fn repetition(&mut self, own: &KeptLoop) -> Option<StmtKind> {
        let (start, step) = (self.head(&own.start), self.head(&own.step));
        let mut test = self.guarded(&own.arm)?;
        if own.entry != Some(own.next_round) {
            self.label(own.next_round, &mut test.body.statements);
        }
        Some(Loop { start, step, ..Loop::new(own.form.clone(), test) }.into())
    }

    /// The statements for part of a statement's head.
    fn head(&mut self, items: &[Kept]) -> Vec<Stmt> {
        let mut out = Vec::new();
        items.iter().for_each(|item| self.item(item, false, &mut out));
        out
    }

    fn guarded(&mut self, arm: &KeptArm) -> Option<Guarded> {
        let NodeKind::Branch(condition) = &self.cfg[arm.test].kind else { return None };
        let prelude = self.head(&arm.prelude);
        Some(Guarded {
            head: Span::default(),
            prelude,
            condition: condition.clone(),
            body: self.block(&arm.body),
        })
    }
}

/// The statement for a node. `None` for a node that is no statement by itself.
pub fn plain_statement(kind: NodeKind, role: Role) -> Option<StmtKind> {
    match (kind, role) {
        (_, Role::HiddenEnd) => None,
        (NodeKind::Assign { value, .. }, Role::Return) => Some(StmtKind::Return(value)),
        (kind, _) => kind.into_statement(),
    }
}
