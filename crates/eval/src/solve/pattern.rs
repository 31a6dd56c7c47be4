//! An order in which to eliminate a component's states, and the entries that it fills in.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::Rows;
use crate::Budget;
use crate::fault::Stop;
use crate::sorting::sort_by;
use crate::weight::Weight;

/// The budget steps that it costs to hold an entry of the LU factors.
const ENTRY_STEPS: u64 = 24;

/// An elimination order, and the sparsity pattern of the LU factors that it gives. `lower` and
/// `upper` number the states by their position in the order.
pub struct Pattern {
    place: Vec<u32>,
    /// For each state, the earlier ones that it leads to when their turn comes, in order.
    pub lower: Vec<Vec<u32>>,
    /// For each state, the later ones that it leads to when its turn comes; and last the number of
    /// states, which stands for all the ways out.
    pub upper: Vec<Vec<u32>>,
    /// The multiplications that the elimination takes.
    pub products: u64,
    pub entries: u64,
}

impl Pattern {
    /// Chooses the order, taking first the state with the fewest paths through it (Markowitz),
    /// which keeps rows short.
    pub fn new(rows: &Rows<&Weight>, budget: &mut Budget) -> Result<Self, Stop> {
        let count = rows.len();
        let mut graph = Remaining::new(rows);
        let mut queue: BinaryHeap<_> = (0..count as u32).map(|state| graph.key(state)).collect();
        let mut pattern = Self {
            place: vec![u32::MAX; count],
            lower: vec![Vec::new(); count],
            upper: Vec::with_capacity(count),
            products: 0,
            entries: 0,
        };
        while let Some(key @ Reverse((paths, state))) = queue.pop() {
            if pattern.place[state as usize] != u32::MAX || key != graph.key(state) {
                continue;
            }
            let others = (count - pattern.upper.len() - 1) as u64;
            if 2 * paths >= others * others {
                break;
            }
            let (sources, targets) = graph.remove(state, budget)?;
            queue.extend(sources.iter().chain(&targets).map(|&neighbour| graph.key(neighbour)));
            pattern.push(state, &sources, targets, budget)?;
        }
        // What is left is so nearly full that it is quicker to take it as full.
        let mut rest: Vec<_> =
            (0..count as u32).filter(|&state| pattern.place[state as usize] == u32::MAX).collect();
        while let Some(state) = rest.pop() {
            pattern.push(state, &rest, rest.clone(), budget)?;
        }
        for targets in &mut pattern.upper {
            targets.iter_mut().for_each(|target| *target = pattern.place[*target as usize]);
            sort_by(targets, |&target| target);
            targets.push(count as u32);
        }
        let lower = std::mem::take(&mut pattern.lower);
        Ok(Self { lower: pattern.reorder(lower), ..pattern })
    }

    /// The position of `state` in the order.
    pub fn place(&self, state: usize) -> usize {
        self.place[state] as usize
    }

    fn push(
        &mut self,
        state: u32,
        sources: &[u32],
        targets: Vec<u32>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let entries = (sources.len() + targets.len() + 2) as u64;
        self.entries += entries;
        self.products += (sources.len() as u64 + 1) * (targets.len() as u64 + 1);
        let place = self.upper.len() as u32;
        self.place[state as usize] = place;
        sources.iter().for_each(|&source| self.lower[source as usize].push(place));
        self.upper.push(targets);
        budget.spend(ENTRY_STEPS * entries)
    }

    /// Permutes a list that is indexed by state into elimination order.
    pub fn reorder<T: Default>(&self, by_state: Vec<T>) -> Vec<T> {
        let mut by_place = Vec::from_iter(by_state.iter().map(|_| T::default()));
        by_state.into_iter().zip(&self.place).for_each(|(item, &at)| by_place[at as usize] = item);
        by_place
    }

    pub fn reorder_rows<'a>(&self, mut rows: Rows<&'a Weight>) -> Rows<&'a Weight> {
        for (column, _) in rows.iter_mut().flatten() {
            *column = self.place.get(*column as usize).copied().unwrap_or(*column);
        }
        self.reorder(rows)
    }
}

/// The edges among the states that are not yet eliminated.
struct Remaining {
    sources: Vec<FxHashSet<u32>>,
    targets: Vec<FxHashSet<u32>>,
}

impl Remaining {
    fn new(rows: &Rows<&Weight>) -> Self {
        let empty = vec![FxHashSet::default(); rows.len()];
        let mut graph = Self { sources: empty.clone(), targets: empty };
        for (source, row) in (0..).zip(rows) {
            let inside = row.iter().filter(|(target, _)| (*target as usize) < rows.len());
            inside.for_each(|&(target, _)| graph.connect(source, target));
        }
        graph
    }

    fn connect(&mut self, source: u32, target: u32) {
        if source != target && self.targets[source as usize].insert(target) {
            self.sources[target as usize].insert(source);
        }
    }

    fn key(&self, state: u32) -> Reverse<(u64, u32)> {
        let count = |sets: &[FxHashSet<u32>]| sets[state as usize].len() as u64;
        Reverse((count(&self.sources) * count(&self.targets), state))
    }

    /// Removes a state, connects its sources directly to its targets, and returns both.
    fn remove(&mut self, state: u32, budget: &mut Budget) -> Result<(Vec<u32>, Vec<u32>), Stop> {
        let sources = Vec::from_iter(std::mem::take(&mut self.sources[state as usize]));
        let targets = Vec::from_iter(std::mem::take(&mut self.targets[state as usize]));
        budget.spend(2 * sources.len() as u64 * targets.len() as u64)?;
        targets.iter().for_each(|&target| _ = self.sources[target as usize].remove(&state));
        for &source in &sources {
            self.targets[source as usize].remove(&state);
            targets.iter().for_each(|&target| self.connect(source, target));
        }
        Ok((sources, targets))
    }
}
