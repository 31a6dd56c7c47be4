//! Describes calls in a trace in the source's terms. A trace runs on the flat graph, so its steps
//! go into the calls.

use pslice_cfg::{CallLowering, Icfg, NodeId, NodeKind, Role};
use pslice_eval::{Fate, Step};
use pslice_slice::{Proofs, SlicingPair};
use pslice_syntax::VarId;

use super::Action;
use crate::Keeps;
use crate::methods::pair::FlatPair;
use crate::program::LoadedProgram;
use crate::text::capitalised;

/// If calls cannot all be inlined cheaply, a trace goes into them `CALLS_SHOWN` deep, or less if that would
/// add more than `MOST_NODES_ADDED` nodes.
const CALLS_SHOWN: usize = 4;
const MOST_NODES_ADDED: usize = 2_000;

pub fn shallow(icfg: &Icfg) -> CallLowering {
    CallLowering::Inlined(icfg.inlining_depth(MOST_NODES_ADDED).min(CALLS_SHOWN))
}

/// The pair that the steps show. A call that is not inlined may lose mass, so it is essential.
pub(super) fn pair_for_steps(program: &LoadedProgram) -> SlicingPair {
    let sliced = match program.settings.method.info().keeps {
        Keeps::Values => return FlatPair::textbook(program).pair,
        Keeps::Distribution | Keeps::Property | Keeps::Masses => {
            FlatPair::best(program, Proofs::Decisive)
        }
    };
    let is_call =
        |&node: &NodeId| program.cfg().is_reachable(node) && program.cfg()[node].is_call();
    if !program.cfg().nodes().any(|node| is_call(&node)) {
        return sliced.pair;
    }
    let essential = sliced.essential.iter().chain(program.cfg().nodes().filter(is_call));
    SlicingPair::best(&sliced.dependences, &essential.collect())
}

/// The variables of this name, in the main program and in every call.
pub(super) fn copies_of(program: &LoadedProgram, name: &str) -> Vec<VarId> {
    let inner =
        program.flat().into_iter().flat_map(|flat| &flat.instances).filter_map(|instance| {
            let own = program.source_graph(instance.procedure).variables().find(name)?;
            instance.variables.get(own.index()).copied()
        });
    program.cfg().variables().find(name).into_iter().chain(inner).collect()
}

/// The calls that a node is inside, outermost first, each as in `roll, from line 7`.
pub(super) fn call_stack(program: &LoadedProgram, node: NodeId) -> Vec<String> {
    let (Some(flat), Some(icfg)) = (program.flat(), program.procedures()) else {
        return Vec::new();
    };
    let calls = flat.stack(node).filter_map(|instance| {
        let (caller, call) = icfg.numbered()[instance.caller?.1 as usize - 1];
        let line = program.line_at(icfg.graph(caller)[call].span);
        Some(format!("{}, from line {line}", icfg.procedures[instance.procedure?].name))
    });
    let mut calls: Vec<_> = calls.collect();
    calls.reverse();
    calls
}

/// The action, its operand and a sentence, for a step that enters or leaves a procedure.
pub(super) fn describe_passage(
    program: &LoadedProgram,
    step: &Step,
) -> Option<(Action, String, String)> {
    let (icfg, node) = (program.procedures()?, &program.cfg()[step.node]);
    let (procedure, source) = icfg.numbered()[node.number? as usize - 1];
    let written = &icfg.graph(procedure)[source];
    let name = capitalised(&program.name(step.node));
    let given = match &node.kind {
        NodeKind::Assign { targets, value, .. } => {
            Some((program.expression_text(value), program.variable_names(targets).join(", ")))
        }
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
            format!("{name} calls `{}`, and `{target}` starts as `{value}`.", call.procedure),
        ),
        (NodeKind::Call(call), ..) => (Action::Call, format!("{name} calls `{}`.", call.procedure)),
        (kind, _, given) if matches!(kind, NodeKind::End(_)) || written.role == Role::Return => {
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
