//! Probability blocks, checked against the variables that they name.

use dashu_base::{Abs, BitTest};
use dashu_int::UBig;
use dashu_ratio::RBig;
use pslice_syntax::ast::Number;
use pslice_syntax::{Diagnostic, Numerals, Result, Span, excerpt, nearest_name};
use rustc_hash::FxHashMap;

use super::Variable;
use super::blocks::{Entry, EntryKind, Probability};
use crate::limits::{MAX_NETWORK_ENTRIES, MAX_PARENTS, MAX_PROBABILITY_BITS};
use crate::scanner::Word;

/// A row whose sum misses 1 by at most one part in this many is rescaled.
const ROUNDING_TOLERANCE: u32 = 10_000;

/// A variable's conditional probability table. Variables and states are positions in the file's
/// lists of them.
pub struct Table {
    pub head: Span,
    pub child: usize,
    pub parents: Vec<usize>,
    /// The rows, each with its parents' states and sorted by them. Without a `default`, every
    /// combination is here.
    pub rows: Vec<(Vec<usize>, Row)>,
    pub default: Option<Row>,
}

pub struct Row {
    pub span: Span,
    pub probabilities: Vec<Number>,
    /// The sum of the probabilities, by which they are rescaled, if it is not 1.
    pub divisor: Option<Number>,
}

/// Checks the probability blocks. Returns one table for each variable, in the variables' order, and
/// a note if rows were rescaled.
pub fn check(
    variables: &[Variable],
    blocks: Vec<Probability>,
) -> Result<(Vec<Table>, Option<String>)> {
    let states = variables.iter().map(|variable| Index::of(variable.states.iter().copied()));
    let mut checker = Checker {
        variables,
        names: Index::of(variables.iter().map(|variable| variable.name))?,
        states: states.collect::<Result<_>>()?,
        rescaled: 0,
        entries: 0,
        numerals: Numerals::default(),
    };
    let mut tables: Vec<_> = variables.iter().map(|_| None).collect();
    for block in blocks {
        let table = checker.table(&block)?;
        let child = table.child;
        if tables[child].replace(table).is_some() {
            let message = format!("`{}` has two probability blocks", excerpt(block.child.text));
            return Err(Diagnostic::new(block.head, message));
        }
    }
    let present = |(table, Variable { name, .. }): (Option<Table>, &Variable)| {
        table.ok_or_else(|| {
            Diagnostic::new(name.span, format!("`{}` has no probability block", excerpt(name.text)))
        })
    };
    let note = match checker.rescaled {
        0 => None,
        1 => Some("One row misses a sum of 1 by rounding, and is rescaled.".into()),
        rows => Some(format!("{rows} rows miss a sum of 1 by rounding, and are rescaled.")),
    };
    Ok((tables.into_iter().zip(variables).map(present).collect::<Result<_>>()?, note))
}

/// The position of each name in a list.
struct Index<'text>(FxHashMap<&'text str, usize>);

impl<'text> Index<'text> {
    fn of(names: impl Iterator<Item = Word<'text>>) -> Result<Self> {
        let mut positions = FxHashMap::default();
        for (position, name) in names.enumerate() {
            if positions.insert(name.text, position).is_some() {
                let message = format!("`{}` is listed twice", excerpt(name.text));
                return Err(Diagnostic::new(name.span, message));
            }
        }
        Ok(Self(positions))
    }

    fn find(&self, name: Word, lacks: impl FnOnce() -> String) -> Result<usize> {
        self.0.get(name.text).copied().ok_or_else(|| {
            Diagnostic::new(name.span, format!("{} `{}`", lacks(), excerpt(name.text)))
                .did_you_mean(nearest_name(name.text, self.0.keys().copied()))
        })
    }
}

struct Checker<'a> {
    variables: &'a [Variable<'a>],
    names: Index<'a>,
    states: Vec<Index<'a>>,
    rescaled: usize,
    entries: usize,
    numerals: Numerals,
}

