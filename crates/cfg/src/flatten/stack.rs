//! Joins one copy of each procedure by jumps.
//!
//! A call stores the number of its site, and the procedure's exit jumps back to that site. Under
//! recursion the sites are a stack, and so are the values of each live variable in the outer calls.

use std::ops::Range;

use pslice_syntax::ast::{
    Block, Call, Declaration, DeclarationKind, Expr, ExprKind, Guarded, NodeKind, Operator, Stmt,
    StmtKind,
};
use pslice_syntax::builtins::Function;
use pslice_syntax::{Span, VarId};
use rustc_hash::FxHashMap;

use super::copy::Scope;
use super::inline::Attribution;
use super::{CallJumps, Flattener};
use crate::relevant_variables;

/// The most pairs of a node and a live variable to compute. Past it, all of a procedure's variables
/// count as live.
const MAX_LIVE: usize = 1_000_000;

/// The flattener's state for turning calls into jumps.
#[derive(Default)]
pub struct Stacks {
    /// The declarations that start the lists empty.
    pub declarations: Vec<Stmt>,
    pub calls: CallJumps,
    /// For each procedure that is called, how its calls are linked to it.
    links: FxHashMap<usize, Link>,
    /// For each variable that is saved, its stack.
    lists: FxHashMap<VarId, VarId>,
    /// The live variables at each node of the recursive procedure that is being written.
    live: Option<Vec<Vec<VarId>>>,
}

/// A procedure's one instance, the variables that hold its return site and result, and how many
/// call sites it has.
#[derive(Clone, Copy)]
struct Link {
    instance: usize,
    site: VarId,
    result: VarId,
    sites: usize,
    sites_written: usize,
}

impl<'a> Flattener<'a> {
    /// Writes the procedures, and a jump over them.
    pub(super) fn procedures_on_stack(&mut self, out: &mut Vec<Stmt>) {
        let (icfg, is_called) = (self.icfg, self.icfg.called());
        let called = || (0..is_called.len()).filter(|&index| is_called[index]);
        for index in called() {
            let instance = self.instance(index, None);
            let [site, result] = ["site", "result"].map(|what| {
                self.variables.temporary(&format!("{}_{what}", icfg.procedures[index].name))
            });
            self.stacks.calls.linkage.extend([site, result]);
            self.stacks
                .links
                .insert(index, Link { instance, site, result, sites: 0, sites_written: 0 });
        }
        for site in called().map(Some).chain([None]).flat_map(|caller| icfg.calls(caller)) {
            self.stacks.links.entry(site.callee).and_modify(|link| link.sites += 1);
        }
        out.push(unplaced(StmtKind::Goto("#main".into())));
        called().for_each(|index| self.procedure_on_stack(index, out));
        out.push(unplaced(StmtKind::Label("#main".into())));
    }

    fn procedure_on_stack(&mut self, index: usize, out: &mut Vec<Stmt>) {
        let (graph, link) = (&self.icfg.procedures[index], self.stacks.links[&index]);
        let (cfg, span) = (&graph.cfg, graph.head);
        self.stacks.live =
            graph.cycle.and_then(|_| relevant_variables(cfg, &cfg.reachable(), MAX_LIVE));
        let at = Attribution {
            span,
            number: cfg[cfg.end()].number.unwrap_or(0),
            instance: link.instance,
        };
        out.push(unplaced(StmtKind::Label(format!("#{index}").into())));
        self.body(index, at, vec![link.result], &mut Scope::new(link.instance, cfg, 0), out);
        if graph.cycle.is_some() {
            self.pop(at, link.site, out);
        }
        self.dispatch(index, at, 0..link.sites, out);
    }

    /// Jumps back to the stored call site, which is one of `sites`, by a binary search.
    /// In a chain of tests, each would be control dependent on all the later ones.
    fn dispatch(
        &mut self,
        index: usize,
        at: Attribution,
        sites: Range<usize>,
        out: &mut Vec<Stmt>,
    ) {
        if sites.len() <= 1 {
            return out.push(unplaced(StmtKind::Goto(format!("#{index}.{}", sites.start).into())));
        }
        let middle = sites.start + sites.len() / 2;
        let [body, otherwise] = [sites.start..middle, middle..sites.end].map(|half| {
            let mut block = Vec::new();
            self.dispatch(index, at, half, &mut block);
            Block::from(block)
        });
        let stored = Expr::variable(at.span, self.stacks.links[&index].site);
        let condition = Expr::binary(stored, Operator::Less, Expr::integer(at.span, middle));
        let arms = vec![Guarded { head: at.span, prelude: Vec::new(), condition, body }];
        self.add(at, StmtKind::If { arms, otherwise }, out);
    }

