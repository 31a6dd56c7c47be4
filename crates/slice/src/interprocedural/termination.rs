//! Which nodes are essential, call by call.
//!
//! A loop is judged within its procedure, where a parameter may have any value. Where the program
//! can be inlined, a loop that is left open is judged again in each call. So a procedure has one
//! *body* for each different set of verdicts in it and below it.

use pslice_cfg::NodeId;
use rustc_hash::FxHashMap;

use super::calls::{CallGraph, MAIN};
use crate::termination::{Recursion, judge_recursion, observes};
use crate::{Loops, Proofs, Verdict};

/// The verdict on one copy of a loop in the inlined program.
pub struct InlinedLoop {
    /// The numbers of the calls around it, the outermost first.
    pub context: Vec<u32>,
    pub number: u32,
    pub verdict: Verdict,
}

/// A loop's termination verdict, over all calls.
pub struct LoopTermination {
    /// The worst verdict that the loop has in any call.
    pub verdict: Verdict,
    /// Whether the verdict names the inlined program's nodes and variables, and not the unit's.
    pub is_inlined: bool,
    /// Whether the loop is proved or assumed to end in some other call, though not in the worst.
    pub ends_elsewhere: bool,
}

/// A unit with the termination verdicts that hold in some of its calls.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Body {
    pub unit: usize,
    /// The essential nodes: observes, and the loops and recursive calls that are not taken to end.
    pub essential: Vec<NodeId>,
    /// The body that each call site calls.
    pub callees: Vec<usize>,
}

/// The termination verdicts on a program's loops and recursions, and the bodies that they give.
pub struct Terminations {
    /// For each unit, the verdict on each of its loop-deciding nodes.
    pub loops: Vec<FxHashMap<NodeId, LoopTermination>>,
    /// The verdict on each group of units. `None` for a group that is not recursive.
    pub recursions: Vec<Option<Recursion>>,
    /// All bodies. A unit's plain body, which uses no verdict from inlining, has the unit's index.
    pub bodies: Vec<Body>,
    pub root: usize,
    /// For each body, whether it or one that it may call has an essential node.
    pub loses: Vec<bool>,
}

/// A calling context in which some loops are proved to end.
#[derive(Default)]
struct Context {
    unit: usize,
    /// Whether each loop ends in this context, keyed by its test, of which inlining may make two
    /// nodes.
    proved: FxHashMap<NodeId, bool>,
    /// The context that each call site leads to. A context comes before those inside it.
    inner: FxHashMap<usize, usize>,
}

impl Terminations {
    /// Judges every loop and recursion. `inlined` gives the verdicts on the inlined program, and is
    /// called only if they can help.
    pub fn new(calls: &CallGraph, proofs: Proofs, inlined: &dyn Fn() -> Vec<InlinedLoop>) -> Self {
        let units = Vec::from_iter(calls.units.iter().map(|unit| &unit.dependences));
        Self::of_loops(calls, &Loops::of_units(&units, proofs), proofs, inlined)
    }

    /// Like [`new`](Self::new), but takes each unit's loop verdicts from `judged`.
    pub fn of_loops(
        calls: &CallGraph,
        judged: &[Loops],
        proofs: Proofs,
        inlined: &dyn Fn() -> Vec<InlinedLoop>,
    ) -> Self {
        let units = &calls.units;
        let recursions = judge_recursion(calls, proofs);
        let body = |(index, loops): (usize, &Loops)| {
            let unit = &units[index];
            let is_open = recursions[unit.group].as_ref().is_some_and(|found| !found.ends());
            let recursive =
                unit.sites.iter().filter(|site| is_open && calls.is_recursive(index, site));
            let mut essential: Vec<_> = observes(&unit.dependences).collect();
            essential.extend(loops.unproved().map(|(node, _)| node));
            essential.extend(recursive.map(|site| site.node));
            essential.sort_unstable();
            Body {
                unit: index,
                essential,
                callees: unit.sites.iter().map(|site| site.callee).collect(),
            }
        };
        let bodies = judged.iter().enumerate().map(body).collect();
        let own = |(node, verdict): (NodeId, &Verdict)| {
            (
                node,
                LoopTermination {
                    verdict: verdict.clone(),
                    is_inlined: false,
                    ends_elsewhere: false,
                },
            )
        };
        let loops = judged.iter().map(|loops| loops.all().map(own).collect()).collect();
        let mut terminations = Self { loops, recursions, bodies, root: MAIN, loses: Vec::new() };

        let mut all = terminations.loops.iter().flat_map(FxHashMap::values);
        if proofs != Proofs::None && units.len() > 1 && all.any(|each| doubt(&each.verdict) > 0) {
            let contexts = terminations.take_in(calls, inlined());
            terminations.specialise(&contexts);
        }
        terminations.spread_losses();
        terminations
    }

