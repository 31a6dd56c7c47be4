//! What a node does.

use pslice_syntax::ast::{Call, Distribution, Expr, New, Observation, StmtKind, Update};
use pslice_syntax::{Span, VarId, Variables, print};

#[derive(Clone, Debug)]
pub enum NodeKind {
    Assign {
        targets: Vec<VarId>,
        value: Expr,
    },
    Draw {
        target: VarId,
        distribution: Distribution,
        address: Option<Box<Expr>>,
    },
    Observed(Box<Observation>),
    Call(Box<Call>),
    New(Box<New>),
    Update(Box<Update>),
    Observe(Expr),
    Skip,
    Branch(Expr),
    End(Expr),
    /// Sits on a cycle that has no way out, and gives it an edge to End that is never taken.
    Forever,
}

impl NodeKind {
    /// `None` for a statement that is not one node by itself. A `return` is one only in context.
    pub fn of(statement: &StmtKind) -> Option<Self> {
        Some(match statement {
            StmtKind::Assign { targets, value } => {
                Self::Assign { targets: targets.clone(), value: value.clone() }
            }
            StmtKind::Draw { target, distribution, address } => Self::Draw {
                target: *target,
                distribution: distribution.clone(),
                address: address.clone(),
            },
            StmtKind::Observed(observed) => Self::Observed(observed.clone()),
            StmtKind::Call(call) => Self::Call(call.clone()),
            StmtKind::New(new) => Self::New(new.clone()),
            StmtKind::Update(update) => Self::Update(update.clone()),
            StmtKind::Observe(condition) => Self::Observe(condition.clone()),
            StmtKind::Skip => Self::Skip,
            _ => return None,
        })
    }

    /// `None` for a node that is no statement by itself.
    pub fn into_statement(self) -> Option<StmtKind> {
        Some(match self {
            Self::Assign { targets, value } => StmtKind::Assign { targets, value },
            Self::Draw { target, distribution, address } => {
                StmtKind::Draw { target, distribution, address }
            }
            Self::Observed(observed) => StmtKind::Observed(observed),
            Self::Call(call) => StmtKind::Call(call),
            Self::New(new) => StmtKind::New(new),
            Self::Update(update) => StmtKind::Update(update),
            Self::Observe(condition) => StmtKind::Observe(condition),
            Self::Skip => StmtKind::Skip,
            Self::End(value) => StmtKind::Return(value),
            Self::Branch(_) | Self::Forever => return None,
        })
    }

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
            Self::Observed(observed) => Some((&observed.distribution, Some(&observed.address))),
            _ => None,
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

    pub fn text(&self, variables: &Variables) -> String {
        let show = |value| print::expression(value, variables);
        match self {
            Self::Assign { targets, value } => print::assignment(targets, value, variables),
            Self::Draw { target, distribution, address } => {
                print::draw(*target, distribution, address.as_deref(), variables)
            }
            Self::Observed(observed) => print::observation(observed, variables),
            Self::Call(call) => print::call(call, variables),
            Self::New(new) => print::creation(new, variables),
            Self::Update(update) => print::update(update, variables),
            Self::Observe(condition) => format!("observe({})", show(condition)),
            Self::Skip => "skip".into(),
            Self::Branch(condition) => format!("if ({})", show(condition)),
            Self::End(value) => format!("return {}", show(value)),
            Self::Forever => "∞".into(),
        }
    }

    /// Puts another variable in the place of each.
    pub fn rename(&mut self, other: &dyn Fn(VarId) -> VarId) {
        self.each_expression_mut(&mut |expression| expression.rename(other));
        self.defines_mut().iter_mut().for_each(|target| *target = other(*target));
        if let Self::New(new) = self {
            new.fields.iter_mut().for_each(|(field, _)| *field = other(*field));
        }
    }
}
