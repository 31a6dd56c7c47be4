//! Objects in a result, as text: `new Node(next = new Node())`.
//!
//! Fields go by name, and a `null` one is left out. An object that is reached twice gets a label
//! where it is first written, and is that label elsewhere: `#1 new Node(next = #1)`.

use std::rc::Rc;

use crate::Value;

/// An object and all that it reaches.
#[derive(Debug)]
pub struct ObjectGraph {
    pub text: String,
    /// Whether it reaches a cycle.
    pub is_cyclic: bool,
    /// The text with 1 and 0 for its Booleans.
    plain: String,
}

impl ObjectGraph {
    pub(crate) fn key(&self) -> (usize, &str) {
        (self.plain.len(), &self.plain)
    }
}

/// Replaces each object in `value` with its [`ObjectGraph`]. The objects are numbered from 1, and
/// `table` has their fields.
pub fn written_out(value: &Value, fields: &[&str], table: &[Vec<Value>]) -> Value {
    let targets: Vec<_> = table.iter().map(|row| objects_in(row)).collect();
    let mut mentions = vec![0; table.len()];
    let roots = objects_in(std::slice::from_ref(value));
    targets.iter().flatten().chain(&roots).for_each(|&object| mentions[object] += 1);
    let (labels, is_cyclic) = (vec![None; table.len()], reaches_cycle(&targets));
    Writer { fields, table, mentions, is_cyclic, labels, labelled: 0 }.with_graphs(value)
}

fn objects_in(values: &[Value]) -> Vec<usize> {
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(values));
    while let Some(value) = pending.pop() {
        match value {
            Value::Object(object) => found.push(object.identity().0 as usize - 1),
            _ => pending.extend(value.items().into_iter().flat_map(|items| &items.values)),
        }
    }
    found
}

/// Finds which objects reach a cycle: those left after repeatedly removing the objects whose
/// targets have all been removed.
fn reaches_cycle(targets: &[Vec<usize>]) -> Vec<bool> {
    let mut holders = vec![Vec::new(); targets.len()];
    for (holder, targets) in targets.iter().enumerate() {
        targets.iter().for_each(|&target| holders[target].push(holder));
    }
    let mut left: Vec<_> = targets.iter().map(Vec::len).collect();
    let mut pending: Vec<_> = (0..left.len()).filter(|&object| left[object] == 0).collect();
    while let Some(object) = pending.pop() {
        for &holder in &holders[object] {
            left[holder] -= 1;
            pending.extend((left[holder] == 0).then_some(holder));
        }
    }
    left.into_iter().map(|left| left > 0).collect()
}

struct Writer<'a> {
    fields: &'a [&'a str],
    table: &'a [Vec<Value>],
    mentions: Vec<usize>,
    is_cyclic: Vec<bool>,
    labels: Vec<Option<usize>>,
    labelled: usize,
}

enum Part<'a> {
    Text(String),
    Value(&'a Value),
}

impl<'a> Writer<'a> {
    fn with_graphs(&mut self, value: &Value) -> Value {
        match value {
            Value::Object(object) => {
                let is_cyclic = self.is_cyclic[object.identity().0 as usize - 1];
                let [text, plain] = self.texts(value);
                Value::ObjectGraph(Rc::new(ObjectGraph { text, is_cyclic, plain }))
            }
            Value::Tuple(items) => Value::Tuple(items.map(|item| self.with_graphs(item))),
            Value::List(items) => Value::List(items.map(|item| self.with_graphs(item))),
            _ => value.clone(),
        }
    }

    /// Writes a value twice: with Booleans as `true` and `false`, and with them as 1 and 0.
    fn texts<'v>(&mut self, value: &'v Value) -> [String; 2]
    where
        'a: 'v,
    {
        let (mut texts, mut pending) = ([String::new(), String::new()], vec![Part::Value(value)]);
        while let Some(part) = pending.pop() {
            let (open, inner, close): (String, Vec<(String, &Value)>, _) = match part {
                Part::Text(text) => (text, Vec::new(), ""),
                Part::Value(Value::Object(object)) => {
                    let (number, class) = object.identity();
                    self.object(number as usize - 1, class)
                }
                Part::Value(value @ (Value::Tuple(items) | Value::List(items))) => {
                    let (open, close) =
                        if let Value::List(_) = value { ("[", "]") } else { ("(", ")") };
                    (
                        open.into(),
                        items.values.iter().map(|item| (String::new(), item)).collect(),
                        close,
                    )
                }
                Part::Value(value) => {
                    let value = value.with_whole_numbers();
                    texts[0] += &value.to_string();
                    texts[1] += &value.without_booleans().to_string();
                    continue;
                }
            };
            texts.iter_mut().for_each(|text| *text += &open);
            pending.extend((!close.is_empty()).then(|| Part::Text(close.into())));
            for (place, (name, value)) in inner.into_iter().enumerate().rev() {
                let comma = if place == 0 { "" } else { ", " };
                pending.extend([Part::Value(value), Part::Text(format!("{comma}{name}"))]);
            }
        }
        texts
    }

    fn object(
        &mut self,
        object: usize,
        class: &str,
    ) -> (String, Vec<(String, &'a Value)>, &'static str) {
        let mut open = format!("new {class}(");
        if let Some(label) = self.labels[object] {
            return (format!("#{label}"), Vec::new(), "");
        } else if self.mentions[object] > 1 {
            self.labelled += 1;
            self.labels[object] = Some(self.labelled);
            open = format!("#{} {open}", self.labelled);
        }
        let given =
            self.fields.iter().zip(&self.table[object]).filter(|(_, value)| **value != Value::Null);
        (open, given.map(|(name, value)| (format!("{name} = "), value)).collect(), ")")
    }
}
