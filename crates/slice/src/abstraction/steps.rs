//! What each node computes, as terms, and the *type* of each variable.
//!
//! A type holds all that the variable can come to hold if any of the statements run in any order.
//! So it holds in every slice, also where the assignment that the author counted on is gone.

use std::collections::BTreeSet;

use pslice_cfg::{Cfg, Initial, Node, NodeId, NodeKind, Role};
use pslice_eval::{Budget, Value, constant};
use pslice_syntax::VarId;
use pslice_syntax::ast::{DeclarationKind, Distribution, DistributionKind, Expr, ExprKind};
use pslice_syntax::builtins::{ListDraw, Support};

use super::facts::{Fact, Integers};
use super::invariants::TERM_STEPS;
use super::terms::{Builder, Term, TermId, Terms};

/// What one node computes, as terms.
#[derive(Default)]
pub struct Step {
    pub terms: Terms,
    /// What each variable that the node defines gets; for End, the result.
    pub results: Vec<TermId>,
    /// The terms whose values must be the same in a slice that keeps the node.
    pub exact: Vec<TermId>,
    pub test: Option<TermId>,
    /// The first values of a new object's fields.
    pub fields: Vec<(VarId, TermId)>,
    /// The object of a field update.
    pub object: Option<TermId>,
}

pub struct Steps {
    steps: Vec<Step>,
    types: Vec<Fact>,
    /// For each variable, its values at Start, if it has any.
    pub starts: Vec<Option<Fact>>,
}

impl Steps {
    /// Builds each node's terms and infers each variable's type. An input may also have the type of
    /// the value that `inputs` gives it.
    pub fn new(cfg: &Cfg, inputs: &[(VarId, Value)], budget: &mut Budget) -> Option<Self> {
        let variables = cfg.variables();
        let mut starts: Vec<_> = variables.ids().map(|v| cfg.initial(v).map(at_start)).collect();
        for (input, value) in inputs {
            starts[input.index()] = starts[input.index()].map(|own| own.join(input_type(value)));
        }
        // A slice declares with 0 what it reads and does not set.
        let first = |variable: VarId| match starts[variable.index()] {
            _ if variables.is_field(variable) => Fact::NULL,
            Some(start) => start.join(Fact::INTEGER).general(),
            None => Fact::INTEGER,
        };
        let steps = |type_of: &dyn Fn(VarId) -> Fact| -> Vec<_> {
            cfg.nodes().map(|node| Step::of(&cfg[node], type_of)).collect()
        };
        let types =
            infer(cfg, &steps(&|_| Fact::ANY), variables.ids().map(first).collect(), budget)?;
        Some(Self { steps: steps(&|variable| types[variable.index()]), types, starts })
    }

    pub fn type_of(&self, variable: VarId) -> Fact {
        self.types[variable.index()]
    }

    pub fn may_refer(&self, variable: VarId) -> bool {
        self.type_of(variable).meets(Fact::REFERENCE)
    }
}

impl std::ops::Index<NodeId> for Steps {
    type Output = Step;

    fn index(&self, node: NodeId) -> &Step {
        &self.steps[node.index()]
    }
}

fn at_start(initial: &Initial) -> Fact {
    match initial {
        Initial::Declared(DeclarationKind::Input(None), _) => Fact::INTEGER,
        Initial::Declared(DeclarationKind::Input(Some(value)), _) => {
            constant(value).map_or(Fact::ANY, |value| input_type(&value))
        }
        Initial::Declared(..) => Fact::integer(0),
        Initial::Null => Fact::NULL,
        Initial::Parameter => Fact::ANY,
    }
}

/// The type of an input with this value. `null` stands for a value that the author left open.
fn input_type(value: &Value) -> Fact {
    match value {
        Value::Null => Fact::ANY,
        Value::Bool(_) => Fact::boolean(true, true),
        _ => Fact::of(value).general(),
    }
}

fn infer(
    cfg: &Cfg,
    steps: &[Step],
    mut types: Vec<Fact>,
    budget: &mut Budget,
) -> Option<Vec<Fact>> {
    let mut pending: BTreeSet<_> = cfg.reachable().iter().collect();
    let mut readers = vec![Vec::new(); types.len()];
    for &node in &pending {
        cfg[node].uses().iter().for_each(|variable| readers[variable.index()].push(node));
    }
    while let Some(node) = pending.pop_first() {
        let step = &steps[node.index()];
        budget.take(TERM_STEPS * step.terms.list.len()).then_some(())?;
        let facts = step.terms.facts(&|variable| types[variable.index()]);
        let results = cfg[node].defines().iter().copied().zip(step.results.iter().copied());
        for (variable, term) in results.chain(step.fields.iter().copied()) {
            let wider = types[variable.index()].join(facts[term]).general();
            if std::mem::replace(&mut types[variable.index()], wider) != wider {
                pending.extend(&readers[variable.index()]);
            }
        }
    }
    Some(types)
}

