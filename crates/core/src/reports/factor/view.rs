//! The factors as the page shows them: the network laid out, and a trace to edit.

use pslice_cfg::NodeId;
use pslice_draw::Rect;
use pslice_draw::decimal::from_log;
use pslice_draw::layered::place;
use pslice_syntax::shortened;
use serde::{Deserialize, Serialize};

use super::reading::ScoredTrace;
use super::{DIGITS, FactorOptions, FactoredGraph};
use crate::Fault;
use crate::program::LoadedProgram;
use crate::text::{capitalised, counted};

/// A larger network is not drawn.
const MOST_VERTICES: usize = 40;
const MOST_EDGES: usize = 120;

const MOST_ROWS: usize = 120;
const MOST_ADDRESSES_NAMED: usize = 12;
const LONGEST_NAME: usize = 24;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FactorView {
    pub note: String,
    pub can_unroll: bool,
    pub width: f32,
    pub height: f32,
    pub vertices: Vec<Vertex>,
    /// The path data of each edge's line, and of its head if it has one.
    pub edges: Vec<(String, String)>,
    pub factors: Vec<Row>,
    pub trace: Vec<Row>,
    /// The density of the trace, or why it has none.
    pub density: String,
    /// A sentence on what `factors` and `trace` leave out. Empty if they are complete.
    pub unlisted: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vertex {
    pub name: String,
    pub node: u32,
    pub place: Rect,
    pub observed: bool,
}

/// A factor, or an address of the trace.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub node: u32,
    pub label: String,
    /// A factor's addresses.
    pub detail: String,
    pub value: String,
    /// Whether the user's edits have set or changed the value.
    pub changed: bool,
}

pub(crate) fn factor_view(
    program: &LoadedProgram,
    options: &FactorOptions,
) -> Result<FactorView, Fault> {
    let unrolled = super::unrolled(program).ok().flatten();
    let subject =
        FactoredGraph::new(program, unrolled.as_ref().filter(|_| options.unroll), options.unroll)?;
    let mut view = FactorView { can_unroll: unrolled.is_some(), ..subject.drawing() };
    let reading = subject.read(options);
    let factors = &subject.factorisation.factors;
    let row = |factor| subject.row(factor, reading.as_ref().ok());
    view.factors = factors.iter().take(MOST_ROWS).map(row).collect();
    let addresses = reading.as_ref().map_or(Vec::new(), |reading| reading.addresses(true));
    if let Ok(reading) = &reading {
        let entry = |&(node, address): &(NodeId, _)| Row {
            node: subject.number(node),
            label: subject.names.spell(address),
            detail: String::new(),
            value: reading.text(address),
            changed: reading.is_given(address),
        };
        view.trace = addresses.iter().take(MOST_ROWS).map(entry).collect();
    }
    if factors.len().max(addresses.len()) > MOST_ROWS {
        view.unlisted = format!(
            "There are {} and {} in the trace. At most {MOST_ROWS} of each are listed.",
            counted(factors.len(), "factor"),
            counted(addresses.len(), "value")
        );
    }
    view.density = match &reading {
        Err(fault) | Ok(ScoredTrace { fault: Some(fault), .. }) => {
            format!("{}.", capitalised(&fault.message))
        }
        Ok(reading) => {
            let on_trace = subject.on_trace(reading);
            let undefined =
                || format!("The density is undefined: {}.", on_trace.undefined.unwrap_or_default());
            on_trace.density.map_or_else(undefined, |density| {
                format!("The density is the product of the factors: {density}")
            })
        }
    };
    Ok(view)
}

impl FactoredGraph<'_> {
    fn number(&self, node: NodeId) -> u32 {
        self.program.id(self.origin(node))
    }

    fn row(&self, factor: &pslice_density::Factor, reading: Option<&ScoredTrace>) -> Row {
        let report = self.factor(factor, reading);
        let mut names = report.addresses;
        if names.len() > MOST_ADDRESSES_NAMED {
            let more = format!("{} more", names.len() - MOST_ADDRESSES_NAMED);
            names.splice(MOST_ADDRESSES_NAMED.., [more]);
        }
        let before = reading.and_then(|reading| reading.before(factor.node));
        let value = report.value.unwrap_or_else(|| "–".into());
        Row {
            node: self.number(factor.node),
            label: report.text,
            detail: format!("{{{}}}", names.join(", ")),
            value: before
                .iter()
                .fold(value, |now, &log| format!("{} → {now}", from_log(log, DIGITS))),
            changed: before.is_some(),
        }
    }

    fn drawing(&self) -> FactorView {
        let (factorisation, mut note) = (&self.factorisation, self.note());
        let variables = factorisation.variables.iter();
        let mut vertices: Vec<_> =
            variables.map(|v| (shortened(&v.name, LONGEST_NAME), v.node, v.is_observed)).collect();
        let observes = self.observes().map(|observe| observe.node);
        vertices
            .extend(observes.map(|node| (format!("observe {}", self.number(node)), node, true)));
        let Some(edges) = self
            .edges()
            .filter(|edges| vertices.len() <= MOST_VERTICES && edges.len() <= MOST_EDGES)
        else {
            note += " It is too large to draw.";
            return FactorView { note, ..FactorView::default() };
        };
        let placed =
            place(&vertices.iter().map(|(name, ..)| name.as_str()).collect::<Vec<_>>(), &edges);
        let vertex = |((name, node, observed), place)| Vertex {
            name,
            node: self.number(node),
            place,
            observed,
        };
        let edge = |(line, head): (String, String)| match factorisation.is_bayesian {
            true => (line, head),
            // The line goes on to the tip, with which the head starts.
            false => (
                format!("{line}L{}", head[1..].split('l').next().unwrap_or_default()),
                String::new(),
            ),
        };
        FactorView {
            note,
            width: placed.width,
            height: placed.height,
            vertices: vertices.into_iter().zip(placed.boxes).map(vertex).collect(),
            edges: placed.arrows.into_iter().map(edge).collect(),
            ..FactorView::default()
        }
    }
}
