//! Facts and domains against the evaluator, on seeded random values and sets of them.

use pslice_eval::{Budget, Value, constant, known_value};
use pslice_syntax::VarId;

use super::parsed;
use crate::abstraction::agreement::{Library, Need};
use crate::abstraction::demand::Demands;
use crate::abstraction::domains::named;
use crate::abstraction::facts::Fact;
use crate::abstraction::guards::refine;
use crate::abstraction::terms::{Builder, TermId, Terms};

const INTEGERS: &str = "0, 0, 1, -1, 2, -2, 3, -3, 4, 5, 6, -6, 7, 9, -10, 12, 35, true, false, \
    2^40 - 1, 2^40, -2^40 - 1, 2^41 + 3, 2^63 - 1, -2^63, 2^70, -3^50";
const FRACTIONS: &str = "1/2, -1/2, 1/3, 3/2, -7/3, 1/10^400, -1/10^400";
const OTHERS: &str =
    "sqrt(0), sqrt(4), sqrt(9), -sqrt(2), exp(-740), -exp(700), null, \"a\", \"\", [1], (1, 2)";
const DOMAINS: [&str; 9] =
    ["value", "parity", "sign", "parity-sign", "zero", "mod3", "mod4", "nullity", "cyclicity"];

const EXPRESSIONS: [&str; 52] = [
    "a + b",
    "a - b",
    "a * b",
    "a / b",
    "a % b",
    "-a",
    "!a",
    "a ^ 2",
    "a ^ 3",
    "a ^ (b % 3)",
    "abs(a)",
    "floor(a)",
    "ceil(a)",
    "min(a, b)",
    "max(a, b, 1)",
    "a < b",
    "a <= b",
    "a > b",
    "a >= b",
    "a == b",
    "a != b",
    "a && b",
    "a || b",
    "a ? b : 2",
    "0 < a < b",
    "a % 3 == 1",
    "a % -4",
    "a / 2",
    "6 * a / -3",
    "a + b - b",
    "2 * a * a + b",
    "(a + 1) * (b - 1) - a * b",
    "a / 2 + a / 2",
    "1 / a - 1 / a + b",
    "0 * a",
    "(a - b) * (a - b)",
    "a == null",
    "a > 0 && b % 2",
    "!(a < 3 || b != 2)",
    "len(a)",
    "a in b",
    "a not in [b, 1]",
    "min(a)",
    "sum(a)",
    "any(a) + all([a, b])",
    "sorted(a)",
    "range(a % 3)",
    "[a] * (b % 3)",
    "[a] + [b] == [b] + [a]",
    "a > 0 ? 0 : 1",
    "(a, b) == (b, a)",
    "a != 0 ? b / a : 1",
];

struct Dice {
    state: u64,
    /// Integers; those and fractions; and values of every kind.
    pools: [Vec<Value>; 3],
}

impl Dice {
    fn new() -> Self {
        let values = |lists: &[&str]| {
            let ([list], _) = parsed([&format!("[{}]", lists.join(", "))]);
            constant(&list).unwrap().items().unwrap().values.clone()
        };
        let all = [INTEGERS, FRACTIONS, OTHERS];
        Self { state: 1, pools: [1, 2, 3].map(|count| values(&all[..count])) }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn value(&mut self, pool: usize) -> Value {
        let place = self.below(self.pools[pool].len());
        self.pools[pool][place].clone()
    }

    /// A value, and a fact that holds it and perhaps a few more.
    fn member(&mut self, pool: usize) -> (Value, Fact) {
        let value = self.value(pool);
        let mut fact = Fact::of(&value);
        for _ in 0..self.below(4) {
            let other = Fact::of(&self.value(pool));
            fact = [fact.join(other), other.join(fact), other.widen(fact)][self.below(3)];
        }
        (value, fact)
    }
}

const TYPES: [Fact; 3] = [Fact::INTEGER, Fact::EXACT, Fact::ANY];

/// Whether `fact` holds `value`, judged by the members' own descriptions, which for a huge number
/// hold its sign and remainders.
fn holds(fact: Fact, value: &Value) -> bool {
    fact.meets(Fact::of(value))
}

struct Subject {
    text: &'static str,
    expression: pslice_syntax::ast::Expr,
    pool: usize,
    terms: Terms,
    root: TermId,
    test: TermId,
}

impl Subject {
    fn all() -> impl Iterator<Item = Self> {
        EXPRESSIONS.into_iter().flat_map(|text| {
            (0..TYPES.len()).map(move |pool| {
                let ([_, expression], _) = parsed(["(a, b)", text]);
                let type_of = |_| TYPES[pool];
                let mut builder = Builder::new(&type_of);
                let (root, test) = (builder.expression(&expression), builder.test(&expression));
                Self { text, expression, pool, terms: builder.finish(), root, test }
            })
        })
    }

