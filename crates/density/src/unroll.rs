//! Writes out the rounds of each loop whose count the text fixes (Böck–Cito, section 5), so that
//! each round has factors of its own. An address that is then known becomes a constant.
//!
//! A loop stays if it holds a label or a jump of its own. The copies keep their spans.

use pslice_eval::{Budget, Value, known_value};
use pslice_syntax::VarId;
use pslice_syntax::ast::{
    Block, Expr, ExprKind, Guarded, Loop, LoopForm, NodeKind, Stmt, StmtKind, each_statement,
};
use rustc_hash::FxHashMap;

use crate::limits::MAX_UNROLLED;

const STEPS: u64 = 50_000_000;
const STEPS_PER_STATEMENT: usize = 50;

/// Unrolls the loops of `body` that have a fixed count, given the `inputs` that the program starts
/// with. Returns `None` if no loop can be unrolled.
pub fn unroll(body: &[Stmt], inputs: &[(VarId, Value)]) -> Option<Vec<Stmt>> {
    let (mut out, mut setters) = (Vec::new(), FxHashMap::default());
    each_statement(body, &mut |statement, _| {
        if let StmtKind::Declare(declaration) = &statement.kind {
            // A declaration holds from Start wherever it stands, and must not be copied.
            out.push(statement.clone());
            *setters.entry(declaration.variable).or_default() += 1;
        }
        defined(statement).iter().for_each(|&variable| *setters.entry(variable).or_default() += 1);
    });
    let known = inputs.iter().cloned().collect();
    let mut unroller = Unroller { known, setters, budget: Budget::new(STEPS), size: 0, loops: 0 };
    unroller.block(body, &mut out);
    (unroller.loops > 0).then_some(out)
}

struct Unroller {
    /// The variables whose value at the current statement is the same in every run.
    known: FxHashMap<VarId, Value>,
    /// How many statements set each variable.
    setters: FxHashMap<VarId, usize>,
    budget: Budget<'static>,
    /// The number of statements that unrolling has made. `loops` counts the loops unrolled.
    size: usize,
    loops: usize,
}

impl Unroller {
    fn value(&mut self, expression: &Expr) -> Option<Value> {
        known_value(expression, &|variable| self.known.get(&variable).cloned(), &mut self.budget)
    }

    fn forget(&mut self, statements: &[Stmt]) {
        each_statement(statements, &mut |statement, _| {
            defined(statement).iter().for_each(|variable| drop(self.known.remove(variable)));
        });
    }

    fn block(&mut self, statements: &[Stmt], out: &mut Vec<Stmt>) {
        for statement in statements {
            match &statement.kind {
                StmtKind::Declare(_) => {}
                _ if self.unrolled(statement, out) => {}
                _ => out.push(Stmt { span: statement.span, kind: self.copy(statement) }),
            }
        }
    }

    /// Copies statements that may or may not run, and forgets the variables that they set.
    fn part(&mut self, statements: &[Stmt]) -> Vec<Stmt> {
        let mut copy = Vec::new();
        self.block(statements, &mut copy);
        self.forget(statements);
        copy
    }

    fn branch(&mut self, block: &Block) -> Block {
        Block { statements: self.part(&block.statements), end: block.end }
    }

    fn guarded(&mut self, arm: &Guarded) -> Guarded {
        Guarded {
            head: arm.head,
            prelude: self.part(&arm.prelude),
            condition: arm.condition.clone(),
            body: self.branch(&arm.body),
        }
    }

