//! Runs the rows of a factor through a region.

use pslice_syntax::VarId;
use rustc_hash::FxHashMap;

use super::FactoredRun;
use super::region::{Region, RegionKind};
use crate::chain::{Entry, StateSpace};
use crate::expression::Evaluator;
use crate::fault::Stop;
use crate::network::key::{Key, Projection, codes, width};
use crate::network::{Factor, Network, ROW_BYTES, Variable};
use crate::runner::Depth;
use crate::solve::{Lost, pass};
use crate::sorting::sort_by;
use crate::weight::Weight;
use crate::{Budget, Value};

/// The budget steps that it costs to set a Markov chain up, and to note a store that leaves a
/// region.
const CHAIN_STEPS: u64 = 200;
const EXIT_STEPS: u64 = 10;

/// The value of a variable on entry to a region: a constant, or a variable of the network.
#[derive(Clone)]
pub enum Given {
    Constant(Value),
    Random(Variable),
}

/// The stores to run through a region.
pub struct Source<'a> {
    /// The value of each of the region's `needs`.
    pub given: &'a [Given],
    pub factor: &'a Factor,
    /// The variables of `factor` to keep when its rows run with their weights, which gives the
    /// product of `factor` and the region. With `None`, each row runs with mass 1, which gives the
    /// region's own factor.
    pub carried: Option<&'a [Variable]>,
}

/// The stores that left a region, with their weights, and the mass that was lost in it.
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

/// The values that one of the region's `gives` took.
#[derive(Default)]
struct Column {
    values: Vec<Value>,
    code_of: FxHashMap<Value, u32>,
    codes: Vec<u32>,
}

impl Tabulation {
    fn push(
        &mut self,
        key: Key,
        values: &mut dyn Iterator<Item = Value>,
        weight: Weight,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        for (column, value) in self.columns.iter_mut().zip(values) {
            budget.spend(3 + value.size() as u64)?;
            let code = column.code_of.entry(value).or_insert_with_key(|value| {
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

    /// Turns the table into a factor. Also returns the new network variable made for each of the
    /// region's `gives`.
    pub fn into_factor(
        mut self,
        network: &mut Network,
        budget: &mut Budget,
    ) -> Result<(Factor, Vec<Variable>), Stop> {
        let (mut variables, mut outputs) = (self.kept, Vec::new());
        for Column { values, codes, .. } in self.columns {
            let (offset, is_constant) = (width(&variables)?, values.len() == 1);
            let output = network.variable(values, budget)?;
            outputs.push(output);
            if !is_constant {
                variables.push(output);
                let keys = self.rows.iter_mut().map(|(key, _)| key);
                keys.zip(codes).for_each(|(key, code)| *key |= Key::from(code) << offset);
            }
        }
        Ok((Factor::new(variables, self.rows, &self.scale, budget)?, outputs))
    }
}

impl FactoredRun<'_, '_> {
    pub(super) fn tabulate(
        &mut self,
        region: &Region,
        Source { given, factor, carried }: Source,
        budget: &mut Budget,
    ) -> Result<Tabulation, Stop> {
        let mut table = Tabulation {
            kept: carried.unwrap_or(&factor.variables).to_vec(),
            columns: region.gives.iter().map(|_| Column::default()).collect(),
            scale: if carried.is_some() { factor.scale.clone() } else { Weight::ONE },
            ..Tabulation::default()
        };
        let kept = Projection::new(&factor.variables, &table.kept);
        let mut rows: Vec<_> = factor.rows.iter().map(|row| (kept.apply(row.0), row)).collect();
        let shares_chains = matches!(region.kind, RegionKind::Chain) && carried.is_some();
        if shares_chains {
            sort_by(&mut rows, |&(key, _)| key);
        }
        let groups = || rows.chunk_by(|(one, _), (other, _)| shares_chains && one == other);
        for (group, groups_left) in groups().zip((1..=groups().count() as u64).rev()) {
            let (key, (_, group_weight)) = group[0];
            let mut entries = Vec::new();
            let mut lost = Lost::default();
            for (_, (row, weight)) in group {
                self.load(&region.needs, given, &factor.variables, *row, budget)?;
                let mass = if carried.is_some() { weight } else { &Weight::ONE };
                match region.kind {
                    RegionKind::Chain => entries.push(self.entry(region, mass, budget)?),
                    _ => lost = self.run_flat(region, key, mass, &mut table, budget)?,
                }
            }
            if !entries.is_empty() {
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

    /// Puts a row of `variables` in the working store.
    pub(super) fn load(
        &mut self,
        needs: &[VarId],
        given: &[Given],
        variables: &[Variable],
        row: Key,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        self.codes.clear();
        self.codes.extend(codes(variables, row));
        for (&need, given) in needs.iter().zip(given) {
            let value = match given {
                Given::Constant(value) => value.clone(),
                Given::Random(own) => {
                    self.network.value(*own, self.codes[variables.partition_point(|v| v < own)])
                }
            };
            self.runner.machine.set(need, value);
        }
        budget.spend(4 + (needs.len() + variables.len()) as u64)
    }

    fn entry(&self, region: &Region, mass: &Weight, budget: &mut Budget) -> Result<Entry, Stop> {
        let live = &self.liveness.by_node()[region.start.index()];
        budget.spend(60 + 4 * live.len() as u64 + mass.bytes() / 4)?;
        let values = self.runner.machine.save(live).collect();
        Ok(Entry { at: region.start, values, mass: mass.clone() })
    }

    /// Runs the working store through a region that needs no Markov chain.
    fn run_flat(
        &mut self,
        region: &Region,
        key: Key,
        mass: &Weight,
        table: &mut Tabulation,
        budget: &mut Budget,
    ) -> Result<Lost, Stop> {
        let (runner, mut lost) = (&mut *self.runner, Lost::default());
        let reached = match region.kind {
            RegionKind::Conjunct(test) => {
                runner.visits[region.start.index()] += 1;
                let read = &|variable| runner.machine.get(variable);
                let names = runner.program.cfg().variables();
                let holds = Evaluator { read, budget }.truth(test);
                holds
                    .map_err(|stop| stop.in_store(&region.needs, names, read))?
                    .then_some(region.until)
            }
            _ => runner.advance_to_draw(region.start, region.until, budget)?,
        };
        let Some(at) = reached else { return Ok(Lost { rejected: mass.clone(), ..lost }) };
        if at == region.until {
            table.push(key, &mut runner.machine.save(&region.gives), mass.clone(), budget)?;
            return Ok(lost);
        }
        let draw = runner.draw(at, budget)?;
        if let Some(rejected) = &draw.rejected {
            lost.rejected = mass.times(rejected, budget)?;
        }
        if let Some(rest) = &draw.rest {
            if runner.depth() == Depth::Complete {
                return Err(Stop::OutOfBudget);
            }
            lost.unexplored = mass.times(rest, budget)?;
        }
        let next = runner.program.successor(at, true);
        let live =
            if next == region.until { &[][..] } else { &self.liveness.by_node()[at.index()] };
        let before = Vec::from_iter(runner.machine.save(live));
        for (value, probability) in &draw.outcomes {
            budget.spend(live.len() as u64)?;
            runner.machine.load(live, &before);
            runner.set_drawn(at, value);
            let mass = probability.times(mass, budget)?;
            match runner.advance(next, region.until, budget)? {
                Some(_) => {
                    table.push(key, &mut runner.machine.save(&region.gives), mass, budget)?
                }
                None => lost.rejected.add(mass, budget)?,
            }
        }
        Ok(lost)
    }
}
