//! Runs the random programs, and their printed slices, on a stack of frames as in Masud–Lisper's
//! Table 1. It shares no code with the evaluator.
//!
//! A draw's value follows from the seed, its text, what it reads, the depth of the stack and how
//! often this frame has made it. A slice changes none of these, so the two programs run in step.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use pslice_cfg::{Cfg, Icfg, Initial, NodeId, NodeKind};
use pslice_syntax::VarId;
use pslice_syntax::ast::{Expr, ExprKind, Operator};
use pslice_syntax::builtins::Function;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Null,
    Int(i64),
    /// A tuple or a list.
    Tuple(Vec<Value>),
    /// The programs make just one object.
    Object,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    Returned(Value),
    Rejected,
    OutOfFuel,
    Failed,
}

#[derive(Debug)]
pub struct Run {
    /// The values at each visit to the criterion.
    pub visits: Vec<Value>,
    pub ending: Ending,
}

/// What counts as a visit.
#[derive(Clone, Copy)]
pub enum Watch<'a> {
    /// Coming to the node with this number.
    Before(u32, &'a [String]),
    /// Setting `record`, as a printed slice does.
    Record,
}

struct Frame<'a> {
    cfg: &'a Cfg,
    at: NodeId,
    store: HashMap<VarId, Value>,
    /// By its text, since a printed slice may have a draw twice: before a loop, and at its end.
    draws: HashMap<String, u64>,
}

struct Machine<'a> {
    icfg: &'a Icfg,
    seed: u64,
    stack: Vec<Frame<'a>>,
    fields: HashMap<&'a str, Value>,
    visits: Vec<Value>,
}

pub fn graphs(source: &str) -> Icfg {
    let program =
        pslice_syntax::parse(source).unwrap_or_else(|fault| panic!("{fault:?} in\n{source}"));
    Icfg::new(&program).unwrap_or_else(|fault| panic!("{fault:?} in\n{source}"))
}

pub fn run(icfg: &Icfg, seed: u64, watch: Watch, fuel: usize) -> Run {
    let mut machine =
        Machine { icfg, seed, stack: Vec::new(), fields: HashMap::new(), visits: Vec::new() };
    machine.push(&icfg.main, []);
    let ending = (0..fuel).find_map(|_| machine.step(watch).unwrap_or(Some(Ending::Failed)));
    Run { visits: machine.visits, ending: ending.unwrap_or(Ending::OutOfFuel) }
}

impl<'a> Machine<'a> {
    fn push(&mut self, cfg: &'a Cfg, arguments: impl IntoIterator<Item = (VarId, Value)>) {
        let declared = cfg
            .variables()
            .ids()
            .filter(|&each| matches!(cfg.initial(each), Some(Initial::Declared(..))));
        let store = declared.map(|each| (each, Value::Int(0))).chain(arguments).collect();
        self.stack.push(Frame { cfg, at: cfg.start(), store, draws: HashMap::new() });
    }

    /// `None` for a failure, and `Some(None)` if the run goes on.
    fn step(&mut self, watch: Watch) -> Option<Option<Ending>> {
        let &Frame { cfg, at, .. } = self.stack.last()?;
        let variables = cfg.variables();
        if let Watch::Before(number, names) = watch
            && cfg[at].number == Some(number)
        {
            let read = |name: &String| Expr::variable(cfg[at].span, variables.find(name).unwrap());
            self.visits
                .push(self.value(&Expr::tuple(cfg[at].span, names.iter().map(read).collect()))?);
        }
        let mut outcome = true;
        match &cfg[at].kind {
            NodeKind::Assign { targets, value, .. } => {
                let value = self.value(value)?;
                if matches!(watch, Watch::Record)
                    && variables.name(targets[0]) == "record"
                    && value != Value::Null
                {
                    self.visits.push(value.clone());
                }
                self.set(targets, value)?;
            }
            NodeKind::Draw { target, distribution, .. } => {
                let text = pslice_syntax::print::distribution(distribution, variables);
                let (depth, frame) = (self.stack.len(), self.stack.last_mut()?);
                let count =
                    *frame.draws.entry(text.clone()).and_modify(|count| *count += 1).or_default();
                let read: Vec<_> =
                    cfg[at].uses().iter().map(|each| frame.store.get(each)).collect();
                let mut hasher = DefaultHasher::new();
                (self.seed, &text, read, depth, count).hash(&mut hasher);
                let values = if text.contains("Bernoulli") { 2 } else { 3 };
                self.set(&[*target], Value::Int((hasher.finish() % values) as i64))?;
            }
            NodeKind::Observe(condition) if self.number(condition)? == 0 => {
                return Some(Some(Ending::Rejected));
            }
            NodeKind::Branch(condition) => outcome = self.number(condition)? != 0,
            NodeKind::New(new) => {
                for (field, value) in &new.fields {
                    self.fields.insert(variables.field_name(*field), self.value(value)?);
                }
                self.set(&[new.target], Value::Object)?;
            }
            NodeKind::Update(update) => {
                (self.value(&update.object)? == Value::Object).then_some(())?;
                self.fields.insert(variables.field_name(update.field), self.value(&update.value)?);
            }
            NodeKind::Call(call) => {
                let callee = &self.icfg.procedures[self.icfg.find(&call.procedure)?];
                let arguments: Vec<_> =
                    call.arguments.iter().map(|each| self.value(each)).collect::<Option<_>>()?;
                self.push(&callee.cfg, callee.parameters.iter().copied().zip(arguments));
                return Some(None);
            }
            NodeKind::End(value) => return self.leave(self.value(value)?),
            _ => {}
        }
        self.stack.last_mut()?.at = cfg.successor(at, outcome);
        Some(None)
    }

