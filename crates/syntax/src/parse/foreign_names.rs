//! What to write in place of other languages' functions, distributions and methods.

use crate::Diagnostic;
use crate::builtins::{Function, distributions};

/// Names in lower case and without `_`, with the hint for them. Such a name is no misspelling,
/// however near it is to one of ours.
const HINTS: &[(&str, &str)] = &[
    (
        "factor score weight",
        "to weigh a run by w ≤ 1, write `observe(flip(w))`; for a log-weight s, w is `exp(s)`",
    ),
    ("assume assert condition require given obs", "did you mean `observe`?"),
    ("print output display", "did you mean `return`?"),
    ("randint", "write `UniformInt(a, b)`, which includes both ends"),
    ("rand randominteger uniformdiscrete dice die", "did you mean `UniformInt`?"),
    ("randrange", "write `UniformInt(a, b - 1)`, which includes both ends"),
    ("random", "write `Uniform(0, 1)`; for `random() < p`, write `flip(p)`"),
    ("coin bern ber", "did you mean `Bernoulli`?"),
    ("discrete", "did you mean `Categorical`?"),
    ("uniformdraw", "did you mean `choice`?"),
    ("permutation permute shuffled", "did you mean `shuffle`?"),
    ("choices", "write `choice(xs)`, or with weights `xs[Categorical(weights)]`"),
    ("gauss randn normalvariate", "write `Normal(mean, deviation)`"),
    ("lognormal", "write `exp(Normal(mean, deviation))`"),
    ("halfnormal", "write `abs(Normal(0, deviation))`"),
    ("truncatednormal", "draw from `Normal` in a loop, until the value is in range"),
    ("mvnormal multivariatenormal", "draw each part from `Normal`, given the parts before it"),
    ("chisquare chisquared", "write `Gamma(k / 2, 2)`"),
    ("negativebinomial negbinomial", "add up one `Geometric(p)` for each success"),
    ("betabinomial", "write `Binomial(n, Beta(a, b))`"),
    ("multinomial", "draw `Categorical(weights)` in a loop, and count each index"),
    ("hypergeometric", "draw `flip(good / left)` in a loop, and update both counts"),
    ("length size", "did you mean `len`?"),
    ("push", "write `xs = append(xs, x)`"),
    ("extend concat", "write `xs = xs + ys`"),
    ("sort", "write `xs = sorted(xs)`"),
    ("contains includes", "write `x in xs`"),
    ("count", "write `sum([y == x for y in xs])`"),
    ("mean average avg", "write `sum(xs) / len(xs)`; `pslice run` gives the result's mean"),
    ("map filter", "write `[x + 1 for x in xs if x > 0]`"),
    ("pop remove", "build the shorter list: `[xs[i] for i in range(len(xs)) if i != k]`"),
    ("reverse reversed", "write `[xs[len(xs) - 1 - i] for i in range(len(xs))]`"),
    ("enumerate zip", "loop over the indices: `for i in range(len(xs))`"),
    ("set", "keep a list, and write `if (x not in xs) xs = append(xs, x);`"),
    ("pow power", "did you mean `a ^ b`?"),
    ("mod", "did you mean `a % b`?"),
    ("div int trunc", "did you mean `floor`?"),
    ("round", "did you mean `floor(x + 1/2)`?"),
    ("sign", "write `(x > 0) - (x < 0)`"),
    ("tan", "write `sin(x) / cos(x)`"),
    ("log2 log10", "write `log(x) / log(base)`"),
    ("log1p", "write `log(1 + x)`"),
    ("exp2", "write `2 ^ x`"),
    ("sinh cosh tanh", "write it with `exp`"),
    ("asin acos atan", "the only trigonometric functions are `sin` and `cos`"),
];

fn hint_for(name: &str) -> Option<&'static str> {
    let name = name.replace('_', "").to_ascii_lowercase();
    let row = HINTS.iter().find(|(names, _)| names.split(' ').any(|known| known == name));
    row.map(|(_, hint)| *hint)
}

impl Diagnostic {
    /// Says what to write for `name` if another language has it, in place of any guess so far.
    pub(super) fn or_counterpart(self, name: &str) -> Self {
        match hint_for(name) {
            Some(hint) => self.hint(hint),
            None => self,
        }
    }
}

/// The hint for a call such as `xs.append(x)` or `random.choice(xs)`, given the name after the dot.
pub fn method_hint(name: &str) -> String {
    let functions = Function::ALL.iter().map(|function| function.builtin());
    let own = functions.chain(distributions()).find(|builtin| builtin.is_called(name));
    let advice = match (own, hint_for(name)) {
        (Some(own), _) if own.name == "append" => "write `xs = append(xs, x)`".into(),
        (Some(own), _) if own.name == "shuffle" => "write `xs = shuffle(xs)`".into(),
        (Some(own), _) => format!("write `{}`", own.signature()),
        (None, Some(hint)) => hint.into(),
        (None, None) if name == "sample" => "write `shuffle(xs)`, and take its first items".into(),
        (None, None) => "write `UniformInt(1, 6)`, `floor(x)` or `len(xs)`".into(),
    };
    format!("there are no modules or methods: {advice}")
}
