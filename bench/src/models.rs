//! The benchmarks of Hur et al.'s Table 1, and Böck and Cito's mixture. The papers give only their
//! kinds and sizes, so the programs are ours and all the data are synthetic.
//!
//! Hur et al. slice statements, so each datum has a statement of its own.

use std::fmt::Write;

use pslice_density::{Generator, Measure, generator};
use pslice_distributions::Parametric;
use pslice_distributions::families::{Bernoulli, Normal, UniformInt};

/// Builds a program's text, with a seeded generator for its synthetic data.
struct Writer {
    random: Generator,
    text: String,
}

macro_rules! put {
    ($writer:expr, $($format:tt)*) => {{
        let _ = writeln!($writer.text, $($format)*);
    }};
}

impl Writer {
    fn new() -> Self {
        Self { random: generator(2014, 0), text: String::new() }
    }

    fn draw(&mut self, named: Parametric) -> f64 {
        Measure::Named(named).draw(&mut self.random).to_float().unwrap_or_default()
    }

    fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        self.draw(Parametric::Normal(Normal { mean, deviation }))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.draw(Parametric::UniformInt(UniformInt { low: 0, high: bound as i64 - 1 })) as usize
    }

    /// Ends the program with a `return` of the first `count` variables named `stem0`, `stem1`, ….
    fn returning(mut self, stem: &str, count: usize) -> String {
        let names: Vec<_> = (0..count).map(|index| format!("{stem}{index}")).collect();
        put!(self, "return ({});", names.join(", "));
        self.text
    }
}

/// The Noisy OR benchmark: 100 nodes, of which 10 have no parents and the rest have two. Five are
/// observed.
pub fn noisy_or() -> String {
    let mut out = Writer::new();
    for node in 0..100 {
        if node < 10 {
            put!(out, "n{node} ~ Bernoulli(0.2);");
        } else {
            let [one, other] = [(); 2].map(|()| out.below(node));
            put!(out, "n{node} ~ Bernoulli(1 - 0.95 * 0.4 ^ (n{one} + n{other}));");
        }
    }
    (1..=5).for_each(|index| put!(out, "observe(n{});", 20 * index - 1));
    out.returning("n", 3)
}

/// The linear regression benchmark: 1,000 points, of which 100 are observed.
pub fn regression() -> String {
    let mut out = Writer::new();
    put!(out, "b0 ~ Normal(0, 10);\nb1 ~ Normal(0, 10);\nprecision ~ Gamma(1, 1);");
    for point in 0..1000 {
        let x = out.normal(0.0, 1.0);
        let y = out.normal(1.0 + 2.0 * x, 1.0);
        let law = format!("Gaussian(b0 + b1 * {x:.2}, 1 / precision)");
        match point % 10 {
            0 => put!(out, "sample(\"y{point}\", {law}, obs = {y:.2});"),
            _ => put!(out, "y{point} ~ {law};"),
        }
    }
    out.returning("b", 2)
}

/// The HIV benchmark: 369 measurements of 84 persons, each with a level and a trend. Ten levels are
/// returned. With `is_pooled`, the means of the levels and trends are unknown too, which ties all
/// persons together.
pub fn hiv(is_pooled: bool) -> String {
    const PERSONS: usize = 84;
    let mut out = Writer::new();
    match is_pooled {
        true => put!(out, "level ~ Normal(5, 2);\ntrend ~ Normal(0, 1);"),
        false => put!(out, "input level = 5, trend = -0.4;"),
    }
    let truths: Vec<_> =
        (0..PERSONS).map(|_| (out.normal(5.0, 1.4), out.normal(-0.4, 0.6))).collect();
    for person in 0..PERSONS {
        put!(out, "a{person} ~ Normal(level, 1.4);\nb{person} ~ Normal(trend, 0.6);");
    }
    for visit in 0..369 {
        let (person, years) = (visit % PERSONS, (visit / PERSONS) as f64 / 2.0);
        let y = out.normal(truths[person].0 + truths[person].1 * years, 0.7);
        put!(
            out,
            "sample(\"y{visit}\", Normal(a{person} + b{person} * {years}, 0.7), obs = {y:.2});"
        );
    }
    out.returning("a", 10)
}

