//! SLI, the transformation of Hur et al., "Slicing Probabilistic Programs".

use pslice_cfg::{NodeId, NodeKind};
use pslice_slice::simplify::jumps_in;
use pslice_slice::sli::{Cause, Sli, is_too_nested};
use pslice_syntax::Diagnostic;
use pslice_syntax::ast::StmtKind;

use super::{Detail, Keeps, MethodInfo, Slicing, explain, flat};
use crate::Fault;
use crate::program::LoadedProgram;
use crate::text::capitalised;

pub const INFO: MethodInfo = MethodInfo {
    name: "sli",
    title: "SLI",
    summary: "Hur et al.’s influencers. It keeps the distribution, and takes no goto.",
    keeps: Keeps::Distribution,
    proves_loops: false,
    can_simplify: false,
    runs_in_step: false,
};

pub fn check(program: &LoadedProgram) -> Result<(), Fault> {
    let instead = "the slicing pair takes any program: choose the method `pair`";
    program.require_distribution()?;
    program.require_inlined("SLI")?;
    let tree = &program.source.tree;
    let bodies = tree.procedures().map(|(_, procedure)| &procedure.body);
    let mut jumps = bodies.chain([&tree.body]).flat_map(|body| jumps_in(&body.statements));
    if let Some(goto) = jumps.find(|jump| matches!(jump.kind, StmtKind::Goto(_))) {
        let message = "SLI slices only structured programs, and this one has a `goto`";
        return Err(program.fault(Diagnostic::new(goto.span, message).hint(instead)));
    }
    if is_too_nested(program.cfg()) {
        let message = "this program passes the nesting limit of SLI, whose SSA form copies each variable at every level";
        return Err(Fault::new(message).hint(instead));
    }
    Ok(())
}

pub fn slice(program: &LoadedProgram, detail: Option<&Detail>) -> Slicing {
    let sli = Sli::new(program.cfg(), false);
    let why = |node| why(program, &sli, node).into();
    let marked = flat::marked(program, detail, &|node| sli.set_of(node), &why);
    Slicing { program: sli.program(), size: sli.size, ..marked }
}

/// Says why SLI keeps or drops a node of the original, by the variable that it sets or tests.
fn why(program: &LoadedProgram, sli: &Sli, node: NodeId) -> String {
    let name = capitalised(&program.name(node));
    let Some(variable) = sli.name_of(node) else {
        return match program.cfg()[node].kind {
            NodeKind::End(_) => explain::is_end(&name),
            _ if program.cfg().is_reachable(node) => format!("{name} goes: it does nothing."),
            _ => format!("{name} goes: no path from Start reaches it."),
        };
    };
    let quoted = |variable| format!("`{}`", sli.variables.name(variable));
    let own = quoted(variable);
    let subject = match program.cfg()[node].kind {
        NodeKind::Observe(_) | NodeKind::Branch(_) => format!("SLI calls its condition {own}"),
        _ => format!("in SSA form it sets {own}"),
    };
    let observed = sli.influence.leads_to(variable).map(|observed| match observed {
        _ if observed == variable => "is observed".to_owned(),
        _ => format!("leads to the observed {}", quoted(observed)),
    });
    let (fate, reason) = match (sli.influence.cause(variable), observed) {
        (Some(Cause::Returned), _) => ("stays", "the result reads".into()),
        (Some(Cause::Follows(other)), Some(observed)) => {
            ("stays", format!("depends on the influencer {} and {observed}", quoted(other)))
        }
        (Some(Cause::Feeds(other) | Cause::Follows(other)), _) => {
            ("stays", format!("the influencer {} depends on", quoted(other)))
        }
        (None, Some(observed)) => (
            "can go",
            format!(
                "{observed}. No influencer leads there, so every result is scaled by the same constant"
            ),
        ),
        (None, None) => ("goes", "leads neither to the result nor to an observed variable".into()),
    };
    format!("{name} {fate}: {subject}, which {reason}.")
}
