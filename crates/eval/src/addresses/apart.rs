//! A static check of which sample statements may reach an address twice in one run.

use pslice_cfg::{Cfg, NodeId, NodeKind, NodeSet};
use pslice_syntax::VarId;
use pslice_syntax::ast::{Expr, ExprKind, Operator};
use pslice_syntax::builtins::Function;
use rustc_hash::FxHashSet;

use crate::{Budget, Mass};

/// A sample statement with an explicit address.
struct Site {
    node: NodeId,
    /// What the address starts with.
    start: String,
    is_constant: bool,
    /// The `i` of `"x_" + str(i)`, if that is all that varies.
    counter: Option<VarId>,
}

/// The sample statements with an explicit address that the program text does not show to be unique
/// within a run.
pub fn doubtful_sites(cfg: &Cfg, budget: &mut Budget) -> NodeSet {
    let reached = cfg.nodes().filter(|&node| cfg.is_reachable(node));
    let mut sites: Vec<_> = reached
        .filter_map(|node| Some(Site::of(cfg, node, cfg[node].kind.sampled()?.1?)))
        .collect();
    sites.sort_by(|one, other| {
        (&one.start, one.is_constant).cmp(&(&other.start, other.is_constant))
    });
    let (mut doubtful, has_cycle) = (Vec::new(), cfg.has_cycle());
    // After sorting, the addresses that an address may equal come straight after it.
    let mut rest = &sites[..];
    while let [first, others @ ..] = rest {
        let may_equal = |other: &&Site| match first.is_constant {
            true => other.start == first.start,
            false => other.start.starts_with(&first.start),
        };
        let (group, after) = rest.split_at(1 + others.iter().take_while(may_equal).count());
        if group.len() > 1 || has_cycle && first.may_repeat(cfg, budget) {
            doubtful.extend(group.iter().map(|site| site.node));
        }
        rest = after;
    }
    doubtful.into_iter().collect()
}

impl Site {
    fn of(cfg: &Cfg, node: NodeId, address: &Expr) -> Self {
        let parts: Vec<_> = match &address.kind {
            ExprKind::Chain(first, rest) if rest.iter().all(|(sign, _)| *sign == Operator::Add) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, part)| part)).collect()
            }
            _ => vec![address],
        };
        fn text(part: &Expr) -> Option<&str> {
            if let ExprKind::Text(text) = &part.kind { Some(text) } else { None }
        }
        let varying: Vec<_> = parts.iter().filter(|part| text(part).is_none()).collect();
        let counter = match varying[..] {
            [Expr { kind: ExprKind::Call(Function::Str, arguments), .. }] => match arguments[..] {
                [Expr { kind: ExprKind::Variable(counter), .. }] => Some(counter),
                _ => None,
            },
            _ => None,
        };
        let counter = counter.filter(|&counter| !cfg.precisions().may_round(counter));
        let start = parts.iter().map_while(|part| text(part)).collect();
        Self { node, start, is_constant: varying.is_empty(), counter }
    }

    /// Whether a run may return to this site without its counter having strictly increased.
    fn may_repeat(&self, cfg: &Cfg, budget: &mut Budget) -> bool {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        enum Counter {
            Same,
            Greater,
            Reset,
        }
        let (mut pending, mut seen) = (vec![(self.node, Counter::Same)], FxHashSet::default());
        while let Some((node, before)) = pending.pop() {
            let after = match self.counter.filter(|counter| cfg[node].defines().contains(counter)) {
                None => before,
                Some(counter) if before != Counter::Reset && grows(counter, &cfg[node].kind) => {
                    Counter::Greater
                }
                Some(_) => Counter::Reset,
            };
            for next in cfg.successors(node) {
                if !budget.take(4) || next == self.node && after != Counter::Greater {
                    return true;
                }
                pending.extend(
                    (next != self.node && seen.insert((next, after))).then_some((next, after)),
                );
            }
        }
        false
    }
}

/// Whether `node` is `counter = counter + c`, for a numeral `c` above 0.
fn grows(counter: VarId, node: &NodeKind) -> bool {
    let NodeKind::Assign { value: Expr { kind: ExprKind::Chain(first, rest), .. }, .. } = node
    else {
        return false;
    };
    matches!(first.kind, ExprKind::Variable(read) if read == counter)
        && matches!(&rest[..], [(Operator::Add, Expr { kind: ExprKind::Number(step), .. })] if step.value > Mass::ZERO)
}
