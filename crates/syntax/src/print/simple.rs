//! Prints simple statements and the other nodes of the graph, without semicolons.

use super::{distribution, expression};
use crate::ast::{Expr, ExprKind, NodeKind, Update};
use crate::{VarId, Variables};

pub fn node(kind: &NodeKind, variables: &Variables) -> String {
    let show = |value: &Expr| expression(value, variables);
    let setting = |value| setting(kind.defines(), value, variables);
    match kind {
        NodeKind::Assign { value, .. } => setting(show(value)),
        NodeKind::Draw { target, distribution: from, address } => {
            let from = distribution(from, variables);
            match address {
                Some(address) => setting(format!("sample({}, {from})", show(address))),
                None => format!("{} ~ {from}", variables.name(*target)),
            }
        }
        NodeKind::Observed(observed) => {
            let (address, value) = (show(&observed.address), show(&observed.value));
            let from = distribution(&observed.distribution, variables);
            setting(format!("sample({address}, {from}, obs = {value})"))
        }
        NodeKind::Call(call) => {
            let arguments: Vec<_> = call.written_arguments().iter().map(show).collect();
            setting(format!("{}({})", call.procedure, arguments.join(", ")))
        }
        NodeKind::New(new) => {
            let given = |(field, value): &(VarId, Expr)| {
                format!("{} = {}", variables.field_name(*field), show(value))
            };
            let fields: Vec<_> = new.fields.iter().map(given).collect();
            setting(format!("new {}({})", new.class, fields.join(", ")))
        }
        NodeKind::Update(update) => {
            let Update { object, field, value } = &**update;
            let kind = ExprKind::Field(Box::new(object.clone()), *field);
            format!("{} = {}", show(&Expr { span: object.span, kind }), show(value))
        }
        NodeKind::Observe(condition) => format!("observe({})", show(condition)),
        NodeKind::Skip => "skip".into(),
        NodeKind::Branch(condition) => format!("if ({})", show(condition)),
        NodeKind::End(value) => format!("return {}", show(value)),
        NodeKind::Forever => "∞".into(),
    }
}

/// Prints an assignment, as `x = e` or `(x, y) = e`.
pub fn assignment(targets: &[VarId], value: &Expr, variables: &Variables) -> String {
    setting(targets, expression(value, variables), variables)
}

fn setting(targets: &[VarId], value: String, variables: &Variables) -> String {
    let names: Vec<_> = targets.iter().map(|&target| variables.name(target)).collect();
    match names[..] {
        [] => value,
        [name] => format!("{name} = {value}"),
        _ => format!("({}) = {value}", names.join(", ")),
    }
}
