//! Lets procedures read the top level's constants, by lambda lifting.
//!
//! A constant becomes an *implicit* parameter of each procedure that reads it, or that calls one
//! which does, and every call passes it. So the analyses meet no global variables, and only the
//! printer has to leave the implicit parameters and arguments out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::Builder;
use crate::ast::{
    Declaration, DeclarationKind, Expr, NodeKind, Procedure, Stmt, StmtKind, each_statement,
};
use crate::limits::MAX_IMPLICIT_ARGUMENTS;
use crate::{Diagnostic, Outer, Result, Span, VarId, Variables};

/// Why a top-level variable is not a constant, as a predicate: "is random".
type Reason = &'static str;

/// For each procedure that needs any, the top-level variables that it uses.
pub type OuterReads = FxHashMap<Box<str>, Vec<OuterRead>>;

pub struct OuterRead {
    name: Box<str>,
    kind: Read,
}

#[derive(Clone, Copy)]
enum Read {
    /// The procedure itself reads the constant.
    Own,
    /// The procedure only passes the constant on, so it may have a variable of the same name.
    PassedOn,
    Refused(Reason),
}

/// Finds the top-level variables that each procedure of the program uses.
pub fn outer_reads(program: &[Stmt], variables: &Variables) -> Result<OuterReads> {
    let procedures = program.iter().filter_map(|statement| match &statement.kind {
        StmtKind::Procedure(procedure) => Some(&**procedure),
        _ => None,
    });
    let mut pending = Vec::new();
    for procedure in procedures.clone() {
        let outer = free_names(procedure).filter_map(|name| variables.find(name));
        let written = outer.filter(|&outer| !variables.is_temporary(outer));
        pending.extend(written.map(|outer| (&*procedure.name, outer)));
    }
    let mut reads = OuterReads::default();
    if pending.is_empty() {
        return Ok(reads);
    }
    let mut note = |procedure: &str, outer, kind| {
        let read = OuterRead { name: variables.name(outer).into(), kind };
        reads.entry(procedure.into()).or_default().push(read);
    };
    let verdicts = verdicts(program, variables);
    pending.retain(|&(procedure, outer)| {
        let Some(verdict) = verdicts[outer.index()] else { return false };
        note(procedure, outer, verdict.map_or_else(Read::Refused, |()| Read::Own));
        verdict.is_ok()
    });

    let mut sites = FxHashMap::<&str, Vec<_>>::default();
    let units = procedures.map(|each| (Some(&*each.name), &each.body.statements[..]));
    for (caller, body) in units.chain([(None, program)]) {
        each_statement(body, &mut |statement, _| {
            if let StmtKind::Simple(NodeKind::Call(call)) = &statement.kind {
                sites.entry(&call.procedure).or_default().push((caller, statement.span));
            }
        });
    }
    let (mut seen, mut passed) = (FxHashSet::from_iter(pending.iter().copied()), 0);
    while let Some((callee, constant)) = pending.pop() {
        for &(caller, span) in sites.get(callee).into_iter().flatten() {
            passed += 1;
            if passed > MAX_IMPLICIT_ARGUMENTS {
                let message = format!(
                    "the calls pass the limit of {MAX_IMPLICIT_ARGUMENTS} constants in all"
                );
                return Err(Diagnostic::new(span, message).hint("put the constants in one list"));
            }
            if let Some(caller) = caller.filter(|&caller| seen.insert((caller, constant))) {
                note(caller, constant, Read::PassedOn);
                pending.push((caller, constant));
            }
        }
    }
    Ok(reads)
}

/// The names that a procedure mentions, but neither takes, sets nor declares.
fn free_names(procedure: &Procedure) -> impl Iterator<Item = &str> {
    let mut own = FxHashSet::from_iter(procedure.parameters.iter().copied());
    each_statement(&procedure.body.statements, &mut |statement, _| {
        own.extend(statement.kind.defines());
    });
    let variables = &procedure.variables;
    let is_free = move |each: &VarId| !own.contains(each) && !variables.is_temporary(*each);
    variables.ids().filter(is_free).map(|free| variables.name(free))
}

