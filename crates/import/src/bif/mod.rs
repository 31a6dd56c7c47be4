//! Bayesian networks in the Bayesian Interchange Format.
//!
//! `blocks` reads the text, `tables` checks each probability block against the variables, and
//! `program` writes the network as draws under nested `if`s.

mod blocks;
mod program;
mod tables;

use pslice_syntax::{Diagnostic, Result, Span, excerpt};

use crate::scanner::Word;
use tables::Table;

/// A network whose every variable has a whole table, with no cycle.
pub struct Network<'text> {
    variables: Vec<Variable<'text>>,
    /// The variables' tables, with parents before their children.
    tables: Vec<Table>,
    pub notes: Vec<String>,
}

pub struct Variable<'text> {
    name: Word<'text>,
    states: Vec<Word<'text>>,
}

impl<'text> Variable<'text> {
    pub fn name(&self) -> &'text str {
        self.name.text
    }

    pub fn states(&self) -> impl Iterator<Item = &'text str> {
        self.states.iter().map(|state| state.text)
    }
}

impl<'text> Network<'text> {
    pub fn read(text: &'text str) -> Result<Self> {
        let (variables, blocks) = blocks::read(text)?;
        if variables.is_empty() {
            return Err(Diagnostic::new(Span::default(), "this network has no variables"));
        }
        let (tables, note) = tables::check(&variables, blocks)?;
        let tables = parents_first(&variables, tables)?;
        // JavaBayes saves its evidence as `observed` properties.
        let unused_evidence = text.contains("property \"observed ").then(|| {
            "The `observed` properties are not used: give the evidence with the query.".into()
        });
        Ok(Self { variables, tables, notes: note.into_iter().chain(unused_evidence).collect() })
    }

    /// The network's variables, in the file's order.
    pub fn variables(&self) -> &[Variable<'text>] {
        &self.variables
    }
}

/// Sorts the tables topologically, keeping the file's order where it can. `tables` has one table
/// for each variable, in the variables' order.
fn parents_first(variables: &[Variable], tables: Vec<Table>) -> Result<Vec<Table>> {
    let mut waiting: Vec<_> = tables.into_iter().map(Some).collect();
    let mut is_placed = vec![false; waiting.len()];
    let mut ordered = Vec::with_capacity(waiting.len());
    for root in 0..waiting.len() {
        let mut path = Vec::from_iter(waiting[root].take());
        while let Some(table) = path.last() {
            let Some(&parent) = table.parents.iter().find(|&&parent| !is_placed[parent]) else {
                is_placed[table.child] = true;
                ordered.extend(path.pop());
                continue;
            };
            let Some(next) = waiting[parent].take() else {
                let name = excerpt(variables[parent].name());
                return Err(Diagnostic::new(table.head, format!("`{name}` is its own ancestor"))
                    .hint("a Bayesian network has no cycles"));
            };
            path.push(next);
        }
    }
    Ok(ordered)
}
