//! Slices for other criteria than the result.

use std::collections::BTreeSet;

use pslice_core::{Analysis, Method, Settings};

use crate::support::{example, pair, probabilities, run, with};

fn at(line: Option<u32>, vars: &[&str]) -> Settings {
    Settings {
        at: line,
        vars: vars.iter().map(|&name| name.into()).collect(),
        ..Settings::default()
    }
}

fn check(source: &str, settings: &Settings, expected_pair: &str, expected_result: &str) {
    let slice = with(source, settings, |analysis| analysis.slice());
    assert_eq!(
        (pair(&slice).as_str(), probabilities(&run(&slice.program)).as_str()),
        (expected_pair, expected_result)
    );
}

#[test]
fn later_observes_count_for_the_pair_but_not_for_the_textbook_slice() {
    let settings = at(Some(2), &["x"]);
    check(example("ab-p2"), &settings, "Q 1 2 3 4; Q0", "2 → 1/3; 3 → 2/3");
    check(
        example("ab-p2"),
        &Settings { method: Method::Weak, ..settings },
        "Q 1 4; Q0",
        "0 → 1/4; 1 → 1/4; 2 → 1/4; 3 → 1/4",
    );
}

#[test]
fn the_last_visit_counts_and_no_visit_gives_null() {
    check(example("ab-p4-count"), &at(Some(4), &["y"]), "Q 1 2 3 4 5 6; Q0", "3 → 1/2; null → 1/2");
    check(example("ab-p4-count"), &at(Some(5), &[]), "Q 1 2 3 4 5 6; Q0", "2 → 1/2; null → 1/2");
}

#[test]
fn variables_alone_are_taken_at_end() {
    check(example("ab-p1"), &at(None, &["y"]), "Q 2 3 4; Q0", "2 → 1/2; 3 → 1/2");
}

#[test]
fn a_line_gives_all_that_its_statement_reads() {
    let start = "proc f(q) { return q + 1; }\nx ~ UniformInt(0, 1);\np = 1/3;\n";
    for statement in [
        "y = x + flip(p);",
        "y = f(p) + x;",
        "y = f(flip(p)) * f(x);",
        "y = flip(p) && x;",
        "if (flip(p) == x) skip;",
        "observe(flip(p) || x < 2);",
        "for (i in 0..flip(p) + x) skip;",
        "y = x +\nflip(p);",
        "y = flip(p) +\nf(x);",
    ] {
        let source = format!("{start}{statement}\nreturn 0;");
        let slice = with(&source, &at(Some(4), &[]), |analysis| analysis.slice());
        let found = probabilities(&run(&slice.program));
        assert_eq!(found, "(0, 1/3) → 1/2; (1, 1/3) → 1/2", "{statement}");
    }
}

#[test]
fn an_object_is_recorded_as_it_is_at_the_line() {
    let plain =
        "p = new C(v = 1);\np.v = flip(1/2);\ny = p.v;\np.v = 7;\nobserve(p.v == 7);\nreturn y;";
    let in_procedure = "proc f(p) {\np.v = flip(1/2);\ny = p.v;\np.v = 7;\n}\nq = new C(v = 1);\nf(q);\nq.w = 2;\nreturn q;";
    let fair = "new C(v = true) → 1/2; new C(v = false) → 1/2";
    let sorted = |text: &str| text.split("; ").map(String::from).collect::<BTreeSet<_>>();
    for source in [plain, in_procedure] {
        let methods = [Method::Pair, Method::Sli, Method::Weak, Method::Strong, Method::Abstract];
        let each = methods.map(|method| Settings { method, ..at(Some(3), &[]) });
        for settings in each.into_iter().chain([Settings { simplify: true, ..at(Some(3), &[]) }]) {
            let slice = with(source, &settings, |analysis| analysis.slice()).program;
            assert_eq!(sorted(&probabilities(&run(&slice))), sorted(fair), "{settings:?}\n{slice}");
        }
    }
    check(plain, &at(Some(5), &[]), "Q 1 2 3 5 6 7; Q0", "new C(v = 7) → 1");
}

#[test]
fn a_snapshot_reads_the_fields_that_only_other_procedures_name() {
    let source = "proc look(p) { return @snapshot(p); }
        proc mark(p) { p.seen = 1; }
        a = new C(); before = look(a); mark(a); after = look(a); a.seen = 2;
        return (before, after);";
    for text in [source, &with(source, &Settings::default(), |analysis| analysis.slice()).program] {
        assert_eq!(probabilities(&run(text)), "(new C(), new C(seen = 1)) → 1");
    }
}

#[test]
fn a_criterion_that_does_not_fit_is_a_fault_in_the_settings() {
    let cases = [
        (at(Some(9), &["x"]), "no statement starts on line 9"),
        (at(Some(2), &["z"]), "the program has no variable `z`"),
        (at(Some(2), &["y"]), "`y` is not set yet"),
        (at(Some(1), &[]), "the statement there reads no variable"),
    ];
    for (settings, message) in cases {
        let fault = Analysis::new(example("ab-p1"), &settings).err().unwrap();
        assert_eq!((fault.message.as_str(), fault.in_settings), (message, true));
    }
}
