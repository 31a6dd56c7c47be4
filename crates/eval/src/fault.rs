//! Why evaluation stops short.

use pslice_syntax::{Diagnostic, Span, VarId, Variables};

use crate::Value;

/// Why a computation ended without a result.
#[derive(Debug)]
pub enum Stop {
    /// The program does something meaningless, or passes a limit, with positive mass.
    Failure(Box<Diagnostic>),
    OutOfBudget,
}

impl From<Diagnostic> for Stop {
    fn from(failure: Diagnostic) -> Self {
        Stop::Failure(Box::new(failure))
    }
}

pub fn failure(span: Span, message: impl Into<Box<str>>) -> Stop {
    Diagnostic::new(span, message).into()
}

impl Stop {
    /// Adds to a failure the values of the variables that its node reads.
    pub fn in_store(
        self,
        reads: &[VarId],
        variables: &Variables,
        value: impl Fn(VarId) -> Value,
    ) -> Stop {
        const MOST_SHOWN: usize = 5;
        let Stop::Failure(mut failure) = self else { return self };
        if failure.needs_sampling {
            return Stop::Failure(failure);
        }
        let variables = variables.as_written();
        let written = reads.iter().filter(|&&variable| !variables.is_temporary(variable));
        let facts: Vec<_> = written
            .take(MOST_SHOWN)
            .map(|&variable| format!("{} is {}", variables.name(variable), value(variable).brief()))
            .collect();
        if let Some((last, others)) = facts.split_last() {
            let others =
                if others.is_empty() { String::new() } else { others.join(", ") + " and " };
            failure.message = format!("{}, where {others}{last}", failure.message).into();
        }
        Stop::Failure(failure)
    }
}
