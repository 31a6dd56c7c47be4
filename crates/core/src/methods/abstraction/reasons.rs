//! The rule behind each node of an abstract slice, and a sentence on it.

use pslice_cfg::{NodeId, NodeKind, Role};
use pslice_slice::abstraction::{AbstractSlice, Erasure};
use pslice_slice::{Link, Reason, Verdict};
use pslice_syntax::VarId;

use super::Abstraction;
use super::asked::{phrase, subject};
use crate::methods::Why;
use crate::methods::explain::pair::linked;
use crate::methods::explain::termination::termination;
use crate::slice::Set;
use crate::text::{capitalised, listed};

impl Abstraction<'_> {
    /// The name of Mastroeni and Zanardini's rule that keeps or erases a node, such as `PP-ASSIGN`.
    /// Empty if none of their rules applies.
    pub fn rule(&self, node: NodeId) -> &'static str {
        let Ok(found) = &self.found else { return "" };
        let is_loop = self.concrete.loops.verdict(node).is_some();
        let [kept, erased] = match &self.program.cfg()[node].kind {
            NodeKind::Assign { .. } | NodeKind::Draw { .. } | NodeKind::New(_) => {
                ["G-ASSIGN", "PP-ASSIGN"]
            }
            NodeKind::Update(_) => ["G-FASSIGN", "PP-FASSIGN"],
            NodeKind::Branch(_) if is_loop => ["G-WHILE", "PP-WHILE"],
            NodeKind::Branch(_) if found.is_decisive(node) => ["G-IF2", "PP-IF"],
            NodeKind::Branch(_) => ["G-IF1", "PP-IF"],
            NodeKind::Skip => ["G-SKIP", "PP-SKIP"],
            _ => ["", ""],
        };
        match self.set(node) {
            Set::Q => kept,
            Set::Out if found.erasure(node) != Erasure::Infeasible => erased,
            _ => "",
        }
    }

    pub(super) fn why(&self, node: NodeId) -> Why {
        let namer = self.program.namer();
        let (rule, name) = (self.rule(node), capitalised(&self.program.name(node)));
        let by_rule = if rule.is_empty() { String::new() } else { format!(" by {rule}") };
        let verb = if self.set(node) == Set::Q { "stays" } else { "goes" };
        let reason = self.found.as_ref().ok().and_then(|found| found.reason(node));
        let sentence = format!("{name} {verb}{by_rule}: {}.", self.reason(node));
        let verdict = self.concrete.loops.verdict(node);
        Why {
            termination: verdict.map(|verdict| termination(namer, verdict)),
            ..linked(namer, node, reason, sentence)
        }
    }

    /// Says why a node is in its set, as a clause without a full stop.
    pub fn reason(&self, node: NodeId) -> String {
        match (&self.found, self.set(node)) {
            (_, Set::Q0) if self.concrete.essential.contains(node) => {
                "it may lose some runs, but nothing that it needs is in Q. So it scales every outcome by the same constant".into()
            }
            (_, Set::Q0) => "it serves only observes and loops that are independent of Q".into(),
            (Ok(found), Set::Q) => self.kept(found, node),
            (Ok(found), Set::Out) => self.erased(found, node),
            (Err(_), Set::Q) => "the slicing pair keeps it, and stands in for the abstract slice here".into(),
            (Err(_), Set::Out) => "the slicing pair drops it".into(),
        }
    }

    fn kept(&self, found: &AbstractSlice, node: NodeId) -> String {
        let (program, cfg) = (self.program, self.program.cfg());
        let asked = |asker: NodeId, variable: VarId| match cfg.variables().is_field(variable) {
            true => format!("the field `{}`", cfg.variables().field_name(variable)),
            false => phrase(&found.asked_by(asker, variable), &program.variable_name(variable)),
        };
        let is_test =
            |node: NodeId| matches!(cfg[node].kind, NodeKind::Branch(_) | NodeKind::Forever);
        match found.reason(node) {
            Some(Reason::NeededBy(other, Link::Data(variable))) => {
                format!(
                    "{} needs {}, which it may change",
                    program.name(other),
                    asked(other, variable)
                )
            }
            Some(Reason::NeededBy(other, Link::Control)) if !is_test(node) => {
                format!("it is part of the same `for` as {}", program.name(other))
            }
            Some(Reason::NeededBy(other, Link::Control)) => {
                let either = "; but either side leads to the same agreement, so it does not matter which way it goes";
                let either =
                    if found.is_decisive(node) || cfg[node].is_forever() { "" } else { either };
                format!("it decides whether {} runs{either}", program.name(other))
            }
            Some(Reason::Needs(other, link)) => {
                let stake = match self.concrete.essential.contains(node) {
                    true if cfg[node].is_observe() => "it may reject runs",
                    true => "it is not known to end",
                    false => "it serves an observe or a loop that is not known to end",
                };
                let tie = match link {
                    Link::Data(variable) => format!("needs {} from", asked(node, variable)),
                    Link::Control => "cannot stand without".into(),
                };
                format!("{stake}, and it {tie} {}, which is in Q", program.name(other))
            }
            _ => format!("it is End, where {} must be right", subject(program, &self.asked)),
        }
    }

    fn erased(&self, found: &AbstractSlice, node: NodeId) -> String {
        let (program, cfg) = (self.program, self.program.cfg());
        let targets =
            cfg[node].defines().iter().map(|&target| (target, program.variable_name(target)));
        match (found.erasure(node), &cfg[node].kind) {
            _ if !cfg.is_reachable(node) => "no path from Start reaches it".into(),
            (Erasure::Infeasible, _) if self.asked.assumed.is_empty() => {
                "the invariants show that no run gets here".into()
            }
            (Erasure::Infeasible, _) => {
                "no run gets here from inputs that meet the assumptions".into()
            }
            (Erasure::Idle, NodeKind::Branch(_)) => match self.concrete.loops.verdict(node) {
                Some(Verdict::Assumed(_)) => {
                    "its loop is marked `@terminates`, and all that it decides goes"
                }
                Some(_) => "its loop ends with probability 1, and all that it decides goes",
                None => "all that it decides goes, so either side preserves the agreement",
            }
            .into(),
            (Erasure::Idle, _) if cfg[node].role == Role::Return => {
                "the properties are read at End, whatever is returned".into()
            }
            (Erasure::Idle, _) => "it does nothing".into(),
            (Erasure::Unneeded, NodeKind::Update(update)) => {
                format!(
                    "nothing in the agreement depends on the field `{}`",
                    cfg.variables().field_name(update.field)
                )
            }
            (Erasure::Unneeded, _) => {
                let names: Vec<_> = targets.map(|(_, name)| format!("`{name}`")).collect();
                format!("the agreement after it says nothing of {}", listed(&names))
            }
            (Erasure::Preserves, _) => {
                let agreed =
                    targets.map(|(target, name)| (found.agreed_after(&[node], target), name));
                let kept = agreed
                    .filter(|(domains, _)| !domains.is_empty())
                    .map(|(domains, name)| phrase(&domains, &name));
                format!("it does not change {}", listed(&kept.collect::<Vec<_>>()))
            }
            (Erasure::Unshared, _) => {
                "no variable whose objects matter can lead to the object that it updates".into()
            }
            (Erasure::StaysAcyclic, _) => {
                "it closes no cycle, and what it affects leads to none".into()
            }
            (Erasure::Overwritten(by), _) => {
                format!(
                    "{} updates the same field of the same object before anything reads it",
                    program.name(by)
                )
            }
        }
    }
}
