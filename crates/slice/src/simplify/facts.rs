//! Finds the values that are the same in every store that reaches a node, by listing the stores or
//! else by constant propagation.
//!
//! Both searches cover at least the stores that the program reaches. An input is unknown to them,
//! and so is any value that fails or is too costly to work out.

use std::rc::Rc;

use pslice_cfg::{Cfg, Initial, NodeId, NodeKind, Restriction, Source, Visible};
use pslice_eval::{Budget, Value, known_outcomes, known_value};
use pslice_syntax::VarId;
use pslice_syntax::ast::DeclarationKind;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most values that are listed for one node. Any further value counts as unknown.
const MAX_VALUES: usize = 256;
const SPARE_STEPS: u64 = 1_000_000;
const STORE_STEPS: usize = 20;
/// The most steps that one expression or draw may take.
const VALUE_STEPS: u64 = 20_000;
const NODE_STEPS: u64 = 100;

/// A known value, or `None` for any value.
type Slot = Option<Value>;

/// What is constant at one node.
#[derive(Clone)]
pub struct Fact {
    /// For each variable that the node reads, in order, its value if it is always the same.
    pub reads: Vec<Slot>,
    /// What the node assigns or returns, or the truth of its condition, if that is always the same.
    pub value: Slot,
    /// Like `reads`, but only over the runs that pass an observe, or leave a loop by its test.
    pub afterwards: Option<Vec<Slot>>,
}

pub struct Facts {
    /// The fact at each node. `None` for a node that no store reaches.
    pub at: Vec<Option<Fact>>,
    pub is_from_stores: bool,
}

impl Facts {
    /// Finds the facts by listing the stores if that takes no more than `steps`, and otherwise by
    /// constant propagation.
    pub fn of(cfg: &Cfg, steps: u64) -> Self {
        Self::from_stores(cfg, steps).unwrap_or_else(|| Self::from_constants(cfg))
    }

    /// Lists the reachable stores. `None` if they are too many.
    fn from_stores(cfg: &Cfg, steps: u64) -> Option<Self> {
        let program = Restriction::new(cfg, &cfg.reachable());
        let live = program.live_variables(&[], steps as usize / 8)?;
        let mut lister = Lister {
            program: &program,
            live: &live,
            budget: Budget::new(steps),
            at: vec![None; cfg.node_count()],
            values: FxHashMap::default(),
            seen: FxHashSet::default(),
            pending: Vec::new(),
        };
        lister.reach(program.next_visible(cfg.start()), |variable| initial(cfg, variable))?;
        while let Some((at, store)) = lister.pending.pop() {
            lister.visit(at, &store)?;
        }
        Some(Self { at: lister.at, is_from_stores: true })
    }

    /// Passes constants along data dependences, once and in order: a value that comes round a loop
    /// is unknown.
    fn from_constants(cfg: &Cfg) -> Self {
        let mut nodes: Vec<_> = cfg.reachable().iter().collect();
        nodes.sort_unstable_by_key(|&node| cfg.rank(node));
        let mut budget = Budget::new(SPARE_STEPS + NODE_STEPS * nodes.len() as u64);
        let mut at: Vec<Option<Fact>> = vec![None; cfg.node_count()];
        for node in nodes {
            let plain = |variable, source| match source {
                Source::Initial => initial(cfg, variable),
                Source::Node(setter) => {
                    let mut parts =
                        assigned(cfg, setter, at[setter.index()].as_ref()?.value.clone());
                    parts.rfind(|(target, _)| *target == variable)?.1
                }
                Source::Phi(_) => None,
            };
            let read = |&(variable, source): &(VarId, Source)| {
                let Source::Phi(phi) = source else { return plain(variable, source) };
                let sources = cfg.data_dependence().phi(phi).1;
                let mut values = sources.iter().map(|&source| plain(variable, source));
                let first = values.next()??;
                let is_same = |other: Slot| budget.take(1) && other.as_ref() == Some(&first);
                values.all(is_same).then_some(first)
            };
            let reads: Vec<_> = cfg.data_dependence().reads(node).iter().map(read).collect();
            let value = value_of(cfg, node, &reads, &mut budget);
            at[node.index()] = Some(Fact { reads, value, afterwards: None });
        }
        Self { at, is_from_stores: false }
    }
}

struct Lister<'a> {
    program: &'a Restriction<'a>,
    live: &'a [Vec<VarId>],
    budget: Budget<'a>,
    at: Vec<Option<Fact>>,
    /// The values that each node has set so far.
    values: FxHashMap<NodeId, FxHashSet<Value>>,
    /// The nodes and stores reached so far. A store holds the variables that are live at its node.
    seen: FxHashSet<(Visible, Rc<[Slot]>)>,
    pending: Vec<(Visible, Rc<[Slot]>)>,
}

