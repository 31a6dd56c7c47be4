//! The plain twin: Masud–Lisper's definitions, on the graph of all pairs of a node and a context.
//! It knows no summaries and no postdominators, and so takes no recursion.

use std::collections::{BTreeSet, HashMap};

use proptest::prelude::*;
use pslice_cfg::{Cfg, EdgeKind, Icfg, Initial, NodeId, NodeKind, Role};
use pslice_core::slice::Set;
use pslice_core::{LoopPolicy, Method, Settings};
use pslice_syntax::ast::{Expr, ExprKind};

use crate::by;
use crate::interpreter::graphs;
use crate::pairs::never_returns;
use crate::random::{Features, VARIABLES, config, programs_with};
use crate::simulation::criterion;
use crate::support::with;

type Context = Vec<u32>;
/// A name in its scope (Definition 4.5). Fields and the record have none.
type Variable = (Option<Context>, String);

#[derive(Default)]
struct Node {
    context: Context,
    /// That of the statement, or of the call, that it is part of.
    number: Option<u32>,
    defines: Vec<Variable>,
    reads: Vec<Variable>,
    successors: Vec<usize>,
    /// The successor by an edge that is never taken, in a procedure.
    never: Option<usize>,
    /// What a well-formed set holds with it (Definition 5.10).
    companions: Vec<usize>,
}

struct Twin<'a> {
    icfg: &'a Icfg,
    criterion: Option<(u32, &'a [String])>,
    nodes: Vec<Node>,
    /// Start, End, and the criterion in each context.
    seeds: Vec<usize>,
}