    fn value(&self, store: [&Value; 2]) -> Option<Value> {
        let read = |variable: VarId| Some(store[variable.index()].clone());
        known_value(&self.expression, &read, &mut Budget::new(1_000_000))
    }
}

#[test]
fn every_operation_and_guard_covers_what_the_evaluator_gives() {
    let (mut dice, mut checked) = (Dice::new(), 0);
    for subject in Subject::all() {
        for _ in 0..400 {
            let [(a, of_a), (b, of_b)] = [(); 2].map(|()| dice.member(subject.pool));
            let case = format!("{} with a = {a} in {of_a:?}, b = {b} in {of_b:?}", subject.text);
            assert!(holds(of_a, &a) && holds(of_b, &b), "{case}");
            let facts = subject.terms.facts(&|variable| [of_a, of_b][variable.index()]);
            let Some(value) = subject.value([&a, &b]) else {
                assert!(subject.terms.is_total.contains(&false), "{case} fails");
                continue;
            };
            assert!(holds(facts[subject.root], &value), "{case} gives {value}");
            assert!(holds(subject.terms.types[subject.root], &value), "{case} gives {value}");
            if value.to_float().is_some() {
                let is_true = named("zero").unwrap().class_of(&value) == "not zero";
                let narrower = refine(&subject.terms, &facts, subject.test, is_true).expect(&case);
                assert!(
                    narrower.iter().all(|(v, fact)| holds(*fact, [&a, &b][v.index()])),
                    "{case}"
                );
            }
            checked += 1;
        }
    }
    assert!(checked > 40_000, "{checked}");
}

#[test]
fn every_value_is_in_the_fact_of_its_class() {
    for domain in DOMAINS[1..].iter().map(|name| named(name).unwrap()) {
        for value in &Dice::new().pools[2] {
            let label = domain.class_of(value);
            let classes = domain.classes();
            let class = classes.iter().find(|class| class.label == label).expect(&label);
            assert!(holds(class.fact, value), "{value} is {label}");
        }
    }
    let class =
        |domain, text| named(domain).unwrap().class_of(&constant(&parsed([text]).0[0]).unwrap());
    let classes = [
        ("parity", "true"),
        ("parity", "3/2"),
        ("parity", "sqrt(4)"),
        ("mod3", "-1"),
        ("parity-sign", "-3"),
        ("sign", "\"a\""),
    ];
    assert_eq!(
        classes.map(|(domain, text)| class(domain, text)),
        ["odd", "not whole", "even", "2 mod 3", "negative odd", "not a number"]
    );
}

#[test]
fn stores_that_agree_on_a_demand_give_the_same_class() {
    let mut library = Library::standard();
    let needs = DOMAINS.map(|name| library.add(named(name).unwrap()));
    let (mut dice, mut demands, mut differing) = (Dice::new(), Demands::new(&library), 0);
    let agree = |need: Need, one: &Value, other: &Value| {
        need.each()
            .all(|each| library.domain(each).class_of(one) == library.domain(each).class_of(other))
    };
    for subject in Subject::all() {
        for need in needs.into_iter().chain([Need::NOTHING]).cycle().take(100) {
            let [(a, of_a), (b, of_b)] = [(); 2].map(|()| dice.member(subject.pool));
            let Some(value) = subject.value([&a, &b]) else { continue };
            let facts = subject.terms.facts(&|variable| [of_a, of_b][variable.index()]);
            let agreement = demands.of(
                &subject.terms,
                &facts,
                &[(subject.root, need)],
                &mut Budget::new(1 << 40),
            );
            let asked = |place| {
                agreement.entries().iter().filter(|e| e.0.index() == place).map(|e| e.1).collect()
            };
            for _ in 0..4 {
                let [c, d] = [(0, &a), (1, &b)].map(|(place, own)| {
                    let mut others = (0..8).map(|_| dice.value(subject.pool));
                    others.find(|other| agree(asked(place), own, other)).unwrap_or(own.clone())
                });
                let case = format!("{} in {need:?}: ({a}, {b}) against ({c}, {d})", subject.text);
                assert!(agree(need, &value, &subject.value([&c, &d]).expect(&case)), "{case}");
                differing += usize::from((&a, &b) != (&c, &d));
            }
        }
    }
    assert!(differing > 20_000, "{differing}");
}
