//! SLI (Hur et al.) stage by stage, with the dependence graph of its variables.

use pslice_draw::{Rect, layered};
use pslice_slice::sli::{self, Sli};
use pslice_syntax::VarId;
use serde::{Deserialize, Serialize};

use crate::Fault;
use crate::program::LoadedProgram;
use crate::text::{counted, listed};

/// The most lines of a stage, names in a set, v-structures, and variables and edges in a drawing.
const MAX_LINES: usize = 1_000;
const MAX_NAMES: usize = 100;
const MAX_OPENED: usize = 40;
const MAX_DRAWN: usize = 80;
const MAX_EDGES: usize = 240;

/// The report of the SLI view: the program after each stage, and the influencers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stages {
    /// The program in SLI's language, after OBS, after SVF, after SSA, and sliced.
    pub stages: Vec<Stage>,
    /// The observed variables, the direct influencers and the influencers.
    pub sets: [VariableSet; 3],
    /// The v-structures that an observed variable opens, and that bring in an influencer.
    pub opened: Vec<VStructure>,
    /// The dependence graph of the variables. `None` if it is too large to draw.
    pub graph: Option<VariableGraph>,
    /// How to read the graph, or why there is none.
    pub caption: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stage {
    pub title: String,
    pub summary: String,
    pub lines: Vec<Line>,
    /// How many more lines there are.
    pub unlisted: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    /// The line's text, with its indentation.
    pub text: String,
    pub change: Change,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    Unchanged,
    Changed,
    New,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VariableSet {
    pub title: String,
    pub summary: String,
    pub names: Vec<String>,
    pub unlisted: usize,
}

/// A v-structure of the dependence graph: influence passes from `from` through `meeting` to `to`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VStructure {
    pub from: String,
    pub meeting: String,
    pub to: String,
    pub sentence: String,
}

/// The dependence graph of SLI's variables, laid out. Lengths are CSS pixels, with room for names
/// in a 13 px monospaced font.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VariableGraph {
    pub width: f32,
    pub height: f32,
    pub variables: Vec<Variable>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub place: Rect,
    pub returned: bool,
    pub observed: bool,
    pub direct: bool,
    pub influencer: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    /// Indices into the variables. `to` depends on `from`.
    pub from: usize,
    pub to: usize,
    pub control: bool,
    /// Whether it is an arm of an opened v-structure.
    pub opened: bool,
    /// SVG path data: the line to stroke, and the arrowhead to fill.
    pub path: String,
    pub head: String,
}

pub(crate) fn stages(program: &LoadedProgram) -> Result<Stages, Fault> {
    crate::methods::sli::check(program)?;
    let sli = Sli::new(program.cfg(), true);
    let influence = &sli.influence;
    let those = |holds: &dyn Fn(VarId) -> bool| {
        sli.variables.ids().filter(|&variable| holds(variable)).collect::<Vec<_>>()
    };
    let set = |title: &str, summary: &str, members: Vec<VarId>| VariableSet {
        title: title.into(),
        summary: summary.into(),
        names: members.iter().take(MAX_NAMES).map(|&v| sli.variables.name(v).into()).collect(),
        unlisted: members.len().saturating_sub(MAX_NAMES),
    };
    let sets = [
        set(
            "Observed variables",
            "The conditions of the observes and of the loops, since either may lose runs.",
            those(&|variable| is_observed(&sli, variable)),
        ),
        set(
            "Direct influencers",
            "What the result reads, and all that this depends on.",
            those(&|variable| influence.is_direct(variable)),
        ),
        set(
            "Influencers",
            "The direct ones, and all that leads to an observed variable which an influencer leads to as well.",
            those(&|variable| influence.cause(variable).is_some()),
        ),
    ];
    let mut drawn: Vec<_> = influence.dependences.iter().flat_map(|e| [e.from, e.to]).collect();
    drawn.extend(those(&|v| influence.cause(v).is_some() || is_observed(&sli, v)));
    drawn.extend(program.cfg().nodes().filter_map(|node| sli.name_of(node)));
    drawn.sort_unstable();
    drawn.dedup();
    let edges = influence.dependences.len();
    let graph = (drawn.len() <= MAX_DRAWN && edges <= MAX_EDGES).then(|| graph(&sli, &drawn));
    let caption = match graph {
        Some(_) => "An arrow leads to a variable from each one that it reads, and from the innermost condition around it.".into(),
        None => format!("The graph has {} variables and {edges} edges, which is too many to draw.", drawn.len()),
    };
    let opened = influence.opened.iter().take(MAX_OPENED).map(|v| v_structure(&sli, v));
    Ok(Stages { stages: listings(&sli), sets, opened: opened.collect(), graph, caption })
}

