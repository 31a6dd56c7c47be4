//! A plain interpreter for the random programs. It shares only the parser with the product: it has
//! no pCFG, no analysis and no linear algebra, and just pushes floating-point mass around.

use std::collections::BTreeMap;

use pslice_syntax::ast::{
    Distribution, DistributionKind, Expr, ExprKind, LoopForm, NodeKind, Operator, Stmt, StmtKind,
};
use pslice_syntax::builtins::{Family, Function, ListDraw};

const TICKS: usize = 1500;

/// The most times that a store is moved on. The stores keep their dead variables, so can be many.
const MOST_MOVES: usize = 60_000;

/// Lower bounds on the true masses. `running` is all that they can be short by.
#[derive(Default)]
pub struct Masses {
    pub returned: BTreeMap<i64, f64>,
    pub rejected: f64,
    pub running: f64,
}

enum Op<'a> {
    Simple(&'a StmtKind),
    Label(String),
    Jump(String),
    Unless(&'a Expr, String),
}

/// What a variable holds: a whole number, or a list or tuple.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Held {
    Int(i64),
    Items(Vec<Held>),
}

impl Held {
    fn int(self) -> i64 {
        let Held::Int(number) = self else { panic!("a list is no number") };
        number
    }

    fn items(self) -> Vec<Held> {
        let Held::Items(items) = self else { panic!("a number is no list") };
        items
    }
}

/// Runs the program for a fixed time. `None` if that takes more than [`MOST_MOVES`].
pub fn interpret(source: &str) -> Option<Masses> {
    let program = pslice_syntax::parse(source).unwrap();
    let mut flat = Flat { ops: Vec::new(), blocks: 0 };
    flat.add(&program.body.statements, 0);
    let labels: BTreeMap<_, _> = (flat.ops.iter().zip(0..))
        .filter_map(|(op, at)| if let Op::Label(name) = op { Some((name, at)) } else { None })
        .collect();

    let mut masses = Masses::default();
    let mut runs = BTreeMap::from([((0usize, vec![Held::Int(0); program.variables.count()]), 1.0)]);
    let mut moves_left = MOST_MOVES;
    for _ in 0..TICKS {
        moves_left = moves_left.checked_sub(runs.len())?;
        for ((at, store), mass) in std::mem::take(&mut runs) {
            let mut go = |to: usize, changes: &[(usize, Held)], share: f64| {
                let mut store = store.clone();
                changes.iter().for_each(|(slot, value)| store[*slot] = value.clone());
                *runs.entry((to, store)).or_insert(0.0) += mass * share;
            };
            let int = |expression| value(expression, &store) as i64;
            match &flat.ops[at] {
                Op::Simple(StmtKind::Simple(NodeKind::Assign { targets, value, .. })) => {
                    let whole = held(value, &store);
                    let parts = if targets.len() == 1 { vec![whole] } else { whole.items() };
                    go(at + 1, &Vec::from_iter(targets.iter().map(|it| it.index()).zip(parts)), 1.0)
                }
                Op::Simple(StmtKind::Simple(NodeKind::Draw { target, distribution, .. })) => {
                    outcomes(distribution, &store)
                        .into_iter()
                        .for_each(|(value, p)| go(at + 1, &[(target.index(), value)], p));
                }
                Op::Simple(StmtKind::Simple(NodeKind::Observed(observed))) => {
                    for (value, p) in outcomes(&observed.distribution, &store) {
                        match value == held(&observed.value, &store) {
                            true => go(at + 1, &[], p),
                            false => masses.rejected += mass * p,
                        }
                    }
                }
                Op::Simple(StmtKind::Simple(NodeKind::Observe(condition)))
                    if int(condition) == 0 =>
                {
                    masses.rejected += mass
                }
                Op::Simple(StmtKind::Return(result)) => {
                    *masses.returned.entry(int(result)).or_default() += mass
                }
                Op::Jump(label) => go(labels[label], &[], 1.0),
                Op::Unless(condition, label) if int(condition) == 0 => go(labels[label], &[], 1.0),
                _ => go(at + 1, &[], 1.0),
            }
        }
        if runs.values().sum::<f64>() < 1e-9 {
            break;
        }
    }
    Some(Masses { running: runs.values().sum(), ..masses })
}