/// For each top-level variable, whether it is a constant. `None` for one that is never set.
fn verdicts(
    program: &[Stmt],
    variables: &Variables,
) -> Vec<Option<std::result::Result<(), Reason>>> {
    const VARIES: Reason = "is worked out from a variable that is not a constant";
    let mut setters = vec![0; variables.count()];
    each_statement(program, &mut |statement, _| {
        if !matches!(statement.kind, StmtKind::Declare(_)) {
            statement.kind.defines().iter().for_each(|set| setters[set.index()] += 1);
        }
    });
    let mut verdicts = vec![None; variables.count()];
    // The temporaries that a statement sets, in however many places, are as constant as it is.
    for whole in program.chunks(1) {
        let (mut reason, mut set, mut read) = (None, FxHashMap::default(), Vec::new());
        each_statement(whole, &mut |statement, depth| {
            reason = reason.or(source_of_change(&statement.kind));
            statement.kind.each_read(&mut |variable, _| read.push(variable));
            let is_in_block = depth > 0 || !matches!(statement.kind, StmtKind::Simple(_));
            match &statement.kind {
                StmtKind::Declare(Declaration { variable, .. }) => {
                    let is_final = setters[variable.index()] == 0;
                    verdicts[variable.index()] = reason.map(Err).or(is_final.then_some(Ok(())));
                }
                kind => set.extend(kind.defines().iter().map(|&each| (each, is_in_block))),
            }
        });
        read.retain(|each| !(variables.is_temporary(*each) && set.contains_key(each)));
        let inherited = read.iter().find_map(|each| match verdicts[each.index()] {
            Some(Ok(())) => None,
            Some(Err(reason)) if variables.is_temporary(*each) || reason == RANDOM => Some(reason),
            _ => Some(VARIES),
        });
        for (variable, is_in_block) in set {
            let earlier = verdicts[variable.index()].and_then(|verdict| verdict.err());
            let own = match setters[variable.index()] {
                _ if variables.is_temporary(variable) => None,
                2.. => Some("is set more than once"),
                _ => is_in_block.then_some("is set in a branch or a loop"),
            };
            verdicts[variable.index()] =
                Some(earlier.or(own).or(reason).or(inherited).map_or(Ok(()), Err));
        }
    }
    verdicts
}

const RANDOM: Reason = "is random";

/// Why what a statement sets is not constant, whatever the statement reads.
fn source_of_change(kind: &StmtKind) -> Option<Reason> {
    match kind {
        StmtKind::Declare(Declaration { kind: DeclarationKind::Input(_), .. }) => {
            Some("is an input")
        }
        StmtKind::Simple(node) => match node {
            NodeKind::Draw { .. } | NodeKind::Observed(_) => Some(RANDOM),
            NodeKind::Call(_) => Some("comes from a call"),
            NodeKind::New(_) | NodeKind::Update(_) => Some("holds an object"),
            NodeKind::Assign { .. }
            | NodeKind::Observe(_)
            | NodeKind::Skip
            | NodeKind::Branch(_)
            | NodeKind::End(_)
            | NodeKind::Forever => None,
        },
        // A compound statement sets variables only through its parts, or from what it reads.
        _ => None,
    }
}

impl Builder {
    /// Adds the implicit parameters of the procedure whose head is being read, and returns them.
    pub fn implicit_parameters(&mut self, procedure: &str) -> Vec<VarId> {
        self.constants.clear();
        let mut parameters = Vec::new();
        for OuterRead { name, kind } in self.outer_reads.get(procedure).into_iter().flatten() {
            let parameter = match *kind {
                Read::Own => self.variables.named(name),
                Read::PassedOn => {
                    let variable = self.variables.temporary(name);
                    self.variables.display_as(variable, name, " at the top level");
                    variable
                }
                Read::Refused(reason) => {
                    let variable = self.variables.named(name);
                    self.variables.set_outer(variable, Outer::Variable(reason));
                    continue;
                }
            };
            self.variables.set_outer(parameter, Outer::Constant);
            self.constants.insert(name.clone(), parameter);
            parameters.push(parameter);
        }
        parameters
    }

    /// The implicit arguments of a call of `procedure` that stands at `span`.
    pub fn implicit_arguments(&mut self, procedure: &str, span: Span) -> Vec<Expr> {
        let reads = self.outer_reads.get(procedure).into_iter().flatten();
        let constants = reads.filter(|read| !matches!(read.kind, Read::Refused(_)));
        let argument = |read: &OuterRead| {
            let own = self.constants.get(&read.name).filter(|_| self.is_in_procedure).copied();
            Expr::variable(span, own.unwrap_or_else(|| self.variables.outside_locals(&read.name)))
        };
        constants.map(argument).collect()
    }
}
