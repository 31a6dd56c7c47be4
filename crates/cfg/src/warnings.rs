//! Warns of statements that are legal, but do not do what they would in C or Python.

use pslice_syntax::ast::{
    Declaration, DeclarationKind, Expr, ExprKind, Spelling, Stmt, StmtKind, each_statement,
};
use pslice_syntax::builtins::Function;
use pslice_syntax::{Diagnostic, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Cfg, Initial, Node, NodeKind, Role, Source};

/// The warnings for a main program or a procedure, whose graph is `cfg`. There is at most one of
/// each kind for a variable.
pub fn warnings(body: &[Stmt], cfg: &Cfg) -> Vec<Diagnostic> {
    let mut found = declarations_in_loops(body, cfg);
    found.extend(lost_changes(cfg));
    found
}

/// Finds each `int k;` in a loop that reads what an earlier round has left in `k`.
fn declarations_in_loops(body: &[Stmt], cfg: &Cfg) -> Vec<Diagnostic> {
    // The depth of the outermost loop around the statement, and the offset at which each such ends.
    let (mut outermost, mut loop_ends) = (None, Vec::new());
    let mut declared = FxHashMap::default();
    each_statement(body, &mut |statement, depth| {
        outermost.take_if(|outer| depth <= *outer);
        if outermost.is_none() && matches!(statement.kind, StmtKind::Loop(_)) {
            outermost = Some(depth);
            loop_ends.push(0);
        }
        let Some(end) = loop_ends.last_mut().filter(|_| outermost.is_some()) else { return };
        *end = statement.span.end.max(*end);
        if let StmtKind::Declare(Declaration { variable, kind }) = &statement.kind {
            let start = match kind {
                DeclarationKind::Bool => "false",
                DeclarationKind::Int => "0",
                DeclarationKind::Input(_) => return,
            };
            declared.entry(*variable).or_insert((statement.span, start, loop_ends.len() - 1));
        }
    });
    if declared.is_empty() {
        return Vec::new();
    }
    let (data, mut read_first, mut set) = (cfg.data_dependence(), Vec::new(), FxHashSet::default());
    for node in cfg.nodes() {
        let is_inside = |variable: &VarId| {
            let range = declared.get(variable).map(|&(at, _, index)| at.end..loop_ends[index]);
            range.is_some_and(|range| range.contains(&cfg[node].span.start))
        };
        let early = data.reads(node).iter().filter(|&&(_, source)| data.may_be_initial(source));
        read_first.extend(early.map(|&(variable, _)| variable).filter(is_inside));
        set.extend(cfg[node].defines().iter().copied().filter(is_inside));
    }
    let warning = |variable| {
        let ((span, start, _), name) = (declared[&variable], cfg.variables().name(variable));
        Diagnostic::new(span, format!("this declaration does not reset `{name}` in each round"))
            .hint(format!(
                "it only gives the value at the start; to reset, write `{name} = {start};`"
            ))
    };
    read_first.into_iter().filter(|variable| set.remove(variable)).map(warning).collect()
}

/// Finds the changes to an item of a list that nothing reads, where Python would also change another
/// list: the caller's, the one that a loop runs over, or the one that was copied.
fn lost_changes(cfg: &Cfg) -> Vec<Diagnostic> {
    if cfg.nodes().all(|node| changed_list(&cfg[node]).is_none()) {
        return Vec::new();
    }
    let (seen, variables) = (sources_read(cfg), cfg.variables());
    let mut last_read = FxHashMap::default();
    cfg.nodes()
        .for_each(|node| last_read.extend(cfg[node].uses().iter().map(|&read| (read, node))));
    let end = &cfg[cfg.end()];
    let does_nothing = end.role == Role::HiddenEnd
        && end.uses().is_empty()
        && !cfg.nodes().any(|node| may_show_outside(&cfg[node]));

    // The variables that hold a loop's item, and pairs that Python would have share one list.
    let (mut items, mut aliases) = (FxHashSet::<VarId>::default(), FxHashMap::default());
    let (mut found, mut warned) = (Vec::new(), FxHashSet::default());
    for node in cfg.nodes().filter(|&node| cfg.is_reachable(node)) {
        let NodeKind::Assign { targets, value, spelling } = &cfg[node].kind else { continue };
        let Some(list) = changed_list(&cfg[node]) else {
            targets.iter().for_each(|target| _ = (items.remove(target), aliases.remove(target)));
            match (&targets[..], holder(value)) {
                _ if *spelling == Spelling::Fetch => items.extend(targets),
                (&[copy], Some(original)) => aliases.extend([(copy, original), (original, copy)]),
                _ => {}
            }
            continue;
        };
        let is_parameter = matches!(cfg.initial(list), Some(Initial::Parameter));
        if seen.contains(&Source::Node(node)) && !(is_parameter && does_nothing) {
            continue;
        }
        let name = variables.display_name(list);
        let is_read_later = |other: &&VarId| last_read.get(other).is_some_and(|&last| last > node);
        let (unchanged, hint) = match aliases.get(&list).filter(is_read_later) {
            _ if is_parameter => (
                "the caller's list".into(),
                format!("return `{name}`, and have the caller keep the result"),
            ),
            _ if items.contains(&list) => (
                "the list that the loop runs over".into(),
                "loop over the indices, and write `grid[i][j] = …`".into(),
            ),
            Some(&other) => {
                let other = format!("`{}`", variables.display_name(other));
                (other.clone(), format!("change {other} itself"))
            }
            None => continue,
        };
        if warned.insert(list) {
            let message = format!("this changes only `{name}`, and not {unchanged}");
            let hint = format!("lists are values, so {hint}");
            found.push(Diagnostic::new(cfg[node].span, message).hint(hint));
        }
    }
    found
}

/// The sources of all the values that are read. A change to an item reads its own list only if the
/// changed list is read in turn.
fn sources_read(cfg: &Cfg) -> FxHashSet<Source> {
    let data = cfg.data_dependence();
    let sources = |node, of_own_list: bool| {
        let own = changed_list(&cfg[node]);
        let reads = data.reads(node).iter();
        reads
            .filter(move |(read, _)| (Some(*read) == own) == of_own_list)
            .map(|&(_, source)| source)
    };
    let mut pending: Vec<_> = cfg.nodes().flat_map(|node| sources(node, false)).collect();
    let mut seen = FxHashSet::default();
    while let Some(source) = pending.pop() {
        match source {
            _ if !seen.insert(source) => {}
            Source::Initial => {}
            Source::Node(setter) => pending.extend(sources(setter, true)),
            Source::Phi(phi) => pending.extend(data.phi(phi).1),
        }
    }
    seen
}

/// The `xs` of `xs[i] = e`.
fn changed_list(node: &Node) -> Option<VarId> {
    let NodeKind::Assign { targets, value, .. } = &node.kind else { return None };
    matches!(value.kind, ExprKind::Call(Function::Replace, _)).then(|| targets[0])
}

/// The `xs` of an expression that is just `xs`, or an item of it.
fn holder(mut value: &Expr) -> Option<VarId> {
    while let ExprKind::Index(list, _) = &value.kind {
        value = list;
    }
    if let ExprKind::Variable(variable) = value.kind { Some(variable) } else { None }
}

/// Whether a procedure's caller may see an effect of this node, apart from the result.
fn may_show_outside(node: &Node) -> bool {
    node.is_observe() || node.is_call() || matches!(node.kind, NodeKind::Update(_))
}
