//! Shows notes, warnings and faults. A warning or a fault quotes the line that it is on.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use pslice_core::Fault;

use crate::input::Input;

/// How much of a long line is quoted on each side of the fault, in bytes.
const CONTEXT: usize = 200;

/// Prints notes to standard error, so that the output stays a program or JSON.
pub fn notes(notes: &[String]) {
    for note in notes {
        let group = annotate_snippets::Group::with_title(Level::NOTE.primary_title(note));
        // A note that cannot be written is no reason to withhold the answer.
        let _ = writeln!(anstream::stderr(), "{}", Renderer::styled().render(&[group]));
    }
}

/// Prints warnings to standard error, as [`notes`] does.
pub fn warnings(warnings: &[Fault], input: &Input) {
    for warning in warnings {
        let _ = writeln!(anstream::stderr(), "{}", quoting(Level::WARNING, warning, input));
    }
}

pub fn fault(fault: &Fault, input: &Input) -> String {
    quoting(Level::ERROR, fault, input)
}

fn quoting(level: Level, fault: &Fault, input: &Input) -> String {
    let name = input.name();
    let mut group = annotate_snippets::Group::with_title(level.primary_title(&fault.message));
    let is_break = |c| c == '\n' || c == '\r';
    if let Some(bytes) = fault.bytes.clone().filter(|bytes| input.text.get(bytes.clone()).is_some())
    {
        let text = &input.text;
        let start = text[..bytes.start].rfind(is_break).map_or(0, |at| at + 1);
        let end = text[bytes.start..].find(is_break).map_or(text.len(), |at| bytes.start + at);
        let end = (bytes.start..=end.min(bytes.start + CONTEXT))
            .rfind(|&at| text.is_char_boundary(at))
            .unwrap_or(end);
        let marked = AnnotationKind::Primary.span(bytes.start - start..bytes.end.min(end) - start);
        group = group.element(
            Snippet::source(&text[start..end])
                .line_start(fault.line as usize)
                .path(&name)
                .annotation(marked),
        );
    }
    let group = group.elements(fault.hint.iter().map(|hint| Level::HELP.message(hint)));
    Renderer::styled().render(&[group])
}
