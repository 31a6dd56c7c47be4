//! Prints a weak slice set as a program, in the author's structure and names.
//!
//! `prune` drops what is outside the set and makes each edge go to its next visible node, with a
//! jump wherever falling through would not. `restate` turns the result back into statements.

mod prune;
mod restate;

use pslice_cfg::{Cfg, Initial, NodeSet, Restriction};
use pslice_syntax::ast::{Block, Declaration, DeclarationKind, Expr, ExprKind, Stmt, StmtKind};
use pslice_syntax::{Span, VarId, print};

pub(crate) use restate::{for_loop, plain_statement};

/// `kept` is a weak slice set that holds End.
pub fn print_slice(cfg: &Cfg, kept: &NodeSet) -> String {
    let pruned = prune::prune(&Restriction::new(cfg, kept));
    let mut mentioned: Vec<_> =
        kept.iter().flat_map(|node| cfg[node].uses().iter().chain(cfg[node].defines())).collect();
    mentioned.sort_unstable();
    mentioned.dedup();
    let declarations = mentioned
        .into_iter()
        .filter_map(|&variable| Some(starting(variable, cfg.initial(variable)?)));
    let mut statements: Vec<_> = declarations.chain(restate::restate(cfg, &pruned)).collect();

    // Without a loop that never ends, a path may open that the original could not take.
    if let Ok((unset, misses_return)) = Cfg::unset_in(&statements, cfg.variables()) {
        let as_zero = Initial::Declared(DeclarationKind::Int, Span::default());
        statements.splice(..0, unset.into_iter().map(|variable| starting(variable, &as_zero)));
        let zero = Expr::integer(Span::default(), 0u8);
        statements.extend(misses_return.then(|| statement(StmtKind::Return(zero))));
    }
    print::program(&Block::from(statements), cfg.variables())
}

pub(crate) fn starting(variable: VarId, initial: &Initial) -> Stmt {
    match initial {
        Initial::Declared(kind, _) => {
            statement(StmtKind::Declare(Declaration { variable, kind: kind.clone() }))
        }
        Initial::Parameter => statement(StmtKind::Declare(Declaration {
            variable,
            kind: DeclarationKind::Input(None),
        })),
        Initial::Null => Stmt::assign(
            Span::default(),
            variable,
            Expr { span: Span::default(), kind: ExprKind::Null },
        ),
    }
}

pub(crate) fn statement(kind: StmtKind) -> Stmt {
    Stmt { span: Span::default(), kind }
}
