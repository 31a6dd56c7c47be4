//! The best slicing pair after rewrites that keep the program's meaning (Amtoft–Banerjee, section
//! 8).

use pslice_cfg::{NodeId, Set};
use pslice_slice::interprocedural::Goal;
use pslice_slice::print_slice;
use pslice_slice::simplify::{self, LISTING_STEPS, Limits, Rule, Simplified};

use super::explain::pair::Explainer;
use super::explain::termination;
use super::pair::{self, FlatPair};
use super::{Detail, Rewrite, Slicing, flat};
use crate::program::{LoadedProgram, Namer};
use crate::text::{capitalised, listed};

/// Rewrites the program and slices it. Falls back on the plain slicing pair if no rewrite helps.
pub fn slice(program: &LoadedProgram, detail: Option<&Detail>) -> Slicing {
    rewritten(program, detail).unwrap_or_else(|| pair::slice(program, detail))
}

/// The slice of the rewritten program. `None` if no rewrite applies, or if the slice would have
/// more nodes than the plain pair's.
fn rewritten(program: &LoadedProgram, detail: Option<&Detail>) -> Option<Slicing> {
    let (cfg, proofs) = (program.cfg(), Detail::proofs(detail));
    let limits = Limits {
        proofs: program.allowed(proofs),
        listing_steps: LISTING_STEPS,
        size: simplify::size(cfg, &FlatPair::best(program, proofs).pair),
    };
    let simplified = Simplified::new(cfg, &program.flat_tree().body.statements, limits)?;
    let (Simplified { cfg, loops, pair, rewrites, .. }, namer) =
        (&simplified, Namer::of_rewritten(program, &simplified));
    let explainer = Explainer::new(namer, Goal::Pair, pair, loops);
    let why = |node| match simplified.image(node) {
        Some(image) => explainer.why(image),
        None => why_rewritten_away(program, &simplified, node).into(),
    };
    let slicing = Slicing {
        program: print_slice(cfg, &pair.q),
        size: simplify::size(cfg, pair),
        rewrites: rewrites.iter().map(|rewrite| report(program, rewrite)).collect(),
        assumptions: termination::assumptions(namer, loops, &|node| pair.set_of(node)),
        ..flat::marked(program, detail, &|node| simplified.set_of(node), &why)
    };
    // The rewrites work on the inlined program, which can be larger than the one with its calls.
    let kept = |slicing: &Slicing| {
        slicing.sets[..program.size()].iter().filter(|&&set| set == Set::Q).count()
    };
    let plain = program.procedures().map(|_| pair::slice(program, None));
    let fits =
        plain.is_none_or(|plain| slicing.size <= plain.size && kept(&slicing) <= kept(&plain));
    fits.then_some(slicing)
}

fn why_rewritten_away(program: &LoadedProgram, simplified: &Simplified, node: NodeId) -> String {
    let name = capitalised(&program.name(node));
    let mut own = simplified.rewrites.iter().filter(|rewrite| rewrite.node == node);
    match own.find(|rewrite| rewrite.after.is_empty()) {
        Some(rewrite) => format!("{name} is rewritten away. {}", reason(program, rewrite)),
        None if program.cfg()[node].is_forever() => {
            format!("{name} is no statement, so the rewritten program has its own or none.")
        }
        None => format!("{name} is rewritten away: it lies on a way that is never taken."),
    }
}

fn report(program: &LoadedProgram, rewrite: &simplify::Rewrite) -> Rewrite {
    Rewrite {
        node: program.id(rewrite.node),
        line: program.line(rewrite.node),
        before: rewrite.before.clone(),
        after: rewrite.after.clone(),
        reason: reason(program, rewrite),
    }
}

/// Says why a rewrite keeps the program's meaning.
fn reason(program: &LoadedProgram, rewrite: &simplify::Rewrite) -> String {
    const MOST_VARIABLES: usize = 6;
    let is_observe = program.cfg()[rewrite.node].is_observe();
    let fact = |variable, value| format!("`{}` is `{value}`", program.variable_name(variable));
    let always = |claim: String| format!("In every store that gets here, {claim}.");
    match &rewrite.rule {
        Rule::Pins(variable, value) => format!(
            "In every run that {}, {}. Assigning that changes nothing, and cuts what follows off from where the value came from.",
            if is_observe { "passes the observe" } else { "leaves the loop" },
            fact(*variable, value)
        ),
        Rule::Constants(values) => {
            let shown = values.iter().take(MOST_VARIABLES).map(|(v, value)| fact(*v, value));
            let more = (values.len() > MOST_VARIABLES).then(|| "so on".to_owned());
            always(listed(&shown.chain(more).collect::<Vec<_>>()))
        }
        Rule::SameValue(value) => always(format!("the expression comes to `{value}`")),
        Rule::AlwaysHolds => always("the condition holds, so nothing is rejected".into()),
        Rule::Decided(outcome) => {
            always(format!("the test is {outcome}, so the other way is never taken"))
        }
    }
}