impl Checker<'_> {
    fn table(&mut self, block: &Probability) -> Result<Table> {
        if block.parents.len() > MAX_PARENTS {
            let message = format!("this variable passes the limit of {MAX_PARENTS} parents");
            return Err(Diagnostic::new(block.head, message)
                .hint("combine some parents in a variable of their own"));
        }
        Index::of(block.parents.iter().copied())?;
        let find = |&name| self.names.find(name, || "the network has no variable".into());
        let mut table = Table {
            head: block.head,
            child: find(&block.child)?,
            parents: block.parents.iter().map(find).collect::<Result<_>>()?,
            rows: Vec::new(),
            default: None,
        };
        for entry in &block.entries {
            self.add(&mut table, entry)?;
        }
        table.rows.sort_by(|(one, _), (other, _)| one.cmp(other));
        if let Some([_, (_, again)]) = table.rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Diagnostic::new(again.span, "an earlier row is for the same states"));
        }
        match table.default {
            // The default row is copied under each test that has a state without a row.
            Some(_) => {
                let tests = table.rows.len().saturating_mul(table.parents.len());
                let copies = tests.min(self.combinations(&table) - table.rows.len());
                self.count(copies.saturating_mul(self.width(table.child)), table.head)?;
            }
            None => self.refuse_missing_row(&table)?,
        }
        Ok(table)
    }

    fn add(&mut self, table: &mut Table, entry: &Entry) -> Result<()> {
        let width = self.width(table.child);
        let rows = if let EntryKind::Table = entry.kind { self.combinations(table) } else { 1 };
        let (wanted, given) = (rows.saturating_mul(width), entry.numerals.len());
        if given != wanted {
            let name = excerpt(self.variables[table.child].name());
            let message = format!("`{name}` needs {wanted} probabilities here, but has {given}");
            let fault = Diagnostic::new(entry.span, message);
            let is_whole = |numeral: &Word| numeral.text.bytes().all(|b| b.is_ascii_digit());
            let has_commas = given > wanted && entry.numerals.iter().all(is_whole);
            return Err(if has_commas {
                fault.hint("decimals take a point, as in `0.5`")
            } else {
                fault
            });
        }
        self.count(given.max(rows.saturating_mul(table.parents.len()) / 4), entry.span)?;
        match &entry.kind {
            EntryKind::Row(states) => {
                let states = self.states_of(&table.parents, states, entry.span)?;
                table.rows.push((states, self.row(entry.span, entry.numerals.iter())?));
            }
            EntryKind::Default => {
                if table.default.replace(self.row(entry.span, entry.numerals.iter())?).is_some() {
                    return Err(Diagnostic::new(entry.span, "this block has two `default` rows"));
                }
            }
            // The child's state changes slowest, and the last parent's fastest.
            EntryKind::Table => {
                for position in 0..rows {
                    let span = entry.numerals[position].span.to(entry.span);
                    let row = self.row(span, entry.numerals[position..].iter().step_by(rows))?;
                    table.rows.push((self.combination(table, position), row));
                }
            }
        }
        Ok(())
    }

    fn states_of(&self, parents: &[usize], states: &[Word], span: Span) -> Result<Vec<usize>> {
        if states.len() != parents.len() {
            let (wanted, given) = (parents.len(), states.len());
            let message =
                format!("this row needs one state for each parent: {wanted}, not {given}");
            return Err(Diagnostic::new(span, message));
        }
        let position = |(&parent, &state): (&usize, &Word)| {
            let lacks = || format!("`{}` has no state", excerpt(self.variables[parent].name()));
            self.states[parent].find(state, lacks)
        };
        parents.iter().zip(states).map(position).collect()
    }

    fn row<'a>(&mut self, span: Span, numerals: impl Iterator<Item = &'a Word<'a>>) -> Result<Row> {
        let probabilities: Vec<_> =
            numerals.map(|numeral| self.probability(numeral)).collect::<Result<_>>()?;
        let sum = probabilities.iter().fold(RBig::ZERO, |sum, number| sum + &number.value);
        if sum.is_one() {
            return Ok(Row { span, probabilities, divisor: None });
        }
        let spelling = decimal(&sum);
        if (&sum - RBig::ONE).abs() * RBig::from(ROUNDING_TOLERANCE) > RBig::ONE {
            let message = format!("this row's probabilities sum to {}", excerpt(&spelling));
            return Err(Diagnostic::new(span, message).hint("they must sum to 1, within 0.0001"));
        }
        self.rescaled += 1;
        Ok(Row { span, probabilities, divisor: Some(self.numerals.read(&spelling, span)?) })
    }

    fn probability(&mut self, numeral: &Word) -> Result<Number> {
        let unsigned = numeral.text.strip_prefix(['+', '-']).unwrap_or(numeral.text);
        let number = self.numerals.read(unsigned, numeral.span)?;
        let is_negative = numeral.text.starts_with('-') && !number.value.is_zero();
        // Just above 1 may be rounding, which the row's sum will show.
        if is_negative || number.value >= RBig::from(2u8) {
            let message = format!("{} is not a probability", excerpt(numeral.text));
            return Err(Diagnostic::new(numeral.span, message));
        }
        if number.value.denominator().bit_len() > MAX_PROBABILITY_BITS {
            let message =
                format!("this probability passes the limit of {MAX_PROBABILITY_BITS} bits");
            return Err(Diagnostic::new(numeral.span, message).hint("round it to fewer places"));
        }
        Ok(number)
    }

    fn refuse_missing_row(&self, table: &Table) -> Result<()> {
        if table.rows.len() == self.combinations(table) {
            return Ok(());
        }
        let is_in_place = |&(position, (states, _)): &(usize, &(Vec<usize>, Row))| {
            *states == self.combination(table, position)
        };
        let missing =
            self.combination(table, table.rows.iter().enumerate().take_while(is_in_place).count());
        let name = |(&parent, state): (&usize, usize)| self.variables[parent].states[state].text;
        let states: Vec<_> = table.parents.iter().zip(missing).map(name).collect();
        Err(if states.is_empty() {
            Diagnostic::new(table.head, "this block has no probabilities").hint("add a `table`")
        } else {
            Diagnostic::new(
                table.head,
                format!("there is no row for ({})", excerpt(&states.join(", "))),
            )
            .hint("add it, or a `default` row")
        })
    }

    fn count(&mut self, entries: usize, span: Span) -> Result<()> {
        self.entries = self.entries.saturating_add(entries);
        if self.entries <= MAX_NETWORK_ENTRIES {
            return Ok(());
        }
        let message = format!("the network passes the limit of {MAX_NETWORK_ENTRIES} entries");
        Err(Diagnostic::new(span, message).hint("leave out variables that the query does not need"))
    }

    fn width(&self, variable: usize) -> usize {
        self.variables[variable].states.len()
    }

    fn combinations(&self, table: &Table) -> usize {
        table.parents.iter().fold(1, |count, &parent| count.saturating_mul(self.width(parent)))
    }

    /// The parents' states at this position in counting order.
    fn combination(&self, table: &Table, mut position: usize) -> Vec<usize> {
        let mut states = vec![0; table.parents.len()];
        for (state, &parent) in states.iter_mut().zip(&table.parents).rev() {
            *state = position % self.width(parent);
            position /= self.width(parent);
        }
        states
    }
}

/// Writes a sum of decimals as a decimal, with all its digits.
fn decimal(sum: &RBig) -> String {
    // The denominator divides this power of 10.
    let places = sum.denominator().bit_len();
    let scaled = sum.numerator() * UBig::from(10u8).pow(places) / sum.denominator();
    let digits = format!("{:0>width$}", scaled.to_string(), width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').into()
}
