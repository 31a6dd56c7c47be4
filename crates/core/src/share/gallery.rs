//! The built-in examples and the lessons of the tour.
//!
//! Each is one file under `static/examples`, which opens with lines of the form `//! key: value`.
//! `docs/internals/architecture.md` lists the keys. A name, once released, must keep working.

use crate::link::Screen;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    pub name: &'static str,
    file: &'static str,
}

pub struct Group {
    pub title: &'static str,
    pub examples: &'static [Example],
}

macro_rules! examples {
    ($($name:literal),* $(,)?) => {
        &[$(Example { name: $name, file: include_str!(concat!("../../../../static/examples/", $name, ".pslice")) }),*]
    };
}

/// The lessons of the tour, in the order in which they are taken.
pub const TOUR: &[Example] = examples![
    "tour-slice",
    "tour-mass",
    "tour-observe",
    "tour-pair",
    "tour-branch",
    "tour-try",
    "tour-loop"
];

pub const GROUPS: &[Group] = &[
    Group {
        title: "Amtoft–Banerjee",
        examples: examples![
            "ab-p1",
            "ab-p2",
            "ab-p3",
            "ab-p4-count",
            "ab-p4-stuck",
            "ab-p4-random",
            "ab-redundant-observe",
            "ab-redundant-branch",
            "ab-figure-7",
            "ab-figure-7-rewritten"
        ],
    },
    Group {
        title: "Hur et al.",
        examples: examples![
            "hur-1",
            "hur-2",
            "hur-3",
            "hur-4",
            "hur-5",
            "hur-6",
            "hur-loop-as-observe"
        ],
    },
    Group {
        title: "Smaller slices",
        examples: examples![
            "sli-stages",
            "simplify-pin",
            "ends-by-counter",
            "ends-by-chance",
            "ends-by-drift",
            "ends-on-trust",
            "methods-compared"
        ],
    },
    Group {
        title: "Procedures",
        examples: examples!["calling-contexts", "weak-and-strong", "ends-by-branching"],
    },
    Group {
        title: "Factors and sampling",
        examples: examples![
            "bc-figure-1",
            "bc-hurricane",
            "bc-mixture",
            "bench-burglar",
            "bench-noisy-or",
            "bench-regression",
            "bench-hiv",
            "bench-chess",
            "bench-halo"
        ],
    },
    Group {
        title: "Properties",
        examples: examples!["abstract-parity", "abstract-dice", "abstract-sign", "abstract-null"],
    },
    Group {
        title: "Classics",
        examples: examples![
            "monty-hall",
            "burglar-alarm",
            "die-from-coins",
            "fair-coin",
            "gamblers-ruin",
            "waiting-time",
            "monty-hall-choice",
            "three-dice",
            "rolls-until-six",
            "hat-check"
        ],
    },
];

/// What the page shows on a first visit.
pub const FIRST: Example = GROUPS[0].examples[0];

pub fn all() -> impl Iterator<Item = Example> {
    TOUR.iter().chain(GROUPS.iter().flat_map(|group| group.examples)).copied()
}

pub fn find(name: &str) -> Option<Example> {
    all().find(|example| example.name == name)
}

/// The example whose program this is.
pub fn with_source(source: &str) -> Option<Example> {
    all().find(|example| example.source() == source)
}

impl Example {
    /// The values of the file's opening lines that have this key, joined by spaces.
    pub fn field(&self, key: &str) -> Option<String> {
        let lines = self.file.lines().map_while(|line| line.strip_prefix("//! "));
        let values: Vec<_> = lines
            .filter_map(|line| line.strip_prefix(key)?.strip_prefix(':'))
            .map(str::trim)
            .collect();
        (!values.is_empty()).then(|| values.join(" "))
    }

    pub fn title(&self) -> String {
        self.field("title").unwrap_or_default()
    }

    /// The program, without the opening lines.
    pub fn source(&self) -> &'static str {
        let opening = self.file.split_inclusive('\n').take_while(|line| line.starts_with("//!"));
        &self.file[opening.map(str::len).sum()..]
    }

    pub fn screen(&self) -> Screen {
        let plain = Screen::of(self.source());
        plain.clone().with_options(&self.field("opens").unwrap_or_default()).unwrap_or(plain)
    }
}
