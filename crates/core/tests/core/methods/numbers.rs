//! Slices keep to the evaluator's numbers: fractions given for inputs, floats that round, and
//! Booleans that are 1 and 0.

use proptest::prelude::*;
use pslice_core::Settings;
use pslice_core::run::Run;

use super::{by_sli, simplifying, slice_with};
use crate::random::{Features, config, coverage, programs_with};
use crate::support::{as_numbers, probabilities, try_run};

const NUMBERS: Features = Features { numbers: true, ..Features::NONE };

/// Runs a program with a value for its input `h`, if it has that input.
fn run_given(source: &str, h: &str, no_slice: bool) -> Run {
    let inputs = source.contains("input h").then(|| ("h".into(), h.into())).into_iter().collect();
    let settings = Settings { inputs, no_slice, ..Settings::default() };
    try_run(source, &settings).unwrap_or_else(|fault| panic!("{fault:?} for {h} in\n{source}"))
}

/// Runs every node of a program for each of the `values` of `h`. Panics unless `run`, which slices,
/// finds the same masses, and each printed slice has the same probabilities.
fn checked_runs<const N: usize>(source: &str, values: [&str; N]) -> [Run; N] {
    let sli = (!source.contains("goto")).then(by_sli);
    let methods = [Settings::default(), simplifying()].into_iter().chain(sli);
    let slices: Vec<_> = methods.map(|settings| slice_with(source, &settings).program).collect();
    values.map(|h| {
        let (whole, sliced) = (run_given(source, h, true), run_given(source, h, false));
        let expected = as_numbers(&probabilities(&whole));
        assert_eq!(sliced.mass, whole.mass, "for {h} in\n{source}");
        assert_eq!(as_numbers(&probabilities(&sliced)), expected, "for {h} in\n{source}");
        for slice in slices.iter().filter(|_| !whole.outcomes.is_empty()) {
            let found = as_numbers(&probabilities(&run_given(slice, h, true)));
            assert_eq!(found, expected, "for {h} in\n{source}\nslice:\n{slice}");
        }
        whole
    })
}

/// The probabilities, and the mass that diverges.
fn result(source: &str, h: &str) -> String {
    let [run] = checked_runs(source, [h]);
    format!("{}, and {} diverges", probabilities(&run), run.mass.diverged)
}

#[test]
fn an_input_may_be_given_a_fraction_whatever_its_default_is() {
    let count_down = "b ~ flip(1/2); if (b) { while (x > 0) x = x - 1; } return b;";
    for (start, h) in [
        ("input h = 2; x = 10 ^ h;", "61/2"),
        ("input h; x = 10 ^ h;", "61/2"),
        ("input h = true; k = h + 1; x = 10 ^ k;", "61/2"),
        ("input h = \"a\"; x = 10 ^ h;", "61/2"),
        ("input h = [2]; x = 10 ^ h[0];", "[61/2]"),
        ("input h = 2; o = new Cell(v = h); x = 10 ^ o.v;", "61/2"),
        ("proc tens(k) { return 10 ^ k; } input h = 2; x = tens(h);", "61/2"),
    ] {
        assert_eq!(result(&format!("{start} {count_down}"), h), "false → 1, and 1/2 diverges");
    }
    // In floats, 0.2 + 0.4 is not 0.6.
    let pinned = "input h = 1; x = 4 ^ h; observe(x == 2); return x / 10 + x / 5 == 3/5;";
    assert_eq!(result(pinned, "1/2"), "false → 1, and 0 diverges");
}

