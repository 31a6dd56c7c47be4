//! The graph, the steps and the messages show the author's words for hidden variables.

use pslice_core::Settings;
use pslice_core::picture::GraphFormat;
use pslice_core::trace::{Table, TraceOptions};

use crate::support::{analyse, slice, try_run};

fn node_texts(source: &str) -> Vec<String> {
    slice(source).nodes.into_iter().map(|node| node.text).collect()
}

fn last_table(source: &str) -> Table {
    let trace = analyse(source, |analysis| analysis.trace(&TraceOptions::default())).unwrap();
    trace.steps[trace.steps.len() - 2].tables[0].clone()
}

#[test]
fn a_temporary_shows_as_the_text_that_it_stands_for() {
    assert_eq!(
        node_texts("if (flip(1/2)) skip; return flip(1/2) + flip(1/2);"),
        [
            "flip(1/2)",
            "if (flip(1/2))",
            "skip",
            "flip(1/2)₁",
            "flip(1/2)₂",
            "return flip(1/2)₁ + flip(1/2)₂"
        ]
    );
    let texts = node_texts("c = true; observe(c && flip(0.8)); return !(c || flip(0.1));");
    assert!(texts.contains(&"observe(c && flip(0.8))".into()), "{texts:?}");
    assert_eq!(texts.last().unwrap(), "return !(c || flip(0.1))");
    assert_eq!(
        node_texts("return 1 + Categorical([10, 20,\n   30, 40, 50, 60, 70]);"),
        [
            "Categorical([10, 20, 30, 40, 50, 60, 70])",
            "return 1 + Categorical([10, 20, 30, 40, 50, 60,…)"
        ]
    );
}

#[test]
fn columns_have_the_authors_words_and_json_keeps_the_legal_names() {
    let table = last_table("proc f(x) { return x + flip(1/2); } y = f(1) + f(2); return y;");
    let headings =
        ["y", "f(1)", "f(2)", "x in f", "flip(1/2) in f", "x in f (2)", "flip(1/2) in f (2)"];
    assert_eq!(table.headings(), headings);
    assert_eq!(table.variables, ["y", "f_result", "f_result2", "f_x", "f_draw", "f_x2", "f_draw2"]);
}

#[test]
fn no_view_shows_an_invented_name() {
    let source = "
        proc f(x) { return x > 0 && flip(1/2); }
        t = 0;
        while (flip(1/3) && t < 2) { t = t + f(t) + f(1); }
        return t;";
    let shown = analyse(source, |analysis| {
        let picture = analysis.picture(None);
        let options = TraceOptions { scenes: true, ..TraceOptions::default() };
        let steps = analysis.trace(&options).unwrap().steps.into_iter().map(|step| {
            format!("{} {} {:?}", step.operand, step.description, step.tables[0].headings())
        });
        let graph = analysis.graph(GraphFormat::Dot);
        format!("{:?} {graph} {}", picture.boxes, steps.collect::<String>())
    });
    for invented in ["draw", "value2", "`value`", "(value)", "f_"] {
        assert!(!shown.contains(invented), "{invented} in {shown}");
    }
}

#[test]
fn a_failure_in_a_procedure_names_its_variables_as_written() {
    let source = "proc f(x) { return 1 / x; } return f(1) + f(0);";
    let fault = try_run(source, &Settings::default()).unwrap_err();
    assert!(fault.message.ends_with("where x is 0"), "{}", fault.message);
}