struct Flat<'a> {
    ops: Vec<Op<'a>>,
    blocks: usize,
}

impl<'a> Flat<'a> {
    fn add(&mut self, statements: &'a [Stmt], in_loop: usize) {
        for statement in statements {
            self.blocks += 1;
            let id = self.blocks;
            let name = |part: &str| format!("{id} {part}");
            match &statement.kind {
                StmtKind::If { arms, otherwise } => {
                    for (index, arm) in arms.iter().enumerate() {
                        self.add(&arm.prelude, in_loop);
                        self.ops.push(Op::Unless(&arm.condition, name(&index.to_string())));
                        self.add(&arm.body.statements, in_loop);
                        self.ops
                            .extend([Op::Jump(name("end")), Op::Label(name(&index.to_string()))]);
                    }
                    self.add(&otherwise.statements, in_loop);
                    self.ops.push(Op::Label(name("end")));
                }
                StmtKind::Loop(own) => {
                    self.add(&own.start, in_loop);
                    if own.form == LoopForm::DoWhile {
                        self.ops.push(Op::Jump(name("body")));
                    }
                    self.ops.push(Op::Label(name("test")));
                    self.add(&own.test.prelude, in_loop);
                    self.ops.push(Op::Unless(&own.test.condition, name("end")));
                    self.ops.push(Op::Label(name("body")));
                    self.add(&own.test.body.statements, id);
                    self.ops.push(Op::Label(name("next")));
                    self.add(&own.step, in_loop);
                    self.ops.extend([Op::Jump(name("test")), Op::Label(name("end"))]);
                }
                StmtKind::Break => self.ops.push(Op::Jump(format!("{in_loop} end"))),
                StmtKind::Continue => self.ops.push(Op::Jump(format!("{in_loop} next"))),
                StmtKind::Goto(label) => self.ops.push(Op::Jump(label.to_string())),
                StmtKind::Label(label) => self.ops.push(Op::Label(label.to_string())),
                simple => self.ops.push(Op::Simple(simple)),
            }
        }
    }
}

fn held(expression: &Expr, store: &[Held]) -> Held {
    let items = |list| held(list, store).items();
    match &expression.kind {
        ExprKind::Variable(variable) => store[variable.index()].clone(),
        ExprKind::List(parts) | ExprKind::Tuple(parts) => {
            Held::Items(parts.iter().map(|part| held(part, store)).collect())
        }
        ExprKind::Index(list, index) => items(list).swap_remove(value(index, store) as usize),
        ExprKind::Call(Function::Len, list) => Held::Int(items(&list[0]).len() as i64),
        ExprKind::Call(Function::Append, parts) => {
            Held::Items([items(&parts[0]), vec![held(&parts[1], store)]].concat())
        }
        ExprKind::Call(Function::Replace, parts) => {
            let mut whole = held(&parts[0], store);
            let place = parts[1..parts.len() - 1].iter().fold(&mut whole, |place, index| {
                let Held::Items(items) = place else { panic!("a number has no items") };
                &mut items[value(index, store) as usize]
            });
            *place = held(parts.last().unwrap(), store);
            whole
        }
        ExprKind::Call(Function::Sorted, list) => {
            let mut sorted = items(&list[0]);
            sorted.sort();
            Held::Items(sorted)
        }
        ExprKind::Call(Function::Range, stop) => {
            Held::Items((0..value(&stop[0], store) as i64).map(Held::Int).collect())
        }
        ExprKind::Call(function, list) => {
            let mut numbers = items(&list[0]).into_iter().map(Held::int);
            Held::Int(match function {
                Function::Sum => numbers.sum(),
                Function::Min => numbers.min().unwrap(),
                Function::Max => numbers.max().unwrap(),
                Function::Any => numbers.any(|number| number != 0).into(),
                Function::All => numbers.all(|number| number != 0).into(),
                other => panic!("the random programs have no {other:?}"),
            })
        }
        ExprKind::Chain(first, rest) => match (held(first, store), &rest[..]) {
            (Held::Items(list), [(Operator::Add, more)]) => {
                Held::Items([list, items(more)].concat())
            }
            (Held::Items(list), [(Operator::Multiply, count)]) => {
                Held::Items(vec![list; value(count, store) as usize].concat())
            }
            _ => Held::Int(value(expression, store) as i64),
        },
        _ => Held::Int(value(expression, store) as i64),
    }
}

