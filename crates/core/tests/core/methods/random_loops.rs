//! No loop that is called terminating loses mass, on random loops over unbounded numbers.
//!
//! The proofs see a loop whose variables are inputs. The evaluator then runs it from several
//! starts, fenced in by observes so that its stores are few: mass that diverges inside the fence
//! would diverge without it. Runs that head off for ever show in a fence's share of the mass,
//! which must shrink as the fence moves out.

use proptest::prelude::*;

use super::termination::verdicts;
use crate::random::{config, coverage};
use crate::support::run;

const FENCE: &str = "/* fence */";

fn one_of(choices: &'static [&'static str]) -> impl Strategy<Value = &'static str> + Clone {
    prop::sample::select(choices)
}

fn condition() -> impl Strategy<Value = &'static str> + Clone {
    one_of(&[
        "x > 0",
        "x > 0",
        "x >= y",
        "x < 2",
        "x != 0",
        "y",
        "!y",
        "x + y > 0",
        "x > 0 && y < 2",
        "x > 0 || y > 0",
        "-2 < x < 3",
        "x % 2 == 0",
        "flip(1/2)",
        "x > 0 && flip(1/2)",
        "true",
    ])
}

fn statement() -> impl Strategy<Value = String> {
    let simple = one_of(&[
        "x = x - 1;",
        "x = x - 1;",
        "x = x - 2;",
        "x = x + 1;",
        "x = x - 1/2;",
        "x = x - y;",
        "x = -x;",
        "x = floor(x / 2);",
        "x = x - y % 2;",
        "x = x + 2 * flip(1/4) - 1;",
        "x = x + 2 * flip(3/4) - 1;",
        "x ~ {x - 2: 1/2, x + 1: 1/2};",
        "x = x + UniformInt(-7, 1);",
        "y = x > 0;",
        "y = 1 - y;",
        "y ~ UniformInt(0, 2);",
        "(x, y) = (x - 1, 1);",
        "break;",
        "continue;",
        "goto top;",
        "return 1;",
    ]);
    simple.prop_map(String::from).prop_recursive(2, 6, 2, |inner| {
        let block = prop::collection::vec(inner, 1..3).prop_map(|lines| lines.join(" "));
        (0..5, condition(), block.clone(), block).prop_map(|(kind, test, one, other)| match kind {
            0 => format!("while ({test}) {{ {FENCE} {one} }}"),
            1 | 2 => format!("if ({test}) {{ {one} }}"),
            _ => format!("if ({test}) {{ {one} }} else {{ {other} }}"),
        })
    })
}

fn loops() -> impl Strategy<Value = String> {
    (condition(), prop::collection::vec(statement(), 1..4)).prop_map(|(test, body)| {
        format!("top: while ({test}) {{ {FENCE} {} }} return 0;", body.join(" "))
    })
}

fn is_proved(text: &str) -> bool {
    verdicts(&format!("input x, y; {text}")).iter().all(|ends| ends.verdict == "terminates")
}

proptest! {
    #![proptest_config(config(1200))]

    #[test]
    fn no_loop_called_terminating_loses_mass(text in loops()) {
        if is_proved(&text) {
            let [near, far] = [12, 48].map(|fence| {
                let fenced = text.replace(FENCE, &format!("observe(abs(x) < {fence});"));
                run(&format!("x ~ UniformInt(-3, 3); y ~ UniformInt(-1, 2); {fenced}")).mass
            });
            prop_assert!(far.diverged.is_zero() && far.unexplored.is_zero());
            prop_assert!(far.rejected.to_f64() <= 0.8 * near.rejected.to_f64());
        }
    }
}

#[test]
fn many_of_the_random_loops_are_proved_and_many_are_not() {
    let [proved] = coverage(200, loops(), |text| [is_proved(text)]);
    assert!((20..180).contains(&proved), "{proved}");
}
