//! A program's variables, numbered in order of first appearance.

mod display;

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use display::Display;
pub(crate) use display::{Quoted, without_brackets};

/// Identifies a variable in the [`Variables`] of one program or procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(u32);

impl VarId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The table of variables of a program or procedure, both the author's and temporaries.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    entries: Vec<Entry>,
    by_name: FxHashMap<Box<str>, VarId>,
    /// For each stem of a temporary's name, the last suffix tried.
    suffixes: FxHashMap<Box<str>, u32>,
    /// The variables of the comprehensions that are being parsed, innermost last.
    open_locals: Vec<VarId>,
    /// The cache of [`Variables::as_written`].
    as_written: OnceCell<Box<Variables>>,
}

#[derive(Clone, Debug)]
struct Entry {
    name: Box<str>,
    temporary: bool,
    /// For the variable of a comprehension, its name as written.
    local_name: Option<Box<str>>,
    outer: Option<Outer>,
    /// How people are shown the variable, if not by its name.
    display: Option<Arc<Display>>,
}

/// What a procedure's variable is at the top level, if the procedure never sets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outer {
    /// A variable that is set once, to a constant. It is an implicit parameter of the procedure.
    Constant,
    /// Any other variable, which the procedure cannot read. The text says why: "is random".
    Variable(&'static str),
}

impl Variables {
    /// The author's variable of this name, added if it is new.
    pub fn named(&mut self, name: &str) -> VarId {
        match self.find(name) {
            Some(known) if !self.is_temporary(known) || self.local(name).is_some() => known,
            Some(temporary) => {
                // The author has first claim on every name.
                let other = self.unused_name(name.trim_end_matches(|c: char| c.is_ascii_digit()));
                self.by_name.insert(other.clone(), temporary);
                self.entry_mut(temporary).name = other;
                self.add(name.into(), false)
            }
            None => self.add(name.into(), false),
        }
    }

    /// Adds a variable that the author did not write, called `stem` or, if that is taken, `stem2`,
    /// ….
    pub fn temporary(&mut self, stem: &str) -> VarId {
        let name = self.unused_name(stem);
        self.add(name, true)
    }

    /// Adds a variable that counts as the author's, called `stem` or, if that is taken, `stem2`, ….
    pub fn distinct(&mut self, stem: &str) -> VarId {
        let name = self.unused_name(stem);
        self.add(name, false)
    }

    /// The *field variable* `.name`, added if it is new. It stands for all the updates of that
    /// field so far, in any object, so plain data dependence is sound on objects.
    pub fn field(&mut self, name: &str) -> VarId {
        let name = format!(".{name}");
        self.find(&name).unwrap_or_else(|| self.add(name.into(), true))
    }

    pub fn is_field(&self, variable: VarId) -> bool {
        self.name(variable).starts_with('.')
    }

    /// The name of a field variable, without its dot.
    pub fn field_name(&self, field: VarId) -> &str {
        self.name(field).trim_start_matches('.')
    }

    pub fn fields(&self) -> impl Iterator<Item = VarId> {
        self.ids().filter(|&variable| self.is_field(variable))
    }

    /// The names of the fields, without their dots.
    pub fn field_names(&self) -> Vec<Box<str>> {
        self.fields().map(|field| self.field_name(field).into()).collect()
    }

    pub fn find(&self, name: &str) -> Option<VarId> {
        self.local(name).or_else(|| self.by_name.get(name).copied())
    }

    /// The author's variable of this name, even where the variable of a comprehension hides it.
    pub(crate) fn outside_locals(&mut self, name: &str) -> VarId {
        let locals = std::mem::take(&mut self.open_locals);
        let variable = self.named(name);
        self.open_locals = locals;
        variable
    }

    fn local(&self, name: &str) -> Option<VarId> {
        self.open_locals.iter().copied().rfind(|&local| self.local_name(local) == Some(name))
    }

    /// Adds the variable of a comprehension: a temporary that `name` means until it is closed.
    pub(crate) fn open_local(&mut self, name: &str) -> VarId {
        let local = self.temporary(name);
        self.entries[local.index()].local_name = Some(name.into());
        let has_namesake = self.find(name).is_some_and(|other| !self.is_temporary(other));
        self.display_as(local, name, if has_namesake { " in a comprehension" } else { "" });
        self.open_locals.push(local);
        local
    }

    pub(crate) fn open_locals(&self) -> usize {
        self.open_locals.len()
    }

    /// Closes the variables of comprehensions, all but the first `kept`.
    pub(crate) fn close_locals(&mut self, kept: usize) {
        self.open_locals.truncate(kept);
    }

    /// The name that the author wrote for the variable of a comprehension.
    pub fn local_name(&self, variable: VarId) -> Option<&str> {
        self.entries[variable.index()].local_name.as_deref()
    }

    /// The legal name, which programs and JSON have. People see the [display name](Self::display_name).
    pub fn name(&self, variable: VarId) -> &str {
        &self.entries[variable.index()].name
    }

    pub fn is_temporary(&self, variable: VarId) -> bool {
        self.entries[variable.index()].temporary
    }

    pub fn outer(&self, variable: VarId) -> Option<Outer> {
        self.entries[variable.index()].outer
    }

    pub(crate) fn set_outer(&mut self, variable: VarId, outer: Outer) {
        self.entry_mut(variable).outer = Some(outer);
    }

    /// Whether the variable is the implicit parameter for a top-level constant.
    pub fn is_implicit(&self, variable: VarId) -> bool {
        self.outer(variable) == Some(Outer::Constant)
    }

    /// A procedure's parameter list, without the implicit parameters: `a, b`.
    pub fn parameter_list(&self, parameters: &[VarId]) -> String {
        let written = parameters.iter().filter(|&&each| !self.is_implicit(each));
        Vec::from_iter(written.map(|&each| self.name(each))).join(", ")
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = VarId> + use<> {
        (0..self.entries.len() as u32).map(VarId)
    }

    /// The names that the author wrote.
    pub fn written_names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().filter(|entry| !entry.temporary).map(|entry| &*entry.name)
    }

    fn entry_mut(&mut self, variable: VarId) -> &mut Entry {
        self.as_written.take();
        &mut self.entries[variable.index()]
    }

    fn add(&mut self, name: Box<str>, temporary: bool) -> VarId {
        let id = VarId(self.entries.len() as u32);
        self.by_name.insert(name.clone(), id);
        self.entries.push(Entry { name, temporary, local_name: None, outer: None, display: None });
        self.as_written.take();
        id
    }

    fn unused_name(&mut self, stem: &str) -> Box<str> {
        let suffix = self.suffixes.entry(stem.into()).or_default();
        loop {
            *suffix += 1;
            let name = if *suffix == 1 { stem.to_owned() } else { format!("{stem}{suffix}") };
            if !self.by_name.contains_key(name.as_str()) {
                return name.into();
            }
        }
    }
}
