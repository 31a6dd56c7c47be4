//! A progress bar for long work. It shows only on a terminal, and only once the work proves long.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::SIGINT;
use signal_hook::flag;

const QUIET_TIME: Duration = Duration::from_millis(400);
const TICKS: f64 = 1000.0;

/// Runs `work` under a progress bar. `work` gets a flag that Ctrl-C sets, and a callback for the
/// share of it that is done. A second Ctrl-C, or one after the work, ends the process as usual.
pub fn with_progress<T>(
    template: &str,
    work: impl FnOnce(&AtomicBool, &mut dyn FnMut(f64)) -> T,
) -> T {
    let stop = Arc::new(AtomicBool::new(false));
    // If either fails, Ctrl-C keeps its usual meaning.
    let _ = flag::register_conditional_default(SIGINT, stop.clone())
        .and_then(|_| flag::register(SIGINT, stop.clone()));
    let started = Instant::now();
    let mut bar = None;
    let result = work(&stop, &mut |share| {
        if started.elapsed() > QUIET_TIME {
            bar.get_or_insert_with(|| new_bar(template)).set_position((share * TICKS) as u64);
        }
    });
    stop.store(true, Ordering::Relaxed);
    bar.iter().for_each(ProgressBar::finish_and_clear);
    result
}

fn new_bar(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{template}; Ctrl-C stops"));
    ProgressBar::new(TICKS as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
