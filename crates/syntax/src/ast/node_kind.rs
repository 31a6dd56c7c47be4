//! The simple statements, which the tree and the control-flow graph share.

use super::{Call, Distribution, Expr, New, Observation, StmtKind, Update};
use crate::{Span, VarId};

/// What one node of the control-flow graph does. The tree holds a simple statement in this form
/// too, as [`StmtKind::Simple`]. Only the graph has the last three kinds.
#[derive(Clone, Debug)]
pub enum NodeKind {
    /// An assignment. With several targets, the value is a tuple of that many parts.
    Assign {
        targets: Vec<VarId>,
        value: Expr,
        spelling: Spelling,
    },
    Draw {
        target: VarId,
        distribution: Distribution,
        /// The first argument of `sample`.
        address: Option<Box<Expr>>,
    },
    Observed(Box<Observation>),
    Call(Box<Call>),
    New(Box<New>),
    Update(Box<Update>),
    Observe(Expr),
    Skip,
    /// The test of an `if` or a loop.
    Branch(Expr),
    /// The graph's last node, with the value that it returns.
    End(Expr),
    /// A node on a cycle that has no exit. It gives the cycle an edge to End that is never taken.
    Forever,
}

/// How an assignment or a field update was written. It has no bearing on what the statement does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// `x = e`, or `xs[i] = e` if the value is a [`Replace`](crate::builtins::Function::Replace).
    Plain,
    /// `x += e` and the like. The value is `x + e`.
    Compound,
    /// `x++` or `x--`.
    Increment,
    /// `xs[i] ~ D`. The draw is hoisted.
    Drawn,
    /// `(xs[i], y) = e`. The targets are temporaries, which the next statements store in turn.
    Parallel,
    /// The empty list that the loop after it fills, for `[e for x in xs]`.
    Comprehension,
    /// The same for `f(e for x in xs)`.
    Generator,
    /// The statement of a comprehension that appends its item.
    Collect,
    /// The start of a `for (x in …)`.
    Start,
    /// The step of a `for (x in …)`.
    Step,
    /// The statement of a `for (x in …)` that sets `x` to the current item.
    Fetch,
}

impl From<NodeKind> for StmtKind {
    fn from(simple: NodeKind) -> Self {
        Self::Simple(simple)
    }
}

impl NodeKind {
    pub fn assign(targets: Vec<VarId>, value: Expr) -> Self {
        Self::Assign { targets, value, spelling: Spelling::Plain }
    }

    /// How the node was written, if it is an assignment or a field update.
    pub fn spelling(&self) -> Spelling {
        match self {
            Self::Assign { spelling, .. } => *spelling,
            Self::Update(update) => update.spelling,
            _ => Spelling::Plain,
        }
    }

    /// The statement that makes this node. `None` if it takes a compound statement or a cycle.
    pub fn into_statement(self) -> Option<StmtKind> {
        match self {
            Self::End(value) => Some(StmtKind::Return(value)),
            Self::Branch(_) | Self::Forever => None,
            simple => Some(StmtKind::Simple(simple)),
        }
    }

    /// Whether the node can reject or weigh a run, which the slicers must then account for.
    pub fn is_observe(&self) -> bool {
        match self {
            Self::Observe(_) | Self::Observed(_) => true,
            Self::Assign { .. }
            | Self::Draw { .. }
            | Self::Call(_)
            | Self::New(_)
            | Self::Update(_)
            | Self::Skip
            | Self::Branch(_)
            | Self::End(_)
            | Self::Forever => false,
        }
    }

    /// The variables that the node sets: the paper's Def(v).
    pub fn defines(&self) -> &[VarId] {
        match self {
            Self::Assign { targets, .. } => targets,
            Self::Draw { target, .. } => std::slice::from_ref(target),
            Self::Observed(observed) => observed.target.as_slice(),
            Self::Call(call) => &call.targets,
            Self::New(new) => std::slice::from_ref(&new.target),
            Self::Update(update) => std::slice::from_ref(&update.field),
            Self::Observe(_) | Self::Skip | Self::Branch(_) | Self::End(_) | Self::Forever => &[],
        }
    }

    pub fn defines_mut(&mut self) -> &mut [VarId] {
        match self {
            Self::Assign { targets, .. } => targets,
            Self::Draw { target, .. } => std::slice::from_mut(target),
            Self::Observed(observed) => observed.target.as_mut_slice(),
            Self::Call(call) => &mut call.targets,
            Self::New(new) => std::slice::from_mut(&mut new.target),
            Self::Update(update) => std::slice::from_mut(&mut update.field),
            Self::Observe(_) | Self::Skip | Self::Branch(_) | Self::End(_) | Self::Forever => {
                &mut []
            }
        }
    }

    /// The distribution of a draw or an observed sample, and its address if it has one.
    pub fn sampled(&self) -> Option<(&Distribution, Option<&Expr>)> {
        match self {
            Self::Draw { distribution, address, .. } => Some((distribution, address.as_deref())),
            Self::Observed(observed) => Some((&observed.distribution, observed.address.as_ref())),
            Self::Assign { .. }
            | Self::Call(_)
            | Self::New(_)
            | Self::Update(_)
            | Self::Observe(_)
            | Self::Skip
            | Self::Branch(_)
            | Self::End(_)
            | Self::Forever => None,
        }
    }

    /// Visits each mention of a variable that is read, in source order.
    pub fn each_read(&self, visit: &mut impl FnMut(VarId, Span)) {
        match self {
            Self::Assign { value, .. }
            | Self::Observe(value)
            | Self::Branch(value)
            | Self::End(value) => value.each_variable(visit),
            Self::Draw { distribution, address, .. } => {
                address.iter().for_each(|address| address.each_variable(visit));
                distribution.each_variable(visit);
            }
            Self::Observed(observed) => observed.each_variable(visit),
            Self::Call(call) => call.arguments.iter().for_each(|each| each.each_variable(visit)),
            Self::New(new) => new.fields.iter().for_each(|(_, value)| value.each_variable(visit)),
            Self::Update(update) => {
                update.object.each_variable(visit);
                visit(update.field, update.object.span);
                update.value.each_variable(visit);
            }
            Self::Skip | Self::Forever => {}
        }
    }

    pub fn each_expression_mut(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        match self {
            Self::Assign { value, .. }
            | Self::Observe(value)
            | Self::Branch(value)
            | Self::End(value) => visit(value),
            Self::Draw { distribution, address, .. } => {
                address.iter_mut().for_each(|address| visit(address));
                distribution.each_part_mut(visit);
            }
            Self::Observed(observed) => observed.each_part_mut(visit),
            Self::Call(call) => call.arguments.iter_mut().for_each(visit),
            Self::New(new) => new.fields.iter_mut().for_each(|(_, value)| visit(value)),
            Self::Update(update) => {
                visit(&mut update.object);
                visit(&mut update.value);
            }
            Self::Skip | Self::Forever => {}
        }
    }

    /// Replaces each variable that it reads or sets by `other` of that variable.
    pub fn rename(&mut self, other: &dyn Fn(VarId) -> VarId) {
        self.each_expression_mut(&mut |expression| expression.rename(other));
        self.defines_mut().iter_mut().for_each(|target| *target = other(*target));
        if let Self::New(new) = self {
            new.fields.iter_mut().for_each(|(field, _)| *field = other(*field));
        }
    }
}