fn is_observed(sli: &Sli, variable: VarId) -> bool {
    sli.influence.leads_to(variable) == Some(variable)
}

fn listings(sli: &Sli) -> Vec<Stage> {
    let stage = |title: &str, summary: &str, lines: &[sli::Line]| {
        let line = |line: &sli::Line| Line {
            text: line.text.clone(),
            change: match line.change {
                sli::Change::Unchanged => Change::Unchanged,
                sli::Change::Changed => Change::Changed,
                sli::Change::New => Change::New,
            },
        };
        Stage {
            title: title.into(),
            summary: summary.into(),
            lines: lines.iter().take(MAX_LINES).map(line).collect(),
            unlisted: lines.len().saturating_sub(MAX_LINES),
        }
    };
    let passes = sli.stages.iter().map(|(pass, lines)| {
        let (title, summary) = match pass {
            sli::Stage::Prob => (
                "Program",
                "SLI knows only `if` and `while`, so a `for` is spelt out, and flags stand in for `break`, `continue` and early returns.",
            ),
            sli::Stage::Obs => (
                "OBS",
                "Past `observe(x == c)` or `while (x != c)` the value of `x` is known, so it is assigned there.",
            ),
            sli::Stage::Svf => ("SVF", "Every condition is put into a variable of its own."),
            sli::Stage::Ssa => (
                "SSA",
                "Every new value gets a new name. Where two paths meet, a copy joins their names.",
            ),
        };
        stage(title, summary, lines)
    });
    let summary =
        format!("Only the statements of influencers stay: {}.", counted(sli.size, "node"));
    passes.chain([stage("Slice", &summary, &sli.slice)]).collect()
}

fn v_structure(sli: &Sli, opened: &sli::VStructure) -> VStructure {
    let [from, meeting, to, observed] = [opened.from, opened.meeting, opened.to, opened.observed]
        .map(|variable| sli.variables.name(variable).to_owned());
    let seen = if meeting == observed {
        "is observed".into()
    } else {
        format!("leads to the observed `{observed}`")
    };
    let both = listed(&[format!("`{from}`"), format!("`{to}`")]);
    let sentence = format!(
        "{both} meet in `{meeting}`, which {seen}. So `{to}` bears on the influencer `{from}`, and is one too."
    );
    VStructure { from, meeting, to, sentence }
}

/// Lays out the dependence graph of the variables in `drawn`, which must be sorted and hold both
/// ends of every dependence.
fn graph(sli: &Sli, drawn: &[VarId]) -> VariableGraph {
    let influence = &sli.influence;
    let index = |variable| drawn.partition_point(|&other| other < variable);
    let names: Vec<_> = drawn.iter().map(|&variable| sli.variables.name(variable)).collect();
    let ends: Vec<_> = influence.dependences.iter().map(|e| (index(e.from), index(e.to))).collect();
    let layered::Placed { width, height, boxes, arrows } = layered::place(&names, &ends);
    let variables = drawn.iter().zip(names).zip(boxes).map(|((&variable, name), place)| Variable {
        name: name.into(),
        place,
        returned: influence.cause(variable) == Some(sli::Cause::Returned),
        observed: is_observed(sli, variable),
        direct: influence.is_direct(variable),
        influencer: influence.cause(variable).is_some(),
    });
    let edges = influence.dependences.iter().zip(arrows).map(|(edge, (path, head))| Edge {
        from: index(edge.from),
        to: index(edge.to),
        control: edge.is_control,
        opened: (influence.opened.iter())
            .any(|v| v.meeting == edge.to && [v.from, v.to].contains(&edge.from)),
        path,
        head,
    });
    VariableGraph { width, height, variables: variables.collect(), edges: edges.collect() }
}
