//! One calling context's view of a slice, as in Masud–Lisper's Figure 11, and what the strong slice
//! keeps that the weak one drops.

use pslice_slice::interprocedural::{Context, Goal, IcfgNode, InterproceduralSlice, UnitNode};
use pslice_syntax::VarId;
use serde::{Deserialize, Serialize};

use crate::Keeps;
use crate::methods::explain::interprocedural::Explainer;
use crate::program::{IcfgView, LoadedProgram, MAX_RELEVANT};
use crate::slice::Set;
use crate::text::{counted, listed};

const MAX_ROWS: usize = 300;

/// The report of the Contexts view: the slice of one procedure in one calling context.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contexts {
    /// The calls that lead here, the outermost first. Each row's note names its procedure.
    pub trail: Vec<ContextRow>,
    pub summary: String,
    /// The nodes of this context's procedure. Each row's note is the node's next observable.
    pub rows: Vec<ContextRow>,
    /// A sentence that compares the strong slice with the weak one. Empty for the slicing pair.
    pub contrast: String,
    /// The nodes that the strong slice keeps and the weak one drops. Each row's note says why.
    pub strong_only: Vec<ContextRow>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ContextRow {
    pub id: u32,
    /// The label by which the column of next observables refers to the node: `6`, or for the other
    /// nodes of that call `6 in`, `6 out` and `6 back`. Empty if it is the same as `text`.
    pub label: String,
    pub text: String,
    pub set: Set,
    /// The variables that are relevant before the node, as text.
    pub relevant: String,
    pub note: String,
    /// Whether the node is a call, so that its number can be appended to the calling context.
    pub enters: bool,
}

/// Reports the slice in one calling context. `calls` are the numbers of calls, the outermost first.
/// The context ends before the first that is not a call in the procedure reached so far.
pub(crate) fn contexts(program: &LoadedProgram, calls: &[u32]) -> Contexts {
    let goal = match program.settings.method.info().keeps {
        Keeps::Values => Goal::Weak,
        Keeps::Masses => Goal::Strong,
        Keeps::Distribution | Keeps::Property => Goal::Pair,
    };
    let icfg = &IcfgView::new(program);
    let slice = |goal| InterproceduralSlice::new(&icfg.calls, icfg.terminations(true), goal);
    let own = slice(goal);
    let mut report = Table { icfg, slice: &own }.in_context(calls);
    (report.contrast, report.strong_only) = match goal {
        Goal::Weak => contrast(icfg, &own, &slice(Goal::Strong)),
        Goal::Strong => contrast(icfg, &slice(Goal::Weak), &own),
        Goal::Pair => Default::default(),
    };
    report
}

fn row(icfg: &IcfgView, icfg_node: IcfgNode, set: Set, note: String) -> ContextRow {
    let text = icfg.text(icfg_node);
    ContextRow {
        id: icfg.id(icfg_node).unwrap_or(0),
        label: Some(icfg.label(icfg_node, icfg_node.unit))
            .filter(|label| *label != text)
            .unwrap_or_default(),
        text,
        set,
        relevant: String::new(),
        note,
        enters: matches!(icfg_node.unit_node, UnitNode::Node(node) if icfg.callee(icfg_node.unit, node).is_some()),
    }
}

/// Makes the table of one calling context.
#[derive(Clone, Copy)]
struct Table<'a> {
    icfg: &'a IcfgView<'a>,
    slice: &'a InterproceduralSlice<'a>,
}

