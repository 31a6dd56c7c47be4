//! The wording of faults, beside the text that causes each. `⏎` breaks a line.

use pslice_core::Settings;

use super::networks::asking;
use crate::support::{files, try_run};

fn told(source: &str, settings: &Settings) -> String {
    let Err(fault) = try_run(source, settings) else { panic!("no fault in\n{source}") };
    let mut out = String::new();
    for (line, number) in source.lines().zip(1..) {
        out += &format!("| {line}\n");
        if number == fault.line && fault.bytes.is_some() {
            let end = if fault.end_line == number { fault.end_column } else { fault.column + 1 };
            let marks = "^".repeat((end - fault.column).max(1) as usize);
            out += &format!("| {}{marks}\n", " ".repeat(fault.column as usize - 1));
        }
    }
    let hint = fault.hint.map(|hint| format!("help: {hint}\n"));
    format!("{out}error: {}\n{}", fault.message, hint.unwrap_or_default())
}

fn each_line(sources: &str, settings: &Settings) -> String {
    let sources = sources.lines().map(|line| line.trim_start().replace('⏎', "\n"));
    sources.map(|source| told(&source, settings)).collect::<Vec<_>>().join("\n")
}

macro_rules! wording {
    ($name:ident, $sources:expr) => {
        #[test]
        fn $name() {
            let told = each_line($sources, &Settings::default());
            insta::assert_snapshot!(told);
        }
    };
}

#[test]
fn samples() {
    let samples = files("tests/cases/faults", "pslice");
    let told = samples.iter().map(|(_, source)| told(source, &Settings::default()));
    insta::assert_snapshot!(told.collect::<Vec<_>>().join("\n"));
}

