//! The slice of a program.

use pslice_cfg::{NodeId, NodeSet, Role};
use pslice_eval::no_probability;
use pslice_slice::simplify::{self, LISTING_STEPS, Limits, Simplified};
use pslice_slice::sli::Sli;
use pslice_slice::{Dependences, Loops, Proofs, Side, SlicingPair, Verdict, print_slice};
use serde::{Deserialize, Serialize};

use crate::abstraction::Abstracted;
use crate::rewrites::Rewrite;
use crate::why::Namer;
use crate::{Analysis, Fault, LoopPolicy, Method};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slice {
    pub method: Method,
    /// The original's nodes, whatever the method makes of them.
    pub nodes: Vec<SliceNode>,
    /// The slice as a program that runs.
    pub program: String,
    /// The slice's own nodes: those of Q, and any that SLI or a rewrite adds.
    pub size: usize,
    /// What `simplify` changed before slicing.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rewrites: Vec<Rewrite>,
    /// The slice is right only if these hold.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<Assumption>,
}

/// A loop that goes on the word of `@terminates`, or at the first node a condition on the inputs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assumption {
    pub node: u32,
    pub line: u32,
    pub sentence: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SliceNode {
    pub id: u32,
    pub line: u32,
    pub text: String,
    pub set: Set,
}

/// In order of precedence, for a line that holds several nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Set {
    Q,
    Q0,
    Out,
}

impl Slice {
    pub fn ids(&self, set: Set) -> Vec<u32> {
        self.nodes.iter().filter(|node| node.set == set).map(|node| node.id).collect()
    }
}

impl Set {
    pub fn badge(self) -> &'static str {
        match self {
            Set::Q => "Q",
            Set::Q0 => "Q₀",
            Set::Out => "–",
        }
    }
}

impl From<Side> for Set {
    fn from(side: Side) -> Self {
        match side {
            Side::Q => Set::Q,
            Side::Q0 => Set::Q0,
            Side::Out => Set::Out,
        }
    }
}

/// A slice that is a set of the original's nodes, with what led to it.
pub(crate) struct Sliced<'a> {
    pub method: Method,
    pub dependences: Dependences<'a>,
    pub loops: Loops,
    pub essential: NodeSet,
    pub pair: SlicingPair,
}

/// Any method's answer.
pub(crate) enum Answer<'a> {
    Nodes(Box<Sliced<'a>>),
    Sli(Box<Sli>),
    Simplified(Box<Simplified>),
    Abstract(Box<Abstracted>),
}

impl Answer<'_> {
    /// Where a node of the original stands.
    pub fn set(&self, node: NodeId) -> Set {
        Set::from(match self {
            Answer::Nodes(sliced) => sliced.pair.side(node),
            Answer::Sli(sli) => sli.side(node),
            Answer::Simplified(simplified) => simplified.side(node),
            Answer::Abstract(abstracted) => return abstracted.set(node),
        })
    }
}

