//! What is said about an abstract slice, and about settings that cannot be used.

use pslice_core::link::Screen;
use pslice_core::properties::{PROPERTIES, dependences};
use pslice_core::result::{Equivalence, ResultTable};
use pslice_core::{Analysis, Method, Settings};

use crate::asking;
use crate::support::{pair, probabilities, run, slice, with};

fn compared(source: &str, settings: &Settings) -> ResultTable {
    with(source, settings, |analysis| analysis.result(None).unwrap())
}

fn column(comparison: &ResultTable) -> Vec<String> {
    let outcomes = comparison.original.outcomes.iter().flatten();
    outcomes.map(|outcome| format!("{} {}", outcome.value, outcome.at_least())).collect()
}

#[test]
fn the_comparison_is_of_the_property() {
    let source =
        "b ~ UniformInt(0, 2); c ~ UniformInt(1, 4); observe(c > 1); d = 2 * c + b; return d;";
    let comparison = compared(source, &asking("d:parity", &[]));
    assert_eq!(comparison.property.as_deref(), Some("the parity of `d`"));
    assert_eq!(column(&comparison), ["even 2/3", "odd 1/3"]);
    assert!(
        matches!(&comparison.slices[0].equivalence, Equivalence::Scaled(c) if c.as_str() == "3/4")
    );
    let both =
        compared(source, &Settings { vars: vec!["b".into()], ..asking("d:parity d:sign", &[]) });
    assert_eq!(both.values, ["(0, even, positive)", "(1, odd, positive)", "(2, even, positive)"]);
    assert_eq!(compared(source, &asking("", &[])).property, None);
}

#[test]
fn a_property_can_be_exact_where_the_value_is_not() {
    let source = "u ~ Normal(0, 1); b ~ UniformInt(0, 2); d = 2 * floor(u) + b; return d;";
    let comparison = compared(source, &asking("d:parity", &[]));
    assert_eq!(column(&comparison), ["even 2/3", "odd 1/3"]);
    assert_eq!(comparison.slices[0].equivalence, Equivalence::ByIndependence);
    assert!(comparison.original.note.unwrap().contains("nothing is checked"));
    assert!(with(source, &asking("d:sign", &[]), |a| a.result(None)).unwrap_err().needs_sampling);
}

#[test]
fn inputs_outside_the_assumption_get_no_verdict() {
    let source = "input y = -1; x = y; x = x + 1; return x;";
    let comparison = compared(source, &asking("x:sign", &["y > 0"]));
    assert!(comparison.slices.is_empty());
    assert!(comparison.original.note.unwrap().contains("do not meet the assumption `y > 0`"));
    let given =
        Settings { inputs: [("y".into(), "2".into())].into(), ..asking("x:sign", &["y > 0"]) };
    assert!(matches!(compared(source, &given).slices[0].equivalence, Equivalence::Scaled(_)));
}

#[test]
fn what_cannot_be_compared_gets_a_note_and_no_verdict() {
    let note = |source: &str, properties| {
        let comparison = compared(source, &asking(properties, &[]));
        assert!(comparison.slices.is_empty(), "{source}");
        comparison.original.note.unwrap()
    };
    let shared = "q = new N(); p = null; p = new N(); p.next = q; return p;";
    assert!(note(shared, "p:nullity q:value").contains("shares objects"));
    let aliased = "p = new N(); q = new N(); if (flip(1/2)) { q = p; } return (q, p);";
    assert!(note(aliased, "q:nullity p:value").contains("shares objects"));
    let growing = format!("input x = 3; {} return x;", "x = x * x + 1; x = x % 10;".repeat(25));
    assert!(note(&growing, "x:parity").contains("size limit"));
}

#[test]
fn true_and_1_are_one_value_in_an_object_too() {
    let source = "x = flip(1/3); x = x + 0; p = new N(v = x); return p;";
    assert!(matches!(
        compared(source, &asking("p:value", &[])).slices[0].equivalence,
        Equivalence::Scaled(_)
    ));
}

#[test]
fn a_statement_of_a_procedure_has_one_row_and_one_reason() {
    let source = "proc add(x, k) { x = x + k; return x; } proc unused() { return 1; }
        a ~ UniformInt(0, 2); b ~ UniformInt(0, 2); a = add(a, 2 * b); a = add(a, 1); return a;";
    let settings = asking("a:parity", &[]);
    let picture = with(source, &settings, |analysis| analysis.picture(None));
    let facts = picture.boxes.iter().filter_map(|contents| contents.facts());
    let whys = facts.map(|facts| facts.why.sentence.clone());
    let told: Vec<_> = crate::annotated(source, &settings).into_iter().chain(whys).collect();
    insta::assert_snapshot!(told.join("\n"));
}

#[test]
fn every_node_says_why() {
    let source = "input k; b ~ UniformInt(0, 2); c ~ UniformInt(1, 6); observe(c > 2); observe(b != 1 || k == 5);
        p = new N(); q = new N(); q.next = p; p.v = 1; skip;
        if (k < 0) { b = 7; }
        for (i in 0..3) { b = b + 2; }
        for (j in 0..2) { b = b + 1; }
        if (c > 4) { e = 2; } else { e = 4; }
        d = 2 * c + b + e; return d;";
    let picture = with(source, &asking("d:parity p:cyclicity", &["k > 0"]), |analysis| {
        analysis.picture(None)
    });
    let facts = picture.boxes.iter().filter_map(|contents| contents.facts());
    insta::assert_snapshot!(
        facts.map(|facts| facts.why.sentence.clone() + "\n").collect::<String>()
    );
}

