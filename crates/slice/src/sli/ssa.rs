//! The relaxed SSA form of Hur et al., Figure 14. It has no φ-nodes: where versions of a variable
//! meet, an assignment at the end of the `else` or of the loop's body copies one to the other.
//!
//! As in the paper's worked examples, a variable's first assignment keeps its name.

use std::collections::BTreeMap;

use pslice_cfg::Cfg;
use pslice_syntax::ast::{Expr, ExprKind};
use pslice_syntax::{Span, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::prob::{Change, Kind, Names, Statement};
use crate::expressions::substitute;

pub fn rename(cfg: &Cfg, body: &mut [Statement], names: &mut Names) {
    let taken = cfg.variables().ids().filter(|&v| cfg.initial(v).is_some()).collect();
    let mut renamer = Renamer { names, taken, versions: FxHashMap::default(), undo: Vec::new() };
    body.iter_mut().for_each(|statement| renamer.statement(statement));
}

struct Renamer<'a> {
    names: &'a mut Names,
    /// The variables whose own names already hold a value.
    taken: FxHashSet<VarId>,
    /// The paper's ρ, where it is not the identity.
    versions: FxHashMap<VarId, VarId>,
    /// Each change to ρ, with the version before it.
    undo: Vec<(VarId, VarId)>,
}

impl Renamer<'_> {
    fn version(&self, variable: VarId) -> VarId {
        self.versions.get(&variable).copied().unwrap_or(variable)
    }

    fn set_version(&mut self, variable: VarId, version: VarId) {
        self.undo.push((variable, self.version(variable)));
        self.versions.insert(variable, version);
    }

    fn statement(&mut self, statement: &mut Statement) {
        let mut is_changed = false;
        let mut current = |variable| {
            let version = self.version(variable);
            is_changed |= version != variable;
            Some(ExprKind::Variable(version))
        };
        match &mut statement.kind {
            Kind::Skip => {}
            Kind::Plain(node) | Kind::Observed(node, _) => {
                node.each_expression_mut(&mut |part| substitute(part, &mut current));
            }
            Kind::Assign(_, value)
            | Kind::Observe(value)
            | Kind::If(value, ..)
            | Kind::While(value, _)
            | Kind::Return(value, _) => substitute(value, &mut current),
        }
        match &mut statement.kind {
            Kind::Assign(targets, _) => {
                targets.iter_mut().for_each(|t| is_changed |= self.renew(t))
            }
            Kind::Plain(node) | Kind::Observed(node, _) => {
                node.defines_mut().iter_mut().for_each(|t| is_changed |= self.renew(t));
            }
            Kind::If(_, then, otherwise) => self.conditional(then, otherwise),
            Kind::While(_, body) => {
                let ends = self.block(body);
                body.extend(ends.into_iter().filter_map(|(v, end)| copy(self.version(v), end)));
            }
            _ => {}
        }
        if is_changed {
            statement.change = Change::Changed;
        }
    }

    /// Gives an assignment's target a fresh version if it needs one, and returns whether it did.
    fn renew(&mut self, target: &mut VarId) -> bool {
        if self.taken.insert(*target) || self.names.variables.is_field(*target) {
            return false;
        }
        let name = self.names.variables.name(*target).to_owned();
        let version = self.names.fresh(&name);
        self.set_version(std::mem::replace(target, version), version);
        true
    }

    /// Renames a block, and returns the versions that it changed, as they are at its end. Leaves ρ
    /// as it was.
    fn block(&mut self, block: &mut [Statement]) -> BTreeMap<VarId, VarId> {
        let mark = self.undo.len();
        block.iter_mut().for_each(|statement| self.statement(statement));
        let ends = self.undo[mark..].iter().map(|&(v, _)| (v, self.version(v))).collect();
        self.versions.extend(self.undo.drain(mark..).rev());
        ends
    }

    fn conditional(&mut self, then: &mut [Statement], otherwise: &mut Vec<Statement>) {
        let sides = [self.block(then), self.block(otherwise)];
        let mut changed: Vec<_> = sides.iter().flat_map(BTreeMap::keys).copied().collect();
        changed.sort_unstable();
        changed.dedup();
        for variable in changed {
            let before = self.version(variable);
            let [kept, other] =
                sides.each_ref().map(|side| *side.get(&variable).unwrap_or(&before));
            otherwise.extend(copy(kept, other));
            self.set_version(variable, kept);
        }
    }
}

fn copy(to: VarId, from: VarId) -> Option<Statement> {
    (to != from).then(|| Statement::assign(to, Expr::variable(Span::default(), from)))
}