wording!(
    two_meanings,
    r#"x = y = 3
    a = 7⏎x = a // 2
    a = 7⏎x = (a // abs(a))
    a = 1⏎x = a == a == 1
    y = 0⏎x = 1 +⏎y = 2
    x = 3⏎y = x--⏎x = 1
    p = 1⏎x ~ Bernoulli(p = 0.3)
    x ~ Categorical([0,25, 0,75])
    int half = 7 / 2;
    x = 1⏎if (x) { x = 2 } { x = 3 }
    x = 1⏎if x: x = 2; x = 3
    x = 1⏎if x:⏎x = 2⏎x = 3
    x = 1⏎if (x);⏎  x = 2
    x = 1⏎if x:⏎  x = 2⏎esle:⏎  x = 3
    x = 1⏎if x⏎      x = 2⏎      if x⏎	x = 3
    x = 0⏎if x == 0:⏎  while x < 2:⏎    x = x + 1⏎  else:⏎    x = 9
    for (i in 1...6) skip"#
);

wording!(
    other_languages,
    r#"x = 1 & 2
    x = 1 | 2
    x = 2²
    x = 5 mod 2
    x = 1 => 2
    x = 1 <> 2
    x = 1 if true else 2
    x: int = 3
    let x = 1
    const n = 3
    import random
    x = random.randint(1, 6)
    x = randint(1, 6)
    x = random()
    x = None
    fun roll():⏎  return 1
    x = 1⏎if x then x = 2 end
    x = 1⏎if x then⏎  x = 2⏎end
    x = 1⏎print(x)
    x = 1⏎assume(x)
    x' = 1
    x := Random(\psi_4)
    % a note"#
);

wording!(
    shorthand,
    r#"xs = [1, 2, 3]⏎ys = xs[1..3]
    xs = [1, 2, 3]⏎ys = xs[1:3]
    xs = 1..3
    xs = [1]⏎xs[1] = 2
    x = 1⏎x[0] = 2
    x += 1
    i = 0⏎xs = [1]⏎x = xs[i++]
    x = 1⏎y = (x += 1)
    a, a = 1, 2
    for x in 3: skip
    n = 3⏎for x in n: skip
    for i in 1 to 3: skip
    for i in range(): skip
    for i in range(0, 3, 0): skip
    s = 0⏎for i in range(0, 3, s): skip
    for i, j in range(3): skip
    for (let i = 0; i < 3; i++) skip
    do { skip } until (true)
    do { skip }⏎while (false) { skip }
    goto in⏎for (;;) { in: break }
    xs = [x for x in 0..3]⏎return x
    xs = [1 if x else 0 for x in 0..3]
    o = new Node(x for x in 0..3)"#
);

wording!(
    other_languages_names,
    r#"x ~ flip(1/2)⏎factor(x ? 0 : -1)
    x ~ LogNormal(0, 1)
    x = log_normal(0, 1)
    x ~ NegativeBinomial(3, 1/2)
    x = log2(8)
    x = mean([1, 2])
    xs = [2, 1]⏎sort(xs)
    xs = [2, 1]⏎shuffle(xs)
    xs = [1]⏎xs.append(2)
    xs = [1]⏎xs.sort()
    x = random.choice([1, 2])
    x = random.random()
    x = math.sqrt(2)
    x = math.pi"#
);

wording!(
    lists,
    r#"x = choice([])
    x = choice(1, 2, 3)
    x = range(1, 2, 3, 4)
    x = range(0, 5, 0)
    x = range(1/2)
    x = max([])
    x = min(3)
    x = min(["a"])
    x = sum([[1]])
    x = sorted([new Node()])
    x = [1] + 2
    x = [1, 2] * -1
    x = [0] * 10 ^ 30
    x = 1 in 2
    x = pi()
    x ~ Poisson(2)"#
);

wording!(
    slips,
    r#"// nothing yet
    x = (1 + 2⏎return x
    x = 1)
    x = [1, 2)
    if (true) {⏎  while (true) {⏎    skip⏎}
    x = "open
    /* open
    x = 0,5
    x ~ Binomial(10,0,5)
    x ~ {0: 0,5, 1: 0,5}
    x ~ {1, 2, 3}
    x ~ [1, 2, 3]
    x ~ Bernoulli(30%)
    x ~ Bernoulli
    x ~ flip()
    x ~ 3
    x ~ UniformInt[1, 6]
    x ~ Categorical(1, 2)
    x ~ Uniform(1, 6)
    x ~ Normal(0, 1)
    Bernoulli(1/2)
    x = cbrt(2)
    x = 2x
    x == 1
    x = 1 y = 2
    x = 1 +
    x = 1 @ 2
    do = 1
    true := 1
    whlie (true) { skip }
    x = 1⏎retrun x
    x = 1⏎obsrve(x)
    return 1, 2
    return
    else skip
    if (true)
    break
    count = 1⏎return cuont
    x = x + 1
    again: skip⏎goto agian
    x ~ flip(1/2)⏎if (x) return 1
    x = 1⏎int x
    write(1)⏎skip"#
);

wording!(
    other_tools,
    r#"x :~ unif[0, 1]⏎return x;
    x :~ unif[0, 1];⏎if x = 0 then skip; else skip;⏎return x;
    x :~ unif[0, 1];⏎y :~ poisson(2);⏎return x;
    x :~ unif[0, 1];⏎y := sample_pgf(x, y);⏎return x;
    x :~ unif[0, 1];⏎observe(0 < x < 2);⏎return x;
    x :~ bernoulli(1/2);⏎return x;
    x :~ gaussian(0, 4);⏎return x;
    nat x⏎x := logdist(1/2)
    nat x⏎x := iid(1 / (2 - x), x)
    fun f := { return 1 }⏎nat x
    nat x⏎query { skip }
    nat x⏎x := \infty
    nat x⏎observe(not x = 1)
    nat x⏎observe(bernoulli(1/2))
    nat x⏎skip⏎nat y
    nat x⏎x := y
    const k := 1⏎k := 2
    nat x⏎{ x := 1 } { x := 2 }
    nat x⏎rparam p⏎x := bernoulli(p)"#
);

#[test]
fn networks() {
    let declared = "variable A { type discrete [ 2 ] { yes, no }; }⏎";
    let whole = format!("{declared}probability ( A ) {{ table 0.5, 0.5; }}⏎");
    let child =
        format!("{whole}variable B {{ type discrete [ 1 ] {{ on }}; }}⏎probability ( B | A )");
    let sources = format!(
        "variable A {{ type discrete [ 3 ] {{ yes, no }}; }}
        variable A {{ type continuous; }}
        {declared}
        {declared}probability ( a ) {{ table 0.5, 0.5; }}
        {declared}probability ( A ) {{ table 0.5, 0.6; }}
        {declared}probability ( A ) {{ table 1.5, -0.5; }}
        {declared}probability ( A ) {{ table 0,5, 0,5; }}
        {declared}probability ( A ) {{ table 0.5, 0.5;
        {declared}probability ( A | A ) {{ default 0.5, 0.5; }}
        {child} {{ (yes) 1; }}
        {child} {{ (yes) 1; (no) 1; (yes) 1; }}
        {child} {{ (Yes) 1; }}"
    );
    let asked = [asking(&[], &[]), asking(&["a"], &[]), asking(&["A"], &[("A", "maybe")])];
    let mut all = vec![each_line(&sources, &asking(&["A"], &[]))];
    all.extend(asked.iter().map(|settings| each_line(&whole, settings)));
    all.push(each_line("x = 1", &asking(&["x"], &[])));
    insta::assert_snapshot!(all.join("\n"));
}
