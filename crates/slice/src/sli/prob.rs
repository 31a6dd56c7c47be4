//! PROB, the language of Hur et al., Figure 7: no jumps, no `for`, and one `return` at the end.

use pslice_cfg::{NodeId, NodeKind};
use pslice_syntax::ast::Expr;
use pslice_syntax::{VarId, Variables};
use rustc_hash::FxHashMap;

/// What the latest stage did to a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Unchanged,
    Changed,
    New,
}

#[derive(Clone)]
pub struct Statement {
    pub kind: Kind,
    /// The original's node that this statement does the work of.
    pub origin: Option<NodeId>,
    pub change: Change,
}

#[derive(Clone)]
pub enum Kind {
    Skip,
    Assign(Vec<VarId>, Expr),
    /// A draw, a `new` or a field update. Field variables keep their names through SSA.
    Plain(NodeKind),
    /// An observed sample. One with no target has a variable for the dependence graph alone.
    Observed(NodeKind, Option<VarId>),
    Observe(Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    While(Expr, Vec<Statement>),
    /// The `return`, which is always the last statement, with the field variables that its objects
    /// show.
    Return(Expr, Vec<VarId>),
}

impl Statement {
    /// A statement that a stage adds, which stands for no node of the original.
    pub fn new(kind: Kind) -> Self {
        Self { kind, origin: None, change: Change::New }
    }

    pub fn assign(target: VarId, value: Expr) -> Self {
        Self::new(Kind::Assign(vec![target], value))
    }

    pub fn blocks(&self) -> [&[Statement]; 2] {
        match &self.kind {
            Kind::If(_, then, otherwise) => [then, otherwise],
            Kind::While(_, body) => [body, &[]],
            _ => [&[], &[]],
        }
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Vec<Statement>> {
        let blocks = match &mut self.kind {
            Kind::If(_, then, otherwise) => [Some(then), Some(otherwise)],
            Kind::While(_, body) => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }

    pub fn sets(&self) -> &[VarId] {
        match &self.kind {
            Kind::Assign(targets, _) => targets,
            Kind::Observed(_, Some(name)) => std::slice::from_ref(name),
            Kind::Plain(node) | Kind::Observed(node, None) => node.defines(),
            _ => &[],
        }
    }

    /// The variables that the statement itself reads, leaving out those of its nested blocks.
    pub fn reads(&self) -> Vec<VarId> {
        let mut reads = Vec::new();
        match &self.kind {
            Kind::Skip => {}
            Kind::Plain(node) | Kind::Observed(node, _) => {
                node.each_read(&mut |v, _| reads.push(v))
            }
            Kind::Return(value, fields) => {
                value.each_variable(&mut |v, _| reads.push(v));
                reads.extend(fields);
            }
            Kind::Assign(_, value)
            | Kind::Observe(value)
            | Kind::If(value, ..)
            | Kind::While(value, _) => value.each_variable(&mut |v, _| reads.push(v)),
        }
        reads.sort_unstable();
        reads.dedup();
        reads
    }
}

/// Visits every statement in source order.
pub fn each_statement(block: &[Statement], visit: &mut impl FnMut(&Statement)) {
    for statement in block {
        visit(statement);
        statement.blocks().into_iter().for_each(|inner| each_statement(inner, visit));
    }
}

/// Marks every statement as unchanged, for the next stage.
pub fn clear_changes(block: &mut [Statement]) {
    for statement in block {
        statement.change = Change::Unchanged;
        statement.blocks_mut().for_each(|inner| clear_changes(inner));
    }
}

/// The original's variables, and fresh ones that are numbered as in the paper: `g1`, `g2`, ….
pub struct Names {
    pub variables: Variables,
    last_numbers: FxHashMap<String, u32>,
}

impl Names {
    pub fn new(variables: Variables) -> Self {
        Self { variables, last_numbers: FxHashMap::default() }
    }

    pub fn fresh(&mut self, stem: &str) -> VarId {
        // `psi4` would be read as a distribution.
        let runs_on = stem.ends_with(char::is_numeric) || ["psi", "ψ"].contains(&stem);
        let stem = format!("{stem}{}", if runs_on { "_" } else { "" });
        let number = self.last_numbers.entry(stem.clone()).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}{number}");
            if self.variables.find(&name).is_none() {
                return self.variables.named(&name);
            }
        }
    }
}
