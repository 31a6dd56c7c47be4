//! Theorems 1 and 2 on random traces, the density against the exact evaluator, and unrolling.

use std::collections::BTreeMap;

use pslice_cfg::{Cfg, NodeId};
use pslice_core::factor::{FactorOptions, Network};
use pslice_density::{
    Address, Density, Factorisation, Generator, Measure, Trace, Undefined, density, factor_alone,
    generator, unroll,
};
use pslice_eval::{Budget, Machine, Value};

use crate::engine::{
    addressed_cases, case, factor, factor_with, graph, on_trace, scopes, unrolled,
};
use crate::random::{programs, some};
use crate::support::{as_numbers, run, try_run};

/// Enough for the runs that end, and quick for those that do not.
const STEPS: u64 = 40_000;

/// Completes the trace from the prior.
fn drawn(cfg: &Cfg, machine: &Machine, trace: &mut Trace, random: &mut Generator) -> Density {
    density(cfg, machine, trace, &mut |measure| Some(measure.draw(random)), &mut Budget::new(STEPS))
}

/// Calls `check` with several traces of each program on which it ends.
fn on_random_traces(mut check: impl FnMut(&str, &Cfg, &Machine, &Trace, &Density)) {
    for source in addressed_cases().chain(some(400, programs())) {
        let (cfg, machine) = graph(&source);
        for stream in 0..6 {
            let mut trace = Trace::new();
            let whole = drawn(&cfg, &machine, &mut trace, &mut generator(1, stream));
            if whole.ending.is_ok() {
                check(&source, &cfg, &machine, &trace, &whole);
            }
        }
    }
}

fn factorisation(cfg: &Cfg) -> Factorisation {
    Factorisation::new(cfg, &mut Budget::new(u64::MAX)).unwrap()
}

/// The addresses that these statements read in a run.
fn read_by<'a>(run: &'a Density, nodes: &'a [NodeId]) -> impl Iterator<Item = &'a Address> {
    run.terms
        .iter()
        .filter(|term| nodes.contains(&term.node))
        .filter_map(|term| term.address.as_ref())
}

#[test]
fn the_factors_multiply_to_the_density_though_each_sees_only_its_own_addresses() {
    let (mut positive, mut hidden) = (0, 0);
    on_random_traces(|source, cfg, machine, trace, whole| {
        let mut product = 0.0;
        for factor in factorisation(cfg).factors {
            let statements = [&factor.provenance[..], &[factor.node]].concat();
            let seen: Trace =
                read_by(whole, &statements).map(|at| (at.clone(), trace[at].clone())).collect();
            let alone = factor_alone(cfg, machine, factor.node, &seen, &mut Budget::new(u64::MAX));
            assert!(alone.ending.is_ok(), "{:?} in\n{source}", alone.ending);
            product += alone.log().unwrap();
            hidden += trace.len() - seen.len();
        }
        let expected = whole.log().unwrap();
        assert!(product == expected || (product - expected).abs() < 1e-9, "{source}");
        positive += usize::from(expected.is_finite());
    });
    assert!(positive > 500 && hidden > 5_000, "{positive} {hidden}");
}

#[test]
fn changing_an_address_outside_a_factor_leaves_it_alone() {
    let (mut spared, mut changed) = (0, 0);
    on_random_traces(|source, cfg, machine, trace, before| {
        let factors = factorisation(cfg).factors;
        for (address, stream) in trace.keys().zip(0..12) {
            let mut edited = trace.clone();
            edited.remove(address);
            let after = drawn(cfg, machine, &mut edited, &mut generator(2, stream));
            if after.ending.is_err() || edited[address] == trace[address] {
                continue;
            }
            let (old, new) = (before.by_node(cfg), after.by_node(cfg));
            for factor in &factors {
                let statements = [&factor.provenance[..], &[factor.node]].concat();
                let is_same = old[factor.node.index()] == new[factor.node.index()];
                if read_by(before, &statements).all(|read| read != address) {
                    assert!(is_same, "{address:?} changes {} in\n{source}", cfg.text(factor.node));
                    spared += 1;
                }
                changed += usize::from(!is_same);
            }
        }
    });
    assert!(spared > 5_000 && changed > 500, "{spared} {changed}");
}

/// All that a draw of a random program can give: 0, 1 or 2, or for a shuffle a list of three such.
fn candidates(draw: &str) -> Vec<Value> {
    if !draw.contains("shuffle") {
        return (0..3).map(Value::Int).collect();
    }
    let digits = |number: i64| [1, 3, 9].map(|place| Value::Int(number / place % 3)).into();
    (0..27).map(|number| Value::list(digits(number), Default::default()).unwrap()).collect()
}

