//! Steps go into calls, since they run on the flat graph. This puts them in the source's terms.

use pslice_cfg::{Icfg, Joining, NodeId, NodeKind, Role};
use pslice_eval::{Fate, Step};
use pslice_slice::{Proofs, SlicingPair};
use pslice_syntax::{VarId, print};

use super::Action;
use crate::Analysis;
use crate::naming::capitalised;

/// Under recursion, steps go into calls this deep, or less where that would add more nodes than this.
const CALLS_SHOWN: usize = 4;
const MOST_NODES_ADDED: usize = 2_000;

pub fn shallow(icfg: &Icfg) -> Joining {
    Joining::Inlined(icfg.inlining_depth(MOST_NODES_ADDED).min(CALLS_SHOWN))
}

impl Analysis<'_> {
    /// A call that is not inlined may lose mass, so it is essential.
    pub(super) fn pair_for_steps(&self) -> SlicingPair {
        let sliced = self.sliced(self.settings.method, Proofs::Decisive);
        let is_call = |&node: &NodeId| {
            self.cfg.is_reachable(node) && matches!(self.cfg[node].kind, NodeKind::Call(_))
        };
        if sliced.method == crate::Method::Weak || !self.cfg.nodes().any(|node| is_call(&node)) {
            return sliced.pair;
        }
        let essential = sliced.essential.iter().chain(self.cfg.nodes().filter(is_call));
        SlicingPair::best(&sliced.dependences, &essential.collect())
    }

    /// The variables of this name, in the main program and in every call.
    pub(super) fn copies_of(&self, name: &str) -> Vec<VarId> {
        let inner =
            self.cfg.flat().into_iter().flat_map(|flat| &flat.instances).filter_map(|instance| {
                let own = self.source_graph(instance.procedure).variables().find(name)?;
                instance.variables.get(own.index()).copied()
            });
        self.cfg.variables().find(name).into_iter().chain(inner).collect()
    }

    /// Outermost first: `roll, from line 7`.
    pub(super) fn call_stack(&self, node: NodeId) -> Vec<String> {
        let (Some(flat), Some(icfg)) = (self.cfg.flat(), &self.procedures) else {
            return Vec::new();
        };
        let calls = flat.stack(node).filter_map(|instance| {
            let (caller, call) = icfg.numbered()[instance.caller?.1 as usize - 1];
            let line = self.line_at(icfg.graph(caller)[call].span);
            Some(format!("{}, from line {line}", icfg.procedures[instance.procedure?].name))
        });
        let mut calls: Vec<_> = calls.collect();
        calls.reverse();
        calls
    }

    /// As `describe`, for a step that enters or leaves a procedure.
    pub(super) fn describe_passage(&self, step: &Step) -> Option<(Action, String, String)> {
        let (icfg, node) = (self.procedures.as_ref()?, &self.cfg[step.node]);
        let (procedure, source) = icfg.numbered()[node.number? as usize - 1];
        let written = &icfg.graph(procedure)[source];
        let name = capitalised(&self.name(step.node));
        let given = match &node.kind {
            NodeKind::Assign { targets, value } => Some((
                print::expression(value, self.cfg.variables()),
                self.variable_names(targets).join(", "),
            )),
            _ => None,
        };
        let (action, sentence) = match (&written.kind, &node.kind, given) {
            _ if step.action != pslice_eval::Action::Transfer => return None,
            (_, NodeKind::Call(call), _) => {
                let comes_back = step.moves[0].iter().any(|one| one.fate == Fate::Onward);
                let how = if comes_back {
                    "It is taken in one step, by the distribution of its result."
                } else {
                    "No mass is seen to come back."
                };
                (
                    Action::Call,
                    format!("{name} calls `{}`, deeper than the steps go. {how}", call.procedure),
                )
            }
            (NodeKind::Call(call), _, Some((value, target))) => (
                Action::Call,
                format!("{name} calls `{}`, whose `{target}` starts as `{value}`.", call.procedure),
            ),
            (NodeKind::Call(call), ..) => {
                (Action::Call, format!("{name} calls `{}`.", call.procedure))
            }
            (kind, _, given)
                if matches!(kind, NodeKind::End(_)) || written.role == Role::Return =>
            {
                let own = &icfg.procedures[procedure?].name;
                let sentence = match given {
                    Some((value, target)) => {
                        format!("{name} returns `{value}` from `{own}`, into `{target}`.")
                    }
                    None => format!("{name} goes back from `{own}` to its call."),
                };
                (Action::Return, sentence)
            }
            _ => return None,
        };
        Some((action, icfg.graph(procedure).text(source), sentence))
    }
}
