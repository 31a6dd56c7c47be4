//! The methods side by side. Each slice is judged by the program that is printed for it.

use serde::{Deserialize, Serialize};

use crate::program::LoadedProgram;
use crate::result::{Equivalence, equivalence_of, evaluate_original, evaluate_text};
use crate::run::Evaluated;
use crate::slice::{Set, Slice};
use crate::{Fault, Keeps, Method, methods};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MethodComparison {
    /// How many nodes the original has.
    pub size: usize,
    /// The original's lines that have nodes.
    pub lines: Vec<SourceLine>,
    pub methods: Vec<MethodRow>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SourceLine {
    pub line: u32,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MethodRow {
    pub name: String,
    pub method: Method,
    pub simplify: bool,
    /// The original's lines that have a node which the method keeps.
    pub lines: Vec<u32>,
    /// How many nodes the method's slice has. If the method does not apply, this is 0 and `program`
    /// is empty.
    pub size: usize,
    pub program: String,
    pub distribution: Sameness,
    pub sentence: String,
}

/// Whether a slice has the original's distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sameness {
    Same,
    Different,
    Unknown,
    Inapplicable,
}

/// Compares every method that keeps the whole result, and the simplified form of those that have
/// one.
pub(crate) fn compare(program: &LoadedProgram) -> MethodComparison {
    let original = evaluate_original(program);
    let mut rows = Vec::new();
    for &method in Method::ALL.iter().filter(|method| method.info().keeps != Keeps::Property) {
        rows.push(row(program, &original, method, false));
        rows.extend(method.info().can_simplify.then(|| row(program, &original, method, true)));
    }
    MethodComparison { size: program.size(), lines: source_lines(program), methods: rows }
}

fn row(
    program: &LoadedProgram,
    original: &Result<Evaluated, Fault>,
    method: Method,
    simplify: bool,
) -> MethodRow {
    let mut row = MethodRow {
        name: method.title(simplify).into(),
        method,
        simplify,
        lines: Vec::new(),
        size: 0,
        program: String::new(),
        distribution: Sameness::Inapplicable,
        sentence: String::new(),
    };
    if let Err(fault) = methods::check(program, method, simplify) {
        return MethodRow { sentence: format!("It does not apply: {}.", fault.message), ..row };
    }
    let slice = Slice::new(program, method, methods::slice(program, method, simplify, None));
    (row.distribution, row.sentence) = judge(program, original, &slice.program);
    row.sentence.extend(slice.assumptions.iter().flat_map(|each| [" ", &each.sentence]));
    row.lines =
        slice.nodes.iter().filter(|node| node.set == Set::Q).map(|node| node.line).collect();
    row.lines.sort_unstable();
    row.lines.dedup();
    MethodRow { size: slice.size, program: slice.program, ..row }
}

fn source_lines(program: &LoadedProgram) -> Vec<SourceLine> {
    let nodes = program.source_nodes();
    let mut nodes: Vec<_> =
        nodes.map(|(cfg, node)| (program.line_at(cfg[node].span), cfg.text(node))).collect();
    nodes.sort_by_key(|&(line, _)| line);
    let line = |nodes: &[(u32, String)]| {
        let texts: Vec<_> = nodes.iter().map(|(_, text)| text.as_str()).collect();
        SourceLine { line: nodes[0].0, text: texts.join("; ") }
    };
    nodes.chunk_by(|one, next| one.0 == next.0).map(line).collect()
}

/// Says whether the slice whose program is `text` has the original's distribution.
fn judge(
    program: &LoadedProgram,
    original: &Result<Evaluated, Fault>,
    text: &str,
) -> (Sameness, String) {
    let unknown = |why: &str| (Sameness::Unknown, format!("It cannot be checked: {why}."));
    let original = match original {
        Ok(original) => original,
        Err(fault) => {
            return unknown(&format!(
                "the original stops on line {} ({})",
                fault.line, fault.message
            ));
        }
    };
    let slice = match evaluate_text(program, text) {
        Ok(found) => found,
        Err(fault) => return unknown(&format!("the slice stops ({})", fault.message)),
    };
    match equivalence_of(original, Some(&slice)) {
        Equivalence::ByIndependence => {
            (Sameness::Same, "The same distribution, unless Q₀ lets no mass through.".into())
        }
        Equivalence::Scaled(c) => {
            let sentence = format!("The same distribution: original = {} × slice.", c.short());
            (Sameness::Same, sentence)
        }
        Equivalence::Different => (Sameness::Different, "A different distribution.".into()),
        Equivalence::WithinBounds => {
            unknown("there are too many stores to visit, though the bounds found so far agree")
        }
        Equivalence::NoResult => unknown("no run of the original returns"),
    }
}
