use std::collections::BTreeMap;

use proptest::prelude::*;
use pslice_core::trace::TraceOptions;
use pslice_eval::Mass;

use super::{assert_formats_to_itself, assert_slicers_keep_the_distribution, failure};
use crate::random::{Tape, config, tapes};
use crate::support::{analyse, as_numbers, pair, probabilities, run, slice};

/// On the references `p`, `q` and `r`, whose objects have a bit `v` and a reference `next`.
#[derive(Clone, Copy)]
enum Op {
    New(usize, usize),
    Copy(usize, usize),
    Follow(usize, usize),
    Link(usize, usize),
    Flip(usize),
    Observe(usize, usize),
}

/// An operation, which with a coin is done half the time.
fn operations(mut tape: Tape) -> Vec<(bool, Op)> {
    let operation = |_| {
        let [x, y] = [(); 2].map(|()| tape.choose(3));
        let kinds = [
            Op::New(x, y),
            Op::Copy(x, y),
            Op::Follow(x, y),
            Op::Link(x, y),
            Op::Flip(x),
            Op::Flip(y),
            Op::Observe(x, y),
        ];
        (tape.choose(2) == 1, tape.pick(&kinds))
    };
    (0..9).map(operation).collect()
}

fn written(operations: &[(bool, Op)], result: &str) -> String {
    let name = |place: usize| ["p", "q", "r"][place];
    let line = |&(has_coin, op): &(bool, Op)| {
        let statement = match op {
            Op::New(x, y) => format!("{} = new N(v = 0, next = {});", name(x), name(y)),
            Op::Copy(x, y) => format!("{} = {};", name(x), name(y)),
            Op::Follow(x, y) => format!("{} = {}.next;", name(x), name(y)),
            Op::Link(x, y) => format!("{}.next = {};", name(x), name(y)),
            Op::Flip(x) => format!("{0}.v = 1 - {0}.v;", name(x)),
            Op::Observe(x, y) => format!("observe({}.v <= {}.next.v);", name(x), name(y)),
        };
        format!("{}{statement}\n", if has_coin { "if (flip(1/2)) " } else { "" })
    };
    let start =
        "p = new N(v = 0); p.next = p; q = new N(v = 0); q.next = q; r = new N(v = 1, next = q);\n";
    format!("{start}{}return {result};", operations.iter().map(line).collect::<String>())
}

/// Follows every run with a heap that changes in place.
fn plain_masses(operations: &[(bool, Op)]) -> BTreeMap<String, Mass> {
    let mut runs = vec![([0, 1, 2], vec![(0, 0), (0, 1), (1, 1)], Mass::ONE)];
    for &(has_coin, op) in operations {
        let mut next = Vec::new();
        for (mut refs, mut heap, mut mass) in runs {
            if has_coin {
                mass /= Mass::from(2u8);
                next.push((refs, heap.clone(), mass.clone()));
            }
            match op {
                Op::New(x, y) => {
                    heap.push((0, refs[y]));
                    refs[x] = heap.len() - 1;
                }
                Op::Copy(x, y) => refs[x] = refs[y],
                Op::Follow(x, y) => refs[x] = heap[refs[y]].1,
                Op::Link(x, y) => heap[refs[x]].1 = refs[y],
                Op::Flip(x) => heap[refs[x]].0 ^= 1,
                Op::Observe(x, y) if heap[refs[x]].0 > heap[heap[refs[y]].1].0 => continue,
                Op::Observe(..) => {}
            }
            next.push((refs, heap, mass));
        }
        runs = next;
    }
    let mut masses = BTreeMap::new();
    for ([p, q, _], heap, mass) in runs {
        let result = format!("({}, {})", heap[heap[p].1].0, u8::from(heap[p].1 == q));
        *masses.entry(result).or_default() += mass;
    }
    masses
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn objects_behave_as_on_a_heap_that_changes_in_place(tape in tapes(30..200)) {
        let operations = operations(tape);
        let source = written(&operations, "(p.next.v, p.next == q)");
        let found: Vec<_> = run(&source).outcomes.iter().map(|o| (as_numbers(&o.value), o.mass.to_string())).collect();
        let plain: Vec<_> = plain_masses(&operations).into_iter().map(|(value, mass)| (value, mass.to_string())).collect();
        prop_assert_eq!(found, plain, "{}", source);
        let trace = analyse(&source, |analysis| analysis.trace(&TraceOptions::default())).unwrap();
        prop_assert_eq!(&trace.steps.last().unwrap().mass, &run(&source).mass);
    }

    #[test]
    fn every_slicer_is_sound_on_objects(tape in tapes(30..200), result in prop::sample::select(&["p.v", "p.next == q", "p", "[q.next, r]"][..])) {
        let source = written(&operations(tape), result);
        assert_slicers_keep_the_distribution(&source);
        assert_formats_to_itself(&source);
    }
}

