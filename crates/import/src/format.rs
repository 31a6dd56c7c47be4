//! Tells a file's format from the marks in its text, without parsing it.

use crate::scanner::{Scanner, is_name_start};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Bif,
    Prob,
    Pgcl,
}

/// How certain a text's marks make its format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Certainty {
    /// Our programs do not look like this.
    Sure,
    /// One of our programs, perhaps with a typo, might look like this.
    Possible,
}

impl Format {
    /// The format's name, as messages show it.
    pub fn name(self) -> &'static str {
        match self {
            Format::Bif => "BIF",
            Format::Prob => "prob-slicer",
            Format::Pgcl => "pGCL",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Format::Bif => "bif",
            Format::Prob => "prob",
            Format::Pgcl => "pgcl",
        }
    }

    /// The format whose marks the text bears.
    pub fn suggested_by(text: &str) -> Option<Format> {
        marks(text).map(|(format, _)| format)
    }
}

/// Guesses a text's format from its telltale tokens, and says how certain the guess is.
pub fn marks(text: &str) -> Option<(Format, Certainty)> {
    if opens_like_a_network(text) {
        return Some((Format::Bif, Certainty::Sure));
    }
    let mut scanner = Scanner::new(text);
    let opening = &text[..scanner.start()];
    let declares_first = crate::pgcl::TYPES.iter().any(|word| scanner.is_at(word));
    let (mut assigns, mut returns) = (false, false);
    let mut recent = [""; 3];
    while let Some(token) = scanner.rough_token() {
        recent = [recent[1], recent[2], token];
        match recent {
            [":~", "unif", "["] | [":~", "distr", "{"] => {
                return Some((Format::Prob, Certainty::Sure));
            }
            [_, "nat" | "rparam" | "nparam", name]
                if declares_first && name.starts_with(is_name_start) =>
            {
                return Some((Format::Pgcl, Certainty::Sure));
            }
            ["const" | "fun", _, ":="] | ["?", "Pr" | "Ex" | "Opt", "["] | ["!", "Plot", "["] => {
                return Some((Format::Pgcl, Certainty::Sure));
            }
            // Neither language draws with our sign.
            [_, _, "~"] => return None,
            [_, _, ":=" | ":~"] => assigns = true,
            [_, _, "return"] => returns = true,
            _ => {}
        }
    }
    match (assigns, returns) {
        (true, true) if opening.contains("@METADATA:") => Some((Format::Prob, Certainty::Sure)),
        (true, true) => Some((Format::Prob, Certainty::Possible)),
        (true, false) if declares_first => Some((Format::Pgcl, Certainty::Possible)),
        _ => None,
    }
}

/// Whether the text opens as a BIF network does. No pslice program opens with `variable x`,
/// `network {` or `probability (`.
pub fn opens_like_a_network(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    let word = scanner.name().map(|word| word.text.to_ascii_lowercase());
    match (word.as_deref(), scanner.peek()) {
        (Some("network" | "variable"), Some(next)) => !"=:~<←≔∼".contains(next),
        (Some("probability"), next) => next == Some('('),
        _ => false,
    }
}