/// Adds up the densities of all the traces of a random program.
fn masses(cfg: &Cfg, machine: &Machine) -> Option<BTreeMap<String, f64>> {
    let (mut masses, mut pending) = (BTreeMap::new(), vec![Trace::new()]);
    for _ in 0..400 {
        let Some(mut trace) = pending.pop() else { return Some(masses) };
        let found =
            density(cfg, machine, &mut trace, &mut |_: &Measure| None, &mut Budget::new(STEPS));
        match (found.log().map(f64::exp).map_err(Undefined::clone), &found.ending) {
            (Ok(0.0), _) => {}
            (Ok(mass), Ok(result)) => {
                *masses.entry(as_numbers(&result.to_string())).or_default() += mass
            }
            (Err(Undefined::Missing(node, address)), _) => {
                pending.extend(candidates(&cfg.text(node)).into_iter().map(|value| {
                    trace.clone().into_iter().chain([(address.clone(), value)]).collect()
                }));
            }
            _ => return None,
        }
    }
    None
}

#[test]
fn densities_add_up_to_the_exact_masses_whether_or_not_loops_are_unrolled() {
    let (mut compared, mut unrollable) = (0, 0);
    for source in some(600, programs()) {
        let (cfg, machine) = graph(&source);
        let program = pslice_syntax::parse(&source).unwrap();
        let start = machine.start();
        let declared = cfg.variables().ids().filter(|&variable| cfg.initial(variable).is_some());
        let inputs: Vec<_> = declared.map(|variable| (variable, start.get(variable))).collect();
        let flat = unroll(&program.body.statements, &inputs)
            .map(|body| Cfg::new(&body, &program.variables, None).unwrap());
        let Some(rolled) = masses(&cfg, &machine) else { continue };
        let flat = flat.map(|cfg| masses(&cfg, &Machine::new(&cfg, &[]).unwrap()).unwrap());
        (compared, unrollable) = (compared + 1, unrollable + usize::from(flat.is_some()));
        let exact = run(&source);
        for found in flat.into_iter().chain([rolled]) {
            assert_eq!(found.len(), exact.outcomes.len(), "{source}");
            for outcome in &exact.outcomes {
                assert!(
                    (found[&as_numbers(&outcome.value)] - outcome.mass.to_f64()).abs() < 1e-12,
                    "{source}"
                );
            }
        }
    }
    assert!(compared > 200 && unrollable > 20, "{compared} {unrollable}");
}

#[test]
fn each_run_of_a_draw_has_an_address_that_no_author_can_take() {
    let source = "x ~ Bernoulli(1/3);\ny = sample(\"x\", Bernoulli(1/5));\nfor (i in 0..2) { x ~ Bernoulli(1/7); }";
    let found = on_trace(source, "x=1 \"x\"=1 x@2=1 x@2#2=0").on_trace.unwrap();
    let addresses: Vec<_> = found.trace.iter().map(|[address, _]| address).collect();
    assert_eq!(addresses, ["x", "\"x\"", "x@2", "x@2#2"]);
    assert!((found.log_density.unwrap().exp() - 6.0 / 735.0).abs() < 1e-15);
    assert!(try_run(source, &Default::default()).is_ok());
}

#[test]
fn an_observe_is_a_factor_of_0_or_1_that_follows_jumps() {
    let source = "a ~ Bernoulli(1/2);\nb ~ Bernoulli(1/2);\nc ~ Bernoulli(1/2);\nif (a) goto out;\nobserve(b);\nout: return c;";
    let factors = factor(source);
    let observe = &factors.factors[3];
    assert_eq!((observe.line, &observe.address, &observe.depends_on[..]), (5, &None, &[1, 2][..]));
    for (trace, value, density) in
        [("a=0 b=0 c=0", "0", "0"), ("a=0 b=1 c=0", "1", "0.125"), ("a=1 b=0 c=0", "1", "0.125")]
    {
        let found = on_trace(source, trace);
        assert_eq!(found.factors[3].value.as_deref(), Some(value));
        assert_eq!(found.on_trace.unwrap().density.as_deref(), Some(density));
    }
}