impl Analysis<'_> {
    pub fn slice(&self) -> Slice {
        self.slice_by(self.settings.method, self.settings.simplify)
    }

    pub(crate) fn slice_by(&self, method: Method, simplify: bool) -> Slice {
        match self.goal(method, simplify) {
            Some(goal) => self.with_slicing(goal, |slicing| slicing.report()),
            None => self.slice_report(&self.answer_by(method, simplify, Proofs::Decisive)),
        }
    }

    pub(crate) fn refuse_unfit(&self, method: Method, simplify: bool) -> Result<(), Fault> {
        match method {
            Method::Sli | Method::Weak | Method::Strong | Method::Abstract if simplify => {
                Err(Fault::in_settings("only the slicing pair can be simplified")
                    .hint("choose the method `pair`, or do not simplify"))
            }
            Method::Weak | Method::Strong => Ok(()),
            Method::Abstract => self.refuse_unfit_for_abstraction(),
            Method::Sli => self.refuse_arbitrary().and_then(|()| self.refuse_unfit_for_sli()),
            Method::Pair if simplify => {
                self.refuse_arbitrary().and_then(|()| self.refuse_unless_inlined("simplifying"))
            }
            Method::Pair => self.refuse_arbitrary(),
        }
    }

    /// For whatever needs a program's distribution.
    pub(crate) fn refuse_arbitrary(&self) -> Result<(), Fault> {
        let mut nodes =
            self.source_nodes().map(|(procedure, node)| &self.source_graph(procedure)[node]);
        nodes
            .find(|node| node.is_arbitrary())
            .map_or(Ok(()), |test| Err(self.fault(no_probability(test.span))))
    }

    pub(crate) fn answer(&self, proofs: Proofs) -> Answer<'_> {
        self.answer_by(self.settings.method, self.settings.simplify, proofs)
    }

    /// The method is one that [`refuse_unfit`](Self::refuse_unfit) accepts.
    pub(crate) fn answer_by(&self, method: Method, simplify: bool, proofs: Proofs) -> Answer<'_> {
        match method {
            Method::Sli => Answer::Sli(Box::new(Sli::new(&self.cfg, false))),
            Method::Abstract => self.abstracted(),
            _ if simplify => self.simplified(self.sliced(method, proofs), proofs),
            _ => Answer::Nodes(Box::new(self.sliced(method, proofs))),
        }
    }

    /// `plain` itself, where no rewrite helps.
    pub(crate) fn simplified<'s>(&self, plain: Sliced<'s>, proofs: Proofs) -> Answer<'s> {
        let limits = Limits {
            proofs: self.allowed(proofs),
            listing_steps: LISTING_STEPS,
            size: simplify::size(&self.cfg, &plain.pair),
        };
        match Simplified::new(&self.cfg, &self.flat_program().body.statements, limits) {
            Some(simplified) => Answer::Simplified(Box::new(simplified)),
            None => Answer::Nodes(Box::new(plain)),
        }
    }

    /// The textbook slice, or for any other method the plain slicing pair. It trusts `@terminates`,
    /// so no evaluation of the original may rest on it.
    pub(crate) fn sliced(&self, method: Method, proofs: Proofs) -> Sliced<'_> {
        let dependences = Dependences::new(&self.cfg);
        let is_textbook = method == Method::Weak;
        let proofs = if is_textbook { Proofs::None } else { self.allowed(proofs) };
        let loops = Loops::trusting(&dependences, proofs);
        let essential =
            if is_textbook { NodeSet::default() } else { loops.essential(&dependences) };
        let pair = SlicingPair::best(&dependences, &essential);
        Sliced { method, dependences, loops, essential, pair }
    }

    fn allowed(&self, proofs: Proofs) -> Proofs {
        if self.settings.loops == LoopPolicy::Prove { proofs } else { Proofs::None }
    }

    /// For node 1, node 2, …: the first set that any of its copies has. A call, and a procedure's
    /// End, are also where anything inside them is.
    pub(crate) fn sets_by_number(&self, set_of: &dyn Fn(NodeId) -> Set) -> Vec<Set> {
        let mut sets = vec![Set::Out; self.size()];
        for &node in self.cfg.numbered() {
            let around = self.cfg.flat().into_iter().flat_map(|flat| flat.stack(node)).flat_map(
                |instance| {
                    let own = self.source_graph(instance.procedure);
                    let end =
                        own[own.end()].number.filter(|_| own[own.end()].role == Role::HiddenEnd);
                    instance
                        .caller
                        .map(|(_, call)| call)
                        .into_iter()
                        .chain(end.filter(|_| instance.procedure.is_some()))
                },
            );
            for number in around.chain([self.id(node)]) {
                sets[number as usize - 1] = sets[number as usize - 1].min(set_of(node));
            }
        }
        sets
    }

    /// `sets` are those of node 1, node 2, ….
    pub(crate) fn marked_nodes(&self, sets: &[Set]) -> Vec<SliceNode> {
        let node = |(((procedure, node), &set), id)| {
            let cfg = self.source_graph(procedure);
            SliceNode { id, line: self.line_at(cfg[node].span), text: cfg.text(node), set }
        };
        self.source_nodes().zip(sets).zip(1..).map(node).collect()
    }

    pub(crate) fn slice_report(&self, answer: &Answer) -> Slice {
        let nodes = self.marked_nodes(&self.sets_by_number(&|node| answer.set(node)));
        let (method, simplified, loops, pair) = match answer {
            Answer::Nodes(sliced) => (sliced.method, None, &sliced.loops, &sliced.pair),
            Answer::Simplified(own) => (Method::Pair, Some(&**own), &own.loops, &own.pair),
            Answer::Abstract(abstracted) => return abstracted.report.clone(),
            Answer::Sli(sli) => {
                return Slice {
                    method: Method::Sli,
                    nodes,
                    program: sli.program(),
                    size: sli.size,
                    rewrites: Vec::new(),
                    assumptions: Vec::new(),
                };
            }
        };
        let namer = Namer { analysis: self, simplified };
        Slice {
            method,
            nodes,
            program: print_slice(namer.cfg(), &pair.q),
            size: simplify::size(namer.cfg(), pair),
            rewrites: simplified.map_or(Vec::new(), |own| self.rewrite_reports(own)),
            assumptions: namer.assumptions(loops, |node| pair.side(node) == Side::Out),
        }
    }
}

impl Namer<'_> {
    /// Those that leaving some nodes out of both sets makes.
    pub fn assumptions(self, loops: &Loops, is_out: impl Fn(NodeId) -> bool) -> Vec<Assumption> {
        let trusted =
            loops.vouched().filter(|&(node, _)| self.cfg()[node].is_vouched_for && is_out(node));
        let assumption = |(node, found): (_, &Verdict)| {
            let sentence = self.worded(|words| words.assumption(&self.name(node), found));
            Some(Assumption {
                node: self.id(node)?,
                line: self.analysis.line(self.original(node)?),
                sentence,
            })
        };
        trusted.filter_map(assumption).collect()
    }
}
