//! Reports for people: aligned, with bars, and coloured on a terminal.

mod agreements;
mod factor;
mod fault;
mod methods;
mod run;
mod sample;
mod slice;
mod table;

use pslice_core::Quantity;
use pslice_core::check::{Check, Validity};
use pslice_core::run::Account;
use pslice_core::trace::{Table, Trace};

pub use agreements::{AbstractSlice, agreements};
pub use factor::factor;
pub use fault::{fault, notes, warnings};
pub use methods::methods;
pub use run::run;
pub use sample::sample;
pub use slice::slice;
use table::{Cell, Ink, aligned, bar, inked};

pub fn check(check: &Check) -> String {
    let condition = check.condition.unwrap_or_default();
    let title = match check.verdict {
        Validity::Valid => inked("Valid.", Ink::Good),
        Validity::Invalid => {
            inked(&format!("Not a slicing pair: condition {condition} fails."), Ink::Bad)
        }
        Validity::Unknown => {
            inked(&format!("Unknown: condition {condition} could not be decided."), Ink::Q0)
        }
    };
    format!("{title}\n{}\n", inked(&check.message, Ink::Plain))
}

pub fn trace(trace: &Trace) -> String {
    let mut out = String::new();
    for (step, count) in trace.steps.iter().zip(1..) {
        let title =
            format!("Step {count}, line {}: {} {}", step.line, step.action.name(), step.operand);
        out += &format!(
            "{}\n{}\n",
            inked(title.trim_end(), Ink::Bold),
            inked(&step.description, Ink::Plain)
        );
        if !step.stack.is_empty() {
            out += &format!("{}\n", inked(&format!("In {}.", step.stack.join(" › ")), Ink::Faint));
        }
        out.extend(step.tables.iter().map(stores));
        out += &format!("  {}\n", account(&step.mass, Some(&step.live)));
    }
    out.extend(trace.note.iter().map(|note| format!("{note}\n")));
    out
}

fn stores(table: &Table) -> String {
    let longest = table
        .rows
        .iter()
        .map(|row| &row.after)
        .max_by(|a, b| a.share_of(b).total_cmp(&b.share_of(a)));
    let mass =
        |mass: &Quantity| Cell::plain(if mass.is_zero() { "·".into() } else { amount(mass) });
    let titles = table.headings().iter().map(String::as_str).chain(["before", "after"]);
    let mut rows = vec![titles.map(|title| Cell::new(title, Ink::Faint)).collect::<Vec<_>>()];
    for row in &table.rows {
        let share = longest.map_or(0.0, |longest| row.after.share_of(longest));
        let masses = [mass(&row.before), mass(&row.after), Cell::new(bar(share), Ink::Q)];
        rows.push(row.values.iter().map(Cell::plain).chain(masses).collect());
    }
    if let Some(rest) = &table.rest {
        let others = Cell::new(format!("{} more stores", rest.stores), Ink::Faint);
        let values = table.variables.iter().map(|_| Cell::plain("…"));
        rows.push(values.chain([mass(&rest.before), mass(&rest.after), others]).collect());
    }
    aligned(rows, "  ")
}

fn account(account: &Account, live: Option<&Quantity>) -> String {
    let parts = live.map(|live| ("live", live)).into_iter().chain(account.parts());
    let shown = parts.enumerate().filter(|(position, (_, mass))| *position == 0 || !mass.is_zero());
    let parts: Vec<_> = shown
        .map(|(_, (name, mass))| format!("{} {}", inked(name, Ink::Faint), amount(mass)))
        .collect();
    parts.join("   ") + "\n"
}

/// Formats a quantity, as a rounded decimal if its fraction is too long. `--json` always has the
/// whole fraction.
fn amount(quantity: &Quantity) -> String {
    if is_unwieldy(quantity) {
        format!("≈{}", quantity.decimal(12))
    } else {
        quantity.to_string()
    }
}

fn is_unwieldy(quantity: &Quantity) -> bool {
    quantity.as_str().len() > 32
}
