//! Problems from a first course, written the natural way. The first line of each gives its answer.

use pslice_core::Settings;
use pslice_core::sample::SampleOptions;
use pslice_eval::Mass;

use crate::support::{analyse, files, try_run};

#[test]
fn each_classic_gives_its_answer() {
    for (name, source) in files("tests/classics", "pslice") {
        let first_line = source.lines().next().unwrap();
        let (asked, rest) = first_line.trim_start_matches("// answer: ").split_once(" = ").unwrap();
        let answer = rest.split([';', ',']).next().unwrap();
        let value = asked.trim_start_matches("P(").trim_end_matches(')');
        if rest.contains("an estimate will do") {
            let options = SampleOptions { samples: 10_000, ..SampleOptions::default() };
            let sample = analyse(&source, |it| it.sample(&options).unwrap());
            let (found, answer) = (sample.moments.unwrap(), answer.parse::<Mass>().unwrap());
            assert!(
                (found.mean - answer.to_f64_fast()).abs() < 4.0 * found.error.unwrap(),
                "{name}"
            );
            continue;
        }
        let float = rest.contains("--float");
        let run = try_run(&source, &Settings { float, ..Settings::default() }).unwrap();
        assert!(run.mass.unexplored.to_f64() < 1e-15, "{name}");
        if asked == "mean" {
            assert_eq!(run.mean.unwrap().as_str(), answer, "{name}");
            continue;
        }
        let outcome = run.outcomes.iter().find(|outcome| outcome.value == value).unwrap();
        if float {
            assert!(
                (outcome.mass.to_f64() - answer.parse::<f64>().unwrap()).abs() < 1e-11,
                "{name}"
            );
        } else {
            assert_eq!(
                outcome.probability.as_ref().unwrap_or(&outcome.mass).as_str(),
                answer,
                "{name}"
            );
        }
    }
}
