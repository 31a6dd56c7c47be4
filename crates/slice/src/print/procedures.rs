//! Prints an interprocedural slice, with a copy of a procedure for each part of it that calls need.
//!
//! A copy takes only the parameters, and returns only the results, that its calls need. A procedure
//! cannot set a global, so the record of a criterion inside a procedure is passed in and out as well.

use pslice_cfg::{Initial, NodeId, NodeSet, Role};
use pslice_syntax::ast::{Block, Call, Expr, ExprKind, NodeKind, Procedure, Stmt, StmtKind};
use pslice_syntax::{Span, VarId, Variables, print};
use rustc_hash::FxHashSet;

use super::{Spelling, as_zero, kept_statements, plain_statement, statement};
use crate::interprocedural::{InterproceduralSlice, MAIN, ProcedureCopy, Unit};

/// Prints the slice. Also returns how many nodes of the original its copies hold in all.
pub fn print_interprocedural(slice: &InterproceduralSlice) -> (String, usize) {
    let (copies, units) = (slice.copies(), &slice.calls().units);
    let mut taken: FxHashSet<Box<str>> = units.iter().map(|unit| unit.name.into()).collect();
    let mut counts = vec![0; units.len()];
    let name = |copy: &ProcedureCopy| loop {
        counts[copy.unit] += 1;
        let name: Box<str> = match counts[copy.unit] {
            1 => break units[copy.unit].name.into(),
            count => format!("{}_{count}", units[copy.unit].name).into(),
        };
        if taken.insert(name.clone()) {
            break name;
        }
    };
    let names: Vec<_> = copies.iter().map(name).collect();
    let writer = |index: usize| {
        let copy = &copies[index];
        let variables = slice.variables(copy.unit).clone();
        Writer { slice, unit: &units[copy.unit], copy, copies: &copies, names: &names, variables }
    };

    let mut order: Vec<_> = (1..copies.len()).collect();
    order.sort_by_key(|&index| copies[index].unit);
    let procedure = |index: usize| {
        let mut own = writer(index);
        let (parameters, body) = (own.parameters(), own.body().into());
        let made =
            Procedure { name: names[index].clone(), parameters, variables: own.variables, body };
        statement(StmtKind::Procedure(Box::new(made)))
    };
    let mut statements: Vec<_> = order.into_iter().map(procedure).collect();
    let mut main = writer(MAIN);
    statements.extend(main.body());
    let numbered = |copy: &ProcedureCopy| {
        copy.nodes.iter().filter(|&&node| units[copy.unit].cfg[node].number.is_some()).count()
    };
    (print::program(&Block::from(statements), &main.variables), copies.iter().map(numbered).sum())
}

/// Writes one copy of a procedure, or the main program.
struct Writer<'a> {
    slice: &'a InterproceduralSlice<'a>,
    unit: &'a Unit<'a>,
    copy: &'a ProcedureCopy,
    copies: &'a [ProcedureCopy],
    names: &'a [Box<str>],
    variables: Variables,
}

