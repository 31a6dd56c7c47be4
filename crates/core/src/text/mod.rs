//! Numbers, values and lists as reports spell them.

mod quantity;

use pslice_eval::Value;

pub use quantity::Quantity;

pub fn capitalised(sentence: &str) -> String {
    let mut chars = sentence.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}

/// A count with its noun: `1 store`, `3 stores`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Items joined as in a sentence: `a`, `a and b`, `a, b and c`.
pub fn listed(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// Spells a column of values. `true` and 1 are one value, so where the column, or one place in its
/// tuples, mixes Booleans with numbers, all are spelt as numbers.
pub fn spell_column(values: &[&Value]) -> Vec<String> {
    let parts = |value: &'_ Value| {
        if let Value::Tuple(parts) = value { Some(parts.values.len()) } else { None }
    };
    if let Some(width) = values.first().and_then(|first| parts(first))
        && values.iter().all(|value| parts(value) == Some(width))
    {
        let column = |place| {
            let tuples = values.iter().filter_map(|value| {
                if let Value::Tuple(parts) = value { Some(parts) } else { None }
            });
            spell_column(&tuples.map(|parts| &parts.values[place]).collect::<Vec<_>>())
        };
        let columns: Vec<_> = (0..width).map(column).collect();
        let row = |row: usize| {
            columns
                .iter()
                .map(|column: &Vec<String>| column[row].as_str())
                .collect::<Vec<_>>()
                .join(", ")
        };
        return (0..values.len()).map(|index| format!("({})", row(index))).collect();
    }
    let has_numbers =
        values.iter().any(|value| matches!(value, Value::Int(_) | Value::Big(_) | Value::Float(_)));
    values
        .iter()
        .map(
            |value| {
                if has_numbers { value.without_booleans().to_string() } else { value.to_string() }
            },
        )
        .collect()
}
