//! Every other spelling gives the tree of the standard one.

use super::{case, result};
use crate::support::analyse;

/// Each line of `spellings` reads as `standard` does, after `a` and `b` are drawn. `⏎` breaks a line.
#[track_caller]
fn same(standard: &str, spellings: &str) {
    let printed = |text: &str| {
        let source =
            format!("a ~ Bernoulli(1/2);\nb ~ UniformInt(0, 3);\n{}", text.replace('⏎', "\n"));
        analyse(&source, |analysis| analysis.format())
    };
    for spelling in spellings.lines() {
        assert_eq!(printed(spelling.trim_start()), printed(standard), "{spelling}");
    }
}

#[test]
fn assignments_and_draws() {
    same("x = b;", "x := b\n x <- b\n x ← b\n x ≔ b\n int x = b\n x = b\n x =⏎ b;;");
    same(
        "x ~ UniformInt(0, 3);",
        "x = UniformInt(0, 3)\n x := unif(0,3)\n x :~ DiscreteUniform(0, 3)\n x ∼ uniformint(0, 3)
         x := Random(UniformInt(0, 3))\n x := Random (ψ4)\n x = ψ₄\n x ~ psi4\n x <- random(ψ_4)
         int x = UNIF(0, 3)",
    );
    same("x ~ Bernoulli(0.5);", "x = flip(.5)\n x = ﬂip(0.5)\n bool x = FLIP(0.5)");
    same("bool x, y;", "bool x y;\n Bool x,y");
}

#[test]
fn operators() {
    same("x = a == b;", "x = (a = b)\n x := a = b");
    same(
        "x = a != b && b <= 2 || b >= 1;",
        "x = a ≠ b ∧ b ≤ 2 ∨ b ≥ 1\n x = a != b AND b <= 2 or b >= 1",
    );
    same("x = !a;", "x = ¬a\n x = not a");
    same("x = !(b < 2);", "x = not b < 2");
    same("x = (!b) < 2;", "x = !b < 2\n x = ¬b < 2");
    same("x = -b * 2 - 1;", "x = −b × 2 − 1\n x = –b · 2 – 1\n x = -b * 2 -⏎ 1\n x = -b * 2⏎ - 1");
    same("x = a ? 1 : b ? 2 : 3;", "x = if a then 1 else if b then 2 else 3");
    same("x = \"so\";", "x = 'so'\n x = “so”\n x = ‘so’\n x = „so“");
    same(
        "observe(a == true); return b;",
        "Observe (a = True)⏎Return(b)\n observe a == TRUE; write(b)",
    );
    same("input m, n;", "read(m, n)");
}

#[test]
fn blocks() {
    same(
        "x = 0; if (a) { x = 1; x = x + b; } else if (b) { x = 2; } else { skip; } return x;",
        "x = 0⏎if a:⏎  x = 1⏎  x = x + b⏎elif b:⏎  x = 2⏎else:⏎  skip⏎return x
         x = 0⏎if a then⏎\tx = 1; x = x + b⏎else if b then x = 2 else skip⏎return x
         x = 0⏎if (a) x = 1⏎    x = x + b⏎else if (b)⏎x = 2⏎else⏎skip⏎return x
         x = 0⏎if a⏎{⏎x = 1⏎x = x + b⏎}⏎ELIF b { x = 2 }⏎Else { Skip }⏎return x",
    );
    same("while (b < 3) { b = b + 1; }", "while b < 3 do b = b + 1\n while b < 3:⏎ b = b + 1");
    same("if (a) { b = 1; } b = 2;", "if (a) b = 1; b = 2\n if (a)⏎b = 1⏎b = 2");
    same("if (a) { if (b) { b = 1; } else { b = 2; } }", "if (a) if (b) b = 1; else b = 2;");
    same("if (a) { if (b) { b = 1; } } else { b = 2; }", "if a⏎  if b⏎    b = 1⏎else⏎  b = 2");
}

#[test]
fn line_numbers_take_no_part_in_indentation() {
    same(
        "if (a) { b = 1; b = 2; } b = 3;",
        "8: if a⏎9:   b = 1⏎10:  b = 2⏎11: b = 3
         9 if a⏎9a   b = 1⏎10   b = 2⏎11 b = 3
         1: if a⏎2:   b = 1⏎     b = 2⏎   b = 3
         1: if a { 2: b = 1 3: b = 2; } 4: b = 3",
    );
}

#[test]
fn comments() {
    same("x = b; // note", "x = b # note\n x = b // note");
    assert_eq!(result("/* a\n b */ x = 1 /* c */ + 2 // three in all\nreturn x"), "3 → 1");
}

#[test]
fn draws_inside_expressions_are_made_where_they_are_reached() {
    assert_eq!(result("x = 0; { x = 1 } [1/3] { x = 2 }"), "1 → 1/3; 2 → 2/3");
    assert_eq!(result("return flip(1/2) + flip(1/2)"), "0 → 1/4; 1 → 1/2; 2 → 1/4");
    assert_eq!(result("n ~ unif(0, 1); return n == 0 || flip(1 / (2 * n))"), "0 → 1/4; 1 → 3/4");
    assert_eq!(result("n ~ unif(0, 1); return n ? flip(1 / n) : 0"), "0 → 1/2; 1 → 1/2");
    let skipping = "n = 0; while (n < 2 && flip(1/2)) { n = n + 1; if (n) continue; n = 9; }";
    assert_eq!(result(skipping), "0 → 1/2; 1 → 1/4; 2 → 1/4");
}

#[test]
fn names_and_comparisons_are_as_in_mathematics() {
    assert_eq!(
        result("δ = 1; größe = 2; beta = 3; flip = 4; return δ + größe + beta + flip"),
        "10 → 1"
    );
    assert_eq!(result("x ~ ψ4; return 0 < x < 3"), "0 → 1/2; 1 → 1/2");
    assert_eq!(
        result("return (-2 ^ 2, 2 ^ 3 ^ 2, - -1, 7 / 2, -7 % 3)"),
        "(-4, 512, 1, 7/2, 2) → 1"
    );
}

#[test]
fn the_samples_give_the_results_of_their_standard_forms() {
    for name in ["ab-p3.paper", "ab-p4-stuck.python", "hur-2.c", "hur-6.inline"] {
        let (standard, _) = name.split_once('.').unwrap();
        let [sample, standard] = [format!("spellings/{name}"), standard.into()]
            .map(|path| result(&case(&format!("{path}.pslice"))));
        assert_eq!(sample, standard, "{name}");
    }
}
