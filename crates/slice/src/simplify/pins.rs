//! The variables that a condition *pins*: those that can have only one value once it has come out
//! a certain way. Also how a value is written into a program.

use dashu_base::UnsignedAbs;
use pslice_eval::{Budget, Value, known_value};
use pslice_syntax::ast::{Expr, ExprKind, Level, Operator};
use pslice_syntax::{Span, VarId};

use crate::expressions::compared_with_constant;

/// The variables that `condition` pins when it has the truth `holds`, with their values, as far as
/// its text alone shows.
pub fn pinned_by(condition: &Expr, holds: bool) -> Vec<(VarId, Value)> {
    const CONSTANT_STEPS: u64 = 200;
    let (mut pinned, mut stack) = (Vec::new(), vec![(condition, holds)]);
    while let Some((condition, holds)) = stack.pop() {
        let (equal, every) =
            if holds { (Operator::Equal, Level::And) } else { (Operator::NotEqual, Level::Or) };
        match &condition.kind {
            // Any number but 0 is true, so only a false variable is pinned.
            ExprKind::Variable(variable) if !holds => pinned.push((*variable, Value::Bool(false))),
            ExprKind::Not(operand) => stack.push((operand, !holds)),
            ExprKind::Chain(first, rest) if condition.level() == every => {
                let operands = std::iter::once(&**first).chain(rest.iter().map(|(_, next)| next));
                stack.extend(operands.map(|operand| (operand, holds)));
            }
            _ => pinned.extend(compared_with_constant(condition, equal).and_then(|(v, value)| {
                Some((v, known_value(value, &|_| None, &mut Budget::new(CONSTANT_STEPS))?))
            })),
        }
    }
    pinned
}

/// The expression that writes `value`. `None` for a list or a tuple, which reads better under its
/// name.
pub fn literal(value: &Value) -> Option<ExprKind> {
    let span = Span::default();
    Some(match value {
        Value::Bool(value) => ExprKind::Bool(*value),
        Value::Null => ExprKind::Null,
        Value::Text(text) => ExprKind::Text(text.as_str().into()),
        _ => {
            let number = value.as_number()?;
            let mut written = Expr::integer(span, number.numerator().clone().unsigned_abs());
            if *value < Value::Int(0) {
                written = Expr { span, kind: ExprKind::Negate(Box::new(written)) };
            }
            if !number.is_int() {
                let denominator = Expr::integer(span, number.denominator().clone());
                written = Expr::binary(written, Operator::Divide, denominator);
            }
            written.kind
        }
    })
}
