//! What is wrong with a request, and where.

use std::ops::Range;

use pslice_syntax::{Diagnostic, LineIndex};
use serde::{Deserialize, Serialize};

/// An error in the program or the settings, with its position in the source. Lines and columns
/// count from 1, columns in Unicode code points. The end is exclusive.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fault {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    pub message: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// The fault's byte range in the source, if it has one.
    #[serde(skip)]
    pub bytes: Option<Range<usize>>,
    /// Whether the settings are at fault and not the program.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub in_settings: bool,
    /// Whether the program is valid, but has no exact result and must be sampled.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub needs_sampling: bool,
}

impl Fault {
    /// A fault in the input as a whole. It stands at line 1, column 1.
    pub fn new(message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            line: 1,
            column: 1,
            end_line: 1,
            end_column: 1,
            message,
            hint: None,
            bytes: None,
            in_settings: false,
            needs_sampling: false,
        }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn in_settings(message: impl Into<String>) -> Self {
        Self { in_settings: true, ..Self::new(message) }
    }

    pub(crate) fn at(source: &str, lines: &LineIndex, diagnostic: Diagnostic) -> Self {
        let span = diagnostic.span;
        let [start, end] = [span.start, span.end].map(|offset| lines.place(source, offset));
        Self {
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
            hint: diagnostic.hint.map(String::from),
            bytes: (span.end > 0).then(|| span.range()),
            needs_sampling: diagnostic.needs_sampling,
            ..Self::new(diagnostic.message)
        }
    }
}
