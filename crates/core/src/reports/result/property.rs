//! The distribution of the property, in the original and in the program that is printed for its
//! slice.

use pslice_syntax::print;

use super::classes::{classify, is_entangled, relabel};
use super::evaluate::Candidate;
use super::{ResultTable, comparison};
use crate::Fault;
use crate::methods::abstraction::asked::{asked, subject, unmet};
use crate::program::LoadedProgram;
use crate::run::Evaluated;

const BORROWED: &str = "The original has no exact result, but the slice has. So both columns come from the slice, and nothing is checked by comparing them.";
const ENTANGLED: &str = "A variable whose value is kept shares objects with one whose value is not, so the two programs’ results cannot be compared. These are the original’s values.";

pub(super) fn compare_properties(
    program: &LoadedProgram,
    original: Result<Evaluated, Fault>,
    slice: &Candidate,
) -> Result<ResultTable, Fault> {
    let (asked, method) = (asked(program)?, slice.method);
    if let Some(fault) = original.as_ref().err().filter(|fault| !fault.needs_sampling) {
        return Err(fault.clone());
    }
    // A slice that cannot be compared gets a note, and no verdict.
    let slice = match unmet(program, &asked) {
        Some(condition) => Err(format!(
            "The inputs’ values do not meet the assumption `{}`, so the slice promises nothing for them. To compare the two, give other values, as in `input x = 1;`.",
            print::expression(condition, program.cfg().variables())
        )),
        None => {
            let found = slice.evaluate(program, None).map(|found| (slice.size, found));
            found.map_err(|fault| {
                format!("The slice cannot be compared, since it stops: {}.", fault.message)
            })
        }
    };
    let is_borrowed = original.is_err();
    let mut original = match (original, &slice) {
        (Err(_), Ok((_, slice))) if !is_entangled(&asked, slice) => {
            let borrowed = Evaluated::new(slice.evaluation.clone(), Vec::new());
            Evaluated { inexact_q0: vec![program.cfg().end()], summed_stores: Some(0), ..borrowed }
        }
        (original, _) => original?,
    };
    let mut both = std::iter::once(&original).chain(slice.iter().map(|(_, found)| found));
    let is_entangled = both.any(|found| is_entangled(&asked, found));
    let (mut slice, note) = match slice {
        _ if is_entangled => (None, Some(ENTANGLED.into())),
        Ok(slice) => (Some(slice), is_borrowed.then(|| BORROWED.into())),
        Err(note) => (None, Some(note)),
    };

    let labels = (!is_entangled && !program.settings.properties.is_empty()).then(|| {
        let both = std::iter::once(&mut original).chain(slice.iter_mut().map(|(_, found)| found));
        classify(&asked, both.collect())
    });
    let column = slice.map(|(size, found)| (method, size, Ok(found)));
    let mut comparison = comparison(program, &original, column.as_slice());
    if let Some(labels) = labels {
        relabel(&mut comparison, &labels);
        comparison.moments = None;
        comparison.property = Some(subject(program, &asked));
    }
    let own = comparison.original.note.take().filter(|_| !is_borrowed);
    comparison.original.note = note.into_iter().chain(own).reduce(|one, next| one + " " + &next);
    Ok(comparison)
}
