//! Labels for the printer's own jumps.

use rustc_hash::FxHashSet;

use crate::ast::{Block, StmtKind};

#[derive(Default)]
pub struct FreshLabels<'a> {
    /// The program's own labels, once one is needed.
    taken: Option<FxHashSet<&'a str>>,
    count: usize,
}

impl<'a> FreshLabels<'a> {
    pub fn next(&mut self, stem: &str, program: &'a Block) -> String {
        let taken = self.taken.get_or_insert_with(|| labels_in(program));
        loop {
            self.count += 1;
            let label = format!("{stem}{}", self.count);
            if !taken.contains(label.as_str()) {
                return label;
            }
        }
    }
}

fn labels_in(program: &Block) -> FxHashSet<&str> {
    let mut labels = FxHashSet::default();
    let mut blocks = vec![program];
    while let Some(block) = blocks.pop() {
        for statement in &block.statements {
            match &statement.kind {
                StmtKind::Label(label) => labels.extend([&**label]),
                StmtKind::If { arms, otherwise } => {
                    blocks.extend(arms.iter().map(|arm| &arm.body).chain([otherwise]));
                }
                StmtKind::Loop(own) => blocks.push(&own.test.body),
                StmtKind::Procedure(procedure) => blocks.push(&procedure.body),
                _ => {}
            }
        }
    }
    labels
}
