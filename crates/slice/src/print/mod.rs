//! Prints a weak slice set as a program, in the author's structure and names.
//!
//! `prune` drops what is outside the set and makes each edge go to its next visible node, with a
//! jump wherever falling through would not. `restate` turns the result back into statements.

mod procedures;
mod prune;
mod restate;

use pslice_cfg::{Cfg, Initial, NodeId, NodeSet, Restriction};
use pslice_syntax::ast::{Block, Declaration, DeclarationKind, Expr, ExprKind, Stmt, StmtKind};
use pslice_syntax::{Span, VarId, Variables, print};

pub use procedures::print_interprocedural;
pub(crate) use restate::plain_statement;

/// Prints the nodes of `kept` as a program. `kept` must be a weak slice set that holds End.
pub fn print_slice(cfg: &Cfg, kept: &NodeSet) -> String {
    let statements = kept_statements(cfg, kept, &mut AsWritten(cfg));
    print::program(&Block::from(statements), cfg.variables())
}

/// How the kept nodes of one graph are written.
trait Spelling {
    fn variables(&self) -> &Variables;
    fn node(&mut self, node: NodeId) -> Vec<StmtKind>;
    /// Whether the statement for a node mentions all the variables that the node does.
    fn is_whole(&self, node: NodeId) -> bool;
    /// What a variable starts as, if the text has to say so.
    fn start(&self, variable: VarId, is_read_unset: bool) -> Option<Initial>;
    /// What stands for a jump to End, where End is no statement.
    fn way_to_end(&self) -> Option<StmtKind>;
    /// What is returned on a path that has lost its `return`.
    fn stopgap(&self) -> Expr;
}

struct AsWritten<'a>(&'a Cfg);

impl Spelling for AsWritten<'_> {
    fn variables(&self) -> &Variables {
        self.0.variables()
    }

    fn node(&mut self, node: NodeId) -> Vec<StmtKind> {
        Vec::from_iter(plain_statement(self.0[node].kind.clone(), self.0[node].role))
    }

    fn is_whole(&self, _: NodeId) -> bool {
        true
    }

    fn start(&self, variable: VarId, is_read_unset: bool) -> Option<Initial> {
        self.0.initial(variable).cloned().or(is_read_unset.then(as_zero))
    }

    fn way_to_end(&self) -> Option<StmtKind> {
        None
    }

    fn stopgap(&self) -> Expr {
        Expr::integer(Span::default(), 0u8)
    }
}

fn as_zero() -> Initial {
    Initial::Declared(DeclarationKind::Int, Span::default())
}

fn kept_statements(cfg: &Cfg, kept: &NodeSet, spelling: &mut dyn Spelling) -> Vec<Stmt> {
    let pruned = prune::prune(&Restriction::new(cfg, kept));
    let mut statements = restate::restate(cfg, &pruned, spelling);
    let whole = kept.iter().filter(|&node| spelling.is_whole(node));
    let mut mentioned: Vec<_> = whole
        .flat_map(|node| cfg[node].uses().iter().chain(cfg[node].defines()))
        .copied()
        .collect();
    mentioned.sort_unstable();
    mentioned.dedup();
    let declare = |variables: Vec<VarId>, is_read_unset, statements: &mut Vec<Stmt>| {
        let start = |variable| Some(starting(variable, &spelling.start(variable, is_read_unset)?));
        statements.splice(..0, variables.into_iter().filter_map(start));
    };
    declare(mentioned, false, &mut statements);

    // Without a loop that never ends, a path may open that the original could not take.
    let unset_in =
        |statements: &[Stmt]| Cfg::unset_in(statements, spelling.variables()).unwrap_or_default();
    let (mut unset, misses_return) = unset_in(&statements);
    if misses_return {
        let value = spelling.stopgap();
        let is_bare = matches!(value.kind, ExprKind::Null);
        statements.push(statement(StmtKind::Return(value)));
        unset = unset_in(&statements).0;
        statements.pop_if(|_| is_bare);
    }
    declare(unset, true, &mut statements);
    statements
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