impl<'a> Twin<'a> {
    fn new(icfg: &'a Icfg, criterion: Option<(u32, &'a [String])>) -> Self {
        let mut twin = Self { icfg, criterion, nodes: Vec::new(), seeds: Vec::new() };
        let [start, end] = twin.unit(&icfg.main, &Vec::new(), Vec::new());
        twin.nodes[end].reads = vec![if criterion.is_some() {
            (None, "record".into())
        } else {
            result(&Vec::new(), 0)
        }];
        twin.seeds.extend([start, end]);
        twin
    }

    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Adds a procedure in one context, and gives its entry and its exit.
    fn unit(&mut self, cfg: &'a Cfg, context: &Context, mut companions: Vec<usize>) -> [usize; 2] {
        let ends = [0, 1].map(|_| self.add(Node { context: context.clone(), ..Node::default() }));
        let declared = cfg
            .variables()
            .ids()
            .filter(|&each| matches!(cfg.initial(each), Some(Initial::Declared(..))));
        self.nodes[ends[0]].defines = declared
            .map(|each| (Some(context.clone()), cfg.variables().name(each).into()))
            .collect();
        companions.extend(ends);
        let mut chains = HashMap::new();
        for node in cfg.reachable().iter() {
            let chain = self.statement(cfg, node, context, &companions);
            chain.iter().for_each(|&own| self.nodes[own].companions.extend(&companions));
            chains.insert(node, chain);
        }
        self.nodes[ends[0]].successors.push(chains[&cfg.start()][0]);
        for (&node, chain) in &chains {
            let mut edges = Vec::new();
            for (kind, next) in cfg.edges(node) {
                // An edge that is never taken makes no visit to a criterion at End.
                let is_never = kind == EdgeKind::Never;
                let first = chains[&next]
                    .iter()
                    .find(|&&own| !is_never || self.nodes[own].number.is_some());
                edges.push((*first.unwrap(), is_never && !context.is_empty()));
            }
            let last = &mut self.nodes[chain[chain.len() - 1]];
            last.successors.extend(edges.iter().map(|&(next, _)| next));
            last.never = edges.iter().find(|(_, is_never)| *is_never).map(|&(next, _)| next);
            last.successors.extend((node == cfg.end()).then_some(ends[1]));
            // An observe counts as a loop that may never end.
            last.successors.extend(cfg[node].is_observe().then_some(chain[chain.len() - 1]));
        }
        ends
    }

    /// The nodes of one statement, joined in order. Each parameter and each result has its own.
    fn statement(
        &mut self,
        cfg: &'a Cfg,
        node: NodeId,
        context: &Context,
        companions: &[usize],
    ) -> Vec<usize> {
        let scoped = |variable| {
            let is_global = cfg.variables().is_field(variable);
            ((!is_global).then(|| context.clone()), cfg.variables().name(variable).to_owned())
        };
        let reads = |value: &Expr| {
            let mut read = Vec::new();
            value.each_variable(&mut |variable, _| read.push(scoped(variable)));
            read
        };
        let part = |defines, reads| Node {
            context: context.clone(),
            number: cfg[node].number,
            defines,
            reads,
            ..Node::default()
        };
        let mut chain = Vec::new();
        if let Some((_, names)) =
            self.criterion.filter(|&(number, _)| cfg[node].number == Some(number))
        {
            let read = names.iter().map(|name| (Some(context.clone()), name.clone())).collect();
            chain
                .push(self.add(Node { number: None, ..part(vec![(None, "record".into())], read) }));
            self.seeds.push(chain[0]);
        }
        let mut over = None;
        match (&cfg[node].kind, cfg[node].role) {
            (_, Role::HiddenEnd) => chain.push(self.add(part(Vec::new(), Vec::new()))),
            (NodeKind::End(value), _) | (NodeKind::Assign { value, .. }, Role::Return) => {
                match &value.kind {
                    ExprKind::Tuple(parts) => {
                        chain.extend(parts.iter().zip(0..).map(|(value, at)| {
                            self.add(part(vec![result(context, at)], reads(value)))
                        }));
                    }
                    _ => {
                        chain.push(self.add(part(
                            (0..3).map(|at| result(context, at)).collect(),
                            reads(value),
                        )))
                    }
                }
            }
            (NodeKind::Call(call), _) => {
                let callee = &self.icfg.procedures[self.icfg.find(&call.procedure).unwrap()];
                let inner = [&context[..], &[cfg[node].number.unwrap()]].concat();
                let own = [0, 1].map(|_| self.add(part(Vec::new(), Vec::new())));
                let first = chain.len();
                chain.push(own[0]);
                for (&parameter, value) in callee.parameters.iter().zip(&call.arguments) {
                    let name = callee.cfg.variables().name(parameter).to_owned();
                    chain.push(self.add(part(vec![(Some(inner.clone()), name)], reads(value))));
                }
                over = Some((
                    chain.len() - 1,
                    self.unit(&callee.cfg, &inner, [companions, &own].concat()),
                ));
                for (&target, at) in call.targets.iter().zip(0..) {
                    let parts = if call.targets.len() == 1 { 0..3 } else { at..at + 1 };
                    chain.push(self.add(part(
                        vec![scoped(target)],
                        parts.map(|at| result(&inner, at)).collect(),
                    )));
                }
                chain.push(own[1]);
                chain[first..].iter().for_each(|&each| self.nodes[each].companions.extend(own));
            }
            _ => {
                let [defines, uses] = [cfg[node].defines(), cfg[node].uses()]
                    .map(|all| all.iter().copied().map(scoped).collect());
                chain.push(self.add(part(defines, uses)));
            }
        }
        for (at, pair) in chain.windows(2).enumerate() {
            let [entry, exit] = over
                .filter(|&(before, _)| before == at)
                .map_or([pair[1], pair[0]], |(_, ends)| ends);
            self.nodes[pair[0]].successors = vec![entry];
            self.nodes[exit].successors = vec![pair[1]];
        }
        chain
    }

    /// The nodes that `from` reaches by passing only nodes that `passes`, itself included.
    fn reach(
        &self,
        from: &[usize],
        is_for_data: bool,
        passes: impl Fn(usize) -> bool,
    ) -> BTreeSet<usize> {
        let (mut seen, mut stack) = (BTreeSet::new(), from.to_vec());
        while let Some(node) = stack.pop() {
            if seen.insert(node) && passes(node) {
                stack.extend(self.after(node, is_for_data));
            }
        }
        seen
    }

    fn after(&self, node: usize, is_for_data: bool) -> Vec<usize> {
        let Node { successors, never, .. } = &self.nodes[node];
        successors.iter().copied().filter(|&next| !is_for_data || Some(next) != *never).collect()
    }

    /// Definition 4.7: whether a node of the set may read the value that the variable has before `from`.
    fn is_relevant(
        &self,
        variable: &Variable,
        from: &[usize],
        is_for_data: bool,
        set: &BTreeSet<usize>,
    ) -> bool {
        let reached =
            self.reach(from, is_for_data, |node| !self.nodes[node].defines.contains(variable));
        reached.intersection(set).any(|&node| self.nodes[node].reads.contains(variable))
    }

    /// Definition 4.9: the nodes of the set that can come first.
    fn observables(&self, from: usize, set: &BTreeSet<usize>) -> Vec<usize> {
        self.reach(&[from], false, |node| !set.contains(&node)).intersection(set).copied().collect()
    }

    /// The nodes from which an endless path avoids the set (Definition 5.6).
    fn may_avoid(&self, set: &BTreeSet<usize>) -> BTreeSet<usize> {
        let mut avoiding: BTreeSet<_> =
            (0..self.nodes.len()).filter(|node| !set.contains(node)).collect();
        loop {
            let before = avoiding.clone();
            avoiding.retain(|&node| {
                self.nodes[node].successors.iter().any(|next| before.contains(next))
            });
            if avoiding == before {
                return avoiding;
            }
        }
    }

    /// The least well-formed set that is closed under data dependence (Definition 4.6), and weakly or
    /// strongly control-closed (Definitions 5.4 and 5.8). A node that fails to commit is added where
    /// its successor does, as Danicic et al. do.
    fn slice_set(&self, is_strong: bool) -> BTreeSet<usize> {
        let mut set: BTreeSet<_> = self.seeds.iter().copied().collect();
        loop {
            let avoiding = if is_strong { self.may_avoid(&set) } else { BTreeSet::new() };
            let commits: Vec<_> = (0..self.nodes.len())
                .map(|node| self.observables(node, &set).len() == 1 && !avoiding.contains(&node))
                .collect();
            let is_needed = |&node: &usize| {
                let Node { defines, successors, .. } = &self.nodes[node];
                defines
                    .iter()
                    .any(|variable| self.is_relevant(variable, &self.after(node, true), true, &set))
                    || !commits[node] && successors.iter().any(|&next| commits[next])
            };
            let companions = set.iter().flat_map(|&node| self.nodes[node].companions.clone());
            let grown: BTreeSet<_> = (0..self.nodes.len())
                .filter(is_needed)
                .chain(companions)
                .chain(set.clone())
                .collect();
            if grown == set {
                return set;
            }
            set = grown;
        }
    }
}

