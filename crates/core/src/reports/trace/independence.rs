//! The joint distribution of Q's relevant variables and Q₀'s, and whether they are independent in
//! it (Amtoft–Banerjee, Definition 4.7 and Proposition 6.4).

use std::collections::BTreeMap;

use pslice_eval::{Mass, Move, Value};
use pslice_syntax::VarId;
use serde::{Deserialize, Serialize};

use crate::Quantity;
use crate::program::LoadedProgram;

/// The most rows, and columns, that are listed. The check covers them all.
const MAX_SIDE: usize = 6;

/// The joint table of Q's relevant variables (rows) and Q₀'s (columns) after a step, and whether
/// they are independent in it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Independence {
    /// Q's variables, then Q₀'s.
    pub variables: [Vec<String>; 2],
    /// The marginals for Q and for Q₀: the first few values of each, with their masses.
    pub margins: [Vec<(String, Quantity)>; 2],
    pub cells: Vec<Vec<Quantity>>,
    pub total: Quantity,
    pub is_cut: bool,
    pub holds: bool,
}

/// Checks whether the variables `q` and `q0` are independent in the distribution after a step.
/// `None` if either list is empty, or there is no mass.
pub(super) fn independence(
    program: &LoadedProgram,
    moves: &[Move],
    q: &[VarId],
    q0: &[VarId],
) -> Option<Independence> {
    if q.is_empty() || q0.is_empty() {
        return None;
    }
    let mut joint = BTreeMap::<[Vec<Value>; 2], Mass>::new();
    for (store, mass) in moves.iter().filter_map(|one| Some((one.to.as_ref()?, &one.mass))) {
        let sides = [q, q0].map(|side| side.iter().map(|&variable| store.get(variable)).collect());
        *joint.entry(sides).or_default() += mass;
    }
    let mut margins = [BTreeMap::<&[Value], Mass>::new(), BTreeMap::new()];
    for (sides, mass) in &joint {
        sides
            .iter()
            .zip(&mut margins)
            .for_each(|(side, margin)| *margin.entry(side).or_default() += mass);
    }
    let [rows, columns] = &margins;
    let total = rows.values().cloned().reduce(|sum, mass| sum + mass)?;
    let holds = Some(joint.len()) == rows.len().checked_mul(columns.len())
        && joint
            .iter()
            .all(|([row, column], mass)| mass * &total == &rows[&row[..]] * &columns[&column[..]]);

    let cell = |row: &[Value], column: &[Value]| {
        joint.get(&[row.to_vec(), column.to_vec()]).unwrap_or(&Mass::ZERO).into()
    };
    let label = |values: &[Value]| values.iter().map(Value::brief).collect::<Vec<_>>().join(", ");
    Some(Independence {
        variables: [q, q0].map(|side| program.variable_names(side)),
        margins: margins.each_ref().map(|margin| {
            margin
                .iter()
                .take(MAX_SIDE)
                .map(|(values, mass)| (label(values), mass.into()))
                .collect()
        }),
        cells: rows
            .keys()
            .take(MAX_SIDE)
            .map(|row| columns.keys().take(MAX_SIDE).map(|column| cell(row, column)).collect())
            .collect(),
        total: (&total).into(),
        is_cut: rows.len().max(columns.len()) > MAX_SIDE,
        holds,
    })
}
