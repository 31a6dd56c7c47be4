//! The interprocedural CFG: a graph for the main program and one for each procedure, which call
//! nodes join. Nodes are numbered in source order through all the graphs.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use pslice_syntax::ast::{NodeKind, Procedure, Program, Stmt, StmtKind, each_statement};
use pslice_syntax::{Diagnostic, Result, Span, VarId};
use rustc_hash::FxHashMap;

use crate::limits::{
    FREE_INLINED_NODES, MAX_INLINED_DEPTH, MAX_INLINED_NODES, MAX_INLINING_GROWTH,
};
use crate::lower::Unit;
use crate::{Cfg, Criterion, NodeId, Precision, Precisions};

/// The interprocedural control-flow graph (ICFG) of a program. Its methods name a procedure by its
/// index, and the main program by `None`.
pub struct Icfg {
    pub main: Cfg,
    /// The procedures' graphs, in source order.
    pub procedures: Vec<ProcedureGraph>,
    main_calls: Calls,
    by_name: FxHashMap<Box<str>, usize>,
    /// The numbered nodes in order, from node 1, each with its procedure.
    numbered: Vec<(Option<usize>, NodeId)>,
}

pub struct ProcedureGraph {
    pub name: Box<str>,
    pub head: Span,
    pub parameters: Vec<VarId>,
    pub cfg: Cfg,
    /// The cycle of the call graph that the procedure is on, which mutually recursive procedures
    /// share. It is `None` if the procedure is not recursive.
    pub cycle: Option<usize>,
    calls: Calls,
}

#[derive(Clone, Copy)]
pub struct CallSite {
    pub callee: usize,
    pub span: Span,
    /// How many blocks are around the call.
    depth: usize,
}

struct Calls {
    sites: Vec<CallSite>,
    deepest_block: usize,
}

/// The size of a graph once its calls are inlined to some depth.
#[derive(Clone, Copy)]
struct Extent {
    nodes: usize,
    nesting: usize,
    has_calls: bool,
}

impl Icfg {
    pub fn new(program: &Program) -> Result<Self> {
        let by_name: FxHashMap<_, _> = program
            .procedures()
            .zip(0..)
            .map(|((_, each), index)| (each.name.clone(), index))
            .collect();
        let mut procedures = Vec::new();
        for (head, procedure) in program.procedures() {
            let mut cfg = Cfg::checked(unit(procedure, None))?;
            if procedure.body.statements.is_empty() {
                cfg.graph[cfg.end].span = head;
            }
            procedures.push(ProcedureGraph {
                name: procedure.name.clone(),
                head,
                parameters: procedure.parameters.clone(),
                cfg,
                cycle: None,
                calls: Calls::among(&procedure.body.statements, &by_name)?,
            });
        }
        let body = &program.body.statements;
        if let Some(last) = procedures.last().filter(|_| procedures.len() == body.len()) {
            return Err(Diagnostic::new(
                last.head,
                "the program has only procedures, so nothing runs",
            )
            .hint(format!("call one after it, as in `return {}(…);`", last.name)));
        }
        let (main, main_calls) =
            (Cfg::new(body, &program.variables, None)?, Calls::among(body, &by_name)?);
        let mut icfg = Self { main, procedures, main_calls, by_name, numbered: Vec::new() };
        icfg.number_in_source_order();
        icfg.find_cycles();
        icfg.share_precision();
        Ok(icfg)
    }

    /// The graph of a procedure, or of the main program if `procedure` is `None`.
    pub fn graph(&self, procedure: Option<usize>) -> &Cfg {
        procedure.map_or(&self.main, |index| &self.procedures[index].cfg)
    }

