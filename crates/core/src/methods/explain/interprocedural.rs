//! Explains an interprocedural slice, which is made from summaries of procedures.

use pslice_cfg::Set;
use pslice_slice::Link;
use pslice_slice::interprocedural::{
    Cause, Goal, IcfgNode, Input, InterproceduralSlice, LoopTermination, UnitNode,
};
use rustc_hash::FxHashMap;

use super::termination::{recursion_termination, termination};
use super::{because, is_end, is_independent, kept_nodes, needed_by, needs, why_dropped};
use crate::methods::{Arrow, Termination, Why};
use crate::program::{IcfgView, Namer};
use crate::text::capitalised;

/// Says why each ICFG node is in its set of an interprocedural slice.
pub struct Explainer<'a> {
    icfg: &'a IcfgView<'a>,
    slice: &'a InterproceduralSlice<'a>,
    causes: FxHashMap<IcfgNode, Cause>,
}

/// The namer for the graph on which a loop's verdict was found: its unit's, or the inlined
/// program's.
pub fn namer_for<'a>(icfg: &IcfgView<'a>, unit: usize, known: &LoopTermination) -> Namer<'a> {
    let program = icfg.program;
    if known.is_inlined { program.namer() } else { Namer::of(program, icfg.unit(unit).cfg) }
}

/// The arrow for a dependence of `to` on `from`. `None` if either is not drawn.
pub fn arrow(
    icfg: &IcfgView,
    slice: &InterproceduralSlice,
    from: IcfgNode,
    to: IcfgNode,
    link: Link,
) -> Option<Arrow> {
    Some(Arrow::new(icfg.id(from)?, icfg.id(to)?, link, slice.variables(to.unit)))
}

impl<'a> Explainer<'a> {
    pub fn new(icfg: &'a IcfgView<'a>, slice: &'a InterproceduralSlice<'a>) -> Self {
        Self { icfg, slice, causes: slice.causes() }
    }

    pub fn why(&self, icfg_node: IcfgNode) -> Why {
        let Self { icfg, slice, .. } = *self;
        let (name, set) = (capitalised(&icfg.name(icfg_node)), slice.set_of(icfg_node));
        let cause = self.causes.get(&icfg_node).copied();
        let (mut sentence, next) = match cause {
            _ if set == Set::Out => (because(&name, set, &self.why_dropped(icfg_node)), None),
            Some(Cause::Result) => (is_end(&name), None),
            Some(Cause::Essential) if set == Set::Q0 => {
                (is_independent(&name, self.risk(icfg_node)), None)
            }
            _ => {
                let (reason, next) = cause.map_or_else(
                    || self.well_formed(icfg_node),
                    |cause| self.reason(icfg_node, cause),
                );
                (because(&name, set, &reason), next)
            }
        };
        sentence += match slice.last_set(icfg_node) {
            last if last == set => "",
            Set::Q0 => " In another call it is in Q₀.",
            _ => " Another call does without it.",
        };
        let arrow = match cause {
            Some(Cause::NeededBy(other, link)) => arrow(icfg, slice, icfg_node, other, link),
            Some(Cause::Needs(other, link)) => arrow(icfg, slice, other, icfg_node, link),
            _ => None,
        };
        let next = next.and_then(|next| icfg.id(next));
        Why { sentence, next, arrow, termination: self.termination(icfg_node) }
    }

    /// The clause for a node in Q or Q₀, and the node whose own reason comes next.
    fn reason(&self, icfg_node: IcfgNode, cause: Cause) -> (String, Option<IcfgNode>) {
        let Self { icfg, slice, .. } = *self;
        let variables = slice.variables(icfg_node.unit);
        let quoted = |unit, variable| format!("`{}`", slice.variables(unit).display_name(variable));
        let callee = self.callee(icfg_node);
        let procedure = format!("`{}`", icfg.unit(callee.unwrap_or(icfg_node.unit)).name);
        match cause {
            Cause::Visited if callee.is_some() => ("it may lead to the criterion".into(), None),
            Cause::Result | Cause::Visited => {
                ("the slice is for the values that it notes, at every visit".into(), None)
            }
            Cause::Essential => {
                let risk = self.risk(icfg_node);
                (format!("it may {risk} some runs, and the strong slice must stop them too"), None)
            }
            Cause::NeededBy(other, link) => {
                (needed_by(&icfg.name(other), link, variables), Some(other))
            }
            Cause::TakenBy(other) => {
                (format!("{} takes what it returns", icfg.name(other)), Some(other))
            }
            Cause::ReadAfter(other, variable) => {
                let (variable, call) = (quoted(icfg_node.unit, variable), icfg.name(other));
                (format!("the {variable} that it sets is read after {call}"), Some(other))
            }
            Cause::Passes(input, served) => {
                let value = match (input, callee) {
                    (Input::Parameter(at), Some(callee)) => {
                        quoted(callee, icfg.unit(callee).parameters[at])
                    }
                    (Input::Global(variable), _) => quoted(icfg_node.unit, variable),
                    _ => "it".into(),
                };
                let purpose = match (served.map(|served| served.unit_node), slice.goal()) {
                    (Some(UnitNode::Results(_)), _) => "what this call returns",
                    (Some(_), _) => "what this call sets",
                    (None, Goal::Weak) => "the criterion",
                    (None, Goal::Strong) if icfg.program.criterion().is_some() => {
                        "the criterion, or for whether a run gets there"
                    }
                    (None, _) => "whether this call is rejected or never ends",
                };
                let next = served.filter(|&served| served != icfg_node);
                (format!("{procedure} needs {value} for {purpose}"), next)
            }
            Cause::Needs(other, link) if other != icfg_node => {
                let stake = match self.is_observe(icfg_node) {
                    true => "it",
                    false => "something that may lose mass needs it, and it",
                };
                let tie = needs(&icfg.name(other), link, variables);
                (format!("{stake} {tie}, which is in Q"), Some(other))
            }
            Cause::Meets(other) if other != icfg_node => (
                format!("inside {procedure} it is tied to {}, which is in Q", icfg.name(other)),
                Some(other),
            ),
            Cause::Serves(other) if other != icfg_node => serves(other),
            Cause::Serves(_) | Cause::Needs(..) | Cause::Meets(_) => self.well_formed(icfg_node),
        }
    }

