//! A plain interpreter for the random programs. It shares only the parser with the product: it has
//! no pCFG, no analysis and no linear algebra, and just pushes floating-point mass around.

use std::collections::BTreeMap;

use pslice_syntax::ast::{
    Distribution, DistributionKind, Expr, ExprKind, NodeKind, Operator, Stmt, StmtKind,
};
use pslice_syntax::builtins::Family;

const TICKS: usize = 1500;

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
    /// The slots of a `for`'s counter and bound.
    Begin([usize; 2], [&'a Expr; 2]),
    UnlessBelow([usize; 2], String),
    Increment(usize),
}

pub fn interpret(source: &str) -> Masses {
    let program = pslice_syntax::parse(source).unwrap();
    let mut flat = Flat { ops: Vec::new(), slots: program.variables.count(), blocks: 0 };
    flat.add(&program.body.statements, 0);
    let labels: BTreeMap<_, _> = (flat.ops.iter().zip(0..))
        .filter_map(|(op, at)| if let Op::Label(name) = op { Some((name, at)) } else { None })
        .collect();

    let mut masses = Masses::default();
    let mut runs = BTreeMap::from([((0usize, vec![0i64; flat.slots]), 1.0)]);
    for _ in 0..TICKS {
        for ((at, store), mass) in std::mem::take(&mut runs) {
            let mut go = |to: usize, changes: &[(usize, i64)], share: f64| {
                let mut store = store.clone();
                changes.iter().for_each(|&(slot, value)| store[slot] = value);
                *runs.entry((to, store)).or_insert(0.0) += mass * share;
            };
            let int = |expression| value(expression, &store) as i64;
            match &flat.ops[at] {
                Op::Simple(StmtKind::Simple(NodeKind::Assign { targets, value })) => {
                    go(at + 1, &[(targets[0].index(), int(value))], 1.0)
                }
                Op::Simple(StmtKind::Simple(NodeKind::Draw { target, distribution, .. })) => {
                    outcomes(distribution, &store)
                        .into_iter()
                        .for_each(|(value, p)| go(at + 1, &[(target.index(), value)], p));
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
                Op::UnlessBelow([counter, bound], label) if store[*counter] >= store[*bound] => {
                    go(labels[label], &[], 1.0)
                }
                Op::Begin([counter, bound], [from, to]) => {
                    go(at + 1, &[(*counter, int(from)), (*bound, int(to))], 1.0)
                }
                Op::Increment(counter) => go(at + 1, &[(*counter, store[*counter] + 1)], 1.0),
                _ => go(at + 1, &[], 1.0),
            }
        }
        if runs.values().sum::<f64>() < 1e-9 {
            break;
        }
    }
    Masses { running: runs.values().sum(), ..masses }
}

struct Flat<'a> {
    ops: Vec<Op<'a>>,
    slots: usize,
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
                StmtKind::While(arm) => {
                    self.ops.push(Op::Label(name("next")));
                    self.add(&arm.prelude, in_loop);
                    self.ops.push(Op::Unless(&arm.condition, name("end")));
                    self.add(&arm.body.statements, id);
                    self.ops.extend([Op::Jump(name("next")), Op::Label(name("end"))]);
                }
                StmtKind::For { counter, from, to, body } => {
                    let slots = [counter.index(), self.slots];
                    self.slots += 1;
                    self.ops.extend([
                        Op::Begin(slots, [from, to]),
                        Op::Label(name("test")),
                        Op::UnlessBelow(slots, name("end")),
                    ]);
                    self.add(&body.statements, id);
                    self.ops.extend([
                        Op::Label(name("next")),
                        Op::Increment(slots[0]),
                        Op::Jump(name("test")),
                        Op::Label(name("end")),
                    ]);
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

fn value(expression: &Expr, store: &[i64]) -> f64 {
    let apply = |left: f64, (operator, right): &(Operator, Expr)| {
        let right = value(right, store);
        match operator {
            Operator::Add => left + right,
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
        ExprKind::Variable(variable) => store[variable.index()] as f64,
        ExprKind::Power(base, exponent) => value(base, store).powf(value(exponent, store)),
        ExprKind::Chain(first, rest) => rest.iter().fold(value(first, store), apply),
        other => panic!("the random programs have no {other:?}"),
    }
}

fn outcomes(distribution: &Distribution, store: &[i64]) -> Vec<(i64, f64)> {
    let DistributionKind::Named(family, parameters) = &distribution.kind else {
        panic!("the random programs have no tables")
    };
    let last = value(parameters.last().unwrap(), store);
    match family {
        Family::Bernoulli => vec![(0, 1.0 - last), (1, last)],
        _ => (0..=last as i64).map(|drawn| (drawn, 1.0 / (last + 1.0))).collect(),
    }
}