#[test]
fn the_pair_stands_in_where_there_is_no_abstract_slice() {
    let summary = |source: &str, assume| {
        with(source, &asking("x:parity", assume), |a| a.agreements().unwrap().1.summary)
    };
    assert!(
        summary("input y; x = 2 * y; return x;", &["y > 0", "y < 0"])
            .starts_with("No run returns from inputs")
    );
    let count = 9_000;
    let draws: String = (0..count).map(|i| format!("v{i} ~ UniformInt(0, 9);\n")).collect();
    let sums: String = (0..count).map(|i| format!("x = x + v{i};\n")).collect();
    assert!(summary(&format!("{draws} x = 0; {sums} return x;"), &[]).contains("passes the limit"));
}

#[test]
fn finding_the_types_takes_one_pass_or_counts_against_the_limit() {
    let names: Vec<_> = (0..2_000).map(|i| format!("x{i}")).collect();
    let (sum, halves) = (names.join(" + "), names.join(" = 1/2; ") + " = 1/2;");
    let passes_limit = |source: String| {
        let summary = with(&source, &asking("", &[]), |a| a.agreements().unwrap().1.summary);
        summary.contains("passes the limit")
    };
    assert!(!passes_limit(format!("{halves} y = {sum}; return 0;")));
    assert!(passes_limit(format!("int {}; y = {sum}; {halves} return 0;", names.join(", "))));
}

#[test]
fn settings_that_cannot_be_used_are_explained() {
    let source = "input y; x = y; return x;";
    let recursive = "proc f(n) { if (n > 0) { n = f(n - 1); } return n; } x = f(2); return x;";
    let cases = [
        (source, asking("x", &[])),
        (source, asking("x:colour", &[])),
        (source, asking("x:mod1", &[])),
        (source, asking("z:sign", &[])),
        (source, asking("", &["x > 0"])),
        (source, asking("", &["y >"])),
        (source, asking("", &[""])),
        (source, asking("", &["flip(1/2)"])),
        (source, asking("", &["y > 0; y = 1"])),
        (source, Settings { method: Method::Pair, ..asking("x:sign", &[]) }),
        (source, Settings { simplify: true, ..asking("x:sign", &[]) }),
        ("if (flip(1/2)) { return 1; } x = 2; return x;", asking("x:sign", &[])),
        ("x = 0; if (*) { x = 2; } return x;", asking("x:parity", &[])),
        (recursive, asking("x:parity", &[])),
    ];
    let told = cases.map(|(source, settings)| {
        let fault = Analysis::new(source, &settings).err().unwrap();
        format!("{}\n    {}\n", fault.message, fault.hint.unwrap_or_default())
    });
    insta::assert_snapshot!(told.concat());
}

#[test]
fn the_explorer_answers_in_sentences() {
    let cases = [
        ["2 * x + y", "parity-sign", ""],
        ["2 * x + y", "parity-sign", "x > 0 && y > 0"],
        ["w + y + 2 * x^2 - w", "value", ""],
        ["x * (x + 1)", "parity", ""],
        ["3 * x + y", "mod6", ""],
        ["c ? x : null", "nullity", ""],
        ["x +", "sign", ""],
        ["x.next", "nullity", ""],
        ["x", "sign", "x > 0 && x < 0"],
        ["a * b + c * d + e * f + g * h", "mod100", ""],
    ];
    let told = cases.map(|[expression, property, given]| {
        let sentences =
            dependences(expression, property, given).unwrap_or_else(|fault| vec![fault.message]);
        sentences.join("\n    ") + "\n"
    });
    insta::assert_snapshot!(told.concat());
    assert!(PROPERTIES.iter().all(|property| dependences("x + 1", property, "").is_ok()));
}

#[test]
fn links_carry_properties_and_assumptions() {
    let (source, settings) =
        ("input y; x = y; return x;", asking("x:sign y:mod3", &["y > 0 && y < 9"]));
    let screen = with(source, &settings, |analysis| analysis.screen());
    let opened = |fragment: &str| Screen::from_fragment(fragment).unwrap().unwrap().0;
    assert_eq!(opened(&screen.to_fragment()).settings(), settings);
    let options = "method=abstract&property=x:sign,y:mod3&assume=y%20>%200%20%26%26%20y%20<%209";
    assert_eq!(opened(&format!("src={source}&{options}")), screen);
    // They keep their place while another method is chosen.
    assert_eq!(Screen { method: Method::Pair, ..screen }.settings(), Settings::default());
}

#[test]
fn each_lesson_has_a_smaller_slice_with_the_same_distribution() {
    let lessons: Vec<_> = pslice_core::gallery::all()
        .filter(|each| each.screen().method == Method::Abstract)
        .collect();
    assert_eq!(lessons.len(), 4);
    for lesson in lessons {
        let (source, settings) = (lesson.source(), lesson.screen().settings());
        assert_eq!(Some(crate::sliced(source, &settings)), lesson.field("slice"));
        assert_eq!(Some(probabilities(&run(source))), lesson.field("result"));
        assert_eq!(pair(&slice(source)), format!("Q {}; Q0", lesson.field("q").unwrap()));
        let slices = compared(source, &settings).slices;
        assert!(
            matches!(slices[0].equivalence, Equivalence::Scaled(_))
                && slices[0].nodes < slice(source).size
        );
    }
}