    pub fn calls(&self, caller: Option<usize>) -> &[CallSite] {
        &self.calls_of(caller).sites
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The numbered nodes in order, from node 1, each with its procedure.
    pub fn numbered(&self) -> &[(Option<usize>, NodeId)] {
        &self.numbered
    }

    /// For each procedure, whether the main program's calls can lead to it.
    pub fn called(&self) -> Vec<bool> {
        let (mut is_called, mut pending) = (vec![false; self.procedures.len()], vec![None]);
        while let Some(caller) = pending.pop() {
            for site in self.calls(caller) {
                if !std::mem::replace(&mut is_called[site.callee], true) {
                    pending.push(Some(site.callee));
                }
            }
        }
        is_called
    }

    /// The first call that can lead back to itself, in a procedure that is called.
    pub fn recursive_call(&self) -> Option<CallSite> {
        let called = self.procedures.iter().zip(self.called()).filter(|&(_, is_called)| is_called);
        called.filter(|(caller, _)| caller.cycle.is_some()).find_map(|(caller, _)| {
            let comes_back = |site: &&CallSite| self.procedures[site.callee].cycle == caller.cycle;
            caller.calls.sites.iter().find(comes_back).copied()
        })
    }

    /// Whether every call can be inlined within the [limits](crate::limits).
    pub fn can_inline(&self) -> bool {
        self.added_by_inlining().is_some()
    }

    /// Whether every call can be inlined, and that adds no more than [`FREE_INLINED_NODES`].
    pub fn is_cheap_to_inline(&self) -> bool {
        self.added_by_inlining().is_some_and(|added| added <= FREE_INLINED_NODES)
    }

    /// How many nodes inlining every call adds. `None` if that passes the [limits](crate::limits).
    pub fn added_by_inlining(&self) -> Option<usize> {
        let size = self.numbered.len();
        let most = (size * MAX_INLINING_GROWTH).clamp(FREE_INLINED_NODES, MAX_INLINED_NODES);
        let inlined = self.extents(most).find(|extent| !extent.has_calls)?;
        Some(inlined.nodes.saturating_sub(size))
    }

    /// How deep calls can be inlined without adding more than `most_nodes` nodes.
    pub fn inlining_depth(&self, most_nodes: usize) -> usize {
        self.extents(most_nodes).count().saturating_sub(1)
    }

    /// Fails if the criterion's variables may be unset at its node, which is in this procedure.
    pub fn check_criterion(
        &self,
        program: &Program,
        procedure: Option<usize>,
        criterion: &Criterion,
    ) -> Result<()> {
        let cfg = self.graph(procedure);
        let own_number = |number| {
            let place = cfg.numbered().iter().position(|&node| cfg[node].number == Some(number));
            place.map_or(0, |place| place as u32 + 1)
        };
        let own = Criterion { before: criterion.before.map(own_number), ..criterion.clone() };
        let unit = match procedure.and_then(|index| program.procedures().nth(index)) {
            Some((_, procedure)) => unit(procedure, Some(&own)),
            None => Unit::main(&program.body.statements, &program.variables, Some(&own)),
        };
        Cfg::checked(unit).map(drop)
    }

    fn calls_of(&self, caller: Option<usize>) -> &Calls {
        caller.map_or(&self.main_calls, |index| &self.procedures[index].calls)
    }

    /// The main program's extent with calls inlined 0, 1, 2, … deep, for as long as it stays within
    /// the limits.
    fn extents(&self, most_added: usize) -> impl Iterator<Item = Extent> {
        let extent = |caller, callees: Option<&[Extent]>| {
            let Calls { sites, deepest_block } = self.calls_of(caller);
            let own = Extent {
                nodes: self.graph(caller).numbered().len(),
                nesting: *deepest_block,
                has_calls: callees.is_none() && !sites.is_empty(),
            };
            let inlined = sites.iter().filter_map(|site| Some((site, callees?[site.callee])));
            inlined.fold(own, |all, (site, callee)| Extent {
                nodes: (all.nodes.saturating_add(callee.nodes))
                    .saturating_add(self.procedures[site.callee].parameters.len()),
                nesting: all.nesting.max(site.depth + 1 + callee.nesting),
                has_calls: all.has_calls || callee.has_calls,
            })
        };
        let mut shallower: Option<Vec<Extent>> = None;
        let by_depth = (0..=MAX_INLINED_DEPTH).map(move |_| {
            let callees = shallower.take();
            let indices = 0..self.procedures.len();
            shallower =
                Some(indices.map(|index| extent(Some(index), callees.as_deref())).collect());
            extent(None, callees.as_deref())
        });
        let deepest = MAX_INLINED_DEPTH.max(self.main_calls.deepest_block);
        let most = self.numbered.len() + most_added;
        by_depth.take_while(move |extent| extent.nodes <= most && extent.nesting <= deepest)
    }

    fn number_in_source_order(&mut self) {
        let own = self.main.numbered().to_vec();
        let mut own = own.into_iter().peekable();
        let (mut numbered, mut main_numbers) = (Vec::new(), Vec::new());
        for index in 0..=self.procedures.len() {
            let until = self.procedures.get(index).map_or(u32::MAX, |next| next.head.start);
            while let Some(node) = own.next_if(|&node| self.main[node].span.start <= until) {
                numbered.push((None, node));
                main_numbers.push(numbered.len() as u32);
            }
            if let Some(ProcedureGraph { cfg, .. }) = self.procedures.get_mut(index) {
                cfg.renumber(numbered.len() as u32 + 1..);
                numbered.extend(cfg.numbered().iter().map(|&node| (Some(index), node)));
            }
        }
        self.main.renumber(main_numbers);
        self.numbered = numbered;
    }

    /// Finds one precision that covers all arguments, results and fields, and gives it to every
    /// graph.
    fn share_precision(&mut self) {
        let is_enough = |&outside_precision: &Precision| {
            let units = (0..self.procedures.len()).map(Some).chain([None]);
            units.map(|unit| (self.graph(unit), unit.is_some())).all(|(cfg, is_procedure)| {
                Precisions::new(cfg, outside_precision).handed_on(cfg, is_procedure)
                    <= outside_precision
            })
        };
        let least = [Precision::Whole, Precision::Exact].into_iter().find(is_enough);
        self.main.outside_precision = least.unwrap_or(Precision::Rounded);
        self.procedures
            .iter_mut()
            .for_each(|each| each.cfg.outside_precision = self.main.outside_precision);
    }

    fn find_cycles(&mut self) {
        let calls = (0..self.procedures.len()).flat_map(|caller| {
            self.calls(Some(caller)).iter().map(move |site| (caller as u32, site.callee as u32))
        });
        let graph = DiGraph::<(), ()>::from_edges(calls);
        for (cycle, members) in kosaraju_scc(&graph).into_iter().enumerate() {
            if members.len() > 1 || graph.contains_edge(members[0], members[0]) {
                members.iter().for_each(|each| self.procedures[each.index()].cycle = Some(cycle));
            }
        }
    }
}

impl Calls {
    fn among(body: &[Stmt], by_name: &FxHashMap<Box<str>, usize>) -> Result<Self> {
        let (mut calls, mut missing) = (Self { sites: Vec::new(), deepest_block: 0 }, None);
        each_statement(body, &mut |statement, depth| {
            calls.deepest_block = calls.deepest_block.max(depth);
            let StmtKind::Simple(NodeKind::Call(call)) = &statement.kind else { return };
            match by_name.get(&call.procedure) {
                Some(&callee) => calls.sites.push(CallSite { callee, span: statement.span, depth }),
                None => missing = missing.or(Some(statement.span)),
            }
        });
        missing.map_or(Ok(calls), |span| Err(Diagnostic::new(span, "there is no such procedure")))
    }
}

pub(crate) fn unit<'a>(procedure: &'a Procedure, criterion: Option<&'a Criterion>) -> Unit<'a> {
    let main = Unit::main(&procedure.body.statements, &procedure.variables, criterion);
    Unit { parameters: Some(&procedure.parameters), ..main }
}
