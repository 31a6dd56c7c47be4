//! The examples of Mastroeni–Zanardini, sections 5 and 6, and Example 7.5.

use std::collections::BTreeSet;

use pslice_cfg::Cfg;
use pslice_eval::Budget;

use super::parsed;
use crate::abstraction::cases::State;
use crate::abstraction::domains::named;
use crate::abstraction::explore::Question;
use crate::abstraction::sharing::Sharing;
use crate::abstraction::steps::Steps;
use crate::abstraction::{Exploration, Influence, explore};

fn explored(expression: &str, domain: &str, given: &str) -> (Exploration, String) {
    let ([expression, given], names) = parsed([expression, given]);
    let found = explore(&expression, Some(&given), &*named(domain).unwrap()).unwrap();
    let relevant = found.variables.iter().filter(|(_, how)| matches!(how, Influence::Relevant(_)));
    let mut relevant: Vec<_> = relevant.map(|&(variable, _)| names.name(variable)).collect();
    relevant.sort_unstable();
    let relevant = relevant.join(" ");
    (found, relevant)
}

fn depends(expression: &str, domain: &str) -> String {
    explored(expression, domain, "true").1
}

fn question(expression: &str, domain: &str, given: &str) -> Question {
    let ([expression, given], _) = parsed([expression, given]);
    Question::new(&expression, Some(&given), &*named(domain).unwrap()).unwrap()
}

fn budget() -> Budget<'static> {
    Budget::new(1 << 30)
}

#[test]
fn example_5_5_the_value_does_not_depend_on_what_cancels() {
    assert_eq!(depends("w + y + 2 * x^2 - w", "value"), "x y");
    assert_eq!(depends("w + y + 2 * x^2 - w", "parity"), "y");
}

#[test]
fn examples_6_1_and_6_4_parity_needs_less_than_sign() {
    assert_eq!(depends("2 * x^2 + y", "value"), "x y");
    assert_eq!(depends("2 * x^2 + y", "parity"), "y");
    assert_eq!(depends("2 * x^2 + y", "sign"), "x y");
    assert_eq!(explored("2 * x^2 + y", "sign", "y % 2 == 0").1, "x y");
    assert_eq!(explored("2 * x^2 + y", "parity", "y % 2 == 0").0.outcomes, ["even"]);
}

/// The example's other claim, that only the sign of y counts, is tested on a slice in `core`.
#[test]
fn example_6_3_a_condition_counts() {
    assert_eq!(depends("y > 0 ? 0 : 1", "parity"), "y");
}

/// After Proposition 6.6 the paper calls this value `[poseven]`, just after saying that it is odd.
#[test]
fn the_false_dependence_of_atom_dep_is_not_found() {
    let (found, relevant) = explored("x * x + x * x + 1", "parity-sign", "true");
    assert_eq!((found.outcomes, relevant), (vec!["positive odd".to_owned()], String::new()));
}

#[test]
fn example_6_7_an_invariant_excludes_states() {
    let states = |given| {
        question("x + y + z", "parity-sign", given)
            .cases()
            .start()
            .iter()
            .map(Vec::len)
            .product::<usize>()
    };
    assert_eq!(states("true"), 125);
    assert_eq!(states("y > 0 && y % 2 == 1"), 25);
}

#[test]
fn example_6_8_cases_prove_what_evaluation_cannot() {
    assert_eq!(explored("x * x + 1", "sign", "true").0.outcomes, ["positive"]);
    // Squares are known to be no less than 0, so it takes another product to need the cases.
    let question = question("x * (x + 1)", "parity", "true");
    let cases = question.cases();
    assert_eq!(cases.evaluate(&cases.start(), &mut budget()).unwrap().len(), 2);
    assert_eq!(cases.outcomes(cases.start(), |_| false, &mut budget()).unwrap().len(), 1);
}

#[test]
fn example_6_9_coverings_leave_z_alone() {
    let question = question("x + y + z", "parity-sign", "x > 0 && y % 2 == 1");
    let cases = question.cases();
    let spelt = |state: &State| {
        let one = |classes: &Vec<usize>| match classes[..] {
            [class] => question.classes[class].label.clone(),
            _ => format!("{} classes", classes.len()),
        };
        state.iter().map(one).collect::<Vec<_>>().join(", ")
    };
    let first = cases.covering(&cases.start(), &[2]).unwrap();
    assert_eq!(
        first.iter().map(spelt).collect::<Vec<_>>(),
        ["positive even, 2 classes, 5 classes", "positive odd, 2 classes, 5 classes"]
    );
    let second: Vec<_> =
        first.iter().flat_map(|state| cases.covering(state, &[2]).unwrap()).collect();
    assert_eq!(
        second.iter().map(spelt).collect::<Vec<_>>(),
        [
            "positive even, negative odd, 5 classes",
            "positive even, positive odd, 5 classes",
            "positive odd, negative odd, 5 classes",
            "positive odd, positive odd, 5 classes"
        ]
    );
    assert!(second.iter().all(|state| cases.covering(state, &[2]).is_none()));
}

