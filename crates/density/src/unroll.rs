//! Writes out the rounds of each loop whose count the text fixes (Böck–Cito, section 5), so that
//! each round has factors of its own. An address that is then known becomes a constant.
//!
//! A loop stays if it holds a label or a jump of its own. The copies keep their spans.

use pslice_eval::{Budget, Value, known_value};
use pslice_syntax::VarId;
use pslice_syntax::ast::{
    Block, Expr, ExprKind, Guarded, NodeKind, Operator, Stmt, StmtKind, each_statement,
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
                StmtKind::Declare(_) | StmtKind::Terminates => {}
                _ if self.unrolled(statement, out) => {}
                _ => out.push(Stmt { span: statement.span, kind: self.copy(statement) }),
            }
        }
    }

    /// Copies a block that may or may not run, and forgets the variables that it sets.
    fn branch(&mut self, block: &Block) -> Block {
        let mut statements = Vec::new();
        self.block(&block.statements, &mut statements);
        self.forget(&block.statements);
        Block { statements, end: block.end }
    }

    fn guarded(&mut self, arm: &Guarded) -> Guarded {
        let mut prelude = Vec::new();
        self.block(&arm.prelude, &mut prelude);
        self.forget(&arm.prelude);
        Guarded {
            head: arm.head,
            prelude,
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
            StmtKind::While(arm) => {
                self.forget(itself);
                StmtKind::While(self.guarded(arm))
            }
            StmtKind::For { counter, from, to, body } => {
                self.forget(itself);
                let (counter, from, to) = (*counter, from.clone(), to.clone());
                StmtKind::For { counter, from, to, body: self.branch(body) }
            }
            StmtKind::Label(_) => {
                self.known.retain(|variable, _| self.setters.get(variable) == Some(&1));
                statement.kind.clone()
            }
            StmtKind::Simple(NodeKind::Assign { targets, value }) => {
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
                        self.fix(&mut observation.address)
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
        let (StmtKind::While(Guarded { body, .. }) | StmtKind::For { body, .. }) = &statement.kind
        else {
            return false;
        };
        if !self.budget.take(self.known.len() + 1) || has_jumps(&body.statements) {
            return false;
        }
        let (known, length, size, loops) = (self.known.clone(), out.len(), self.size, self.loops);
        if self.rounds(statement, out).is_some() {
            self.loops += 1;
            return true;
        }
        out.truncate(length);
        (self.known, self.size, self.loops) = (known, size, loops);
        false
    }

    fn rounds(&mut self, statement: &Stmt, out: &mut Vec<Stmt>) -> Option<()> {
        let span = statement.span;
        match &statement.kind {
            StmtKind::While(Guarded { prelude, condition, body, .. }) if prelude.is_empty() => {
                while self.value(condition)?.to_float()? != 0.0 {
                    self.round(body, out)?;
                }
            }
            StmtKind::For { counter, from, to, body } => {
                let bound = self.value(to).filter(|bound| bound.to_float().is_some())?;
                let one = Expr::integer(span, 1u8);
                let next = Expr::binary(Expr::variable(span, *counter), Operator::Add, one);
                self.block(&[Stmt::assign(span, *counter, from.clone())], out);
                // The order of values puts 2 before 2.0.
                let is_below = |count: &Value| *count < bound && !count.equals(&bound);
                while is_below(self.known.get(counter).filter(|count| count.to_float().is_some())?)
                {
                    self.round(body, out)?;
                    self.block(&[Stmt::assign(span, *counter, next.clone())], out);
                }
            }
            _ => return None,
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
fn defined(statement: &Stmt) -> Vec<VarId> {
    match &statement.kind {
        StmtKind::Simple(kind) => kind.defines().to_vec(),
        // Once at the start, and once after each round.
        StmtKind::For { counter, .. } => vec![*counter; 2],
        _ => Vec::new(),
    }
}
