//! The methods side by side, and their slices in the other reports.

use pslice_core::compare::Sameness::{self, Different, Inapplicable, Same, Unknown};
use pslice_core::link::{Screen, View};
use pslice_core::result::Equivalence;
use pslice_core::trace::TraceOptions;
use pslice_core::{Engine, Method, Reply, Request, Settings, Task};

use super::{by_sli, simplifying};
use crate::support::{example, with};

fn ask(source: &str, settings: Settings, task: Task) -> Reply {
    Engine::default().answer(&Request { source: source.into(), settings, task })
}

fn sameness(source: &str, settings: Settings) -> Vec<Sameness> {
    let Reply::Compare(report) = ask(source, settings, Task::Compare) else { panic!("{source}") };
    report.methods.iter().map(|row| row.distribution).collect()
}

#[test]
fn each_method_has_its_lines_and_its_size() {
    let report = with(example("hur-5"), &Settings::default(), |analysis| analysis.compare());
    let rows: Vec<_> = report.methods.iter().map(|row| (row.size, &row.lines[..])).collect();
    assert_eq!(rows[1..3], [(2, &[19, 23][..]), (7, &[18, 19, 21, 23])]);
    assert_eq!((report.size, report.lines.len()), (17, 17));
}

#[test]
fn a_distribution_is_the_same_only_if_that_is_checked() {
    let plain = Settings::default;
    assert_eq!(sameness(example("ab-p2"), plain()), [Same, Same, Same, Different, Same]);
    let jumps = "l: c ~ Bernoulli(1/2); if (c) goto l; return c;";
    assert_eq!(sameness(jumps, by_sli()), [Same, Same, Inapplicable, Same, Same]);
    for source in [
        "x ~ Normal(0, 1); return x;",
        "x ~ Geometric(1/2); return x;",
        "observe(false); return 1;",
    ] {
        assert_eq!(sameness(source, plain()), [Unknown; 5], "{source}");
    }
    let false_word = "x ~ UniformInt(0, 1); @terminates while (x == 0) { skip; } return x;";
    assert_eq!(sameness(false_word, plain()), [Different, Same, Same, Different, Different]);
}

#[test]
fn slices_run_on_the_given_inputs_even_if_they_lose_some() {
    let source = "input n = 1, unread = 1; x ~ UniformInt(0, n); y = unread; return x;";
    let inputs = [("n", "5"), ("unread", "2")].map(|(name, value)| (name.into(), value.into()));
    assert_eq!(
        sameness(source, Settings { inputs: inputs.into(), ..Settings::default() }),
        [Same; 5]
    );
}

#[test]
fn the_result_is_compared_with_the_methods_own_program() {
    for (settings, nodes) in [(by_sli(), 7), (simplifying(), 2)] {
        let reply = ask(example("hur-5"), settings, Task::Result { painting: None });
        let Reply::Result(comparison) = reply else { panic!("{reply:?}") };
        let [own, textbook] = &comparison.slices[..] else { panic!("{comparison:?}") };
        assert!(matches!(&own.equivalence, Equivalence::Scaled(c) if c.as_str() == "493/1000"));
        assert_eq!((own.nodes, &textbook.equivalence), (nodes, &Equivalence::Different));
    }
}

#[test]
fn the_steps_say_which_slice_they_show() {
    let options = TraceOptions { scenes: true, with_slice: true, ..TraceOptions::default() };
    let caveats = [Settings::default(), by_sli(), simplifying()]
        .map(|settings| with(example("ab-p1"), &settings, |a| a.trace(&options)).unwrap().caveat);
    assert_eq!(caveats.map(|caveat| caveat.is_some()), [false, true, true]);
}

#[test]
fn links_carry_the_method_and_the_switch() {
    let open = |fragment: &str| Screen::from_fragment(fragment).unwrap().unwrap().0;
    let screen = open("example=hur-5&simplify&view=rewrites");
    assert_eq!((screen.settings(), screen.view), (simplifying(), View::Rewrites));
    assert_eq!(open(&screen.to_fragment()), screen);
    assert_eq!(Screen { method: Method::Sli, ..screen }.settings(), by_sli());
}