#[test]
fn examples_6_10_and_6_11_the_invariant_decides() {
    assert_eq!(explored("2 * x + y", "parity-sign", "x > 0").1, "x y");
    assert_eq!(explored("2 * x + y", "parity-sign", "x > 0 && y > 0").1, "y");
}

/// The paper says that this gives ρ_PAR. But the two odd atoms are disjoint from `[even]`, so by its
/// own definition they stay.
#[test]
fn example_6_13_atomizing_even_leaves_the_odd_atoms() {
    let question = question("x", "parity-sign", "true");
    let mut cases = question.cases();
    let is_even = |&class: &usize| !question.classes[class].label.ends_with("odd");
    cases.atomize(&(0..question.classes.len()).filter(is_even).collect::<BTreeSet<_>>());
    let coarser = question.coarser(&cases.atoms);
    assert_eq!(
        coarser.atoms,
        [
            vec!["negative even", "zero", "positive even"],
            vec!["negative odd"],
            vec!["positive odd"]
        ]
    );
    assert_eq!(coarser.noun, None);
}

#[test]
fn example_6_15_edep_gives_parity() {
    let (found, _) = explored("2 * x + y", "parity-sign", "true");
    let [(_, Influence::Relevant(Some(without_x))), (_, Influence::Relevant(Some(without_y)))] =
        &found.variables[..]
    else {
        panic!("{found:?}");
    };
    assert_eq!(without_x.noun.as_deref(), Some("parity"));
    assert_eq!(without_y.atoms.len(), 1);
}

/// Theorem 6.14, and Proposition 6.12 for FINDNDEPS, against the evaluator.
#[test]
fn what_is_erased_or_irrelevant_changes_no_concrete_class() {
    let texts = [
        "2 * x + y",
        "x * y",
        "x * x * y + 3",
        "abs(x) * y",
        "x % 2 + 2 * y",
        "y > 0 ? 2 * x : 1",
        "6 * x - y",
        "max(x, 1) * y",
    ];
    let mut merged = 0;
    for (text, name) in texts.iter().flat_map(|text| {
        ["parity", "sign", "parity-sign", "mod3", "mod6", "zero"].map(|name| (text, name))
    }) {
        let (([_, expression], _), domain) = (parsed(["(x, y)", text]), named(name).unwrap());
        let found = explore(&expression, None, &*domain).unwrap();
        let atoms = match &found.variables[0].1 {
            Influence::Relevant(coarser) => coarser.as_ref().unwrap().atoms.clone(),
            _ => domain.classes().into_iter().map(|class| vec![class.label]).collect(),
        };
        merged += usize::from(atoms.len() > 1 && atoms.iter().any(|atom| atom.len() > 1));
        let atom = |value: &pslice_eval::Value| {
            atoms.iter().position(|atom| atom.contains(&domain.class_of(value))).unwrap()
        };
        let mut seen = std::collections::BTreeMap::new();
        for store in
            (-7..=7).flat_map(|x| (-7..=7).map(move |y| [x, y].map(pslice_eval::Value::Int)))
        {
            let value = pslice_eval::known_value(
                &expression,
                &|v| Some(store[v.index()].clone()),
                &mut budget(),
            )
            .unwrap();
            assert_eq!(
                *seen.entry(atom(&store[1])).or_insert(atom(&value)),
                atom(&value),
                "{name} of {text}"
            );
        }
    }
    assert!(merged >= 3);
}

#[test]
fn example_7_5_sharing_and_definite_aliasing() {
    let source = "input c; x = new C(); y = new C(); z = new C();
        if (c) { y.f = x; } else { y.f = z; }
        w = x;
        x.g = 1;
        return x;";
    let program = pslice_syntax::parse(source).unwrap();
    let cfg = Cfg::new(&program.body.statements, &program.variables, None).unwrap();
    let steps = Steps::new(&cfg, &[], &mut budget()).unwrap();
    let sharing = Sharing::new(&cfg, &steps, &mut budget()).unwrap();
    let (update, find) =
        (cfg.with_number(8).unwrap(), |name| program.variables.find(name).unwrap());
    let those = |holds: &dyn Fn(_) -> bool| {
        ["x", "y", "z", "w"].into_iter().filter(|&name| holds(find(name))).collect::<String>()
    };
    assert_eq!(those(&|other| sharing.may_share(update, find("x"), other)), "xyw");
    assert_eq!(those(&|other| sharing.are_aliases(update, find("x"), other)), "xw");
    assert_eq!(those(&|other| sharing.may_affect(update, other)), "xyw");
}
