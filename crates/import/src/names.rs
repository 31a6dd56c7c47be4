//! Maps another language's names to variables, and renames those that are not valid in pslice.

use pslice_syntax::{VarId, Variables, excerpt, is_name};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Names<'text> {
    pub variables: Variables,
    known: FxHashMap<&'text str, VarId>,
    renamed: Vec<(&'text str, VarId)>,
}

impl<'text> Names<'text> {
    pub fn variable(&mut self, name: &'text str) -> VarId {
        if let Some(&known) = self.known.get(name) {
            return known;
        }
        let variables = &mut self.variables;
        let is_free = variables.find(name).is_none_or(|holder| variables.is_temporary(holder));
        let variable = if is_free && is_name(name) {
            variables.named(name)
        } else {
            variables.distinct(&nearest_valid(name))
        };
        if self.variables.name(variable) != name {
            self.renamed.push((name, variable));
        }
        self.known.insert(name, variable);
        variable
    }

    /// Says which names had to change, if any did.
    pub fn note(&self) -> Option<String> {
        let &(name, variable) = self.renamed.first()?;
        let [old, new] = [name, self.variables.name(variable)].map(excerpt);
        Some(match self.renamed.len() {
            1 => format!("`{old}` cannot be a name here, so it is called `{new}`."),
            count => format!("{count} names had to change, such as `{old}` to `{new}`."),
        })
    }
}

fn nearest_valid(name: &str) -> String {
    if is_name(name) {
        return name.to_owned();
    }
    let kept = |c: char| if is_name(&format!("_{c}")) { c } else { '_' };
    let plain: String = name.chars().map(kept).collect();
    if is_name(&plain) { plain } else { format!("_{plain}") }
}
