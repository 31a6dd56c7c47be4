//! What is on screen, and the address fragments that hold it. `docs/guide/links.md` has the format.
//!
//! Links are printed in lecture notes: fields and their values may be added here, never changed.

mod packed;
mod plain;

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::program::LoadedProgram;
use crate::{Keeps, LoopPolicy, MAX_SOURCE_BYTES, Method, Settings};

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The state of the playground that a link holds: the program, its settings and the views' state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Screen {
    pub source: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub method: Method,
    #[serde(default, skip_serializing_if = "is_default")]
    pub loops: LoopPolicy,
    #[serde(default, skip_serializing_if = "is_default")]
    pub simplify: bool,
    /// The criterion: a node's number, and variables.
    #[serde(default, skip_serializing_if = "is_default")]
    pub at: Option<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub vars: Vec<String>,
    /// For the abstract method: properties, as in `d:parity`, and conditions on the inputs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub properties: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub assume: Vec<String>,
    /// What the explorer of dependences is asked: an expression, a property, and a condition.
    #[serde(default, skip_serializing_if = "is_default")]
    pub explore: Option<[String; 3]>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub view: View,
    /// The selected node's number.
    #[serde(default, skip_serializing_if = "is_default")]
    pub node: Option<u32>,
    /// How many steps of the Step view, or moves of the Algorithm view, have been taken.
    #[serde(default, skip_serializing_if = "is_default")]
    pub step: u32,
    /// The node numbers that the user has painted as Q. `q0` has those painted as Q₀.
    #[serde(default, skip_serializing_if = "is_default")]
    pub q: Vec<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub q0: Vec<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub overlays: Vec<Overlay>,
    /// The Step view's variables and switches.
    #[serde(default, skip_serializing_if = "is_default")]
    pub show: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub marginals: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub with_slice: bool,
    /// Whether the Factors view unrolls loops.
    #[serde(default, skip_serializing_if = "is_default")]
    pub unroll: bool,
    /// The user's edits to the trace in the Factors view.
    #[serde(default, skip_serializing_if = "is_default")]
    pub trace: BTreeMap<String, String>,
    /// How often a new seed was asked for.
    #[serde(default, skip_serializing_if = "is_default")]
    pub reseeded: u32,
    /// The calling context in the Contexts view, as the numbers of its calls.
    #[serde(default, skip_serializing_if = "is_default")]
    pub context: Vec<u32>,
    /// The titles of the folded procedures.
    #[serde(default, skip_serializing_if = "is_default")]
    pub folded: Vec<String>,
    /// The variables of a Bayesian network to return. `evidence` has the observed states.
    #[serde(default, skip_serializing_if = "is_default")]
    pub query: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub evidence: BTreeMap<String, String>,
    /// The file extension of another tool's file. It picks the language if the text is valid in
    /// two.
    #[serde(default, skip_serializing_if = "is_default")]
    pub extension: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum View {
    #[default]
    Result,
    Step,
    Why,
    Algorithm,
    Try,
    /// SLI's stages.
    #[serde(rename = "sli")]
    Stages,
    Rewrites,
    /// All the methods side by side.
    #[serde(rename = "methods")]
    Compare,
    Factors,
    Sample,
    /// The slice in one calling context.
    Contexts,
    /// The abstract method's agreements.
    Properties,
    /// The graph. It and the slice always show on a wide screen, and are views only on a compact
    /// one.
    Graph,
    Slice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Overlay {
    Data,
    Control,
    Postdominators,
    Relevant,
    Visibles,
}

/// How a page that embeds the playground wants it shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Presentation {
    pub theme: Option<Theme>,
    pub readonly: bool,
    pub exercise: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    Light,
    Dark,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinkFault {
    CutOff,
    Mangled,
    TooNew,
    TooLarge,
    NoSuchExample(String),
}

impl fmt::Display for LinkFault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CutOff => out.write_str("This link is cut off. Copy all of it, up to its last character."),
            Self::Mangled => out.write_str("This link is mangled: some of its characters have changed. Ask for it again."),
            Self::TooNew => out.write_str("This link was made by a newer release of pslice. Reload the page, or open the link on an up-to-date site."),
            Self::TooLarge => write!(out, "This link holds a program that passes the size limit of {} MB.", MAX_SOURCE_BYTES >> 20),
            Self::NoSuchExample(name) => write!(out, "There is no example called “{name}”. It may belong to a newer release of pslice."),
        }
    }
}

impl Screen {
    pub fn of(source: impl Into<String>) -> Self {
        Self { source: source.into(), ..Self::default() }
    }

    /// The screen that shows `program` with its settings.
    pub(crate) fn of_program(program: &LoadedProgram) -> Self {
        let Settings { method, loops, simplify, vars, properties, assume, .. } =
            program.settings.clone();
        let source = match program.source.imported_from {
            Some(_) => program.source.formatted(),
            None => program.source.text.clone(),
        };
        let at = program.criterion().and_then(|criterion| criterion.before);
        Self { method, loops, simplify, vars, at, properties, assume, ..Self::of(source) }
    }

    pub fn settings(&self) -> Settings {
        let method = self.method.info();
        let if_abstract = |list: &Vec<String>| {
            if method.keeps == Keeps::Property { list.clone() } else { Vec::new() }
        };
        Settings {
            method: self.method,
            loops: self.loops,
            // The screen remembers this switch while a method that cannot simplify is chosen.
            simplify: self.simplify && method.can_simplify,
            at_node: self.at,
            vars: self.vars.clone(),
            properties: if_abstract(&self.properties),
            assume: if_abstract(&self.assume),
            query: self.query.clone(),
            evidence: self.evidence.clone(),
            extension: self.extension.clone(),
            ..Settings::default()
        }
    }

    /// The `v1=…` fragment, without its `#`.
    pub fn to_fragment(&self) -> String {
        format!("v1={}", packed::pack(self))
    }

    /// Reads any form of fragment, with or without its `#`. `None` if it is none of ours.
    pub fn from_fragment(fragment: &str) -> Option<Result<(Screen, Presentation), LinkFault>> {
        let (body, options) = plain::split_options(fragment.strip_prefix('#').unwrap_or(fragment));
        let (form, content) = body.split_once('=').unwrap_or((body, ""));
        let is_version =
            |form: &str| form.strip_prefix('v').is_some_and(|number| number.parse::<u32>().is_ok());
        let screen = match form {
            "v1" => packed::unpack(content),
            "src" => plain::source(content),
            "example" => plain::example(content),
            _ if is_version(form) => Err(LinkFault::TooNew),
            _ => return None,
        };
        Some(screen.and_then(|screen| plain::apply(screen, &options)))
    }

    /// Sets options that are written as in a link: `view=step&step=3`.
    pub(crate) fn with_options(self, options: &str) -> Result<Screen, LinkFault> {
        let options: Vec<_> = options.split('&').filter(|option| !option.is_empty()).collect();
        plain::apply(self, &options).map(|(screen, _)| screen)
    }
}
