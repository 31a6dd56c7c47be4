//! Times interprocedural slicing on programs whose inlining would be exponential.

use anyhow::{Result, ensure};
use pslice_core::{Analysis, Method, Settings};

use crate::table::{Table, ratio, time};
use crate::timing::{best, refused};

const METHODS: [(&str, Method); 3] =
    [("pair", Method::Pair), ("weak", Method::Weak), ("strong", Method::Strong)];

/// A program of `count` procedures, each of which calls the next twice. A procedure has two
/// results: the program's result needs one, and an observe in the last procedure needs the other.
fn doubling_chain(count: usize) -> String {
    let link = |at: usize| {
        let call = format!("(a, b) = f{}(a, b);", at + 1);
        format!("proc f{at}(a, b) {{\n    {call}\n    {call}\n    return (a, b);\n}}\n")
    };
    let last = format!("proc f{count}(a, b) {{\n    observe(b);\n    return (1 - a, b);\n}}\n");
    let main = "x ~ Bernoulli(1/2);\ny ~ Bernoulli(1/2);\n(x, y) = f1(x, y);\nreturn x;\n";
    (1..count).map(link).collect::<String>() + &last + main
}

/// Prints the table of the times to parse, slice and print the slice, for each method.
pub fn procedures(filter: &str) -> Result<()> {
    let mut table = Table::new("procedures", &["1,000 procedures", "10,000", "growth"], filter);
    for (name, method) in METHODS {
        table.row(name, || {
            let settings = Settings { method, ..Settings::default() };
            let measure = |count| {
                let source = doubling_chain(count);
                let timed =
                    best(|| Ok(Analysis::new(&source, &settings).map_err(refused)?.slice()))?;
                let program = timed.answer.program;
                ensure!(program.matches("proc ").count() >= count, "a procedure is missing");
                ensure!(
                    program.contains("observe") == (method == Method::Strong),
                    "the slice is wrong"
                );
                Ok(timed.seconds)
            };
            let (small, large) = (measure(1000)?, measure(10_000)?);
            Ok(vec![time(small), time(large), ratio(large, small)])
        })?;
    }
    Ok(())
}
