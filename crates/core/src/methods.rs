//! The methods side by side. Each slice is judged by the program that is printed for it.

use serde::{Deserialize, Serialize};

use crate::check::Painting;
use crate::compare::{Agreement, Comparison, agreement_of};
use crate::run::plan::Findings;
use crate::slice::{Set, Slice, SliceNode};
use crate::{Analysis, Fault, Method, Settings};

const METHODS: [(&str, Method, bool); 5] = [
    ("Slicing pair", Method::Pair, false),
    ("Simplified pair", Method::Pair, true),
    ("SLI", Method::Sli, false),
    ("Textbook slice", Method::Weak, false),
    ("Strong slice", Method::Strong, false),
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Methods {
    /// The original's nodes.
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
    /// The nodes of its program. That is empty if the method does not apply.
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

impl Analysis<'_> {
    pub fn methods(&self) -> Methods {
        let original = self.original().map(|(found, _)| found);
        let mut methods: Vec<MethodRow> = Vec::new();
        for (name, method, simplify) in METHODS {
            let mut row = MethodRow {
                name: name.into(),
                method,
                simplify,
                lines: Vec::new(),
                size: 0,
                program: String::new(),
                distribution: Sameness::Inapplicable,
                sentence: String::new(),
            };
            match self.refuse_unfit(method, simplify) {
                Err(fault) => row.sentence = format!("It does not apply: {}.", fault.message),
                Ok(()) => {
                    let slice = self.slice_by(method, simplify);
                    (row.distribution, row.sentence) = self.judge(&original, &slice.program);
                    row.sentence.extend(slice.assumptions.iter().flat_map(|a| [" ", &a.sentence]));
                    let kept = slice.nodes.iter().filter(|node| node.set == Set::Q);
                    row.lines = kept.map(|node| node.line).collect();
                    row.lines.sort_unstable();
                    row.lines.dedup();
                    (row.size, row.program) = (slice.size, slice.program);
                }
            }
            methods.push(row);
        }
        Methods { size: self.size(), lines: self.source_lines(), methods }
    }

    /// As [`compare`](Self::compare), and also for a slice that is a program of its own.
    pub fn compare_with_slice(&self, painting: Option<&Painting>) -> Result<Comparison, Fault> {
        let Settings { method, simplify, .. } = *self.settings;
        let is_own = self.settings.has_own_program() || self.goal(method, simplify).is_some();
        if painting.is_some() || !is_own {
            return self.compare(painting);
        }
        if method == Method::Abstract {
            return self.compare_properties();
        }
        let (original, _) = self.original()?;
        let other = if method == Method::Weak { Method::Pair } else { Method::Weak };
        let mut slices = vec![self.slice_by(method, simplify), self.slice_by(other, false)];
        slices.dedup_by(|second, first| first.program == second.program);
        let column =
            |slice: &Slice| (Some(slice.method), slice.size, self.evaluate_text(&slice.program));
        Ok(self.comparison(&original, &slices.iter().map(column).collect::<Vec<_>>()))
    }

    fn source_lines(&self) -> Vec<SourceLine> {
        let mut nodes = self.marked_nodes(&vec![Set::Out; self.size()]);
        nodes.sort_by_key(|node| node.line);
        let line = |nodes: &[SliceNode]| {
            let texts: Vec<_> = nodes.iter().map(|node| node.text.as_str()).collect();
            SourceLine { line: nodes[0].line, text: texts.join("; ") }
        };
        nodes.chunk_by(|one, next| one.line == next.line).map(line).collect()
    }

    fn judge(&self, original: &Result<Findings, Fault>, program: &str) -> (Sameness, String) {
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
        let slice = match self.evaluate_text(program) {
            Ok(found) => found,
            Err(fault) => return unknown(&format!("the slice stops ({})", fault.message)),
        };
        match agreement_of(original, Some(&slice)) {
            Agreement::ByIndependence => {
                (Sameness::Same, "The same distribution, unless Q₀ lets no mass through.".into())
            }
            Agreement::Scaled(c) => {
                let sentence = format!("The same distribution: original = {} × slice.", c.short());
                (Sameness::Same, sentence)
            }
            Agreement::Different => (Sameness::Different, "A different distribution.".into()),
            Agreement::WithinBounds => {
                unknown("there are too many stores to visit, though the bounds found so far agree")
            }
            Agreement::NoResult => unknown("no run of the original returns"),
        }
    }

    /// Runs a slice's text on this program's inputs. A fault has no place in the original.
    pub(crate) fn evaluate_text(&self, program: &str) -> Result<Findings, Fault> {
        let unplaced = |fault: Fault| Fault { hint: fault.hint, ..Fault::new(fault.message) };
        let mut settings = Settings {
            inputs: self.settings.inputs.clone(),
            budget: self.settings.budget,
            extension: Some("pslice".into()),
            ..Settings::default()
        };
        if !settings.inputs.is_empty() {
            let plain = Settings { extension: settings.extension.clone(), ..Settings::default() };
            let slice = Analysis::new(program, &plain).map_err(unplaced)?;
            settings.inputs.retain(|name, _| slice.variable(name).is_ok());
        }
        let slice = Analysis::new(program, &settings).map_err(unplaced)?;
        let (found, _) = slice.original().map_err(unplaced)?;
        // Its nodes are not the original's, so they cannot be named.
        let unweighed = found.unweighed.iter().take(1).map(|_| self.cfg.end()).collect();
        Ok(Findings { unchecked: Vec::new(), may_repeat: Vec::new(), unweighed, ..found })
    }
}
