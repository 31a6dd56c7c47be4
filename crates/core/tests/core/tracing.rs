//! The steps of a trace.

use pslice_core::trace::{Action, Trace, TraceOptions};

use crate::support::{analyse, example};

fn trace(source: &str, options: TraceOptions) -> Trace {
    analyse(source, |analysis| analysis.trace(&TraceOptions { scenes: true, ..options })).unwrap()
}

fn plain(source: &str) -> Trace {
    trace(source, TraceOptions::default())
}

#[test]
fn a_branch_runs_its_true_side_and_then_merges() {
    let steps = plain(example("ab-p3")).steps;
    let told: Vec<_> =
        steps.iter().map(|step| (step.node, step.action, step.live.as_str())).collect();
    use Action::*;
    assert_eq!(
        told,
        [
            (1, Rassign, "1"),
            (2, Branch, "1"),
            (3, Rassign, "1"),
            (4, Select, "5/8"),
            (5, Merge, "5/8"),
            (5, Return, "0")
        ]
    );
}

/// Example 4.27: D_k = 3/4·D_(k−1) + r/4, from r = 1/2.
#[test]
fn a_loop_shows_omega_k_and_then_its_limit() {
    let steps = plain(example("ab-p4-random")).steps;
    let left = |action| {
        let at_test = steps.iter().filter(|step| step.node == 4 && step.action == action);
        at_test
            .map(|step| step.scene.as_ref().unwrap().in_loop.as_ref().unwrap().left.as_str())
            .collect::<Vec<_>>()
    };
    assert_eq!(left(Action::Branch)[..4], ["0", "1/8", "7/32", "37/128"]);
    assert_eq!(left(Action::Limit), ["1/2"]);
}

/// Example 4.8.
#[test]
fn the_grid_shows_independence_after_the_observe() {
    let step = plain(example("ab-p1")).steps.remove(2);
    let grid = step.scene.unwrap().independence.unwrap();
    assert!(
        grid.holds
            && grid.total.as_str() == "1/2"
            && grid.cells.concat().iter().all(|cell| cell.as_str() == "1/16")
    );
    assert_eq!(grid.margins.map(|margin| margin[0].1.to_string()), ["1/8", "1/4"]);
}

#[test]
fn the_grid_shows_dependence_inside_a_branch_of_neither_set() {
    let source =
        "x ~ Bernoulli(1/2); y ~ Bernoulli(1/2); if (x == y) { skip; } observe(y); return x;";
    let step = plain(source).steps.into_iter().find(|step| step.action == Action::Skip).unwrap();
    assert!(!step.scene.unwrap().independence.unwrap().holds);
}

#[test]
fn marginals_give_a_table_for_each_variable() {
    let step = trace(example("ab-p2"), TraceOptions { marginals: true, ..TraceOptions::default() })
        .steps
        .remove(2);
    let after = |table: usize| {
        step.tables[table].rows.iter().map(|row| row.after.as_str()).collect::<Vec<_>>()
    };
    assert_eq!((step.tables.len(), after(0)), (2, vec!["0", "0", "1/16", "1/8"]));
}

#[test]
fn the_slice_keeps_step_and_loses_no_mass_to_q0() {
    let step =
        trace(example("ab-p1"), TraceOptions { with_slice: true, ..TraceOptions::default() })
            .steps
            .remove(2);
    let lane = step.scene.unwrap().slice.unwrap();
    assert!(!lane.has_node);
    assert_eq!(
        lane.tables[0].rows.iter().map(|row| row.after.as_str()).collect::<Vec<_>>(),
        ["1/4"; 4]
    );
}

#[test]
fn a_large_table_lists_the_heaviest_stores_and_sums_the_rest() {
    let table = plain("x ~ UniformInt(1, 1000); return x;").steps.remove(0).tables.remove(0);
    let rest = table.rest.unwrap();
    assert_eq!((table.rows.len(), rest.stores, rest.after.as_str()), (48, 953, "953/1000"));
}

#[test]
fn the_steps_before_a_failure_are_kept() {
    let trace = plain("y ~ UniformInt(0, 2);\nz = 1 / y;\nreturn z;");
    assert_eq!(
        (trace.steps.len(), trace.errors[0].line, trace.errors[0].message.as_str()),
        (1, 2, "division by zero, where y is 0")
    );
}
