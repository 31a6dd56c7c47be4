//! Runs the rows of a factor through a piece.

use pslice_cfg::NodeKind;
use pslice_syntax::VarId;
use rustc_hash::FxHashMap;

use super::FactoredRun;
use super::cross::Function;
use super::guard::Condition;
use super::memo::Name;
use super::region::Region;
use super::symbolic::{Brackets, Symbolic};
use crate::chain::{Entry, StateSpace};
use crate::expression::Evaluator;
use crate::fault::Stop;
use crate::network::key::{Key, Projection, codes, width};
use crate::network::{Factor, ROW_BYTES, Variable};
use crate::runner::{Depth, Draw};
use crate::solve::{Lost, pass};
use crate::sorting::sort_by;
use crate::weight::Weight;
use crate::{Budget, Value};

/// The budget steps that it costs to set a Markov chain up, and to note a store that leaves a
/// piece.
const CHAIN_STEPS: u64 = 200;
const EXIT_STEPS: u64 = 10;

/// A part of the program that becomes one factor. It maps the values of its arguments to a
/// distribution of its outputs.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    /// The arguments are the region's `needs`, and the outputs are its `gives`.
    Region(&'a Region),
    /// A draw or an observed sample, in which the variable with index `i` is argument `i`.
    Draw(&'a NodeKind),
    /// A function with one output.
    Value(Function<'a>),
    /// A function that rejects the run unless it gives `true`.
    Test(Function<'a>),
}

impl Piece<'_> {
    pub fn outputs(self) -> usize {
        match self {
            Self::Region(region) => region.gives.len(),
            Self::Draw(kind) => kind.defines().len(),
            Self::Value(_) => 1,
            Self::Test(_) => 0,
        }
    }

    pub fn nodes(self) -> usize {
        if let Self::Region(region) = self { region.nodes } else { 1 }
    }

    pub fn is_chain(self) -> bool {
        matches!(self, Self::Region(region) if region.is_chain)
    }
}

/// An argument of a piece. It is a [`Symbolic`] that keeps no variable alive.
pub enum Given {
    Constant(Value),
    Random(Variable),
    Sequence(Brackets, Vec<Given>),
}

/// A piece, with what it is given.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub piece: Piece<'a>,
    /// The name under which the piece's table may be remembered.
    pub name: Option<Name>,
    pub given: &'a [Given],
    pub guard: Option<&'a Condition>,
    /// The variables of the network in `given` and `guard`, sorted.
    pub inputs: &'a [Variable],
}

/// The stores that left a piece, with their weights, and the mass that was lost in it.
#[derive(Default)]
pub struct Tabulation {
    kept: Vec<Variable>,
    /// The key of the kept variables, for each store that left.
    rows: Vec<(Key, Weight)>,
    columns: Vec<Column>,
    bytes: u64,
    scale: Weight,
    /// The lost mass, still to be multiplied by the scale of the source's factor.
    pub lost: Lost,
}

/// The values that one output took.
#[derive(Default)]
struct Column {
    values: Vec<Value>,
    code_of: FxHashMap<Value, u32>,
    codes: Vec<u32>,
}

impl Tabulation {
    /// Adds a row. An output that `values` lacks takes whichever value gets the code 0.
    fn push(
        &mut self,
        key: Key,
        values: &mut dyn Iterator<Item = Value>,
        weight: Weight,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        for column in &mut self.columns {
            let Some(value) = values.next() else {
                column.codes.push(0);
                continue;
            };
            budget.spend(3 + value.size() as u64)?;
            let code = column.code_of.entry(value.or_zero()).or_insert_with_key(|value| {
                self.bytes += 48 + 16 * value.size() as u64;
                column.values.push(value.clone());
                column.values.len() as u32 - 1
            });
            column.codes.push(*code);
        }
        self.bytes += ROW_BYTES + weight.bytes() + 4 * self.columns.len() as u64;
        self.rows.push((key, weight));
        budget.hold(self.bytes)?;
        budget.spend(EXIT_STEPS)
    }

    pub fn finish(mut self, budget: &mut Budget) -> Result<Table, Stop> {
        let (mut variables, mut outputs) = (self.kept, Vec::new());
        for Column { values, codes, .. } in self.columns {
            if values.len() > 1 {
                let offset = width(&variables)?;
                variables.push(Variable { id: u32::MAX, size: values.len() as u32 });
                let keys = self.rows.iter_mut().map(|(key, _)| key);
                keys.zip(codes).for_each(|(key, code)| *key |= Key::from(code) << offset);
            }
            outputs.push(values);
        }
        let factor = Factor::new(variables, self.rows, &self.scale, budget)?;
        Ok(Table { factor, outputs, rejects: !self.lost.rejected.is_zero() })
    }
}

/// A finished [`Tabulation`]. The ids of its factor's variables are yet to be filled in: first the
/// kept ones, and then the outputs that have several values.
#[derive(Clone)]
pub struct Table {
    pub factor: Factor,
    /// The values of each output.
    pub outputs: Vec<Vec<Value>>,
    pub rejects: bool,
}

impl Table {
    pub fn rows(&self) -> usize {
        self.factor.rows.len()
    }
}

impl FactoredRun<'_, '_> {
    /// Runs the rows of `factor` through a piece. With `carried`, the rows run with their weights
    /// and keep those variables, which gives the product of `factor` and the piece. Otherwise each
    /// row runs with mass 1, which gives the piece's own factor.
    pub(super) fn tabulate(
        &mut self,
        Source { piece, given, guard, .. }: Source,
        factor: &Factor,
        carried: Option<&[Variable]>,
        budget: &mut Budget,
    ) -> Result<Tabulation, Stop> {
        let mut table = Tabulation {
            kept: carried.unwrap_or(&factor.variables).to_vec(),
            columns: (0..piece.outputs()).map(|_| Column::default()).collect(),
            scale: if carried.is_some() { factor.scale.clone() } else { Weight::ONE },
            ..Tabulation::default()
        };
        table.rows.reserve(factor.rows.len());
        let kept = Projection::new(&factor.variables, &table.kept);
        let guard =
            guard.map(|own| (own, Projection::new(&factor.variables, &[own.test.variable()])));
        let mut rows: Vec<_> = factor.rows.iter().map(|row| (kept.apply(row.0), row)).collect();
        let shares_chains = piece.is_chain() && carried.is_some();
        if shares_chains {
            sort_by(&mut rows, |&(key, _)| key);
        }
        let groups = || rows.chunk_by(|(one, _), (other, _)| shares_chains && one == other);
        let mut arguments = Vec::new();
        for (group, groups_left) in groups().zip((1..=groups().count() as u64).rev()) {
            let (key, (_, group_weight)) = group[0];
            let mut entries = Vec::new();
            let mut lost = Lost::default();
            for (_, (row, weight)) in group {
                let mass = if carried.is_some() { weight } else { &Weight::ONE };
                if let Some((own, code)) = &guard
                    && !own
                        .holds_of(&self.network.value(own.test.variable(), code.apply(*row) as u32))
                {
                    table.push(key, &mut std::iter::empty(), mass.clone(), budget)?;
                    continue;
                }
                self.load(given, &factor.variables, *row, &mut arguments, budget)?;
                let row = Row { key, mass, table: &mut table, lost: &mut lost };
                entries.extend(self.run(piece, &mut arguments, row, budget)?);
            }
            if let Piece::Region(region) = piece
                && !entries.is_empty()
            {
                budget.spend(CHAIN_STEPS)?;
                let live = self.liveness.by_node();
                let space = StateSpace { live, until: region.until, kept: &region.gives };
                // A listing that is cut short must leave steps to solve it, and for the other rows.
                let parts =
                    if self.runner.depth() == Depth::Complete { 3 } else { 3 * groups_left };
                let passage = pass(&space, entries, budget.left() / parts, self.runner, budget)?;
                for (values, weight) in passage.exits {
                    table.push(key, &mut values.iter().cloned(), weight, budget)?;
                }
                lost = passage.lost;
            }
            let weight = if carried.is_some() { &Weight::ONE } else { group_weight };
            table.lost.add_scaled(&lost, weight, budget)?;
        }
        Ok(table)
    }

    pub(super) fn given(&self, argument: &Symbolic) -> Given {
        match argument {
            Symbolic::Constant(value) => Given::Constant(value.clone()),
            Symbolic::Random(own) => {
                self.only_value(own).map_or(Given::Random(own.variable()), Given::Constant)
            }
            Symbolic::Sequence(own) => {
                Given::Sequence(own.brackets, own.items.iter().map(|it| self.given(it)).collect())
            }
        }
    }

    /// Puts in `values` what `given` is in one row of `variables`.
    pub(super) fn load(
        &mut self,
        given: &[Given],
        variables: &[Variable],
        row: Key,
        values: &mut Vec<Value>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        self.codes.clear();
        self.codes.extend(codes(variables, row));
        values.clear();
        for own in given {
            values.push(self.loaded(own, variables, budget)?);
        }
        budget.spend(4 + (given.len() + variables.len()) as u64)
    }

    fn loaded(
        &self,
        given: &Given,
        variables: &[Variable],
        budget: &mut Budget,
    ) -> Result<Value, Stop> {
        match given {
            Given::Constant(value) => Ok(value.clone()),
            Given::Random(own) => {
                Ok(self.network.value(*own, self.codes[variables.partition_point(|v| v < own)]))
            }
            Given::Sequence(brackets, items) => {
                budget.spend(4 * items.len() as u64)?;
                let values = items.iter().map(|item| self.loaded(item, variables, budget));
                brackets.around(values.collect::<Result<_, _>>()?, self.runner.span(self.at))
            }
        }
    }

    /// Runs one row through a piece. If the piece is a Markov chain, returns the row's entry
    /// instead.
    fn run(
        &mut self,
        piece: Piece,
        arguments: &mut Vec<Value>,
        mut row: Row,
        budget: &mut Budget,
    ) -> Result<Option<Entry>, Stop> {
        match piece {
            Piece::Region(region) => {
                let needs = region.needs.iter().zip(arguments.drain(..));
                needs.for_each(|(&need, value)| self.runner.machine.set(need, value));
                if region.is_chain {
                    return self.entry(region, row.mass, budget).map(Some);
                }
                self.run_flat(region, row, budget)?;
            }
            Piece::Draw(kind) => {
                let read = &|parameter: VarId| arguments[parameter.index()].clone();
                let draw = self.runner.draw_in(self.at, kind, Evaluator { read, budget })?;
                row.lose(&draw, self.runner.depth(), budget)?;
                for (value, probability) in &draw.outcomes {
                    let mass = probability.times(row.mass, budget)?;
                    row.table.push(row.key, &mut std::iter::once(value.clone()), mass, budget)?;
                }
            }
            Piece::Value(function) | Piece::Test(function) => {
                self.runner.visits[self.at.index()] += 1;
                let (value, mass) = (function(arguments, budget)?, row.mass.clone());
                if matches!(piece, Piece::Test(_)) && value != Value::Bool(true) {
                    row.lost.rejected = mass;
                } else {
                    row.table.push(row.key, &mut std::iter::once(value), mass, budget)?;
                }
            }
        }
        Ok(None)
    }

    fn entry(&self, region: &Region, mass: &Weight, budget: &mut Budget) -> Result<Entry, Stop> {
        let live = &self.liveness.by_node()[region.start.index()];
        budget.spend(60 + 4 * live.len() as u64 + mass.bytes() / 4)?;
        let values = self.runner.machine.save(live).collect();
        Ok(Entry { at: region.start, values, mass: mass.clone() })
    }

    /// Runs the working store through a region that needs no Markov chain.
    fn run_flat(&mut self, region: &Region, mut row: Row, budget: &mut Budget) -> Result<(), Stop> {
        let runner = &mut *self.runner;
        let Some(at) = runner.advance_to_draw(region.start, region.until, budget)? else {
            row.lost.rejected = row.mass.clone();
            return Ok(());
        };
        if at == region.until {
            let values = &mut runner.machine.save(&region.gives);
            return row.table.push(row.key, values, row.mass.clone(), budget);
        }
        let draw = runner.draw(at, budget)?;
        row.lose(&draw, runner.depth(), budget)?;
        let next = runner.program.successor(at, true);
        let live =
            if next == region.until { &[][..] } else { &self.liveness.by_node()[at.index()] };
        let before = Vec::from_iter(runner.machine.save(live));
        for (value, probability) in &draw.outcomes {
            budget.spend(live.len() as u64)?;
            runner.machine.load(live, &before);
            runner.set_drawn(at, value);
            let mass = probability.times(row.mass, budget)?;
            match runner.advance(next, region.until, budget)? {
                Some(_) => row.table.push(
                    row.key,
                    &mut runner.machine.save(&region.gives),
                    mass,
                    budget,
                )?,
                None => row.lost.rejected.add(mass, budget)?,
            }
        }
        Ok(())
    }
}

/// One row on its way through a piece, and where its mass is recorded.
struct Row<'a> {
    key: Key,
    mass: &'a Weight,
    table: &'a mut Tabulation,
    lost: &'a mut Lost,
}

impl Row<'_> {
    /// Records the mass that `draw` rejects or cuts off.
    fn lose(&mut self, draw: &Draw, depth: Depth, budget: &mut Budget) -> Result<(), Stop> {
        if let Some(rejected) = &draw.rejected {
            self.lost.rejected = self.mass.times(rejected, budget)?;
        }
        if let Some(rest) = &draw.rest {
            if depth == Depth::Complete {
                return Err(Stop::OutOfBudget);
            }
            self.lost.unexplored = self.mass.times(rest, budget)?;
        }
        Ok(())
    }
}