/// The Chess benchmark: 2,926 games of 77 players, who meet only within their division. Three
/// skills are returned. The chance of a win is logistic in the skills, whereas TrueSkill compares
/// two drawn performances.
pub fn chess(divisions: usize) -> String {
    const PLAYERS: usize = 77;
    let mut out = Writer::new();
    let skills: Vec<_> = (0..PLAYERS).map(|_| out.normal(0.0, 1.0)).collect();
    (0..PLAYERS).for_each(|player| put!(out, "s{player} ~ Normal(0, 1);"));
    for (game, (one, other)) in (0..2926).zip(pairings(PLAYERS, PLAYERS / divisions).iter().cycle())
    {
        let chance = (1.0 + (skills[*other] - skills[*one]).exp()).recip().into();
        let won = out.draw(Parametric::Bernoulli(Bernoulli { chance }));
        put!(out, "sample(\"g{game}\", Bernoulli(1 / (1 + exp(s{other} - s{one}))), obs = {won});");
    }
    out.returning("s", 3)
}

/// The Halo benchmark: TrueSkill for 31 teams of 2 to 4 players, which meet in groups of four. The
/// skills of the first team are returned.
pub fn halo() -> String {
    const TEAMS: usize = 31;
    let (mut out, mut teams, mut players) = (Writer::new(), Vec::new(), 0);
    for team in 0..TEAMS {
        let names: Vec<_> =
            (players..players + 4 - team % 3).map(|player| format!("s{player}")).collect();
        names.iter().for_each(|name| put!(out, "{name} ~ Normal(0, 1);"));
        players += names.len();
        teams.push((names.join(" + "), out.normal(0.0, (names.len() as f64).sqrt())));
    }
    for (game, (one, other)) in pairings(TEAMS, 4).into_iter().enumerate() {
        let is_won = out.normal(teams[one].1, 2.0) > out.normal(teams[other].1, 2.0);
        put!(
            out,
            "p{game} ~ Normal({}, 2);\nq{game} ~ Normal({}, 2);",
            teams[one].0,
            teams[other].0
        );
        put!(out, "observe(p{game} {} q{game});", if is_won { ">" } else { "<" });
    }
    out.returning("s", 4)
}

/// Splits `0..count` into consecutive groups of size `group`, and lists the pairs within each.
fn pairings(count: usize, group: usize) -> Vec<(usize, usize)> {
    let pairs = (0..count).flat_map(|one| (one + 1..count).map(move |other| (one, other)));
    pairs.filter(|(one, other)| one / group == other / group).collect()
}

const POINTS: usize = 100;
const CLUSTERS: usize = 4;

/// The mixture's data points, as a list literal that both pslice and WebPPL can read.
pub fn mixture_data() -> String {
    let mut out = Writer::new();
    let point = |_| {
        let centre = 6.0 * out.below(CLUSTERS) as f64 - 9.0;
        format!("{:.2}", out.normal(centre, 2.0))
    };
    format!("[{}]", (0..POINTS).map(point).collect::<Vec<_>>().join(", "))
}

/// The Gaussian mixture of Böck and Cito's Listing 9. It returns the mixture's mean, which is the
/// same however the clusters are numbered.
pub fn mixture(is_unrolled: bool) -> String {
    let repeat = |count: usize, body: &str| match is_unrolled {
        true => (0..count)
            .map(|i| {
                body.replace("\" + str(i)", &format!("{i}\"")).replace("[i]", &format!("[{i}]"))
            })
            .collect(),
        false => format!("for (i in 0..{count}) {{\n{body}}}\n"),
    };
    let cluster = "mu = sample(\"mu_\" + str(i), Normal(0, 10));
        var = sample(\"var_\" + str(i), InverseGamma(2, 10));
        means = append(means, mu);
        vars = append(vars, var);\n";
    let point = "z = sample(\"z_\" + str(i), Categorical(w));
        sample(\"y_\" + str(i), Normal(means[z], sqrt(vars[z])), obs = data[i]);\n";
    let terms: Vec<_> = (0..CLUSTERS).map(|k| format!("w[{k}] * means[{k}]")).collect();
    format!(
        "input data = {};\nw = sample(\"w\", Dirichlet(fill(5, {CLUSTERS})));\nmeans = [];\nvars = [];\n{}{}return {};\n",
        mixture_data(),
        repeat(CLUSTERS, cluster),
        repeat(POINTS, point),
        terms.join(" + ")
    )
}
