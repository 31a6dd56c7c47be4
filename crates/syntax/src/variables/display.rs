//! Display names: what people are shown of a variable whose legal name the author never wrote.
//!
//! A temporary shows as the text that it stands for, such as `flip(1/2)`. An inlined procedure's
//! variable shows as `x in f`, and inside a statement just as `x`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Entry, VarId, Variables};
use crate::{Span, shortened};

/// The most characters of source text in a display name, and in the text of the node that sets it.
const LONGEST_NAME: usize = 36;
const LONGEST_NODE: usize = 200;

#[derive(Clone, Debug, Default)]
pub(super) struct Display {
    /// The variable as an operand in a statement.
    words: String,
    /// What follows the words where the variable is named on its own: ` in f`.
    qualifier: String,
    /// The draw, call or `new` that the variable stands for, with its text.
    effect: Option<(Span, String)>,
}

/// The temporaries of one statement, by their words: the first that has them, and how many do.
pub type Quoted = FxHashMap<String, (VarId, usize)>;

impl Variables {
    /// The variable's name for people to read.
    pub fn display_name(&self, variable: VarId) -> String {
        match self.display(variable) {
            Some(own) if own.qualifier.is_empty() => without_brackets(&own.words).into(),
            Some(own) => format!("{}{}", own.words, own.qualifier),
            None => self.name(variable).into(),
        }
    }

    /// The display names of variables that are shown together. A repeated one is numbered, as the
    /// `x in f (2)` of a second call is.
    pub fn display_names(&self, variables: &[VarId]) -> Vec<String> {
        let mut counts = FxHashMap::<String, usize>::default();
        let numbered = |&variable: &VarId| {
            let name = self.display_name(variable);
            match *counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => name,
                count => format!("{name} ({count})"),
            }
        };
        variables.iter().map(numbered).collect()
    }

    /// The same variables under the author's words, for printing a statement for people to read.
    /// What is printed with them need not parse.
    pub fn as_written(&self) -> &Variables {
        self.as_written.get_or_init(|| {
            let renamed = |entry: &Entry| Entry {
                name: entry.display.as_ref().map_or(&*entry.name, |own| &own.words).into(),
                ..entry.clone()
            };
            Box::new(Self {
                entries: self.entries.iter().map(renamed).collect(),
                ..Self::default()
            })
        })
    }

    /// The author's text for the draw, call or `new` at `span`, if `variable` stands for just that.
    pub fn effect_text(&self, variable: VarId, span: Span) -> Option<&str> {
        let (own, text) = self.display(variable)?.effect.as_ref()?;
        (*own == span).then_some(text)
    }

    /// Shows `variable` as `words` in a statement, and with `qualifier` after them elsewhere.
    pub fn display_as(&mut self, variable: VarId, words: &str, qualifier: &str) {
        let (words, qualifier) = (words.into(), qualifier.into());
        self.set_display(variable, Display { words, qualifier, effect: None });
    }

    /// Shows a temporary as the source `text` that it stands for. That is the draw, call or `new` at
    /// `effect`, or else an expression with operators. Equal texts among `others` get subscripts.
    pub(crate) fn quote(
        &mut self,
        variable: VarId,
        text: &str,
        effect: Option<Span>,
        others: &mut Quoted,
    ) {
        let text = Vec::from_iter(shortened(text, LONGEST_NODE).split_whitespace()).join(" ");
        let mut short = shortened(&text, LONGEST_NAME);
        // A shortened call or list keeps its closing bracket.
        let is_cut = effect.is_some() && short != text;
        short.extend(text.chars().next_back().filter(|last| is_cut && ")]}".contains(*last)));
        let words = if effect.is_some() { short } else { format!("({short})") };
        let (first, count) = *others
            .entry(words.clone())
            .and_modify(|(_, count)| *count += 1)
            .or_insert((variable, 1));
        let effect = effect.map(|span| (span, text));
        self.set_display(variable, Display { words, qualifier: String::new(), effect });
        if count == 2 {
            self.add_subscript(first, 1);
        }
        if count > 1 {
            self.add_subscript(variable, count);
        }
    }

    /// These variables of a procedure, as they are shown outside it: `x in f`.
    pub fn seen_from_outside(&self, procedure: &str) -> Variables {
        let mut outside = self.clone();
        for variable in self.ids() {
            let plain = || Display { words: self.name(variable).into(), ..Display::default() };
            let mut display = self.display(variable).map_or_else(plain, Display::clone);
            display.qualifier += &format!(" in {procedure}");
            outside.set_display(variable, display);
        }
        outside
    }

    /// Shows `variable` as `original` is shown in `table`.
    pub fn display_like(&mut self, variable: VarId, table: &Variables, original: VarId) {
        self.entry_mut(variable).display = table.entries[original.index()].display.clone();
    }

    fn display(&self, variable: VarId) -> Option<&Display> {
        self.entries[variable.index()].display.as_deref()
    }

    fn set_display(&mut self, variable: VarId, display: Display) {
        self.entry_mut(variable).display = Some(Arc::new(display));
    }

    fn add_subscript(&mut self, variable: VarId, number: usize) {
        let Some(mut display) = self.display(variable).cloned() else { return };
        let lowered = |digit: u8| char::from_u32('₀' as u32 + u32::from(digit - b'0'));
        let subscript: String = number.to_string().bytes().filter_map(lowered).collect();
        display.words += &subscript;
        display.effect.iter_mut().for_each(|(_, text)| *text += &subscript);
        self.set_display(variable, display);
    }
}

/// A variable's words where no operator is next to them. Only quoted expressions have brackets.
pub fn without_brackets(words: &str) -> &str {
    words.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(words)
}