#[test]
fn a_counter_that_an_input_makes_a_float_may_repeat_an_address() {
    let source = "input h = 2; i = 10 ^ h;
        for (k in 0..2) { sample(\"a\" + i, flip(1/2)); i = i + 1; } return 1;";
    let inputs = [("h".into(), "61/2".into())].into();
    let fault = try_run(source, &Settings { inputs, ..Settings::default() }).unwrap_err();
    assert!(fault.message.ends_with("twice"), "{fault:?}");
}

#[test]
fn an_exact_number_is_rounded_to_be_compared_with_a_float() {
    for test in ["floor(f) + 2 <= f", "f == floor(f) - 2", "!(f < floor(f) + 2)"] {
        let source = format!(
            "b ~ flip(1/2); f = exp(40 + flip(1/2)); if (b) {{ while ({test}) skip; }} return b;"
        );
        assert_eq!(result(&source, ""), "false → 1, and 1/2 diverges");
    }
    let past_all_floats = "return (10 ^ 400 > exp(700), -(10 ^ 400) < -exp(700));";
    assert_eq!(result(past_all_floats, ""), "(true, true) → 1, and 0 diverges");
}

#[test]
fn a_power_takes_true_for_1() {
    for rest in ["x = k ? 1 : true; observe(k); return x ^ c;", "observe(k == true); return k ^ c;"]
    {
        let source = format!("k ~ UniformInt(0, 1); c ~ flip(1/2); {rest}");
        assert_eq!(result(&source, ""), "1 → 1, and 0 diverges");
    }
    let coins = "a ~ flip(1/2); b ~ flip(1/2); return a ^ b;";
    assert_eq!(result(coins, ""), "0 → 1/4; 1 → 3/4, and 0 diverges");
}

/// Stores merge `true` with 1, so which of them a program meets is an accident.
#[test]
fn nothing_tells_a_boolean_from_its_number() {
    use pslice_syntax::builtins::{Function, distributions};
    let operators = "^ * / % + - < <= > >= == != && ||".split(' ');
    let calls = Function::ALL.iter().map(|each| each.builtin().name);
    let draws = distributions().map(|each| each.name);
    let arguments = ["a", "a, b", "[a, b]", "[a, b], b"];
    let applied = calls.chain(draws).flat_map(|name| arguments.map(|to| format!("{name}({to})")));
    let others = [
        "-a",
        "a ? b : 2",
        "[2, 3][a]",
        "[a] == [b]",
        "a in [b, 2]",
        "[2] * a",
        "new Cell(v = a)",
        "sample(\"s\" + a + str(b), {a: 1/2, b: 1/2}, obs = a)",
        "sample(\"s\", Binomial(a, 1/2), obs = b)",
    ];
    let uses = operators.map(|sign| format!("a {sign} b")).chain(applied);
    let mut compared = 0;
    for used in uses.chain(others.map(String::from)) {
        for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
            let source = format!("a = {a}; b = {b}; x = {used}; return x;");
            let [booleans, numbers] = [&source, &as_numbers(&source)].map(|text| {
                let outcomes = try_run(text, &Settings::default()).ok()?.outcomes.into_iter();
                Some(Vec::from_iter(outcomes.map(|each| (as_numbers(&each.value), each.mass))))
            });
            assert_eq!(booleans, numbers, "{source}");
            compared += usize::from(numbers.is_some());
        }
    }
    assert!(compared > 150, "{compared}");
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_slice_holds_for_every_number_that_an_input_is_given(
        source in programs_with(NUMBERS),
        other in prop::sample::select(&["0", "1", "-1", "-7/2", "true"][..]),
    ) {
        checked_runs(&source, ["1/2", "61/2", other]);
    }
}

#[test]
fn the_random_programs_depend_on_their_input_and_on_rounding() {
    let counts = coverage(200, programs_with(NUMBERS), |source| {
        let [zero, half, large, huge] =
            ["0", "1/2", "5/2", "61/2"].map(|h| run_given(source, h, true));
        let without_floats = |from, to| run_given(&source.replace(from, to), "1/2", true);
        [
            probabilities(&zero) != probabilities(&half),
            large.mass.diverged != huge.mass.diverged,
            without_floats("4 ^ h", "floor(4 ^ h)").outcomes != half.outcomes,
            without_floats("f = exp(", "f = 2 ^ (").mass.diverged != half.mass.diverged,
        ]
    });
    assert!(counts.iter().all(|&count| count >= 3), "{counts:?}");
}
