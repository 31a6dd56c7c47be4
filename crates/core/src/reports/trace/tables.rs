//! One step's stores, before and after, seen through the chosen variables.

use std::collections::BTreeMap;

use pslice_eval::{Fate, Mass, Move, Store, Value};
use pslice_syntax::{VarId, shortened};
use serde::{Deserialize, Serialize};

use crate::Quantity;
use crate::program::LoadedProgram;
use crate::text::spell_column;

const LONGEST_VALUE: usize = 200;

/// The mass of each store before and after a step, with the stores projected onto some variables.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// The columns' variables by their legal names, as a printed slice has them.
    pub variables: Vec<String>,
    /// The same variables in the author's words, if any differ. See [`Table::headings`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    headings: Option<Vec<String>>,
    /// The rows, in order of value. A variable that is not set is `·`.
    pub rows: Vec<Row>,
    /// The totals of the stores with the least mass, if there are too many to list.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rest: Option<Rest>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flows: Vec<Flow>,
}

impl Table {
    /// The columns' headings for people to read.
    pub fn headings(&self) -> &[String] {
        self.headings.as_ref().unwrap_or(&self.variables)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub values: Vec<String>,
    pub before: Quantity,
    pub after: Quantity,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rest {
    pub stores: usize,
    pub before: Quantity,
    pub after: Quantity,
}

/// Mass that moves between rows, which the page animates as a part of a bar. Its `width` is a share
/// of the table's longest bar.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub width: f32,
    pub course: Course,
}

/// Where a step sends some mass, as far as the animation tells the cases apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Course {
    Onward,
    True,
    False,
    Rejected,
    Returned,
}

impl From<Fate> for Course {
    fn from(fate: Fate) -> Self {
        match fate {
            Fate::Onward | Fate::Diverged | Fate::Unexplored => Course::Onward,
            Fate::True => Course::True,
            Fate::False => Course::False,
            Fate::Rejected => Course::Rejected,
            Fate::Returned => Course::Returned,
        }
    }
}

/// What the tables of a step show.
pub struct View<'a> {
    pub columns: &'a [VarId],
    pub headings: &'a [String],
    pub marginals: bool,
    pub rows: usize,
    pub with_flows: bool,
}

/// A row's mass before and after.
type Masses = [Mass; 2];

pub(super) fn tables(program: &LoadedProgram, moves: &[Move], view: &View) -> Vec<Table> {
    // A variable gets its column once some store has set it.
    let is_set = |&variable: &VarId| {
        let mut stores = moves.iter().flat_map(|one| one.from.iter().chain(&one.to));
        stores.any(|store| !matches!(store.get(variable), Value::Unset))
    };
    let columns: Vec<_> = view.columns.iter().copied().filter(is_set).collect();
    if view.marginals && !columns.is_empty() {
        columns.chunks(1).map(|column| table(program, moves, column, view)).collect()
    } else {
        vec![table(program, moves, &columns, view)]
    }
}

fn table(program: &LoadedProgram, moves: &[Move], columns: &[VarId], view: &View) -> Table {
    let project =
        |store: &Store| columns.iter().map(|&variable| store.get(variable)).collect::<Vec<_>>();
    let mut masses = BTreeMap::<Vec<Value>, Masses>::new();
    for one in moves {
        for (side, store) in [&one.from, &one.to].into_iter().enumerate() {
            if let Some(store) = store {
                masses.entry(project(store)).or_default()[side] += &one.mass;
            }
        }
    }
    let mut rows: Vec<_> = masses.into_iter().collect();
    let rest = (rows.len() > view.rows).then(|| {
        rows.select_nth_unstable_by(view.rows, |(a, a_masses), (b, b_masses)| {
            heavier(b_masses).cmp(heavier(a_masses)).then_with(|| a.cmp(b))
        });
        let light = rows.split_off(view.rows);
        rows.sort();
        let total = |side: usize| {
            Quantity::from(&light.iter().fold(Mass::ZERO, |sum, (_, masses)| sum + &masses[side]))
        };
        Rest { stores: light.len(), before: total(0), after: total(1) }
    });

    let mut flows = BTreeMap::<_, Mass>::new();
    for one in moves.iter().filter(|_| view.with_flows) {
        let row = |store: &Option<Store>| {
            let values = project(store.as_ref()?);
            rows.binary_search_by(|(other, _)| other.cmp(&values)).ok()
        };
        let (from, to) = (row(&one.from), row(&one.to));
        if from.or(to).is_some() {
            *flows.entry((from, to, Course::from(one.fate))).or_default() += &one.mass;
        }
    }
    let longest =
        rows.iter().map(|(_, masses)| heavier(masses)).max().cloned().unwrap_or(Mass::ONE);
    let flow = |((from, to, course), mass): (_, Mass)| Flow {
        from,
        to,
        course,
        width: (mass / &longest).to_f32_fast(),
    };

    let spelt: Vec<_> = (0..columns.len())
        .map(|column| {
            spell_column(&rows.iter().map(|(values, _)| &values[column]).collect::<Vec<_>>())
        })
        .collect();
    let row = |(index, (_, [before, after])): (usize, &(_, Masses))| Row {
        values: spelt.iter().map(|column| shortened(&column[index], LONGEST_VALUE)).collect(),
        before: before.into(),
        after: after.into(),
    };
    let legal = |&column: &VarId| program.cfg().variables().name(column).to_owned();
    let variables: Vec<_> = columns.iter().map(legal).collect();
    // The names are told apart among all that are shown, so that they stay the same from step to step.
    let shown = view.columns.iter().zip(view.headings);
    let headings: Vec<_> = shown
        .filter(|(column, _)| columns.contains(column))
        .map(|(_, name)| name.clone())
        .collect();
    Table {
        headings: Some(headings).filter(|headings| *headings != variables),
        variables,
        rows: rows.iter().enumerate().map(row).collect(),
        rest,
        flows: flows.into_iter().map(flow).collect(),
    }
}

fn heavier([before, after]: &Masses) -> &Mass {
    before.max(after)
}
