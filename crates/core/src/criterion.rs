//! The criterion that the settings ask for, as a node and variables of the source.

use pslice_cfg::{Criterion, NodeId};
use pslice_syntax::{VarId, Variables, nearest_name};

use crate::{Analysis, Fault};

impl Analysis<'_> {
    /// With the procedure that it is in.
    pub(crate) fn asked_criterion(&self) -> Result<Option<(Option<usize>, Criterion)>, Fault> {
        let asked = self.settings.criterion_names();
        let (procedure, node) = match self.criterion_node()? {
            Some((procedure, node)) => (procedure, Some(node)),
            None if asked.is_empty() => return Ok(None),
            None => (None, None),
        };
        let cfg = self.source_graph(procedure);
        let (names, owner) = match procedure.and_then(|index| self.program.procedures().nth(index))
        {
            Some((_, procedure)) => (&procedure.variables, format!("`{}`", procedure.name)),
            None => (&self.program.variables, "the program".into()),
        };
        let named = asked.iter().map(|name| find_variable(name, names, &owner));
        let mut variables = named.collect::<Result<Vec<_>, _>>()?;
        if let Some(node) = node.filter(|_| variables.is_empty()) {
            let is_written = |variable: &&VarId| !cfg.variables().is_temporary(**variable);
            variables.extend(cfg[node].uses().iter().filter(is_written));
        }
        if variables.is_empty() {
            return Err(Fault::in_settings("the statement there reads no variable")
                .hint("name the variables to slice for"));
        }
        Ok(Some((
            procedure,
            Criterion { before: node.and_then(|node| cfg[node].number), variables },
        )))
    }

    fn criterion_node(&self) -> Result<Option<(Option<usize>, NodeId)>, Fault> {
        let span_of = |(procedure, node): (_, NodeId)| self.source_graph(procedure)[node].span;
        Ok(match (self.settings.at_node, self.settings.at) {
            (Some(number), _) => {
                let nth =
                    (number as usize).checked_sub(1).and_then(|at| self.source_nodes().nth(at));
                let chosen = nth.ok_or_else(|| self.no_such_node(number))?;
                // Nodes that share a span are one statement, as the three of a `for` are.
                let first = self.source_nodes().find(|&node| span_of(node) == span_of(chosen));
                first.filter(|_| self.imported_from.is_none()).or(Some(chosen))
            }
            (None, Some(line)) => {
                let first = self.source_nodes().find(|&node| self.line_at(span_of(node)) == line);
                Some(first.ok_or_else(|| {
                    Fault::in_settings(format!("no statement starts on line {line}"))
                        .hint("choose a line with an assignment, draw, observe, test or return")
                })?)
            }
            (None, None) => None,
        })
    }
}

/// `owner` is what has the `variables`, for the message.
pub fn find_variable(name: &str, variables: &Variables, owner: &str) -> Result<VarId, Fault> {
    variables.find(name).filter(|&found| !variables.is_field(found)).ok_or_else(|| Fault {
        hint: nearest_name(name, variables.written_names())
            .map(|near| format!("did you mean `{near}`?")),
        ..Fault::in_settings(format!("{owner} has no variable `{name}`"))
    })
}
