//! Procedures that read top-level constants, and the other words for `proc`.

use pslice_core::{Analysis, Method, Settings};

use crate::support::{analyse, as_numbers, probabilities, run, try_run};
use crate::{by, on_one_line, slice_with};

/// `roll` reads three constants, one of which is set below it. `twice` only passes them on, and has
/// an `n` of its own.
const DICE: &str = "
n = 3;
def roll():
    if flip(p): return faces[n - 1]
    return faces[0]
function twice(n) { return n * (roll() + roll()); }
proc idle() { return spare; }
faces = [1, 2, n];
spare = 9;
p = 1 / n;
other = idle();
return twice(10);
";

/// Reads its constants in a loop, and at every depth of a recursion.
const COUNTDOWN: &str = "
int floor_;
int step;
step = 2;
proc down(k) {
    if (k <= floor_) return 0;
    for (i in 0..step) { k = k - 1; }
    return down(k) + flip(1 / step);
}
return down(4);
";

fn result(source: &str) -> String {
    as_numbers(&probabilities(&run(source)))
}

#[test]
fn a_procedure_reads_constants() {
    assert_eq!(result(DICE), "20 → 4/9; 40 → 4/9; 60 → 1/9");
    assert_eq!(result(COUNTDOWN), "0 → 1/4; 1 → 1/2; 2 → 1/4");
    assert_eq!(result("n = 1; proc f() { n = 2; return n; } return (f(), n);"), "(2, 1) → 1");
    assert_eq!(
        result("def = 1; function = 2; proc def(x) { return x; } def(1); return def + function;"),
        "3 → 1"
    );
}

#[test]
fn printed_programs_keep_the_constants_that_they_need() {
    let simplified = Settings { simplify: true, ..Settings::default() };
    let summarised = [Method::Pair, Method::Weak, Method::Strong].map(by);
    for settings in summarised.iter().chain([&by(Method::Sli), &simplified]) {
        let printed = slice_with(DICE, settings).program;
        assert_eq!(result(&printed), result(DICE), "{printed}");
        assert!(!printed.contains("spare") && !printed.contains("roll_p"), "{printed}");
    }
    for settings in &summarised {
        assert_eq!(result(&slice_with(COUNTDOWN, settings).program), result(COUNTDOWN));
    }
    for printed in [slice_with(DICE, &summarised[0]).program, analyse(DICE, Analysis::format)] {
        assert_eq!(result(&printed), result(DICE));
        for part in ["proc roll() {", "proc twice(n) {", "faces[n - 1]", "p = 1 / n;", "twice(10)"]
        {
            assert!(on_one_line(&printed).contains(part), "{part} in {printed}");
        }
    }
}

#[test]
fn a_criterion_in_a_procedure_may_name_a_constant() {
    let settings = Settings { at: Some(5), ..Settings::default() };
    let recorded = probabilities(&try_run(DICE, &settings).unwrap());
    assert_eq!(recorded, "[1, 2, 3] → 8/9; null → 1/9");
    assert_eq!(result(&slice_with(DICE, &settings).program), recorded);
}

#[test]
fn any_other_top_level_variable_is_refused_with_the_reason() {
    for (setting, reason) in [
        ("n = 1; n = 2;", "which is set more than once"),
        ("n ~ flip(1/2);", "which is random"),
        ("n = 1 + flip(1/2);", "which is random"),
        ("input n = 3;", "which is an input"),
        ("input m; n = m + 1;", "which is worked out from a variable that is not a constant"),
        ("int n; n = n + 1;", "which is worked out from a variable that is not a constant"),
        ("int n; if (flip(1/2)) n = 1;", "which is set in a branch or a loop"),
        ("for (n in 0..2) { skip; }", "which is set more than once"),
        ("proc g() { return 1; } n = g();", "which comes from a call"),
        ("n = new C();", "which holds an object"),
        ("f(); n = 1;", "`n` is not set yet"),
    ] {
        let source = format!("proc f() {{ return n; }} {setting} return f();");
        let fault = try_run(&source, &Settings::default()).unwrap_err();
        assert!(fault.message.ends_with(reason), "{source}: {}", fault.message);
    }
    // A read that no run reaches is no fault.
    assert_eq!(result("proc f() { return 1; return n; } n ~ flip(1/2); return f();"), "1 → 1");
}

#[test]
fn constants_and_comprehensions_mix() {
    let source = "
        n = 3;
        squares = [i * i for i in range(n) if i > 0];
        zeros = [0 for i in squares];
        def last(): return squares[n - 2] + len(zeros)
        return [last() + n for n in range(2)];";
    for text in
        [source, &slice_with(source, &by(Method::Pair)).program, &analyse(source, Analysis::format)]
    {
        assert_eq!(result(text), "[6, 7] → 1", "{text}");
    }
    assert_eq!(result("pi = 3; proc f() { return pi; } return f();"), "3 → 1");
    assert_eq!(result("proc f() { return pi; } pi = 3; return f();"), "3 → 1");
    assert_eq!(result("turn = 2 * pi; proc f() { return floor(turn + pi); } return f();"), "9 → 1");
}