impl Table<'_> {
    fn in_context(self, calls: &[u32]) -> Contexts {
        let (mut context, mut trail) = (self.slice.main_context(), Vec::new());
        for &number in calls.iter().take(MAX_ROWS) {
            let Some(node) = self.icfg.unit(context.unit).with_number(number) else { break };
            let Some(inner) = context.enter(node) else { break };
            let call = IcfgNode { unit: context.unit, unit_node: UnitNode::Node(node) };
            let name = self.icfg.unit(inner.unit).name.to_owned();
            trail.push(row(self.icfg, call, context.set_of(call.unit_node), name));
            context = inner;
        }
        let (unit, relevant) = (context.unit, context.relevant(MAX_RELEVANT));
        let own_row = |&unit_node: &UnitNode| {
            let next = context
                .next_observable(unit_node)
                .map_or("–".into(), |next| self.icfg.label(next, unit));
            let names = relevant
                .as_ref()
                .map(|table| self.relevant_at(&context, table, unit_node).join(", "));
            ContextRow {
                relevant: names.unwrap_or_else(|| "too many to list".into()),
                ..row(self.icfg, IcfgNode { unit, unit_node }, context.set_of(unit_node), next)
            }
        };
        let mut summary = self.summary(&context);
        let unlisted = self.icfg.nodes_by_unit()[unit].len().saturating_sub(MAX_ROWS);
        if unlisted > 0 {
            summary += &format!(" The table leaves off the last {}.", counted(unlisted, "node"));
        }
        let rows = self.icfg.nodes_by_unit()[unit].iter().take(MAX_ROWS).map(own_row).collect();
        Contexts { trail, summary, rows, contrast: String::new(), strong_only: Vec::new() }
    }

    /// The names of the variables that are relevant at a node. As in Masud–Lisper, a parameter node
    /// is in the scope of the caller's variables, and a result node in that of the procedure's
    /// results.
    fn relevant_at(
        self,
        context: &Context,
        table: &[Vec<VarId>],
        unit_node: UnitNode,
    ) -> Vec<String> {
        let (own, variables) = (self.icfg.unit(context.unit), self.slice.variables(context.unit));
        let names = |all: &[VarId]| variables.display_names(all);
        let inner = unit_node.node().and_then(|node| context.enter(node));
        match (unit_node, inner) {
            (UnitNode::Node(node), _) if own.is_exit(node) => self.kept_results(context),
            (UnitNode::Node(node), _) => names(&table[node.index()]),
            (UnitNode::Entry, _) => names(&table[own.cfg.start().index()]),
            (UnitNode::Return(node), _) => names(&table[own.cfg.successor(node, true).index()]),
            (UnitNode::Results(_), Some(inner)) => self.kept_results(&inner),
            (UnitNode::Parameters(node), Some(inner)) => {
                let arguments =
                    own.site_at(node).map_or(&[][..], |site| &own.sites[site].call.arguments);
                let mut read = Vec::new();
                for argument in inner.parameters().into_iter().filter_map(|at| arguments.get(at)) {
                    argument.each_variable(&mut |variable, _| read.push(variable));
                }
                read.sort_unstable();
                read.dedup();
                names(&read)
            }
            _ => self.kept_results(context),
        }
    }

    fn kept_results(self, context: &Context) -> Vec<String> {
        let names = self.icfg.result_names(context.unit, self.slice.width(context.unit));
        context.results().into_iter().map(|at| names[at].clone()).collect()
    }

    fn summary(self, context: &Context) -> String {
        let own = self.icfg.unit(context.unit);
        let quoted = |names: Vec<String>, none: &str| match names.is_empty() {
            true => none.to_owned(),
            false => listed(&names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>()),
        };
        match context.set_of(UnitNode::Entry) {
            _ if own.is_main() && own.sites.is_empty() => {
                "A variable is relevant at a node if the slice may go on to read the value that it has there.".into()
            }
            _ if own.is_main() => {
                "Each call has a slice of its own. Open one to see which variables are relevant inside it.".into()
            }
            Set::Q => {
                let name = |at: usize| own.cfg.variables().display_name(own.parameters[at]);
                let parameters = quoted(context.parameters().into_iter().map(name).collect(), "no parameter");
                let results = quoted(self.kept_results(context), "no result");
                format!("In this call, the slice passes {parameters} to `{}`, and takes {results} from it.", own.name)
            }
            Set::Q0 => format!("This call of `{}` may lose mass, but is independent of Q. No variable is relevant in it.", own.name),
            Set::Out => format!("The slice needs nothing of this call of `{}`, so no variable is relevant in it.", own.name),
        }
    }
}

/// Compares the strong slice with the weak one. Returns a sentence, and the nodes that only the
/// strong slice keeps.
fn contrast(
    icfg: &IcfgView,
    weak: &InterproceduralSlice,
    strong: &InterproceduralSlice,
) -> (String, Vec<ContextRow>) {
    let icfg_nodes = icfg
        .nodes_by_unit()
        .iter()
        .enumerate()
        .flat_map(|(unit, all)| all.iter().map(move |&unit_node| IcfgNode { unit, unit_node }));
    let is_added = |&icfg_node: &IcfgNode| {
        let is_statement = matches!(icfg_node.unit_node, UnitNode::Node(node) if !icfg.unit(icfg_node.unit).is_exit(node));
        is_statement && strong.set_of(icfg_node) == Set::Q && weak.set_of(icfg_node) != Set::Q
    };
    let mut added: Vec<_> = icfg_nodes.filter(is_added).collect();
    added.sort_by_key(|&icfg_node| icfg.line(icfg_node));
    let sentence = match added.len() {
        0 => "The strong slice keeps no node that the weak one drops.".into(),
        count => format!(
            "The strong slice keeps {} that the weak one drops. Without {}, the weak slice may go on where the original is rejected or never ends.",
            counted(count, "node"),
            if count == 1 { "it" } else { "them" },
        ),
    };
    let explainer = Explainer::new(icfg, strong);
    let row =
        |&icfg_node: &IcfgNode| row(icfg, icfg_node, Set::Q, explainer.why(icfg_node).sentence);
    (sentence, added.iter().take(MAX_ROWS).map(row).collect())
}
