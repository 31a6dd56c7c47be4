//! `@terminates`: what it lets go, how far it reaches, and that evaluation ignores it.

use pslice_core::check::{Painting, Validity};
use pslice_core::{LoopPolicy, Settings};

use super::termination::verdicts;
use super::{simplifying, slice_with};
use crate::support::{analyse, pair, probabilities, run, slice};

const FAIR_WALK: &str = "x ~ UniformInt(1, 3); y = x;\n@terminates\nwhile (y > 0) { y = y + 2 * flip(1/2) - 1; } return x;";
const STUCK: &str = "x ~ UniformInt(0, 1); @terminates while (x == 0) { skip; } return x;";

#[test]
fn the_loop_goes_and_the_slice_is_marked() {
    let rewritten = format!("z = 1; observe(z); {FAIR_WALK}");
    for slice in [slice(FAIR_WALK), slice_with(&rewritten, &simplifying())] {
        assert_eq!(slice.program, "x ~ UniformInt(1, 3);\nreturn x;\n");
        assert_eq!(Vec::from_iter(slice.assumptions.iter().map(|each| each.line)), [3]);
    }
    let check = analyse(FAIR_WALK, |a| a.check(&Painting { q: vec![1, 6], q0: vec![] })).unwrap();
    assert!(check.verdict == Validity::Valid && check.message.contains("`@terminates`"));
}

#[test]
fn a_slice_that_does_not_need_the_word_is_not_marked() {
    let keeping = Settings { loops: LoopPolicy::Keep, ..Settings::default() };
    assert_eq!(pair(&slice_with(FAIR_WALK, &keeping)), "Q 1 2 3 4 5 6; Q0");
    for slice in [
        slice_with(FAIR_WALK, &keeping),
        slice(&FAIR_WALK.replace("1/2", "1/3")),
        slice(&FAIR_WALK.replace("return x", "return y")),
    ] {
        assert_eq!(slice.assumptions, []);
    }
}

#[test]
fn a_false_word_is_doubted_and_changes_no_result() {
    assert_eq!(
        slice(STUCK).assumptions[0].sentence,
        "This rests on the `@terminates` before loop 2. That promise is in doubt. A run that gets here where `x` is 0 never leaves."
    );
    let result = run(STUCK);
    assert_eq!((probabilities(&result).as_str(), result.mass.diverged.as_str()), ("1 → 1", "1/2"));
}

#[test]
fn the_word_covers_only_its_own_loop() {
    let told = |text: &str| {
        let verdicts = verdicts(&format!("input c, d; {text} return 0;"));
        verdicts.into_iter().map(|ends| ends.verdict).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(told("@terminates while (c) { if (d) break; }"), "assumed, assumed");
    assert_eq!(told("while (c) { @terminates while (d) { skip; } }"), "unknown, assumed");
    assert_eq!(told("@terminates while (c) { while (d) { skip; } }"), "unknown, unknown");
    assert_eq!(
        told("while (c) { @terminates while (d) { if (c == d) return 1; } }"),
        "unknown, unknown, unknown"
    );
    assert_eq!(
        told("again: @terminates while (c) { if (d) return 1; } goto again;"),
        "unknown, unknown"
    );
    assert_eq!(told("again: @terminates while (c) { goto again; }"), "unknown");
    assert_eq!(
        told("goto start; out: goto back; start: @terminates while (c) { back: if (d) goto out; }"),
        "unknown, unknown"
    );
    assert_eq!(told("@terminates while (c) { if (d) goto next; skip; next: skip; }"), "assumed");
}