impl Step {
    fn of(node: &Node, type_of: &dyn Fn(VarId) -> Fact) -> Self {
        let mut builder = Builder::new(type_of);
        let mut step = Self::default();
        match &node.kind {
            // Each recorded variable has a property of its own, so the rules look inside a snapshot.
            NodeKind::Assign { value: Expr { kind: ExprKind::Snapshot(snapshot), .. }, .. }
                if node.role == Role::Record =>
            {
                step.results.push(builder.expression(&snapshot.value));
            }
            NodeKind::Assign { targets, value, .. } => {
                step.results = parts(&mut builder, targets.len(), value);
            }
            NodeKind::End(value) => step.results.push(builder.expression(value)),
            NodeKind::Observe(test) | NodeKind::Branch(test) => {
                step.test = Some(builder.test(test))
            }
            NodeKind::Draw { distribution, address, .. } => {
                step.exact = builder.all(address.as_deref());
                step.results.push(draw(&mut builder, distribution, &mut step.exact));
            }
            NodeKind::Observed(observed) => {
                step.exact = builder.all([&observed.value].into_iter().chain(&observed.address));
                step.results.extend(observed.target.map(|_| step.exact[0]));
                let drawn = draw(&mut builder, &observed.distribution, &mut step.exact);
                step.exact.push(drawn);
            }
            NodeKind::New(new) => {
                let field = |(field, value): &(VarId, Expr)| (*field, builder.expression(value));
                step.fields = new.fields.iter().map(field).collect();
                step.results.push(builder.opaque(Vec::new(), Fact::OBJECT));
            }
            NodeKind::Update(update) => {
                step.exact = builder.all([&update.object, &update.value]);
                (step.object, step.results) = (Some(step.exact[0]), vec![step.exact[1]]);
            }
            // A flat graph has no calls.
            NodeKind::Skip | NodeKind::Forever | NodeKind::Call(_) => {}
        }
        Self { terms: builder.finish(), ..step }
    }
}

fn parts(builder: &mut Builder, count: usize, value: &Expr) -> Vec<TermId> {
    match &value.kind {
        _ if count == 1 => builder.all([value]),
        ExprKind::Tuple(parts) if parts.len() == count => builder.all(parts),
        _ => {
            let whole = builder.expression(value);
            (0..count).map(|_| builder.opaque(vec![whole], Fact::ANY)).collect()
        }
    }
}

/// The value drawn. What decides the probabilities is added to `exact`.
fn draw(builder: &mut Builder, distribution: &Distribution, exact: &mut Vec<TermId>) -> TermId {
    let (family, parameters) = match &distribution.kind {
        DistributionKind::Named(family, parameters) => (family, builder.all(parameters)),
        DistributionKind::Table(rows) => {
            exact.extend(builder.all(rows.iter().map(|(_, probability)| probability)));
            let values = builder.all(rows.iter().map(|(value, _)| value));
            return builder.add(Term::OneOf(values));
        }
        DistributionKind::FromList(draw, list) => {
            let list = builder.expression(list);
            exact.push(list);
            let fact = match draw {
                ListDraw::Choice => Fact::ANY,
                ListDraw::Shuffle => Fact::ITEMS,
            };
            return builder.opaque(vec![list], fact);
        }
    };
    // A float may stand where a whole number is wanted.
    let integers = |place: usize| {
        let fact = builder.terms.types[*parameters.get(place)?];
        fact.integers().filter(|_| fact.is_exact())
    };
    let fact = match family.support() {
        Support::Booleans => Fact::boolean(true, true),
        Support::Integers(low, high) => Integers::range(
            low.value(|at| integers(at)?.low()),
            high.value(|at| integers(at)?.high()),
        )
        .into(),
        Support::Indices => Integers::range(Some(0), None).into(),
        Support::Reals(..) => Fact::NUMBER,
        Support::Simplex => Fact::ITEMS,
    };
    exact.extend(parameters);
    builder.opaque(Vec::new(), fact)
}
