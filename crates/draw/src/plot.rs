//! Draws the sampler's plots as SVG elements. They hold only numbers and fixed text, and no text of
//! the user's. `www/styles/sampling.css` colours them.

use crate::decimal::{grouped, significant, to_place};
use crate::histogram::{Bin, round_step};

const WIDTH: f64 = 360.0;
const MARGIN: f64 = 14.0;
/// Room for the labels of an axis.
const LEFT: f64 = 44.0;
const BELOW: f64 = 20.0;

const LANE_HEIGHT: f64 = 34.0;
const LANE_GAP: f64 = 6.0;
const POINTS_IN_A_LANE: usize = 160;

/// Maps numbers from one range onto another.
#[derive(Clone, Copy)]
struct Scale {
    from: (f64, f64),
    onto: (f64, f64),
}

impl Scale {
    fn at(self, number: f64) -> f64 {
        let share = (number - self.from.0) / (self.from.1 - self.from.0);
        self.onto.0 + (self.onto.1 - self.onto.0) * if share.is_finite() { share } else { 0.5 }
    }
}

fn svg(height: f64, description: &str, body: &str) -> String {
    format!(
        r#"<svg viewBox="0 0 {WIDTH} {height}" role="img" aria-label="{description}">{body}</svg>"#
    )
}

fn label(x: f64, y: f64, class: &str, text: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" class="{class}">{text}</text>"#)
}

fn line(class: &str, points: impl IntoIterator<Item = (f64, f64)>) -> String {
    let points: Vec<_> = points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(r#"<polyline class="{class}" points="{}"/>"#, points.join(" "))
}

fn range(numbers: impl Iterator<Item = f64>) -> (f64, f64) {
    numbers.fold((f64::MAX, f64::MIN), |(low, high), number| (low.min(number), high.max(number)))
}

pub fn histogram(bins: &[Bin]) -> String {
    const BASE: f64 = 110.0;
    let (low, high) = range(bins.iter().flat_map(|bin| [bin.from, bin.to]));
    let x = Scale { from: (low, high), onto: (MARGIN, WIDTH - MARGIN) };
    let y =
        Scale { from: (0.0, range(bins.iter().map(|bin| bin.probability)).1), onto: (BASE, 4.0) };
    let mut body = String::new();
    for bin in bins {
        let ([from, to], left, top) = (bin.edges(), x.at(bin.from), y.at(bin.probability));
        body += &format!(
            r#"<rect class="bin" x="{:.1}" y="{top:.1}" width="{:.1}" height="{:.1}"><title>{from} to {to}: {:.1}%</title></rect>"#,
            left + 0.5,
            x.at(bin.to) - left - 1.0,
            BASE - top,
            100.0 * bin.probability
        );
    }
    body += &line("axis", [(MARGIN, BASE), (WIDTH - MARGIN, BASE)]);
    let step = round_step((high - low) / 6.0);
    let ticks = (0..8).map(|index| ((low / step - 1e-9).ceil() + f64::from(index)) * step);
    for tick in ticks.take_while(|&tick| tick <= high + step * 1e-9) {
        body += &line("axis", [(x.at(tick), BASE), (x.at(tick), BASE + 4.0)]);
        body += &label(x.at(tick), BASE + 12.0, "middle", &to_place(tick, step));
    }
    svg(BASE + BELOW, "A histogram of the samples", &body)
}

/// Draws a trace plot with one lane for each chain, all on one scale. Also returns the least and
/// the greatest value on that scale.
pub fn traces(chains: &[&[f64]]) -> (String, (f64, f64)) {
    let shown = |chain: &[f64]| -> Vec<f64> {
        chain.iter().copied().step_by(chain.len().div_ceil(POINTS_IN_A_LANE).max(1)).collect()
    };
    let lanes: Vec<_> = chains.iter().map(|chain| shown(chain)).collect();
    let ends = range(lanes.iter().flatten().copied());
    let mut body = String::new();
    for (index, lane) in lanes.iter().enumerate() {
        let top = index as f64 * (LANE_HEIGHT + LANE_GAP);
        let x = Scale { from: (0.0, lane.len() as f64 - 1.0), onto: (MARGIN + 2.0, WIDTH - 2.0) };
        let y = Scale { from: ends, onto: (top + LANE_HEIGHT - 2.0, top + 2.0) };
        body += &format!(
            r#"<rect class="lane" x="{MARGIN}" y="{top}" width="{}" height="{LANE_HEIGHT}" rx="3"/>"#,
            WIDTH - MARGIN
        );
        body += &label(0.0, top + LANE_HEIGHT / 2.0, "start", &(index + 1).to_string());
        body += &line(
            "chain",
            lane.iter().enumerate().map(|(at, &value)| (x.at(at as f64), y.at(value))),
        );
    }
    let height = lanes.len() as f64 * (LANE_HEIGHT + LANE_GAP) - LANE_GAP;
    (svg(height, "The course of each chain", &body), ends)
}

/// Plots named curves of divergence against the number of samples, on logarithmic axes.
pub fn convergence(curves: &[(&'static str, Vec<(f64, f64)>)]) -> String {
    const BASE: f64 = 150.0;
    let points = || curves.iter().flat_map(|(_, points)| points);
    let (across, up) = (range(points().map(|p| p.0.log10())), range(points().map(|p| p.1.log10())));
    let x = Scale { from: across, onto: (LEFT, WIDTH - MARGIN) };
    let y = Scale { from: (up.0.floor(), up.1.ceil()), onto: (BASE, 8.0) };
    let mut body = String::new();
    let (lowest, highest) = (y.from.0 as i32, y.from.1 as i32);
    for power in (lowest..=highest).rev().step_by(1 + (highest - lowest) as usize / 8) {
        let height = y.at(power.into());
        body += &line("rule", [(LEFT, height), (WIDTH - MARGIN, height)]);
        body += &label(LEFT - 6.0, height, "end", &significant(10f64.powi(power), 1));
    }
    for power in across.0.ceil() as u32..=across.1.floor() as u32 {
        body += &line("axis", [(x.at(power.into()), BASE), (x.at(power.into()), BASE + 4.0)]);
        body += &label(x.at(power.into()), BASE + 12.0, "middle", &grouped(10u64.pow(power)));
    }
    for (row, (name, points)) in curves.iter().enumerate() {
        let (class, height) = (format!("curve {name}"), 18.0 + 14.0 * row as f64);
        body += &line(&class, points.iter().map(|p| (x.at(p.0.log10()), y.at(p.1.log10()))));
        body += &line(&class, [(WIDTH - 92.0, height), (WIDTH - 70.0, height)]);
        body += &label(WIDTH - 64.0, height, "start", name);
    }
    svg(BASE + BELOW, "The divergence from the exact result against the number of samples", &body)
}
