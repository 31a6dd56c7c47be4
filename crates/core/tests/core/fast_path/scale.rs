//! Programs far too large for the stepper, with answers known from reasoning. Their budgets count
//! steps, so these tests also hold the cost down on any machine.

use pslice_core::Settings;
use pslice_eval::Mass;

use crate::support::{probabilities, try_run};

pub fn within(budget: u64, float: bool, source: &str) -> String {
    let settings = Settings { budget: Some(budget), float, ..Settings::default() };
    probabilities(&try_run(source, &settings).unwrap())
}

pub fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

#[test]
fn a_long_gamblers_ruin_has_its_closed_form() {
    let source = "m = 200; while (0 < m < 400) m = m + 2 * flip(2/5) - 1; return m;";
    let win = Mass::ONE / (Mass::ONE + (Mass::from(3) / Mass::from(2)).pow(200));
    assert_eq!(within(1_000_000, false, source), format!("0 → {}; 400 → {win}", Mass::ONE - &win));
}

#[test]
fn a_fair_walk_keeps_its_fractions_short() {
    let source = "m = 1000; while (0 < m < 5000) m = m + 2 * flip(1/2) - 1; return m;";
    assert_eq!(within(12_000_000, false, source), "0 → 4/5; 5000 → 1/5");
}

#[test]
fn a_walk_from_the_middle_of_a_square_leaves_by_each_side_alike() {
    let source = "x = 10; y = 10;
        while (0 < x < 20 && 0 < y < 20) {
            way ~ UniformInt(0, 3);
            x = x + (way == 0) - (way == 1);
            y = y + (way == 2) - (way == 3);
        }
        return x == 0;";
    assert_eq!(within(2_000_000, false, source), "false → 3/4; true → 1/4");
    assert_eq!(within(2_000_000, true, source), "false → 0.75; true → 0.25");
}

#[test]
fn a_hidden_markov_model_is_the_same_as_a_loop_and_written_out() {
    let step = "s ~ Bernoulli((3 + 4 * s) / 10); observe(flip((1 + 8 * s) / 10));";
    let bodies = [format!("for (t in 0..1000) {{ {step} }}"), lines(1000, |_| step.into())];
    let sources = bodies.map(|body| format!("s ~ Bernoulli(1/2); {body} return s;"));
    for float in [false, true] {
        let [looped, written] = sources.each_ref().map(|source| within(6_000_000, float, source));
        assert_eq!(looped, written);
    }
}

#[test]
fn a_list_whose_items_are_all_compared_is_joined() {
    // Only the two walks that never turn visit no place twice.
    let source =
        "x = 0; path = [0]; for (t in 0..12) { x += choice([-1, 1]); path = append(path, x); }
        visits = 0; for (i in 0..13) { for (j in 0..i) visits += path[i] == path[j]; }
        return visits == 0;";
    assert_eq!(
        within(pslice_core::DEFAULT_BUDGET, false, source),
        "false → 2047/2048; true → 1/2048"
    );
}

#[test]
fn a_result_out_of_reach_says_why() {
    let note = |source: &str| {
        let settings = Settings { budget: Some(2_000_000), ..Settings::default() };
        try_run(source, &settings).unwrap().note.unwrap()
    };
    let wide = note("a ~ UniformInt(1, 999);\nb ~ UniformInt(1, 999);\nc = a * b;\nreturn c;");
    assert!(
        wide.starts_with("The joint table of `a`, `b` and `c` grew too large at line 3."),
        "{wide}"
    );
    assert!(wide.contains("`pslice sample`") && !wide.contains("for ever"), "{wide}");
    let long = note("x = 0; for (i in 0..3000) x = (x + flip(1 / (10^300 + i))) % 5; return x;");
    assert!(long.contains("try `--float`"), "{long}");
    assert!(note("x = 0; while (true) x++; return x;").starts_with("A loop may run for ever"));
}

#[test]
fn a_thousand_variables_can_wait_for_their_evidence() {
    let draws = lines(1000, |i| format!("x{i} ~ UniformInt(0, 2);"));
    let observes = lines(1000, |i| format!("observe(x{i} > 0);"));
    assert_eq!(
        within(2_000_000, false, &format!("{draws}{observes}return x7;")),
        "1 → 1/2; 2 → 1/2"
    );
}

#[test]
fn a_cause_with_hundreds_of_effects_takes_one_observe() {
    let effects = lines(301, |i| format!("e{i} ~ Bernoulli(c ? 2/3 : 1/3);"));
    let seen: Vec<_> = (0..301).map(|i| format!("e{i} == {}", 1 - i % 2)).collect();
    let source = format!("c ~ Bernoulli(1/2);\n{effects}observe({}); return c;", seen.join(" && "));
    assert_eq!(within(1_000_000, false, &source), "false → 1/3; true → 2/3");
}

#[test]
fn a_loop_inside_a_wide_network_leaves_it_in_factors() {
    let effects = lines(60, |i| format!("e{i} ~ Bernoulli(c ? 2/3 : 1/3);"));
    let observes = lines(60, |i| format!("observe(e{i} == {});", i % 2));
    let stalls = "if (c) { while (flip(1/2)) skip; } else if (flip(1/2)) { while (true) skip; }";
    let source = format!("c ~ Bernoulli(1/2);\n{effects}{stalls}\n{observes}return c;");
    assert_eq!(within(1_000_000, false, &source), "false → 1/3; true → 2/3");
}

#[test]
fn a_long_loop_whose_answer_stays_short_stays_cheap() {
    let source = "x ~ UniformInt(0, 2); for (i in 0..5000) x = (x + flip(1/7)) % 3; return x;";
    assert_eq!(within(12_000_000, false, source), "0 → 1/3; 1 → 1/3; 2 → 1/3");
}

#[test]
fn an_endless_draw_beside_a_wide_network_gets_tight_bounds() {
    let draws = lines(50, |i| format!("x{i} ~ UniformInt(0, 2);"));
    let observes = lines(50, |i| format!("observe(x{i} > 0);"));
    let source = format!("{draws}{observes}n ~ Geometric(1/2); return n == x3;");
    let result = try_run(&source, &Settings { budget: Some(1_000_000), ..Settings::default() });
    assert_eq!(result.unwrap().outcomes[1].short(), "≈0.1875");
}