impl Writer<'_> {
    fn record(&self, is_passed: bool) -> Option<VarId> {
        self.slice.record_variable(self.copy.unit).filter(|_| is_passed)
    }

    fn parameters(&self) -> Vec<VarId> {
        let own = self.copy.parameters.iter().map(|&at| self.unit.parameters[at]);
        own.chain(self.record(self.copy.takes_record && !self.unit.is_main())).collect()
    }

    fn body(&mut self) -> Vec<Stmt> {
        let kept: NodeSet = self.copy.nodes.iter().copied().collect();
        kept_statements(self.unit.cfg, &kept, self)
    }

    /// The parts of a returned value that are needed.
    fn needed(&self, value: &Expr) -> Expr {
        let (results, parts) = (&self.copy.results, self.slice.parts(self.copy.unit, value));
        if results.len() == self.slice.width(self.copy.unit) {
            return value.clone();
        }
        let part = |&at: &usize| match parts {
            [whole] => made(ExprKind::Index(
                Box::new(whole.clone()),
                Box::new(Expr::integer(whole.span, at)),
            )),
            _ => parts[at].clone(),
        };
        Expr::tuple(value.span, results.iter().map(part).collect())
    }

    /// The expression that the copy returns: `value`, then the criterion's record if it is passed
    /// out.
    fn with_record(&self, value: Option<Expr>) -> Expr {
        let record = self.record(self.copy.gives_record).map(|own| made(ExprKind::Variable(own)));
        let parts: Vec<_> = value.into_iter().chain(record).collect();
        if parts.is_empty() { made(ExprKind::Null) } else { Expr::tuple(Span::default(), parts) }
    }

    fn call(&mut self, site: usize) -> Vec<StmtKind> {
        let (call, Some(index)) = (self.unit.sites[site].call, self.copy.callees[site]) else {
            return Vec::new();
        };
        let callee = &self.copies[index];
        let mut arguments: Vec<_> =
            callee.parameters.iter().filter_map(|&at| call.arguments.get(at)).cloned().collect();
        let is_implicit = |&&at: &&usize| at >= call.written_arguments().len();
        let implicit = callee.parameters.iter().filter(is_implicit).count();
        if let Some(record) = self.record(callee.takes_record) {
            arguments.insert(arguments.len() - implicit, made(ExprKind::Variable(record)));
        }
        let mut targets = match self.slice.takes_by_part(&call.targets, callee.unit) {
            true => callee.results.iter().map(|&at| call.targets[at]).collect(),
            false if callee.results.is_empty() => Vec::new(),
            false => call.targets.clone(),
        };
        let mut unpacking = None;
        if let Some(record) = self.record(callee.gives_record) {
            if targets.len() > 1 {
                let whole = self.variables.temporary("results");
                let targets = std::mem::replace(&mut targets, vec![whole]);
                unpacking = Some(StmtKind::Simple(NodeKind::assign(
                    targets,
                    made(ExprKind::Variable(whole)),
                )));
            }
            targets.push(record);
        }
        let call = Call { targets, procedure: self.names[index].clone(), arguments, implicit };
        [StmtKind::Simple(NodeKind::Call(Box::new(call)))].into_iter().chain(unpacking).collect()
    }
}

impl Spelling for Writer<'_> {
    fn variables(&self) -> &Variables {
        &self.variables
    }

    fn node(&mut self, node: NodeId) -> Vec<StmtKind> {
        let cfg = self.unit.cfg;
        let plain = |node: NodeId| plain_statement(cfg[node].kind.clone(), cfg[node].role);
        match (self.unit.site_at(node), self.unit.returned(node)) {
            (Some(site), _) => self.call(site),
            (_, Some(_)) if self.copy.results.is_empty() => Vec::new(),
            (_, Some(value)) => {
                // A criterion at the exit is visited after each `return`.
                let next =
                    Some(cfg.successor(node, true)).filter(|&next| cfg[next].role == Role::Record);
                let record = next.filter(|next| self.copy.nodes.contains(next)).and_then(plain);
                record
                    .into_iter()
                    .chain([StmtKind::Return(self.with_record(Some(self.needed(value))))])
                    .collect()
            }
            _ => Vec::from_iter(plain(node)),
        }
    }

    fn is_whole(&self, node: NodeId) -> bool {
        self.unit.site_at(node).is_none()
            && self.unit.returned(node).is_none()
            && !self.unit.is_exit(node)
    }

    fn start(&self, variable: VarId, is_read_unset: bool) -> Option<Initial> {
        let cfg = self.unit.cfg;
        let own =
            (variable.index() < cfg.variables().count()).then(|| cfg.initial(variable)).flatten();
        match own {
            _ if self.parameters().contains(&variable) => None,
            _ if self.record(true) == Some(variable) => is_read_unset.then_some(Initial::Null),
            None | Some(Initial::Parameter) => is_read_unset.then(as_zero),
            Some(own) => Some(own.clone()),
        }
    }

    fn way_to_end(&self) -> Option<StmtKind> {
        let is_printed =
            self.unit.returned(self.unit.cfg.end()).is_some() && !self.copy.results.is_empty();
        (!self.unit.is_main() && !is_printed).then(|| StmtKind::Return(self.stopgap()))
    }

    fn stopgap(&self) -> Expr {
        let zero = Expr::integer(Span::default(), 0u8);
        let end = self.unit.cfg.end();
        let gives_value = !(self.unit.is_exit(end) && self.unit.cfg[end].uses().is_empty());
        match self.copy.results.len() {
            _ if self.unit.is_main() => zero,
            0 => self.with_record(None),
            _ if !gives_value => self.with_record(Some(made(ExprKind::Null))),
            count => self.with_record(Some(Expr::tuple(Span::default(), vec![zero; count]))),
        }
    }
}

fn made(kind: ExprKind) -> Expr {
    Expr { span: Span::default(), kind }
}
