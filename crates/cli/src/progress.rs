//! A progress bar for long work. It shows only on a terminal, and only once the work proves long.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const QUIET_TIME: Duration = Duration::from_millis(400);
const TICKS: f64 = 1000.0;

/// `work` gets a callback for the share of its budget that is spent.
pub fn with_progress<T>(work: impl FnOnce(&mut dyn FnMut(f64)) -> T) -> T {
    let started = Instant::now();
    let mut bar = None;
    let result = work(&mut |share| {
        if started.elapsed() > QUIET_TIME {
            bar.get_or_insert_with(new_bar).set_position((share * TICKS) as u64);
        }
    });
    bar.iter().for_each(ProgressBar::finish_and_clear);
    result
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("evaluating {bar:30} {percent}% of the budget");
    ProgressBar::new(TICKS as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
