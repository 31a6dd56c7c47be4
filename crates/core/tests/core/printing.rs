//! How slices and whole programs are printed.

use crate::support::{analyse, example, slice};

fn check_slice(source: &str, expected: &str) {
    assert_eq!(slice(source).program.split_whitespace().collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn a_slice_keeps_structure_and_names_and_drops_comments() {
    assert_eq!(slice(example("ab-p1")).program, "x ~ UniformInt(0, 3);\nreturn x;\n");
    assert_eq!(slice(example("hur-4")).program, example("hur-4"));
    assert_eq!(slice(example("die-from-coins")).program, example("die-from-coins"));
    check_slice(
        "input n = 2, m; int t, u; for (i in 0..n) { u = u + m; t = t + i; } // sum\nreturn t;",
        "input n = 2; int t; for (i in 0..n) { t = t + i; } return t;",
    );
}

#[test]
fn a_goto_leads_to_its_next_visible() {
    check_slice(
        "x = 0; again: noise = 1; x = x + 1; if (x < 3) goto again; goto done; x = 9; done: return x;",
        "x = 0; again: x = x + 1; if (x < 3) goto again; return x;",
    );
}

#[test]
fn a_cycle_that_loses_its_statements_still_never_ends() {
    check_slice(
        "x ~ Bernoulli(1/2); if (x) goto out; spin: y = 1; goto spin; out: return x;",
        "x ~ Bernoulli(1/2); if (x) goto out; label1: goto label1; out: return x;",
    );
}

#[test]
fn formatting_keeps_comments_and_blank_lines() {
    let source = "# two coins\nbool a,b\n\na := flip(.5)   // first\nif a then\n  /* rare */\n  b := ¬a ∨ 1≥2\n\nReturn(a,b)\n// done\n";
    let expected = "// two coins\nbool a, b;\n\na ~ Bernoulli(0.5);  // first\nif (a) {\n    /* rare */\n    b = !a || 1 >= 2;\n}\n\nreturn (a, b);\n// done\n";
    assert_eq!(analyse(source, |analysis| analysis.format()), expected);
}

#[test]
fn formatting_gives_draws_their_own_lines_and_keeps_an_implicit_result() {
    let formatted =
        analyse("draw = 0; while (flip(1/2)) { draw = 1 - draw; }", |analysis| analysis.format());
    let expected = "draw = 0;\ndraw2 ~ Bernoulli(1/2);\nwhile (draw2) {\n    draw = 1 - draw;\n    draw2 ~ Bernoulli(1/2);\n}\nreturn draw;\n";
    assert_eq!(formatted, expected);
}
