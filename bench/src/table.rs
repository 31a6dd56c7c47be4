//! Markdown tables, printed row by row.

use anyhow::{Context, Result};

pub struct Table<'a> {
    name: &'a str,
    /// The column titles, until they are printed with the first row.
    heading: Option<&'a [&'a str]>,
    filter: &'a str,
}

impl<'a> Table<'a> {
    pub fn new(name: &'a str, heading: &'a [&'a str], filter: &'a str) -> Self {
        Self { name, heading: Some(heading), filter }
    }

    /// Measures and prints a row, if its path `table/row` contains the filter.
    pub fn row(&mut self, row: &str, cells: impl FnOnce() -> Result<Vec<String>>) -> Result<()> {
        let path = format!("{}/{row}", self.name);
        if !path.contains(self.filter) {
            return Ok(());
        }
        let cells = cells().context(path)?;
        if let Some(heading) = self.heading.take() {
            println!("\n| {} | {} |", self.name, heading.join(" | "));
            println!("|---|{}", "--:|".repeat(heading.len()));
        }
        println!("| {row} | {} |", cells.join(" | "));
        Ok(())
    }
}

pub fn time(seconds: f64) -> String {
    if seconds < 1.0 {
        format!("{} ms", rounded(seconds * 1e3))
    } else {
        format!("{} s", rounded(seconds))
    }
}

pub fn ratio(one: f64, other: f64) -> String {
    format!("{}×", rounded(one / other))
}

fn rounded(number: f64) -> String {
    let places = if number < 1.0 { 2 } else { usize::from(number < 100.0) };
    format!("{number:.places$}")
}
