//! Chooses the language to read a program in. Some texts are valid in two, with two meanings.

use pslice_syntax::{Diagnostic, LineIndex, Result, parse};

use crate::format::{Certainty, marks};
use crate::reader::{Difference, Foreign};
use crate::{Format, Translation, pgcl, prob};

/// Reads a program in our language, prob-slicer's or pGCL. The content decides, and the file's
/// `extension` only where the content cannot.
pub fn read_program(text: &str, extension: Option<&str>) -> Result<Translation> {
    let is_named = |wanted: &str| extension.is_some_and(|given| given.eq_ignore_ascii_case(wanted));
    let named = [Format::Prob, Format::Pgcl].into_iter().find(|it| is_named(it.extension()));
    let ours = || parse(text).map(Translation::of);
    let (format, certainty) = match (marks(text), named) {
        (Some((format, Certainty::Sure)), _) | (_, Some(format)) => (format, Certainty::Sure),
        (Some(marked), None) => marked,
        (None, None) => return ours(),
    };
    let theirs = if format == Format::Pgcl { pgcl::read(text) } else { prob::read(text) };
    let is_sure = certainty == Certainty::Sure;
    match theirs {
        Ok(theirs) if is_sure && !is_named("pslice") => Ok(theirs.translation),
        Ok(theirs) => match ours() {
            Ok(ours) if is_named("pslice") => Ok(ours),
            Ok(ours) => valid_in_both(text, ours, theirs, format),
            Err(fault) if theirs.is_lax && !is_sure => Err(fault),
            Err(_) => Ok(theirs.translation),
        },
        Err(their_fault) => match ours() {
            Ok(mut ours) => {
                ours.notes.extend(named.map(|named| {
                    format!("This is not valid in {}, so it is read as pslice.", named.name())
                }));
                Ok(ours)
            }
            Err(_) if is_sure => Err(in_format(their_fault, format)),
            Err(our_fault) => Err(our_fault),
        },
    }
}

/// Decides a text that is valid both in pslice and in `format`. If the meanings differ, it is read
/// as pslice with a note, since pslice has the papers' `:=` too. If it also draws with `:~`, either
/// language is as likely, so it is refused.
fn valid_in_both(
    text: &str,
    mut ours: Translation,
    theirs: Foreign,
    format: Format,
) -> Result<Translation> {
    let Some(Difference { span, contrast }) = theirs.difference else { return Ok(ours) };
    let (name, extension) = (format.name(), format.extension());
    if theirs.has_own_draw_sign {
        let message = format!("this text is valid in pslice and in {name}, but {contrast}");
        return Err(Diagnostic::new(span, message).hint(format!(
            "for pslice's meaning, write `~` for `:~`; for {name}'s, open it as a `.{extension}` file"
        )));
    }
    let line = LineIndex::new(text).line(span.start);
    ours.notes.push(format!(
        "This is read as pslice. It is also valid in {name}, but on line {line} {contrast}. For that meaning, open it as a `.{extension}` file."
    ));
    Ok(ours)
}

fn in_format(fault: Diagnostic, format: Format) -> Diagnostic {
    match fault.hint {
        Some(_) => fault,
        None => fault.hint(format!("this text is read as a {} program", format.name())),
    }
}
