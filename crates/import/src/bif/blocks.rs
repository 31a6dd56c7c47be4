//! The blocks of a BIF file, as written. Commas and quotes are optional throughout.

use pslice_syntax::{Diagnostic, Result, Span, excerpt, is_line_break, is_space};

use super::Variable;
use crate::scanner::{Scanner, Word};

/// A block `probability ( child | parents ) { entries }`, as written.
pub struct Probability<'text> {
    pub head: Span,
    pub child: Word<'text>,
    pub parents: Vec<Word<'text>>,
    pub entries: Vec<Entry<'text>>,
}

pub struct Entry<'text> {
    pub span: Span,
    pub kind: EntryKind<'text>,
    pub numerals: Vec<Word<'text>>,
}

pub enum EntryKind<'text> {
    /// The probabilities for these states of the parents.
    Row(Vec<Word<'text>>),
    Default,
    Table,
}

pub fn read(text: &str) -> Result<(Vec<Variable<'_>>, Vec<Probability<'_>>)> {
    let mut reader = Reader(Scanner::new(text));
    let (mut variables, mut probabilities) = (Vec::new(), Vec::new());
    while reader.0.peek().is_some() {
        let start = reader.0.start();
        if reader.keyword("variable") {
            variables.push(reader.variable()?);
        } else if reader.keyword("probability") {
            probabilities.push(reader.probability(start)?);
        } else if reader.keyword("network") {
            reader.network()?;
        } else if !reader.0.eat(";") {
            return Err(reader.0.expected("`variable` or `probability`"));
        }
    }
    Ok((variables, probabilities))
}

struct Reader<'text>(Scanner<'text>);

impl<'text> Reader<'text> {
    fn keyword(&mut self, keyword: &str) -> bool {
        let found = self.0.ahead().split_at_checked(keyword.len()).is_some_and(|(word, after)| {
            word.eq_ignore_ascii_case(keyword) && !after.starts_with(char::is_alphanumeric)
        });
        if found {
            self.0.take(keyword.len());
        }
        found
    }

    fn network(&mut self) -> Result<()> {
        self.list('{', 0)?;
        while !self.0.eat("}") {
            self.property("`property` or `}`")?;
        }
        Ok(())
    }

    /// Skips a property, which means nothing to the distribution. `wanted` lists all that may stand
    /// here, for the error message.
    fn property(&mut self, wanted: &str) -> Result<()> {
        if self.0.eat(";") {
            return Ok(());
        }
        if !self.keyword("property") {
            return Err(self.0.expected(wanted));
        }
        let (mut is_quoted, mut depth) = (false, 0);
        let property = self.0.take_while(|c| {
            is_quoted ^= c == '"';
            depth += if is_quoted { 0 } else { i32::from(c == '{') - i32::from(c == '}') };
            is_quoted || c != ';' && depth >= 0
        });
        // Without its `;`, a property would swallow the row that follows it.
        let mut later_lines = property.text.split('"').step_by(2).flat_map(|unquoted| {
            unquoted.split(is_line_break).skip(1).map(|line| line.trim_start_matches(is_space))
        });
        if is_quoted || later_lines.any(|line| line.starts_with('(')) {
            return Err(Diagnostic::new(property.span, "this property is never closed")
                .hint("end it with `;`, after any closing quote"));
        }
        Ok(())
    }