#[test]
fn heaps_of_the_same_shape_are_one_store() {
    // Each round leaves an object behind, and only the shape of what is reached counts.
    let source = "x = new Cell(v = 0); while (flip(1/2)) { x = new Cell(v = 1 - x.v); } return x;";
    assert_eq!(probabilities(&run(source)), "new Cell(v = 0) → 2/3; new Cell(v = 1) → 1/3");
    let source = "if (flip(1/3)) { a = new A(); b = new A(f = a); } else { b = new A(f = null); b.f = new A(); } return b;";
    assert_eq!(probabilities(&run(source)), "new A(f = new A()) → 1");
}

#[test]
fn a_result_shows_sharing_and_cycles() {
    let source = "a = new A(); b = flip(1/2) ? a : new A(); if (a == b) a.self = a; return (a, b);";
    assert_eq!(
        probabilities(&run(source)),
        "(new A(), new A()) → 1/2; (#1 new A(self = #1), #1) → 1/2"
    );
}

#[test]
fn an_update_matters_only_to_its_field() {
    let source = "x = new P(a = 0, b = 0); y = x; y.a ~ Bernoulli(1/2); y.b = 2; return x.a;";
    assert_eq!(pair(&slice(source)), "Q 1 2 3 4 6; Q0");
    assert_eq!(pair(&slice(&source.replace("return x.a", "return x"))), "Q 1 2 3 4 5 6; Q0");
}

#[test]
fn a_long_list_needs_no_deep_stack() {
    let source = "x = null; for (i in 0..300) { for (j in 0..1) { skip; } x = new N(next = [x]); } return x;";
    assert_eq!(run(source).outcomes[0].value.matches("new N").count(), 300);
    let straight =
        format!("x = null;\n{}return x != null;", "x = new N(next = x);\n".repeat(30_000));
    assert_eq!(probabilities(&run(&straight)), "true → 1");
}

#[test]
fn the_papers_spelling_is_read() {
    let source = "elem := 3\nC x := new C()\nz := new Node(elem)\nz.next := x\nwrite(z)";
    assert_eq!(probabilities(&run(source)), "new Node(elem = 3, next = new C()) → 1");
}

#[test]
fn mistakes_with_objects_are_told() {
    let mistakes = [
        ("x = new A();\nreturn x.f.g;", "2: null has no fields, where x is A#1"),
        ("x = null;\nx.f = 1;\nreturn 0;", "2: null has no fields, where x is null"),
        ("x = new A(1);", "1: this value needs the name of its field"),
        ("x = new A(f = 1, f = 2);", "1: the field `f` is given twice"),
        ("return str([new A()]);", "1: an object cannot be made a string"),
    ];
    for (source, message) in mistakes {
        assert_eq!(failure(source), message);
    }
}

#[test]
fn simplifying_leaves_the_object_of_an_update_a_name() {
    assert_slicers_keep_the_distribution(
        "input n; p = null; c ~ flip(1/2); q = new N(f = 0); if (n) p.f = c; return q.f;",
    );
}