    fn copy(&mut self, statement: &Stmt) -> StmtKind {
        let itself = std::slice::from_ref(statement);
        match &statement.kind {
            StmtKind::If { arms, otherwise } => {
                let arms = arms.iter().map(|arm| self.guarded(arm)).collect();
                StmtKind::If { arms, otherwise: self.branch(otherwise) }
            }
            StmtKind::Loop(own) => {
                self.forget(itself);
                let (start, step) = (self.part(&own.start), self.part(&own.step));
                Loop { start, step, ..Loop::new(own.form.clone(), self.guarded(&own.test)) }.into()
            }
            StmtKind::Label(_) => {
                self.known.retain(|variable, _| self.setters.get(variable) == Some(&1));
                statement.kind.clone()
            }
            StmtKind::Simple(NodeKind::Assign { targets, value, .. }) => {
                let parts = match (self.value(value), targets.len()) {
                    (Some(whole), 1) => vec![whole],
                    (Some(Value::Tuple(parts)), _) => parts.values.clone(),
                    _ => Vec::new(),
                };
                self.forget(itself);
                self.known.extend(targets.iter().copied().zip(parts));
                statement.kind.clone()
            }
            other => {
                let mut kind = other.clone();
                match &mut kind {
                    StmtKind::Simple(NodeKind::Draw { address: Some(address), .. }) => {
                        self.fix(address)
                    }
                    StmtKind::Simple(NodeKind::Observed(observation)) => {
                        observation.address.iter_mut().for_each(|address| self.fix(address))
                    }
                    _ => {}
                }
                self.forget(itself);
                kind
            }
        }
    }

    fn fix(&mut self, address: &mut Expr) {
        if let Some(Value::Text(name)) = self.value(address) {
            address.kind = ExprKind::Text(name.as_str().into());
        }
    }

    /// Unrolls the statement into `out` if it is a loop that can be unrolled, and otherwise changes
    /// nothing. Returns whether it did.
    fn unrolled(&mut self, statement: &Stmt, out: &mut Vec<Stmt>) -> bool {
        let StmtKind::Loop(own) = &statement.kind else { return false };
        if !self.budget.take(self.known.len() + 1) || has_jumps(&own.test.body.statements) {
            return false;
        }
        let (known, length, size, loops) = (self.known.clone(), out.len(), self.size, self.loops);
        if self.rounds(own, out).is_some() {
            self.loops += 1;
            return true;
        }
        out.truncate(length);
        (self.known, self.size, self.loops) = (known, size, loops);
        false
    }

    fn rounds(&mut self, own: &Loop, out: &mut Vec<Stmt>) -> Option<()> {
        let Guarded { prelude, condition, body, .. } = &own.test;
        prelude.is_empty().then_some(())?;
        self.block(&own.start, out);
        if own.form == LoopForm::DoWhile {
            self.round(body, out)?;
        }
        while self.value(condition)?.to_float()? != 0.0 {
            self.round(body, out)?;
            self.block(&own.step, out);
        }
        Some(())
    }

    fn round(&mut self, body: &Block, out: &mut Vec<Stmt>) -> Option<()> {
        let mut size = 1;
        each_statement(&body.statements, &mut |_, _| size += 1);
        self.size += size;
        (self.size <= MAX_UNROLLED && self.budget.take(STEPS_PER_STATEMENT * size))
            .then(|| self.block(&body.statements, out))
    }
}

/// Whether a loop's body has a label, a `goto`, or a `break` or `continue` of that loop.
fn has_jumps(body: &[Stmt]) -> bool {
    let (mut in_all, mut stack) = (false, vec![body]);
    each_statement(body, &mut |statement, _| {
        in_all |= matches!(statement.kind, StmtKind::Label(_) | StmtKind::Goto(_));
    });
    while let Some(statements) = stack.pop() {
        for statement in statements {
            match &statement.kind {
                StmtKind::Break | StmtKind::Continue => return true,
                StmtKind::If { arms, otherwise } => {
                    stack.extend(arms.iter().map(|arm| &arm.body.statements[..]));
                    stack.push(&otherwise.statements);
                }
                _ => {}
            }
        }
    }
    in_all
}

/// The variables that the statement itself sets.
fn defined(statement: &Stmt) -> &[VarId] {
    if let StmtKind::Simple(kind) = &statement.kind { kind.defines() } else { &[] }
}
