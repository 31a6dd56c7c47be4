//! The procedure dependence graph (PDG) of one unit. With their ports joined up, the PDGs make the
//! system dependence graph (SDG) of Horwitz, Reps and Binkley.
//!
//! A call has a vertex for each port of its procedure, and a `return` one for each part of its
//! tuple. So one result does not bring in what only another needs.

use pslice_cfg::{DataDependence, NodeId, PhiId, Source};
use pslice_syntax::VarId;
use pslice_syntax::ast::Expr;
use rustc_hash::FxHashMap;

use super::calls::Unit;
use super::ports::{ENTRY, Interface, Port, result_parts};
use crate::Link;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vertex {
    /// One of the unit's own ports. These come first, so a port and its vertex share an index.
    Formal(usize),
    /// A node that is no call, and no `return` of a procedure.
    Node(NodeId),
    /// A `return`, for one part of what it returns.
    Part(NodeId, usize),
    /// A port of the procedure that a site calls.
    Actual { site: usize, port: usize },
    /// A φ, where several definitions of a variable meet.
    Phi,
}

pub struct Pdg {
    pub vertices: Vec<Vertex>,
    /// What each vertex depends on. An edge that only holds a call or a unit together has no link.
    pub needs: Vec<Vec<(usize, Option<Link>)>>,
    /// The first vertex of each node. A call's vertices are consecutive, in the order of its ports.
    pub of_node: Vec<usize>,
}

impl Pdg {
    pub fn new(unit: &Unit, own: &Interface, interfaces: &[Interface]) -> Self {
        let cfg = unit.cfg;
        let mut vertices: Vec<_> = (0..own.ports.len()).map(Vertex::Formal).collect();
        let mut of_node = Vec::new();
        for node in cfg.nodes() {
            of_node.push(vertices.len());
            if let Some(site) = unit.site_at(node) {
                let ports = 0..interfaces[unit.sites[site].callee].ports.len();
                vertices.extend(ports.map(|port| Vertex::Actual { site, port }));
            } else if let Some(value) = unit.returned(node) {
                let count = result_parts(value, own.width).len();
                vertices.extend((0..count).map(|part| Vertex::Part(node, part)));
            } else {
                vertices.push(Vertex::Node(node));
            }
        }
        // An edge that is never taken leads to the end of the program, so no caller sees its data.
        let of_runs = (!unit.is_main()).then(|| cfg.data_dependence_of_runs()).flatten();
        let mut builder = PdgBuilder {
            unit,
            own,
            interfaces,
            data: of_runs.as_ref().unwrap_or(cfg.data_dependence()),
            pdg: Pdg { needs: vec![Vec::new(); vertices.len()], vertices, of_node },
            phis: FxHashMap::default(),
            unfilled: Vec::new(),
            globals: FxHashMap::default(),
        };
        builder.wire();
        builder.pdg
    }

    /// The vertex of a port at a site.
    pub fn actual(&self, unit: &Unit, site: usize, port: usize) -> usize {
        self.of_node[unit.sites[site].node.index()] + port
    }
}

/// Whether each target of a call takes a part of its own.
pub fn takes_by_part(targets: &[VarId], callee: &Interface) -> bool {
    callee.width > 1 && targets.len() == callee.width
}

struct PdgBuilder<'a> {
    unit: &'a Unit<'a>,
    own: &'a Interface,
    interfaces: &'a [Interface],
    data: &'a DataDependence,
    pdg: Pdg,
    /// The vertex of each φ that has been met. `unfilled` lists the φs whose edges are still to be
    /// made.
    phis: FxHashMap<Source, usize>,
    unfilled: Vec<(usize, PhiId)>,
    /// For each global and node, the vertex that supplies the global's value before that node.
    globals: FxHashMap<usize, Vec<usize>>,
}