impl Lister<'_> {
    fn reach(&mut self, at: Visible, read: impl Fn(VarId) -> Slot) -> Option<()> {
        let live = &self.live[at.index()];
        self.budget.take(STORE_STEPS + 4 * live.len()).then_some(())?;
        let store: Rc<[Slot]> = live.iter().map(|&variable| read(variable)).collect();
        if self.seen.insert((at, store.clone())) {
            self.pending.push((at, store));
        }
        Some(())
    }

    fn visit(&mut self, at: Visible, store: &[Slot]) -> Option<()> {
        let (program, live) = (self.program, &self.live[at.index()]);
        let (cfg, node) = (program.cfg(), program.node(at));
        let read = |variable| store[live.binary_search(&variable).ok()?].clone();
        let reads: Vec<_> = cfg[node].uses().iter().map(|&variable| read(variable)).collect();
        let value = value_of(cfg, node, &reads, &mut self.budget);
        let may_be = |outcome| value.as_ref().is_none_or(|known| *known == Value::Bool(outcome));
        self.note(node, &reads, &value, may_be(cfg[node].is_observe()));

        let results = match &cfg[node].kind {
            NodeKind::End(_) => return Some(()),
            NodeKind::Observe(_) | NodeKind::Branch(_) => {
                let goes_on =
                    |&outcome: &bool| may_be(outcome) && (outcome || !cfg[node].is_observe());
                let mut outcomes = [true, false].into_iter().filter(goes_on);
                return outcomes.try_for_each(|way| self.reach(program.successor(at, way), read));
            }
            NodeKind::Draw { distribution, .. } => {
                let list = |budget: &mut Budget| known_outcomes(distribution, &read, budget);
                match self.budget.at_most(VALUE_STEPS, list) {
                    Some(listed) => listed.into_iter().map(|(value, _)| Some(value)).collect(),
                    None => vec![None],
                }
            }
            NodeKind::Assign { .. }
            | NodeKind::Observed(_)
            | NodeKind::Call(_)
            | NodeKind::New(_)
            | NodeKind::Update(_)
            | NodeKind::Skip
            | NodeKind::Forever => vec![value],
        };
        for result in results {
            let values = self.values.entry(node).or_default();
            let result = result.filter(is_small).filter(|value| {
                values.contains(value) || values.len() < MAX_VALUES && values.insert(value.clone())
            });
            let set: Vec<_> = assigned(cfg, node, result).collect();
            self.reach(program.successor(at, true), |variable| {
                let new = set.iter().rfind(|(target, _)| *target == variable);
                new.map_or_else(|| read(variable), |(_, value)| value.clone())
            })?;
        }
        Some(())
    }

    fn note(&mut self, node: NodeId, reads: &[Slot], value: &Slot, goes_past: bool) {
        let agree = |known: &mut [Slot], more: &[Slot]| {
            let slots = known.iter_mut().zip(more);
            slots.filter(|(known, more)| known != more).for_each(|(known, _)| *known = None);
        };
        let fact = self.at[node.index()].get_or_insert_with(|| Fact {
            reads: reads.to_vec(),
            value: value.clone(),
            afterwards: None,
        });
        agree(&mut fact.reads, reads);
        agree(std::slice::from_mut(&mut fact.value), std::slice::from_ref(value));
        if goes_past {
            agree(fact.afterwards.get_or_insert_with(|| reads.to_vec()), reads);
        }
    }
}

fn initial(cfg: &Cfg, variable: VarId) -> Slot {
    match cfg.initial(variable)? {
        Initial::Declared(DeclarationKind::Input(_), _) | Initial::Parameter => None,
        Initial::Declared(DeclarationKind::Bool, _) => Some(Value::Bool(false)),
        Initial::Declared(DeclarationKind::Int, _) => Some(Value::Int(0)),
        Initial::Null => Some(Value::Null),
    }
}

/// What the node assigns or returns, or the truth of its condition.
fn value_of(cfg: &Cfg, node: NodeId, reads: &[Slot], budget: &mut Budget) -> Slot {
    let read = |variable| reads.get(cfg[node].uses().binary_search(&variable).ok()?)?.clone();
    let mut of = |value| budget.at_most(VALUE_STEPS, |budget| known_value(value, &read, budget));
    match &cfg[node].kind {
        NodeKind::Assign { value, .. } | NodeKind::End(value) => of(value).filter(is_small),
        NodeKind::Observe(condition) | NodeKind::Branch(condition) => {
            Some(Value::Bool(!of(condition)?.as_number()?.is_zero()))
        }
        _ => None,
    }
}

/// Each variable that the node sets, with its part of `value`.
fn assigned(
    cfg: &Cfg,
    node: NodeId,
    value: Slot,
) -> impl DoubleEndedIterator<Item = (VarId, Slot)> {
    let targets = cfg[node].defines();
    targets.iter().enumerate().map(move |(index, &target)| match &value {
        _ if targets.len() == 1 => (target, value.clone()),
        Some(Value::Tuple(parts) | Value::List(parts)) if parts.values.len() == targets.len() => {
            (target, Some(parts.values[index].clone()))
        }
        _ => (target, None),
    })
}

/// Whether a value is cheap to compare and to hash.
fn is_small(value: &Value) -> bool {
    const MAX_PARTS: usize = 32;
    const MAX_BYTES: usize = 40;
    let (mut stack, mut parts) = (vec![value], 0);
    while let Some(value) = stack.pop() {
        match value {
            Value::Big(number) if !crate::termination::is_short(number) => return false,
            Value::Text(text) if text.len() > MAX_BYTES => return false,
            Value::Tuple(items) | Value::List(items) => {
                parts += items.values.len();
                if parts > MAX_PARTS {
                    return false;
                }
                stack.extend(&items.values);
            }
            _ => {}
        }
    }
    true
}
