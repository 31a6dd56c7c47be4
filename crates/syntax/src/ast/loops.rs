//! Loops. Every form is a start, a test and a step, so only the printer tells the forms apart.

use super::{Block, Expr, ExprKind, Guarded, NodeKind, Operator, Spelling, Stmt, StmtKind};
use crate::builtins::Function;
use crate::{Span, VarId, Variables};

/// A loop. Its nodes are numbered in the order start, test, step and body, except that the body of
/// a `do … while` comes first.
#[derive(Clone, Debug)]
pub struct Loop {
    pub form: LoopForm,
    /// What runs once, before the first test.
    pub start: Vec<Stmt>,
    /// The test and the body.
    pub test: Guarded,
    /// What runs after each round, and where `continue` goes.
    pub step: Vec<Stmt>,
    /// Whether the loop is marked `@terminates`, and so is assumed to end with probability 1.
    pub is_assumed_to_end: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoopForm {
    While,
    /// `do … while (c)`, which is entered at its body.
    DoWhile,
    /// C's `for (start; test; step)`.
    ThreePart,
    /// `for (variables in source)`, as [`Loop::over`] builds it.
    Over(Vec<VarId>, Source),
}

/// What a `for (x in …)` runs over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// `a..b`. The loop's variable is its counter.
    Interval,
    /// `range(…)`, with this many arguments.
    Range(usize),
    /// A list or a tuple.
    Items,
}

impl LoopForm {
    pub fn is_for(&self) -> bool {
        matches!(self, Self::ThreePart | Self::Over(..))
    }
}

impl From<Loop> for StmtKind {
    fn from(repetition: Loop) -> Self {
        Self::Loop(Box::new(repetition))
    }
}

impl Loop {
    /// A loop that has no start and no step.
    pub fn new(form: LoopForm, test: Guarded) -> Self {
        Self { form, start: Vec::new(), test, step: Vec::new(), is_assumed_to_end: false }
    }

    /// The loop `for (targets in source)`, where the source has these `arguments`. The start saves
    /// them in temporaries, so they are evaluated once. Except over an interval, the counter is a
    /// temporary too, and the body opens with a statement that sets the `targets` from it.
    pub fn over(
        head: Span,
        targets: Vec<VarId>,
        source: Source,
        mut arguments: Vec<Expr>,
        variables: &mut Variables,
    ) -> Self {
        let stem = variables.name(targets[0]).to_owned();
        let shown = variables.display_name(targets[0]);
        let mut hidden = |role: &str| {
            let hidden = variables.temporary(&format!("{stem}_{role}"));
            variables.display_as(hidden, &format!("{role} of {shown}"), "");
            hidden
        };
        let read = |variable| Expr::variable(head, variable);
        let assign = |targets, value, spelling| Stmt {
            span: head,
            kind: NodeKind::Assign { targets, value, spelling }.into(),
        };
        let counter = if source == Source::Interval { targets[0] } else { hidden("index") };
        let (mut saved, mut item) = (vec![counter], read(counter));
        if arguments.len() == 1 {
            arguments.insert(0, Expr::integer(head, 0u8));
        }
        if source == Source::Items {
            let (list, span) = (hidden("list"), arguments[1].span);
            let length = ExprKind::Call(Function::Len, vec![arguments[1].clone()]);
            arguments.push(Expr { span, kind: length });
            saved.push(list);
            item = Expr { span, kind: ExprKind::Index(Box::new(read(list)), Box::new(item)) };
        }
        let mut is_constant = source == Source::Interval;
        arguments[1].each_variable(&mut |_, _| is_constant = false);
        let end = if is_constant {
            arguments.remove(1)
        } else {
            let end = hidden("end");
            saved.push(end);
            read(end)
        };
        let (mut stride, mut sign) = (Expr::integer(head, 1u8), Some(Operator::Less));
        if source == Source::Range(3) {
            let kept = hidden("step");
            saved.push(kept);
            sign = direction(&arguments[2]);
            stride = if sign.is_some() { arguments[2].clone() } else { read(kept) };
        }
        let condition = match sign {
            Some(sign) => Expr::binary(read(counter), sign, end),
            // The division makes a stride of 0 an error.
            None => {
                let distance = Expr::binary(end, Operator::Subtract, read(counter));
                let rounds = Expr::binary(distance, Operator::Divide, stride.clone());
                Expr::binary(rounds, Operator::Greater, Expr::integer(head, 0u8))
            }
        };
        let next = Expr::binary(read(counter), Operator::Add, stride);
        let fetch =
            (source != Source::Interval).then(|| assign(targets.clone(), item, Spelling::Fetch));
        let body = Block::from(Vec::from_iter(fetch));
        Self {
            form: LoopForm::Over(targets, source),
            start: vec![assign(saved, Expr::tuple(head, arguments), Spelling::Start)],
            test: Guarded { head, prelude: Vec::new(), condition, body },
            step: vec![assign(vec![counter], next, Spelling::Step)],
            is_assumed_to_end: false,
        }
    }

    /// Adds `body` to the end of the loop's body.
    pub fn with_body(mut self, mut body: Block) -> Self {
        body.statements.splice(..0, self.test.body.statements);
        self.test.body = body;
        self
    }
}

impl Source {
    /// The source's arguments, read back from the `value` that the loop's start saves. A constant
    /// end of an interval is not among them.
    pub fn arguments(self, value: &Expr, saved: usize) -> Option<&[Expr]> {
        match (&value.kind, self) {
            _ if saved == 1 => Some(std::slice::from_ref(value)),
            (ExprKind::Tuple(parts), Self::Items | Self::Range(1)) => parts.get(1..2),
            (ExprKind::Tuple(parts), Self::Interval | Self::Range(_)) => Some(parts),
            _ => None,
        }
    }
}

/// How a counter compares with its end while its loop goes on, if the `stride` is a numeral other
/// than 0.
fn direction(stride: &Expr) -> Option<Operator> {
    let (size, sign) = match &stride.kind {
        ExprKind::Negate(size) => (&**size, Operator::Greater),
        _ => (stride, Operator::Less),
    };
    matches!(&size.kind, ExprKind::Number(number) if !number.value.is_zero()).then_some(sign)
}