    fn take_in(&mut self, calls: &CallGraph, inlined: Vec<InlinedLoop>) -> Vec<Context> {
        let mut contexts = vec![Context::default()];
        let mut worst = FxHashMap::<(usize, NodeId), LoopTermination>::default();
        for InlinedLoop { context, number, verdict } in inlined {
            let Some(at) = descend(calls, &mut contexts, &context) else { continue };
            let unit = contexts[at].unit;
            let Some(node) = calls.units[unit].with_number(number) else { continue };
            let Some(own) = self.loops[unit].get(&node) else { continue };
            if doubt(&own.verdict) == 0 {
                continue;
            }
            let is_inlined = doubt(&verdict) <= doubt(&own.verdict);
            let verdict = if is_inlined { verdict } else { own.verdict.clone() };
            let ends = verdict.ends();
            *contexts[at].proved.entry(node).or_insert(true) &= ends;
            let known = LoopTermination { verdict, is_inlined, ends_elsewhere: ends };
            match worst.get_mut(&(unit, node)) {
                Some(other) => {
                    other.ends_elsewhere |= ends;
                    if doubt(&known.verdict) > doubt(&other.verdict) {
                        (other.verdict, other.is_inlined) = (known.verdict, is_inlined);
                    }
                }
                None => drop(worst.insert((unit, node), known)),
            }
        }
        for ((unit, node), mut known) in worst {
            known.ends_elsewhere &= !known.verdict.ends();
            self.loops[unit].insert(node, known);
        }
        contexts
    }

    /// Makes a body for each context. Contexts with the same essential nodes and callees share one.
    fn specialise(&mut self, contexts: &[Context]) {
        let mut known: FxHashMap<_, _> = self.bodies.iter().cloned().zip(0..).collect();
        let mut body_of = vec![0; contexts.len()];
        for (index, context) in contexts.iter().enumerate().rev() {
            let mut body = self.bodies[context.unit].clone();
            body.essential.retain(|node| context.proved.get(node) != Some(&true));
            context.inner.iter().for_each(|(&site, &inner)| body.callees[site] = body_of[inner]);
            body_of[index] = *known.entry(body).or_insert_with_key(|body| {
                self.bodies.push(body.clone());
                self.bodies.len() - 1
            });
        }
        self.root = body_of[0];
    }

    fn spread_losses(&mut self) {
        let mut callers = vec![Vec::new(); self.bodies.len()];
        for (index, body) in self.bodies.iter().enumerate() {
            body.callees.iter().for_each(|&callee| callers[callee].push(index));
        }
        self.loses = vec![false; self.bodies.len()];
        let mut stack: Vec<_> = (0..self.bodies.len())
            .filter(|&body| !self.bodies[body].essential.is_empty())
            .collect();
        while let Some(body) = stack.pop() {
            if !std::mem::replace(&mut self.loses[body], true) {
                stack.extend(&callers[body]);
            }
        }
    }
}

fn doubt(verdict: &Verdict) -> u8 {
    match verdict {
        Verdict::Terminates(_) => 0,
        Verdict::Assumed(_) => 1,
        _ => 2,
    }
}

/// The context that these calls lead to, which is added if it is new.
fn descend(calls: &CallGraph, contexts: &mut Vec<Context>, numbers: &[u32]) -> Option<usize> {
    numbers.iter().try_fold(0, |at, &number| {
        let unit = &calls.units[contexts[at].unit];
        let (site, fresh) = (unit.site_at(unit.with_number(number)?)?, contexts.len());
        let inner = *contexts[at].inner.entry(site).or_insert(fresh);
        if inner == fresh {
            contexts.push(Context { unit: unit.sites[site].callee, ..Context::default() });
        }
        Some(inner)
    })
}
