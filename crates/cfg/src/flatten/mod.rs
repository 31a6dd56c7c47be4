//! Flattens a program with procedures into one without, for everything that works on a single
//! graph.
//!
//! `copy` writes the statements out again with other variables. At a call, `inline` writes the
//! procedure in its place. Where that would never end, `stack` jumps to the procedure's one copy.

mod copy;
mod inline;
mod locals;
mod stack;

use pslice_syntax::ast::{Procedure, Program, Stmt, StmtKind, each_statement};
use pslice_syntax::{VarId, Variables};
use rustc_hash::FxHashMap;

use crate::lower::Unit;
use crate::{Cfg, Criterion, Icfg, NodeId, NodeKind, Role};
use copy::Scope;
pub(crate) use locals::CallJumps;

/// How flattening joins procedures to their calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallLowering {
    /// Calls are inlined to this depth. Any deeper ones stay calls.
    Inlined(usize),
    /// Each procedure is there once, and lists hold the stack. Such a program cannot be printed.
    ByStack,
}

/// A program and its procedures as a single graph.
pub struct Flat {
    pub program: Program,
    /// The flat graph. Each node has the number and the span of the node that it copies.
    pub cfg: Cfg,
    /// The copies of procedures. The first instance is the main program.
    pub instances: Vec<Instance>,
    /// For each node, the index of the instance that it is in.
    instance_of: Vec<usize>,
}

/// One copy of a procedure.
pub struct Instance {
    pub procedure: Option<usize>,
    /// The calling instance and the number of the call's node, if this copy is inlined.
    pub caller: Option<(usize, u32)>,
    /// What each of the procedure's variables has become.
    pub variables: Vec<VarId>,
}

impl CallLowering {
    /// Chooses to inline every call if that can be done, and otherwise to use a stack.
    pub fn best(icfg: &Icfg) -> Self {
        if icfg.can_inline() { Self::Inlined(usize::MAX) } else { Self::ByStack }
    }
}

impl Flat {
    /// Flattens `program`, whose ICFG is `icfg`. The criterion's variables are those of the
    /// procedure that its node is in.
    pub fn new(
        program: &Program,
        icfg: &Icfg,
        criterion: Option<&Criterion>,
        call_lowering: CallLowering,
    ) -> Self {
        let main = Instance {
            procedure: None,
            caller: None,
            variables: program.variables.ids().collect(),
        };
        let mut flattener = Flattener {
            icfg,
            procedures: program.procedures().map(|(_, procedure)| procedure).collect(),
            criterion,
            call_lowering,
            variables: program.variables.clone(),
            shown: FxHashMap::default(),
            labels: Variables::default(),
            instances: vec![main],
            origins: Vec::new(),
            copies: Vec::new(),
            stacks: stack::Stacks::default(),
        };
        let statements = flattener.program(&program.body.statements);
        let Flattener { variables, instances, origins, mut copies, stacks, .. } = flattener;
        // A procedure that is never called has no copy, and its criterion records nothing.
        copies.push((0, Vec::new()));
        let unit = Unit { copies: &copies, ..Unit::main(&statements, &variables, criterion) };
        let mut cfg =
            Cfg::unchecked(unit, (call_lowering == CallLowering::ByStack).then_some(&stacks.calls));
        cfg.renumber(origins.iter().map(|&(number, _)| number));
        // A criterion's record belongs with the node that follows it.
        let (mut instance_of, mut numbered) = (Vec::new(), 0);
        for node in cfg.nodes() {
            instance_of.push(origins.get(numbered).map_or(0, |&(_, instance)| instance));
            numbered += usize::from(cfg[node].number.is_some());
        }
        let program = Program { variables, body: statements.into(), comments: Vec::new() };
        Self { program, cfg, instances, instance_of }
    }

    /// The instance that `node` is in, then the one that called that, and so on.
    pub fn stack(&self, node: NodeId) -> impl Iterator<Item = &Instance> {
        let innermost = &self.instances[self.instance_of[node.index()]];
        std::iter::successors(Some(innermost), |inner| Some(&self.instances[inner.caller?.0]))
    }
}

struct Flattener<'a> {
    icfg: &'a Icfg,
    procedures: Vec<&'a Procedure>,
    criterion: Option<&'a Criterion>,
    call_lowering: CallLowering,
    variables: Variables,
    /// For each procedure that has an instance, its variables with the display names of their copies.
    shown: FxHashMap<usize, Variables>,
    /// The labels so far. They are held as variables only to keep their names distinct.
    labels: Variables,
    instances: Vec<Instance>,
    /// For each node written so far, the number that it copies and its instance.
    origins: Vec<(u32, usize)>,
    /// The copies of the criterion's node: each one's position among the nodes, from 1, and the
    /// variables that it records.
    copies: Vec<(u32, Vec<VarId>)>,
    stacks: stack::Stacks,
}

impl<'a> Flattener<'a> {
    fn program(&mut self, body: &'a [Stmt]) -> Vec<Stmt> {
        let mut out = Vec::new();
        let mut scope = Scope::new(0, &self.icfg.main, 0);
        each_statement(body, &mut |statement, _| {
            if let StmtKind::Label(name) = &statement.kind {
                self.labels.named(name);
                scope.labels.insert(name, name.clone());
            }
        });
        if self.call_lowering == CallLowering::ByStack {
            self.procedures_on_stack(&mut out);
        }
        self.statements(body, &mut scope, false, &mut out);
        // The procedures' variables must not join a result that has no `return`.
        if scope.has_nodes_left() {
            let end = &self.icfg.main[self.icfg.main.end()];
            self.next_node(&mut scope);
            if let (NodeKind::End(value), Role::Plain) = (&end.kind, end.role) {
                out.push(Stmt { span: end.span, kind: StmtKind::Return(value.clone()) });
            }
        }
        out.splice(..0, self.stacks.declarations.drain(..));
        out
    }

    /// Adds an instance, with variables of its own.
    fn instance(&mut self, index: usize, caller: Option<(usize, u32)>) -> usize {
        let Procedure { name, variables: own, .. } = self.procedures[index];
        let shown = self.shown.entry(index).or_insert_with(|| own.seen_from_outside(name));
        let copy = |variable| {
            let name = format!("{name}_{}", own.name(variable));
            let copy = match variable {
                _ if own.is_field(variable) => {
                    return self.variables.field(own.field_name(variable));
                }
                _ if own.is_temporary(variable) || own.is_implicit(variable) => {
                    self.variables.temporary(&name)
                }
                _ => self.variables.distinct(&name),
            };
            self.variables.display_like(copy, shown, variable);
            copy
        };
        let variables = own.ids().map(copy).collect();
        self.instances.push(Instance { procedure: Some(index), caller, variables });
        self.instances.len() - 1
    }

    fn fresh_label(&mut self, stem: &str) -> Box<str> {
        let label = self.labels.distinct(stem);
        self.labels.name(label).into()
    }
}
