//! Says which variables a property of an expression depends on, and what EDEP leaves of the domain.

use pslice_slice::abstraction::{Coarser, Influence, Unanswered, explore};
use pslice_syntax::print;

use crate::Fault;
use crate::methods::abstraction::asked::{domain, expressions};
use crate::text::listed;

/// The most classes that a sentence lists.
const MAX_LISTED: usize = 12;

/// Says which variables a property of `expression` depends on, under the condition `given`, which
/// may be empty. Returns the answer first, and then sentences on the single variables.
pub fn dependences(expression: &str, property: &str, given: &str) -> Result<Vec<String>, Fault> {
    let domain = domain(property)?;
    let texts = [("the expression", expression), ("the condition", given)];
    let (parsed, names) = expressions(&texts[..if given.trim().is_empty() { 1 } else { 2 }])?;
    if names.fields().next().is_some() {
        return Err(Fault::in_settings("fields cannot be explored outside a program")
            .hint("write a variable in the field’s place"));
    }
    let found = explore(&parsed[0], parsed.get(1), &*domain).map_err(|why| match why {
        Unanswered::Contradictory => Fault::in_settings("no values meet the condition"),
        Unanswered::TooManyCases => Fault::in_settings("there are too many cases to go through")
            .hint("use fewer variables, or a property with fewer classes"),
    })?;

    let (noun, name) = (domain.noun(), |variable| format!("`{}`", names.name(variable)));
    let subject = format!("The {noun} of `{}`", print::expression(&parsed[0], &names));
    let relevant = found.variables.iter().filter(|(_, how)| matches!(how, Influence::Relevant(_)));
    let relevant: Vec<_> = relevant.map(|&(variable, _)| name(variable)).collect();
    let answer = match &found.outcomes[..] {
        _ if !relevant.is_empty() => format!("{subject} may depend on {}.", listed(&relevant)),
        [only] => format!("{subject} depends on no variable: it is always {only}."),
        _ => format!("{subject} depends on no variable."),
    };
    let about = |(variable, how): &(_, Influence)| {
        let name = name(*variable);
        Some(match how {
            Influence::Cancels => {
                format!("{name} cancels out, so not even the value depends on it.")
            }
            Influence::Irrelevant => format!("{name} makes no difference to the {noun}."),
            Influence::Relevant(coarser) => {
                format!("Without {name}, EDEP leaves {}.", left(coarser.as_ref()?))
            }
        })
    };
    Ok(std::iter::once(answer).chain(found.variables.iter().filter_map(about)).collect())
}

fn left(Coarser { atoms, noun }: &Coarser) -> String {
    let count = atoms.iter().map(Vec::len).sum::<usize>();
    let spelt = || atoms.iter().map(|atom| format!("{{{}}}", atom.join(", "))).collect::<Vec<_>>();
    match noun {
        _ if atoms.len() == 1 => "one class, which tells nothing".into(),
        Some(noun) => format!("the {noun}: {}", listed(&spelt())),
        None if count > MAX_LISTED => format!("{} classes of the {count}", atoms.len()),
        None => format!("the classes {}", listed(&spelt())),
    }
}
