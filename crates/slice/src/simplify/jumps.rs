//! A program's jumps as the author wrote them.
//!
//! The outline tells only where a jump leads. That is too little to write it again, since several
//! labels may lead to one node, some of them through the jump itself.

use pslice_cfg::outline::Item;
use pslice_syntax::ast::{Stmt, StmtKind};
use rustc_hash::FxHashMap;

use crate::items::each_item;

/// The source statement of each jump, keyed by the address of its item in the outline.
pub struct Jumps<'a>(FxHashMap<*const Item, &'a Stmt>);

impl<'a> Jumps<'a> {
    /// Pairs each jump of `outline` with its statement. `outline` must be made from `body`, so that
    /// both have their jumps in one order.
    pub fn new(outline: &[Item], body: &'a [Stmt]) -> Self {
        let mut items = Vec::new();
        each_item(outline, &mut |item| {
            items.extend(matches!(item, Item::Jump(_)).then_some(std::ptr::from_ref(item)));
        });
        Self(items.into_iter().zip(jumps_in(body)).collect())
    }

    pub fn written(&self, item: &Item) -> Option<&'a Stmt> {
        self.0.get(&std::ptr::from_ref(item)).copied()
    }
}

/// Every `goto`, `break` and `continue`, in source order.
pub fn jumps_in(body: &[Stmt]) -> Vec<&Stmt> {
    let mut jumps = Vec::new();
    collect(body, &mut jumps);
    jumps
}

pub fn has_label(items: &[Item]) -> bool {
    let mut found = false;
    each_item(items, &mut |item| found |= matches!(item, Item::Label(..)));
    found
}

fn collect<'a>(body: &'a [Stmt], jumps: &mut Vec<&'a Stmt>) {
    for statement in body {
        match &statement.kind {
            StmtKind::Goto(_) | StmtKind::Break | StmtKind::Continue => jumps.push(statement),
            StmtKind::If { arms, otherwise } => {
                arms.iter().for_each(|arm| collect(&arm.body.statements, jumps));
                collect(&otherwise.statements, jumps);
            }
            StmtKind::Loop(own) => collect(&own.test.body.statements, jumps),
            _ => {}
        }
    }
}