fn result(context: &Context, part: usize) -> Variable {
    (Some(context.clone()), format!("result {part}"))
}

/// The text without what is in brackets, such as the arguments in the name of a call's result. A
/// long name is cut short by `…`.
fn outside_brackets(text: &str) -> String {
    let mut depth = 0;
    let is_outside = |mark: &char| {
        match mark {
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            '…' => depth = 0,
            _ => {}
        }
        depth == 0
    };
    text.chars().filter(is_outside).collect()
}

fn agree(source: &str, settings: &Settings, at: Option<u32>) -> Result<(), TestCaseError> {
    let icfg = graphs(source);
    let twin = Twin::new(&icfg, at.map(|number| (number, &settings.vars[..])));
    let set = twin.slice_set(settings.method == Method::Strong);
    let contexts: BTreeSet<_> = twin.nodes.iter().map(|node| &node.context).collect();
    for context in contexts {
        let report = with(source, settings, |analysis| analysis.contexts(context));
        prop_assert_eq!(report.trail.len(), context.len());
        // The twin's End and exits are nodes of their own, and come after the numbered ones.
        let ends: Vec<_> =
            (0..=icfg.procedures.len()).map(|unit| icfg.graph(unit.checked_sub(1))).collect();
        let ends: Vec<_> = ends.iter().filter_map(|cfg| cfg[cfg.end()].number).collect();
        for row in report
            .rows
            .iter()
            .filter(|row| row.label == row.id.to_string() && !ends.contains(&row.id))
        {
            let is_own = |&node: &usize| {
                twin.nodes[node].context == *context && twin.nodes[node].number == Some(row.id)
            };
            let own: Vec<_> = (0..twin.nodes.len()).filter(is_own).collect();
            let place = format!("node {} in {context:?}, for {at:?}, of\n{source}", row.id);
            prop_assert_eq!(
                row.set == Set::Q,
                own.iter().any(|node| set.contains(node)),
                "{}",
                place
            );
            let Some(first) = own.first() else { continue };
            for name in VARIABLES {
                let is_relevant =
                    twin.is_relevant(&(Some(context.clone()), name.into()), &[*first], false, &set);
                prop_assert_eq!(
                    outside_brackets(&row.relevant).split(", ").any(|own| own == name),
                    is_relevant,
                    "{} at {}",
                    name,
                    place
                );
            }
            let next = twin.observables(*first, &set);
            prop_assert_eq!(next.len(), 1, "{}", place);
            if row.note.parse().is_ok_and(|number| !ends.contains(&number)) {
                prop_assert_eq!(row.note.parse().ok(), twin.nodes[next[0]].number, "{}", place);
            }
        }
    }
    Ok(())
}

/// Programs whose contexts are few, and whose result is no object. Each procedure must have a way to
/// return: the slicer lets a caller's variables flow past any call, and the twin does not.
fn small_programs() -> impl Strategy<Value = String> {
    programs_with(Features { arbitrary: true, ..crate::CALLS }).prop_filter("too large", |source| {
        let icfg = graphs(source);
        !source.contains("return o;")
            && !icfg.procedures.iter().any(|each| never_returns(&each.cfg))
            && Twin::new(&icfg, None).nodes.len() < 160
    })
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn the_weak_slice_is_that_of_the_definitions(source in small_programs(), choice: [usize; 3]) {
        match criterion(&source, by(Method::Weak), choice).filter(|_| choice[0] % 3 > 0) {
            Some((settings, number)) => agree(&source, &settings, Some(number))?,
            None => agree(&source, &by(Method::Weak), None)?,
        }
    }

    #[test]
    fn the_strong_slice_is_that_of_the_definitions(source in small_programs()) {
        agree(&source, &Settings { loops: LoopPolicy::Keep, ..by(Method::Strong) }, None)?;
    }
}