fn value(expression: &Expr, store: &[Held]) -> f64 {
    let apply = |left: f64, (operator, right): &(Operator, Expr)| {
        if let Operator::In | Operator::NotIn = operator {
            let is_in = held(right, store).items().contains(&Held::Int(left as i64));
            return f64::from(is_in == (*operator == Operator::In));
        }
        let right = value(right, store);
        match operator {
            Operator::And => f64::from(left != 0.0 && right != 0.0),
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => left / right,
            Operator::Remainder => left % right,
            Operator::Equal => f64::from(left == right),
            Operator::NotEqual => f64::from(left != right),
            Operator::Less => f64::from(left < right),
            Operator::Greater => f64::from(left > right),
            other => panic!("the random programs have no {other:?}"),
        }
    };
    match &expression.kind {
        ExprKind::Number(number) => number.value.to_f64_fast(),
        ExprKind::Bool(truth) => f64::from(*truth),
        ExprKind::Variable(_) | ExprKind::Index(..) | ExprKind::Call(..) => {
            held(expression, store).int() as f64
        }
        ExprKind::Negate(operand) => -value(operand, store),
        ExprKind::Not(operand) => f64::from(value(operand, store) == 0.0),
        ExprKind::Power(base, exponent) => value(base, store).powf(value(exponent, store)),
        ExprKind::Chain(first, rest) => rest.iter().fold(value(first, store), apply),
        other => panic!("the random programs have no {other:?}"),
    }
}

fn outcomes(distribution: &Distribution, store: &[Held]) -> Vec<(Held, f64)> {
    let uniform = |values: Vec<Held>| {
        let each = 1.0 / values.len() as f64;
        values.into_iter().map(|value| (value, each)).collect()
    };
    let (family, parameters) = match &distribution.kind {
        DistributionKind::Named(family, parameters) => (family, parameters),
        DistributionKind::FromList(ListDraw::Choice, list) => {
            return uniform(held(list, store).items());
        }
        DistributionKind::FromList(ListDraw::Shuffle, list) => {
            return uniform(
                orders(held(list, store).items()).into_iter().map(Held::Items).collect(),
            );
        }
        DistributionKind::Table(_) => panic!("the random programs have no tables"),
    };
    let last = value(parameters.last().unwrap(), store);
    match family {
        Family::Bernoulli => vec![(Held::Int(0), 1.0 - last), (Held::Int(1), last)],
        _ => uniform((0..=last as i64).map(Held::Int).collect()),
    }
}

/// All n! orders of the items, whether or not some are equal.
fn orders(mut items: Vec<Held>) -> Vec<Vec<Held>> {
    let Some(last) = items.pop() else { return vec![Vec::new()] };
    let insertions = |order: Vec<Held>| {
        let with_last_at = |at| [&order[..at], std::slice::from_ref(&last), &order[at..]].concat();
        Vec::from_iter((0..=order.len()).map(with_last_at))
    };
    orders(items).into_iter().flat_map(insertions).collect()
}
