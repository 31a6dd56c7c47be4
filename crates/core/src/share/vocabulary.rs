//! The language's words, for highlighting, completion and help.

use pslice_syntax::KEYWORDS;
use pslice_syntax::builtins::{Builtin, Function, distributions};
use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Word {
    pub name: &'static str,
    pub kind: Kind,
    pub signature: String,
    pub doc: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Distribution,
    Function,
    Keyword,
}

const STATEMENTS: &[(&str, &str, &str)] = &[
    (
        "observe",
        "observe(condition);",
        "Rejects the runs in which the condition is false. observe(D, value) weighs a run by that value's probability or density.",
    ),
    (
        "return",
        "return value;",
        "Ends the run. The program's result is the distribution of this value.",
    ),
    (
        "input",
        "input n = 3;",
        "A value that slicing treats as unknown. Evaluation uses the one given.",
    ),
    (
        "for",
        "for (i in 0..n) { … }",
        "Counts i from 0 up to, but not including, n. Also for (x in xs) and for (i = 0; i < n; i++).",
    ),
    ("do", "do { … } while (condition);", "A loop that tests its condition after each round."),
    (
        "proc",
        "proc name(a, b) { … }",
        "A procedure. It sees its parameters, its own variables and top-level constants.",
    ),
    ("new", "new Node(next = null)", "Makes an object, which is shared by reference."),
    (
        "sample",
        "sample(\"x\", Normal(0, 1), obs = 0.3)",
        "A draw with an address. With obs, its value is observed.",
    ),
    ("bool", "bool seen;", "Declares a variable that starts as false."),
    ("int", "int total;", "Declares a variable that starts as 0."),
];

pub fn vocabulary() -> Vec<Word> {
    let builtin = |kind| {
        move |entry: &'static Builtin| {
            let names = entry.names().filter(|name| name.is_ascii());
            names.map(move |name| Word {
                name,
                kind,
                signature: entry.signature(),
                doc: entry.help,
            })
        }
    };
    let keyword = |(name, signature, doc): (_, &str, _)| Word {
        name,
        kind: Kind::Keyword,
        signature: signature.into(),
        doc,
    };
    let plain = KEYWORDS.iter().filter(|&word| STATEMENTS.iter().all(|(name, ..)| name != word));
    (distributions().flat_map(builtin(Kind::Distribution)))
        .chain(
            Function::ALL
                .iter()
                .map(|function| function.builtin())
                .flat_map(builtin(Kind::Function)),
        )
        .chain(STATEMENTS.iter().copied().chain(plain.map(|&word| (word, word, ""))).map(keyword))
        .collect()
}
