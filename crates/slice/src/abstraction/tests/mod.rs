//! The parts of abstract slicing, each against concrete values or the paper. Whole slices are tested
//! in `core`.

mod operations;
mod paper;

use pslice_syntax::Variables;
use pslice_syntax::ast::{Expr, ExprKind, StmtKind};

/// Parses expressions that share their variables.
fn parsed<const N: usize>(texts: [&str; N]) -> ([Expr; N], Variables) {
    let mut program = pslice_syntax::parse(&format!("return [{}];", texts.join(", "))).unwrap();
    match program.body.statements.pop().unwrap().kind {
        StmtKind::Return(Expr { kind: ExprKind::List(parts), .. }) => {
            (parts.try_into().unwrap(), program.variables)
        }
        other => panic!("{other:?}"),
    }
}