    /// The reason for a node that only holds a call or a procedure together (Masud–Lisper,
    /// Definition 5.10).
    fn well_formed(&self, icfg_node: IcfgNode) -> (String, Option<IcfgNode>) {
        let (slice, own) = (self.slice, self.icfg.unit(icfg_node.unit));
        let at = |unit_node| IcfgNode { unit_node, ..icfg_node };
        let Some(node) = icfg_node.unit_node.node().filter(|&node| own.site_at(node).is_some())
        else {
            let reason = format!(
                "a call needs something in `{}`, and every call goes in by the entry and out by the exit",
                own.name
            );
            return (reason, None);
        };
        if icfg_node.unit_node == UnitNode::Return(node) {
            let call = at(UnitNode::Node(node));
            return (format!("{} comes back to it", self.icfg.name(call)), Some(call));
        }
        let mut parts = [UnitNode::Results(node), UnitNode::Parameters(node)].map(at).into_iter();
        match parts.find(|&part| part != icfg_node && slice.set_of(part) == slice.set_of(icfg_node))
        {
            Some(part) => serves(part),
            None => ("something in its procedure is needed".into(), None),
        }
    }

    fn callee(&self, icfg_node: IcfgNode) -> Option<usize> {
        self.icfg.callee(icfg_node.unit, icfg_node.unit_node.node()?)
    }

    fn is_observe(&self, IcfgNode { unit, unit_node }: IcfgNode) -> bool {
        matches!(unit_node, UnitNode::Node(node) if self.icfg.unit(unit).cfg[node].is_observe())
    }

    /// The verb for what an essential node may do to a run: reject it, or trap it for ever.
    fn risk(&self, icfg_node: IcfgNode) -> &'static str {
        match self.callee(icfg_node) {
            Some(_) => "reject or trap",
            None if self.is_observe(icfg_node) => "reject",
            None => "trap",
        }
    }

    fn why_dropped(&self, icfg_node: IcfgNode) -> String {
        let (own, goal) = (self.icfg.unit(icfg_node.unit), self.slice.goal());
        let (node, kept) =
            (icfg_node.unit_node.node().filter(|&node| !own.is_exit(node)), kept_nodes(goal));
        let Some(node) = node.filter(|_| own.is_called) else {
            let lacks = if own.is_called { "is needed" } else { "can be reached" };
            return format!("no call of `{}` {lacks}", own.name);
        };
        match (
            icfg_node.unit_node,
            self.callee(icfg_node).map(|callee| self.icfg.unit(callee).name),
        ) {
            (UnitNode::Parameters(_), _) => {
                format!("in this call, nothing in {kept} reads these parameters")
            }
            (UnitNode::Results(_), _) => format!("nothing in {kept} reads what this call returns"),
            (UnitNode::Return(_), _) => "so does its call".into(),
            (_, Some(callee)) => {
                format!("nothing in {kept} needs what `{callee}` does in this call")
            }
            _ if own.cfg.is_reachable(node) && own.returned(node).is_some() => {
                format!("no call in {kept} takes what it returns")
            }
            _ => {
                let known = self.slice.terminations().loops[icfg_node.unit].get(&node);
                why_dropped(own.cfg, node, known.map(|known| &known.verdict), goal)
            }
        }
    }

    fn termination(&self, IcfgNode { unit, unit_node }: IcfgNode) -> Option<Termination> {
        let (own, terminations) = (self.icfg.unit(unit), self.slice.terminations());
        let UnitNode::Node(node) = unit_node else { return None };
        if self.slice.goal() == Goal::Weak || !own.is_called {
            return None;
        }
        let site = own.site_at(node).map(|site| &own.sites[site]);
        if let Some(site) = site.filter(|site| self.icfg.calls.is_recursive(unit, site)) {
            let recursion = terminations.recursions[own.group].as_ref()?;
            return Some(recursion_termination(recursion, self.icfg.unit(site.callee)));
        }
        let known = terminations.loops[unit].get(&node)?;
        let mut termination = termination(namer_for(self.icfg, unit, known), &known.verdict);
        if known.ends_elsewhere {
            termination.reason += " In another call it is proved to end.";
        }
        Some(termination)
    }
}

/// The reason for a call whose parameter node or result node, `part`, is needed.
fn serves(part: IcfgNode) -> (String, Option<IcfgNode>) {
    let kind = if matches!(part.unit_node, UnitNode::Results(_)) { "result" } else { "parameter" };
    (format!("its {kind} node is needed"), Some(part))
}