    fn leave(&mut self, result: Value) -> Option<Option<Ending>> {
        self.stack.pop();
        let Some(&Frame { cfg, at, .. }) = self.stack.last() else {
            let shown = || Value::Tuple(["v", "w"].map(|name| self.fields[name].clone()).into());
            return Some(Some(Ending::Returned(if result == Value::Object {
                shown()
            } else {
                result
            })));
        };
        self.set(cfg[at].defines(), result)?;
        self.stack.last_mut()?.at = cfg.successor(at, true);
        Some(None)
    }

    fn set(&mut self, targets: &[VarId], value: Value) -> Option<()> {
        let values = match value {
            _ if targets.len() < 2 => vec![value],
            Value::Tuple(parts) if parts.len() == targets.len() => parts,
            _ => return None,
        };
        self.stack.last_mut()?.store.extend(targets.iter().copied().zip(values));
        Some(())
    }

    fn number(&self, expression: &Expr) -> Option<i64> {
        if let Value::Int(number) = self.value(expression)? { Some(number) } else { None }
    }

    fn value(&self, expression: &Expr) -> Option<Value> {
        let frame = self.stack.last()?;
        Some(match &expression.kind {
            ExprKind::Null => Value::Null,
            ExprKind::Bool(holds) => Value::Int(i64::from(*holds)),
            ExprKind::Number(number) => Value::Int(number.spelling.parse().unwrap()),
            ExprKind::Arbitrary => Value::Int((self.seed + self.stack.len() as u64) as i64 % 2),
            ExprKind::Variable(variable) => frame.store.get(variable)?.clone(),
            ExprKind::Tuple(parts) | ExprKind::List(parts) => {
                Value::Tuple(parts.iter().map(|part| self.value(part)).collect::<Option<_>>()?)
            }
            ExprKind::Call(function, arguments) => {
                let values = arguments.iter().map(|each| self.value(each));
                call(*function, &values.collect::<Option<Vec<_>>>()?)?
            }
            ExprKind::Negate(operand) => Value::Int(-self.number(operand)?),
            ExprKind::Not(operand) => Value::Int(i64::from(self.number(operand)? == 0)),
            ExprKind::Power(base, exponent) => {
                Value::Int(self.number(base)?.pow(self.number(exponent)? as u32))
            }
            ExprKind::Snapshot(snapshot) => self.value(&snapshot.value)?,
            ExprKind::Field(object, field) => {
                (self.value(object)? == Value::Object).then_some(())?;
                self.fields.get(frame.cfg.variables().field_name(*field))?.clone()
            }
            ExprKind::Index(tuple, index) => match self.value(tuple)? {
                Value::Tuple(parts) => parts.get(self.number(index)? as usize)?.clone(),
                _ => return None,
            },
            ExprKind::Chain(first, rest) => {
                let apply = |left, (operator, right): &(Operator, Expr)| {
                    Some(calculate(left, *operator, self.number(right)?))
                };
                Value::Int(rest.iter().try_fold(self.number(first)?, apply)?)
            }
            other => panic!("no random program has {other:?}"),
        })
    }
}

fn call(function: Function, arguments: &[Value]) -> Option<Value> {
    let [Value::Tuple(items), rest @ ..] = arguments else { return None };
    let mut items = items.clone();
    match (function, rest) {
        (Function::Len, []) => return Some(Value::Int(items.len() as i64)),
        (Function::Append, [last]) => items.push(last.clone()),
        (Function::Replace, [Value::Int(index), new]) => items[*index as usize] = new.clone(),
        (Function::Replace, [Value::Int(index), inner @ ..]) => {
            let item = &mut items[*index as usize];
            *item = call(function, &[std::slice::from_ref(item), inner].concat())?;
        }
        other => panic!("no random program has {other:?}"),
    }
    Some(Value::Tuple(items))
}

fn calculate(left: i64, operator: Operator, right: i64) -> i64 {
    match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        // Only a range divides, to count the rounds that it has left.
        Operator::Divide => (left + right - 1).div_euclid(right),
        Operator::And => i64::from(left != 0 && right != 0),
        Operator::Remainder => left % right,
        Operator::Equal => i64::from(left == right),
        Operator::NotEqual => i64::from(left != right),
        Operator::Less => i64::from(left < right),
        Operator::Greater => i64::from(left > right),
        other => panic!("no random program has {other:?}"),
    }
}
