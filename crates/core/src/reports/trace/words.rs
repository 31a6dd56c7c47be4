//! What each step is called, and what it does.

use pslice_cfg::{NodeKind, Role};
use pslice_eval::{Fate, Mass, Step};

use super::Action;
use super::calls::describe_passage;
use crate::Quantity;
use crate::program::LoadedProgram;
use crate::text::capitalised;

/// Describes a step. Returns its action, the action's operand, and a sentence.
pub(super) fn describe(program: &LoadedProgram, step: &Step) -> (Action, String, String) {
    if let Some(passage) = describe_passage(program, step) {
        return passage;
    }
    let (node, name) = (&program.cfg()[step.node], capitalised(&program.name(step.node)));
    let show = |value| program.expression_text(value);
    let moves = &step.moves[0];
    let total = |counts: &dyn Fn(&pslice_eval::Move) -> bool| {
        Quantity::from(
            &moves.iter().filter(|one| counts(one)).fold(Mass::ZERO, |sum, one| sum + &one.mass),
        )
    };
    let mass = |fate| total(&|one| one.fate == fate);
    match (step.action, &node.kind) {
        (pslice_eval::Action::Merge { branch }, _) => {
            let (branch_name, here, mass) =
                (program.name(branch), program.name(step.node), mass(Fate::Onward).short());
            let sentence = if step.in_loop.as_ref().is_some_and(|stay| stay.test == branch) {
                format!(
                    "Nothing is left in {branch_name}. The mass that came out, {mass}, goes on from {here}."
                )
            } else {
                format!(
                    "The two sides of {branch_name} meet at its first postdominator, {here}, and add up to {mass}."
                )
            };
            (Action::Merge, format!("at {here}"), sentence)
        }
        (pslice_eval::Action::Limit { .. }, _) => {
            let (inside, out) =
                (total(&|one| one.to.is_none()).short(), total(&|one| one.from.is_none()).short());
            let sentence = format!(
                "Mass {inside} is still in {}. Over all the rounds to come, {out} of it gets out.",
                program.name(step.node)
            );
            (Action::Limit, "k → ∞".into(), sentence)
        }
        (_, NodeKind::Assign { value, .. }) if node.role == Role::Return => (
            Action::Assign,
            program.cfg().text(step.node),
            format!("{name} makes `{}` the result, and goes to End.", show(value)),
        ),
        (_, NodeKind::Assign { .. }) => {
            let names = program.variable_names(node.defines()).join(", ");
            (
                Action::Assign,
                program.cfg().text(step.node),
                format!("{name} sets `{names}` in every store. Stores that become equal merge."),
            )
        }
        (_, NodeKind::Draw { target, .. }) => {
            let sentence = format!(
                "{name} splits every store among the values of `{}`.",
                program.variable_name(*target)
            );
            (Action::Rassign, program.cfg().text(step.node), sentence)
        }
        (_, NodeKind::Observed(observed)) => {
            let sentence = format!(
                "{name} weighs each store by the probability of `{}`, and so rejects mass {}.",
                show(&observed.value),
                mass(Fate::Rejected).short()
            );
            (Action::Select, program.cfg().text(step.node), sentence)
        }
        (_, NodeKind::New(new)) => {
            let sentence = format!(
                "{name} makes an object for `{}` in every store. Heaps of the same shape are one store.",
                program.variable_name(new.target)
            );
            (Action::Assign, program.cfg().text(step.node), sentence)
        }
        (_, NodeKind::Update(update)) => {
            let (field, object) = (program.variable_name(update.field), show(&update.object));
            let sentence = format!(
                "{name} sets `{field}` in the object that `{object}` refers to. Heaps of the same shape are one store."
            );
            (Action::Assign, program.cfg().text(step.node), sentence)
        }
        (_, NodeKind::Observe(condition)) => {
            let (condition, rejected) = (show(condition), mass(Fate::Rejected));
            let effect = if rejected.is_zero() {
                "which is all of them".into()
            } else {
                format!("and rejects mass {}", rejected.short())
            };
            let sentence = format!("{name} keeps the stores where `{condition}`, {effect}.");
            (Action::Select, condition, sentence)
        }
        (_, NodeKind::Branch(condition)) => {
            let (on_true, on_false) = (mass(Fate::True).short(), mass(Fate::False).short());
            (
                Action::Branch,
                show(condition),
                format!("{name} sends mass {on_true} along T and mass {on_false} along F."),
            )
        }
        (_, NodeKind::End(value)) => (
            Action::Return,
            show(value),
            format!(
                "{name} returns. Only the result is kept, with mass {} in all.",
                mass(Fate::Returned).short()
            ),
        ),
        (_, NodeKind::Skip | NodeKind::Forever | NodeKind::Call(_)) => {
            (Action::Skip, String::new(), format!("{name} changes nothing."))
        }
    }
}