    fn variable(&mut self) -> Result<Variable<'text>> {
        let name = self.name("{")?;
        self.0.expect("{")?;
        let mut states = None;
        while !self.0.eat("}") {
            if states.is_none() && self.keyword("type") {
                states = Some(self.states(name)?);
            } else {
                self.property("`type`, `property` or `}`")?;
            }
        }
        let states = states.ok_or_else(|| {
            Diagnostic::new(name.span, format!("`{}` has no states", excerpt(name.text)))
                .hint("list them, as in `type discrete [ 2 ] { yes, no };`")
        })?;
        Ok(Variable { name, states })
    }

    fn states(&mut self, variable: Word) -> Result<Vec<Word<'text>>> {
        if !self.keyword("discrete") {
            return Err(self.0.expected("`discrete`").hint("only discrete networks are read"));
        }
        self.0.expect("[")?;
        let count = self.0.take_while(|c| c.is_ascii_digit());
        let Ok(declared @ 1..) = count.text.parse::<usize>() else {
            return Err(Diagnostic::new(count.span, "the number of states is expected here"));
        };
        self.0.expect("]")?;
        self.0.expect("{")?;
        let states = self.list('}', declared)?;
        if states.len() != declared {
            let (name, listed) = (excerpt(variable.text), states.len());
            let message = format!("`{name}` declares {declared} states, but lists {listed}");
            return Err(Diagnostic::new(count.span, message));
        }
        Ok(states)
    }

    fn probability(&mut self, start: usize) -> Result<Probability<'text>> {
        self.0.expect("(")?;
        let child = self.name("|)")?;
        self.0.eat("|");
        let parents = self.list(')', 0)?;
        let head = self.0.since(start);
        self.0.expect("{")?;
        let mut entries = Vec::new();
        while !self.0.eat("}") {
            let start = self.0.start();
            let kind = if self.0.eat("(") {
                EntryKind::Row(self.list(')', parents.len())?)
            } else if self.keyword("table") {
                EntryKind::Table
            } else if self.keyword("default") {
                EntryKind::Default
            } else {
                self.property("a row, `table`, `default` or `}`")?;
                continue;
            };
            let numerals = self.numerals()?;
            entries.push(Entry { span: self.0.since(start), kind, numerals });
        }
        Ok(Probability { head, child, parents, entries })
    }

    fn numerals(&mut self) -> Result<Vec<Word<'text>>> {
        let mut numerals = Vec::new();
        loop {
            match self.0.peek() {
                Some('0'..='9' | '.' | '+' | '-') => numerals
                    .push(self.0.take_while(|c| c.is_ascii_alphanumeric() || ".+-".contains(c))),
                Some(',') => drop(self.0.take(1)),
                Some(';' | '}') => return Ok(numerals),
                _ => return Err(self.0.expected("a probability or `;`")),
            }
        }
    }

    /// Reads a list of names, and the `close` that ends it. Names may hold spaces, if that is what
    /// it takes for there to be `count` of them.
    fn list(&mut self, close: char, count: usize) -> Result<Vec<Word<'text>>> {
        let mut buffer = [0; 4];
        let close = &*close.encode_utf8(&mut buffer);
        let (mut words, mut between_commas) = (Vec::new(), Vec::<Span>::new());
        let mut follows_comma = true;
        self.0.has_hash_comments = false;
        while !self.0.eat(close) {
            if self.0.eat(",") {
                follows_comma = true;
                continue;
            }
            let word = self.name(close)?;
            match between_commas.last_mut().filter(|_| !follows_comma) {
                Some(phrase) => *phrase = phrase.to(word.span),
                None => between_commas.push(word.span),
            }
            follows_comma = false;
            words.push(word);
        }
        self.0.has_hash_comments = true;
        if words.len() != count && between_commas.len() == count {
            return Ok(between_commas.into_iter().map(|span| self.0.word(span)).collect());
        }
        Ok(words)
    }

    /// Reads a name in quotes, or one that runs up to a space, a comma or one of `ends`.
    fn name(&mut self, ends: &str) -> Result<Word<'text>> {
        const QUOTES: [char; 3] = ['"', '“', '”'];
        let rest = self.0.ahead();
        if let Some(inner) = rest.strip_prefix(QUOTES) {
            let quote = self.0.take(rest.len() - inner.len());
            let length = inner.find(|c| QUOTES.contains(&c) || is_line_break(c));
            let name = self.0.take(length.unwrap_or(inner.len()));
            let Some(close) = self.0.rest().chars().next().filter(|c| QUOTES.contains(c)) else {
                return Err(Diagnostic::new(quote.span, "this quote is never closed"));
            };
            self.0.take(close.len_utf8());
            return Ok(name);
        }
        let mut open_brackets = 0;
        let ends_name = |&(at, c): &(usize, char)| match c {
            _ if c.is_ascii_alphanumeric() => false,
            '(' => {
                open_brackets += 1;
                false
            }
            ')' if open_brackets > 0 => {
                open_brackets -= 1;
                false
            }
            '/' => rest[at + 1..].starts_with(['/', '*']),
            ',' | ';' | '{' | '}' => true,
            _ => ends.contains(c) || is_space(c) || is_line_break(c),
        };
        match rest.char_indices().find(ends_name).map_or(rest.len(), |(at, _)| at) {
            0 => Err(self.0.expected("a name")),
            length => Ok(self.0.take(length)),
        }
    }
}