#[test]
fn an_undefined_density_says_why() {
    let why =
        |source, trace| on_trace(source, trace).on_trace.unwrap().undefined.unwrap_or_default();
    assert_eq!(
        why("s ~ Normal(0, 1);\nx ~ Normal(0, s);", "s=-1 x=0"),
        "the run fails on line 2: -1 is not above 0, where s is -1"
    );
    assert!(
        why("x ~ Bernoulli(1/2);\nwhile (x) { skip; }", "x=1").starts_with("the run does not end")
    );
    assert!(why("x ~ Bernoulli(1/2);", "x=null").starts_with("line 1 reads the address x"));
    assert!(why("x = sample(3, Bernoulli(1/2));", "x=1").contains("an address is a string"));
    // A store of density 0 never fails.
    assert_eq!(why("x ~ UniformInt(0, 1);\nobserve(x != 0);\ny = 1 / x;", "x=0"), "");
}

#[test]
fn addresses_that_may_coincide_are_one_variable() {
    let draw = |address: &str| format!("x = sample({address}, Normal(0, 1));\n");
    let of = |addresses: &[&str]| {
        let draws: String = addresses.iter().map(|address| draw(address)).collect();
        let factors = factor(&format!("input n = 1;\nname = \"a\";\n{draws}"));
        (scopes(&factors), factors.network)
    };
    assert_eq!(of(&["name + str(1)", "\"a2\""]), ("a1; a2".into(), Network::Bayesian));
    assert_eq!(of(&["name + str(1)", "\"a1\""]), ("a1; a1".into(), Network::Markov));
    assert_eq!(of(&["\"a\" + str(n)", "\"a1\"", "\"b\""]).0, "a…; a…; b");
    assert_eq!(of(&["str(n) + \"x\"", "str(n) + \"y\""]).0, "…x; …y");
    assert_eq!(of(&["str(n) + \"x\"", "\"a\" + str(n)"]).0, "…x or a…; …x or a…");
}

#[test]
fn only_loops_of_a_fixed_count_are_unrolled() {
    let count = |source: &str| unrolled(source).factors.len();
    let draw = "x = sample(\"x\" + str(i), Normal(0, 1));";
    assert_eq!(
        count(&format!(
            "input n = 3; for (j in 0..n) {{ for (i in 0..j) {{ {draw} }} }} return 0;"
        )),
        3
    );
    assert_eq!(count(&format!("n ~ Poisson(2); for (i in 0..n) {{ {draw} }} return 0;")), 2);
    assert_eq!(
        count(&format!("for (i in 0..3) {{ {draw} if (x > 0) {{ break; }} }} return 0;")),
        1
    );
    assert_eq!(
        count(&format!("for (i in 0..3) {{ {draw} if (x > 0) {{ i = i + 1; }} }} return 0;")),
        1
    );
    assert_eq!(count(&format!("i = 0; while (i >= 0) {{ {draw} i = i + 1; }} return 0;")), 1);
    assert_eq!(count(&format!("for (i in 0..sqrt(4)) {{ {draw} }} return 0;")), 2);
    let chain = "x = 0; for (i in 0..3) { x = sample(\"x\" + str(i), Normal(x, 1)); } return x;";
    assert_eq!(scopes(&unrolled(chain)), "x0; x0 x1; x1 x2");
}

#[test]
fn each_inlined_call_has_factors_of_its_own() {
    let source = "proc near(name, m) {\n x = sample(name, Normal(m, 1));\n return x;\n}\na = near(\"a\", 0);\nb = near(\"b\", a);\nreturn b;";
    let factors = factor(source);
    assert_eq!((factors.network, &*scopes(&factors)), (Network::Bayesian, "a; a b"));
    for source in addressed_cases() {
        let drawn = factor_with(
            &source,
            FactorOptions { unroll: true, seed: Some(1), ..Default::default() },
        );
        assert!(drawn.on_trace.unwrap().log_density.is_some(), "{source}");
    }
    let recursive = factor(&case("addresses/recursive-flip"));
    assert!(recursive.network == Network::Markov && recursive.note.contains("recursive"));
}

#[test]
fn an_observe_is_a_child_in_a_bayesian_network() {
    let edges = factor("x ~ flip(1/2); y ~ flip(1/2);\nobserve(x == y); return x;").edges.unwrap();
    assert_eq!(edges, [["x", "observe on line 2"], ["y", "observe on line 2"]]);
}

#[test]
fn a_probability_near_1_keeps_its_complement() {
    for (measure, value) in [("flip(p)", "false"), ("Binomial(1, p)", "0"), ("Geometric(p)", "1")] {
        let found = on_trace(&format!("p = 1 - 1e-20; x ~ {measure};"), &format!("x={value}"));
        assert_eq!(found.on_trace.unwrap().density.unwrap(), "1e-20", "{measure}");
    }
    assert!(on_trace("x ~ flip(1 + 1e-20);", "x=1").on_trace.unwrap().undefined.is_some());
}