impl PdgBuilder<'_> {
    fn wire(&mut self) {
        let cfg = self.unit.cfg;
        let mut order: Vec<_> = cfg.reachable().iter().collect();
        order.sort_unstable_by_key(|&node| cfg.rank(node));
        for (port, &kind) in self.own.ports.iter().enumerate() {
            match kind {
                Port::GlobalIn(global) => self.follow_global(global, port, &order),
                Port::GlobalOut(global) => {
                    self.read(port, cfg.end(), self.own.variable_of[&global])
                }
                _ => {}
            }
            if !kind.is_input() {
                self.add(port, ENTRY, None);
            }
        }
        order.iter().for_each(|&node| self.node(node));
        while let Some((vertex, phi)) = self.unfilled.pop() {
            let (variable, sources) = self.data.phi(phi);
            sources.iter().for_each(|&source| self.take(vertex, variable, source));
        }
    }

    fn node(&mut self, node: NodeId) {
        let (unit, first) = (self.unit, self.pdg.of_node[node.index()]);
        let results = self.own.index(Port::Result(0)).unwrap_or_default();
        if let Some(site) = unit.site_at(node) {
            self.controlled(first, node);
            self.call(site, first);
        } else if let Some(value) = unit.returned(node) {
            let parts = result_parts(value, self.own.width);
            for (vertex, part) in (first..).zip(parts) {
                self.controlled(vertex, node);
                self.read_all(vertex, node, part);
            }
            (0..self.own.width)
                .for_each(|part| self.add(results + part, first + part % parts.len(), None));
        } else if !unit.is_exit(node) {
            self.controlled(first, node);
            self.own
                .reads(unit.cfg, node)
                .iter()
                .for_each(|&variable| self.read(first, node, variable));
            if node == unit.cfg.end() {
                self.add(results, first, None);
            }
        }
    }

    fn call(&mut self, site: usize, first: usize) {
        let site = &self.unit.sites[site];
        let callee = &self.interfaces[site.callee];
        for (vertex, &port) in (first..).zip(&callee.ports) {
            match port {
                Port::Entry => continue,
                Port::GlobalIn(global) => {
                    self.read(vertex, site.node, self.own.variable_of[&global]);
                    continue;
                }
                Port::Parameter(index) => {
                    let argument = site.call.arguments.get(index);
                    argument.into_iter().for_each(|value| self.read_all(vertex, site.node, value));
                }
                // Parts that go to one target are all needed, or none is.
                Port::Result(part) if !takes_by_part(&site.call.targets, callee) => {
                    self.add(vertex, vertex - part + (part + 1) % callee.width, None);
                }
                _ => {}
            }
            self.add(vertex, first, None);
        }
    }

    /// Makes `vertex` depend on the unit's entry and on the branches that decide whether `node`
    /// runs. Every node has a path to End, so a set that is closed under these edges is weakly
    /// control-closed (Masud–Lisper, Definition 5.4).
    fn controlled(&mut self, vertex: usize, node: NodeId) {
        for branch in self.unit.dependences.control.deciders(node) {
            self.add(vertex, self.pdg.of_node[branch.index()], Some(Link::Control));
        }
        self.add(vertex, ENTRY, None);
    }

    fn read_all(&mut self, vertex: usize, node: NodeId, value: &Expr) {
        value.each_variable(&mut |variable, _| self.read(vertex, node, variable));
    }

    fn read(&mut self, vertex: usize, node: NodeId, variable: VarId) {
        if let Some(global) = self.own.global_of.get(&variable) {
            return self.add(
                vertex,
                self.globals[global][node.index()],
                Some(Link::Data(variable)),
            );
        }
        let reads = self.data.reads(node);
        if let Ok(found) = reads.binary_search_by_key(&variable, |&(read, _)| read) {
            self.take(vertex, variable, reads[found].1);
        }
    }

    fn take(&mut self, vertex: usize, variable: VarId, source: Source) {
        let supplier = match source {
            Source::Node(setter) => Some(self.setter(setter, variable)),
            Source::Phi(phi) => self.phis.get(&source).copied().or_else(|| {
                let made = self.phi();
                self.phis.insert(source, made);
                self.unfilled.push((made, phi));
                Some(made)
            }),
            // Any other starting value is a constant of the run.
            Source::Initial => (self.unit.parameters.iter().position(|&each| each == variable))
                .and_then(|index| self.own.index(Port::Parameter(index))),
        };
        supplier.into_iter().for_each(|from| self.add(vertex, from, Some(Link::Data(variable))));
    }

    fn setter(&self, node: NodeId, variable: VarId) -> usize {
        let first = self.pdg.of_node[node.index()];
        let Some(site) = self.unit.site_at(node).map(|site| &self.unit.sites[site]) else {
            return first;
        };
        let (targets, callee) = (&site.call.targets, &self.interfaces[site.callee]);
        let part = targets.iter().rposition(|&target| target == variable);
        let part = part.filter(|_| takes_by_part(targets, callee)).unwrap_or(0);
        first + callee.index(Port::Result(part)).unwrap_or_default()
    }

    /// The vertex of `node` that sets a global, if one does.
    fn writer(&self, node: NodeId, global: usize) -> Option<usize> {
        let first = self.pdg.of_node[node.index()];
        if let Some(site) = self.unit.site_at(node) {
            let callee = &self.interfaces[self.unit.sites[site].callee];
            return Some(first + callee.index(Port::GlobalOut(global))?);
        }
        let mut set = self.unit.cfg[node].defines().iter();
        set.any(|variable| self.own.global_of.get(variable) == Some(&global)).then_some(first)
    }

    /// Finds where a global's value comes from at each node. A φ is made only after a writer, so
    /// that it never ties together nodes which read just the starting value.
    fn follow_global(&mut self, global: usize, port: usize, order: &[NodeId]) {
        let (cfg, is_main) = (self.unit.cfg, self.unit.is_main());
        let is_taken = |from: NodeId, to| is_main || !(cfg[from].is_forever() && to == cfg.end());
        let next = |from| cfg.successors(from).filter(move |&to| is_taken(from, to));
        let writers: Vec<_> = cfg.nodes().map(|node| self.writer(node, global)).collect();
        let mut is_after_writer = vec![false; cfg.node_count()];
        let written = order.iter().copied().filter(|node| writers[node.index()].is_some());
        let mut stack: Vec<_> = written.flat_map(next).collect();
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut is_after_writer[node.index()], true) {
                stack.extend(next(node));
            }
        }
        let mut before = vec![port; cfg.node_count()];
        let after =
            |node: NodeId, before: &[usize]| writers[node.index()].unwrap_or(before[node.index()]);
        let mut joins = Vec::new();
        for &node in order.iter().filter(|node| is_after_writer[node.index()]) {
            let earlier: Vec<_> =
                cfg.predecessors(node).filter(|&from| is_taken(from, node)).collect();
            before[node.index()] = match earlier[..] {
                [only] if node != cfg.start() => after(only, &before),
                _ => {
                    joins.push((node, earlier));
                    self.phi()
                }
            };
        }
        let link = Some(Link::Data(self.own.variable_of[&global]));
        for (node, earlier) in joins {
            let sources = earlier.into_iter().map(|from| after(from, &before));
            for source in sources.chain((node == cfg.start()).then_some(port)) {
                self.add(before[node.index()], source, link);
            }
        }
        self.globals.insert(global, before);
    }

    fn phi(&mut self) -> usize {
        self.pdg.vertices.push(Vertex::Phi);
        self.pdg.needs.push(Vec::new());
        self.pdg.vertices.len() - 1
    }

    fn add(&mut self, vertex: usize, needed: usize, link: Option<Link>) {
        self.pdg.needs[vertex].push((needed, link));
    }
}