    #[inline(never)]
    pub(super) fn call_by_stack(
        &mut self,
        span: Span,
        call: &Call,
        caller: &mut Scope<'a>,
        out: &mut Vec<Stmt>,
    ) {
        let Some(index) = self.icfg.find(&call.procedure) else { return };
        let saved = self.overwritten(call, index, caller);
        let at =
            Attribution { span, number: self.skip_source_node(caller), instance: caller.instance };
        let Some(link) = self.stacks.links.get_mut(&index) else { return };
        link.sites_written += 1;
        let (link, site) = (*link, link.sites_written - 1);

        saved
            .iter()
            .for_each(|&variable| self.push(at, variable, Expr::variable(span, variable), out));
        let own = &self.instances[link.instance].variables;
        let parameters: Vec<_> =
            self.procedures[index].parameters.iter().map(|p| own[p.index()]).collect();
        let arguments = call.arguments.iter().map(|argument| self.expression(argument, caller));
        let arguments: Vec<_> = arguments.collect();
        let first_passing = self.origins.len();
        if link.instance == caller.instance && parameters.len() > 1 {
            self.assign(at, parameters, Expr::tuple(span, arguments), out);
        } else {
            let pairs = parameters.into_iter().zip(arguments);
            pairs.for_each(|(parameter, argument)| self.assign(at, vec![parameter], argument, out));
        }
        self.stacks.calls.passings.extend(first_passing..self.origins.len());
        match self.icfg.procedures[index].cycle {
            Some(_) => self.push(at, link.site, Expr::integer(span, site), out),
            None => self.assign(at, vec![link.site], Expr::integer(span, site), out),
        }
        self.stacks.calls.jumps.push(self.origins.len() - 1);
        out.push(Stmt { span, kind: StmtKind::Goto(format!("#{index}").into()) });
        out.push(Stmt { span, kind: StmtKind::Label(format!("#{index}.{site}").into()) });
        saved.iter().for_each(|&variable| self.pop(at, variable, out));
        if call.targets.is_empty() {
            // The return site must be a node of this call's own.
            self.add(at, StmtKind::Simple(NodeKind::Skip), out);
        } else {
            let targets =
                call.targets.iter().map(|&target| self.variable(target, caller)).collect();
            self.assign(at, targets, Expr::variable(span, link.result), out);
        }
    }

    /// The caller's variables that it needs after the call, and that the call may set.
    fn overwritten(&self, call: &Call, callee: usize, caller: &Scope) -> Vec<VarId> {
        let cycle_of = |index: usize| self.icfg.procedures[index].cycle;
        let Some(index) = self.instances[caller.instance].procedure else { return Vec::new() };
        if cycle_of(index).is_none() || cycle_of(index) != cycle_of(callee) {
            return Vec::new();
        }
        let (cfg, written) = (caller.source, &self.procedures[index].variables);
        let after = cfg.successor(caller.node(), true);
        let mut live = self
            .stacks
            .live
            .as_ref()
            .map_or_else(|| cfg.variables().ids().collect(), |live| live[after.index()].clone());
        // The one variable that only the graph has is the result, which is set last.
        let is_own = |variable: &VarId| {
            variable.index() < written.count()
                && !written.is_field(*variable)
                && !call.targets.contains(variable)
        };
        let is_here = |number| cfg.with_number(number).is_some();
        let recorded = self.criterion.filter(|criterion| criterion.before.is_some_and(is_here));
        live.extend(recorded.iter().flat_map(|criterion| &criterion.variables));
        live.sort_unstable();
        live.dedup();
        live.into_iter().filter(is_own).map(|variable| self.variable(variable, caller)).collect()
    }

    fn list_for(&mut self, variable: VarId) -> VarId {
        *self.stacks.lists.entry(variable).or_insert_with(|| {
            let list =
                self.variables.temporary(&format!("{}_stack", self.variables.name(variable)));
            let empty = Expr { span: Span::default(), kind: ExprKind::List(Vec::new()) };
            let declaration =
                Declaration { variable: list, kind: DeclarationKind::Input(Some(empty)) };
            self.stacks.declarations.push(unplaced(StmtKind::Declare(declaration)));
            self.stacks.calls.linkage.insert(list);
            list
        })
    }

    fn push(&mut self, at: Attribution, variable: VarId, value: Expr, out: &mut Vec<Stmt>) {
        let list = self.list_for(variable);
        let longer = applied(Function::Append, vec![Expr::variable(at.span, list), value], at.span);
        self.assign(at, vec![list], longer, out);
    }

    fn pop(&mut self, at: Attribution, variable: VarId, out: &mut Vec<Stmt>) {
        let (list, span) = (self.list_for(variable), at.span);
        let read = || Expr::variable(span, list);
        let last = Expr::binary(
            applied(Function::Len, vec![read()], span),
            Operator::Subtract,
            Expr::integer(span, 1u8),
        );
        self.assign(at, vec![variable], applied(Function::Get, vec![read(), last], span), out);
        self.assign(at, vec![list], applied(Function::Pop, vec![read()], span), out);
    }
}

fn applied(function: Function, arguments: Vec<Expr>, span: Span) -> Expr {
    Expr { span, kind: ExprKind::Call(function, arguments) }
}

fn unplaced(kind: StmtKind) -> Stmt {
    Stmt { span: Span::default(), kind }
}
