//! Statements that hold no block, without their semicolons.

use super::{distribution, expression};
use crate::ast::{Call, Distribution, Expr, ExprKind, New, Observation, Update};
use crate::{VarId, Variables};

/// `x = e` or `(x, y) = e`
pub fn assignment(targets: &[VarId], value: &Expr, variables: &Variables) -> String {
    setting(targets, expression(value, variables), variables)
}

/// `x ~ D` or `x = sample(address, D)`
pub fn draw(
    target: VarId,
    from: &Distribution,
    address: Option<&Expr>,
    variables: &Variables,
) -> String {
    let (name, from) = (variables.name(target), distribution(from, variables));
    match address {
        Some(address) => format!("{name} = sample({}, {from})", expression(address, variables)),
        None => format!("{name} ~ {from}"),
    }
}

pub fn observation(observed: &Observation, variables: &Variables) -> String {
    let [address, value] = [&observed.address, &observed.value].map(|e| expression(e, variables));
    let from = distribution(&observed.distribution, variables);
    let sample = format!("sample({address}, {from}, obs = {value})");
    setting(observed.target.as_slice(), sample, variables)
}

pub fn call(call: &Call, variables: &Variables) -> String {
    let arguments: Vec<_> = call.arguments.iter().map(|e| expression(e, variables)).collect();
    setting(&call.targets, format!("{}({})", call.procedure, arguments.join(", ")), variables)
}

pub fn creation(new: &New, variables: &Variables) -> String {
    let given = |(field, value): &(VarId, Expr)| {
        format!("{} = {}", variables.field_name(*field), expression(value, variables))
    };
    let fields: Vec<_> = new.fields.iter().map(given).collect();
    setting(&[new.target], format!("new {}({})", new.class, fields.join(", ")), variables)
}

pub fn update(Update { object, field, value }: &Update, variables: &Variables) -> String {
    let place = Expr { span: object.span, kind: ExprKind::Field(Box::new(object.clone()), *field) };
    format!("{} = {}", expression(&place, variables), expression(value, variables))
}

fn setting(targets: &[VarId], value: String, variables: &Variables) -> String {
    let names: Vec<_> = targets.iter().map(|&target| variables.name(target)).collect();
    match names[..] {
        [] => value,
        [name] => format!("{name} = {value}"),
        _ => format!("({}) = {value}", names.join(", ")),
    }
}
