//! Visits and renames the variables that statements and their parts mention.

use super::{Distribution, DistributionKind, Expr, ExprKind, Observation, StmtKind};
use crate::{Span, VarId};

impl Expr {
    /// Visits each mention of a variable, in source order.
    pub fn each_variable(&self, visit: &mut impl FnMut(VarId, Span)) {
        match &self.kind {
            ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Text(_) => {}
            ExprKind::Null | ExprKind::Arbitrary => {}
            ExprKind::Variable(variable) => visit(*variable, self.span),
            ExprKind::Field(object, field) => {
                object.each_variable(visit);
                visit(*field, self.span);
            }
            ExprKind::Snapshot(snapshot) => {
                snapshot.value.each_variable(visit);
                snapshot.fields.iter().for_each(|(_, field)| visit(*field, self.span));
            }
            ExprKind::Tuple(parts) | ExprKind::List(parts) | ExprKind::Call(_, parts) => {
                parts.iter().for_each(|part| part.each_variable(visit));
            }
            ExprKind::Negate(operand) | ExprKind::Not(operand) => operand.each_variable(visit),
            ExprKind::Index(left, right) | ExprKind::Power(left, right) => {
                left.each_variable(visit);
                right.each_variable(visit);
            }
            ExprKind::Chain(first, rest) => {
                first.each_variable(visit);
                rest.iter().for_each(|(_, operand)| operand.each_variable(visit));
            }
            ExprKind::Conditional(cases, otherwise) => {
                cases.iter().flat_map(|(a, b)| [a, b]).for_each(|part| part.each_variable(visit));
                otherwise.each_variable(visit);
            }
        }
    }

    /// Visits the expressions directly inside this one.
    pub fn each_part_mut(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        match &mut self.kind {
            ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Text(_) => {}
            ExprKind::Null | ExprKind::Arbitrary | ExprKind::Variable(_) => {}
            ExprKind::Tuple(parts) | ExprKind::List(parts) | ExprKind::Call(_, parts) => {
                parts.iter_mut().for_each(visit);
            }
            ExprKind::Negate(operand) | ExprKind::Not(operand) | ExprKind::Field(operand, _) => {
                visit(operand);
            }
            ExprKind::Snapshot(snapshot) => visit(&mut snapshot.value),
            ExprKind::Index(left, right) | ExprKind::Power(left, right) => {
                visit(left);
                visit(right);
            }
            ExprKind::Chain(first, rest) => {
                visit(first);
                rest.iter_mut().for_each(|(_, operand)| visit(operand));
            }
            ExprKind::Conditional(cases, otherwise) => {
                cases.iter_mut().flat_map(|(a, b)| [a, b]).for_each(&mut *visit);
                visit(otherwise);
            }
        }
    }

    /// Replaces each variable `v` with `other(v)`, field variables too.
    pub fn rename(&mut self, other: &dyn Fn(VarId) -> VarId) {
        if let ExprKind::Variable(variable) | ExprKind::Field(_, variable) = &mut self.kind {
            *variable = other(*variable);
        }
        if let ExprKind::Snapshot(snapshot) = &mut self.kind {
            snapshot.fields.iter_mut().for_each(|(_, field)| *field = other(*field));
        }
        self.each_part_mut(&mut |part| part.rename(other));
    }
}

impl Distribution {
    /// Visits each mention of a variable, in source order.
    pub fn each_variable(&self, visit: &mut impl FnMut(VarId, Span)) {
        match &self.kind {
            DistributionKind::Named(_, parameters) => {
                parameters.iter().for_each(|parameter| parameter.each_variable(visit));
            }
            DistributionKind::Table(rows) => {
                rows.iter().flat_map(|(a, b)| [a, b]).for_each(|cell| cell.each_variable(visit));
            }
            DistributionKind::FromList(_, list) => list.each_variable(visit),
        }
    }

    /// Visits its parameters, its list, or the cells of its table.
    pub fn each_part_mut(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        match &mut self.kind {
            DistributionKind::Named(_, parameters) => parameters.iter_mut().for_each(visit),
            DistributionKind::Table(rows) => {
                rows.iter_mut().flat_map(|(a, b)| [a, b]).for_each(visit);
            }
            DistributionKind::FromList(_, list) => visit(list),
        }
    }
}

impl Observation {
    /// Visits each mention of a variable, in source order.
    pub fn each_variable(&self, visit: &mut impl FnMut(VarId, Span)) {
        self.address.iter().for_each(|address| address.each_variable(visit));
        self.distribution.each_variable(visit);
        self.value.each_variable(visit);
    }

    pub fn each_part_mut(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        self.address.iter_mut().for_each(&mut *visit);
        self.distribution.each_part_mut(visit);
        visit(&mut self.value);
    }
}

impl StmtKind {
    /// The variables that the statement sets or declares, apart from those in its blocks.
    pub fn defines(&self) -> &[VarId] {
        match self {
            Self::Simple(node) => node.defines(),
            Self::Declare(declaration) => std::slice::from_ref(&declaration.variable),
            Self::Procedure(_)
            | Self::Return(_)
            | Self::If { .. }
            | Self::Loop(_)
            | Self::Break
            | Self::Continue
            | Self::Goto(_)
            | Self::Label(_) => &[],
        }
    }

    /// Visits each mention of a variable that the statement reads, apart from those in its blocks.
    pub fn each_read(&self, visit: &mut impl FnMut(VarId, Span)) {
        match self {
            Self::Simple(node) => node.each_read(visit),
            Self::Return(value) => value.each_variable(visit),
            Self::If { arms, .. } => arms.iter().for_each(|arm| arm.condition.each_variable(visit)),
            Self::Loop(own) => own.test.condition.each_variable(visit),
            Self::Declare(_)
            | Self::Procedure(_)
            | Self::Break
            | Self::Continue
            | Self::Goto(_)
            | Self::Label(_) => {}
        }
    }
}
