//! The heads of procedures. They are read first, since a call may come before its procedure.

use rustc_hash::FxHashMap;

use super::expression::Builder;
use super::pieces::{Piece, Pieces};
use super::{Rule, excerpt, required};
use crate::builtins::Builtin;
use crate::{Diagnostic, Result, Span, VarId};

/// The names that no procedure can take, since the standard spelling uses them where the author did
/// not write them.
const TAKEN: &[&str] = &["Bernoulli", "UniformInt", "sample", "str"];

/// A quick test of whether the text may define a procedure: whether it has a word that starts one.
fn mentions_proc(text: &str) -> bool {
    text.split(|c: char| !c.is_ascii_alphabetic())
        .any(|word| ["proc", "def", "function"].iter().any(|head| word.eq_ignore_ascii_case(head)))
}

/// Reads every procedure's head, and returns how many parameters each has.
pub fn signatures(text: &str) -> Result<FxHashMap<Box<str>, usize>> {
    let (mut found, mut pieces) = (FxHashMap::default(), Pieces::new(text));
    if !mentions_proc(text) {
        return Ok(found);
    }
    while let Some(piece) = pieces.take()? {
        if piece.rule() != Rule::proc_head {
            continue;
        }
        let mut names = piece.pair.into_inner().filter(|part| part.as_rule() == Rule::name);
        let name = required(names.next())?.as_str();
        let fault = |what| Diagnostic::new(piece.span, format!("`{}` {what}", excerpt(name)));
        if TAKEN.contains(&name) {
            return Err(fault("is built in").hint("give the procedure another name"));
        }
        if found.insert(name.into(), names.count()).is_some() {
            return Err(fault("is defined twice").hint("give one of them another name"));
        }
    }
    Ok(found)
}

impl Builder {
    /// Reads a procedure's name and its parameters, which become variables.
    pub fn signature(&mut self, head: Piece) -> Result<(Box<str>, Vec<VarId>)> {
        let mut names = self.parts_of(head, &[Rule::name]);
        let name: Box<str> = required(names.next())?.as_str().into();
        let parameter = |parameter: super::Pair| match self.variables.find(parameter.as_str()) {
            None => Ok(self.variables.named(parameter.as_str())),
            Some(_) => {
                let message =
                    format!("two parameters are called `{}`", excerpt(parameter.as_str()));
                Err(Diagnostic::new(self.span(&parameter), message))
            }
        };
        let mut parameters = names.map(parameter).collect::<Result<Vec<_>>>()?;
        parameters.extend(self.implicit_parameters(&name));
        Ok((name, parameters))
    }

    /// Refuses a use of a built-in whose name a procedure has taken. Another spelling of the
    /// built-in would print as that name.
    pub fn refuse_hidden(&self, builtin: &Builtin, span: Span) -> Result<()> {
        if !self.procedures.contains_key(builtin.name) {
            return Ok(());
        }
        let message = format!("the procedure `{}` hides this built-in", builtin.name);
        Err(Diagnostic::new(span, message).hint("give the procedure another name"))
    }
}
