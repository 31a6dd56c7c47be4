//! Prints simple statements and the other nodes of the graph, without semicolons.

use super::fold::Printer;
use crate::ast::{Expr, ExprKind, LoopForm, NodeKind, Source, Spelling, Update};
use crate::builtins::Function;
use crate::{VarId, Variables};

pub fn node(kind: &NodeKind, variables: &Variables) -> String {
    Printer::new(variables).node(kind)
}

/// Prints an assignment, as `x = e`, `(x, y) = e` or `xs[i] = e`.
pub fn assignment(targets: &[VarId], value: &Expr, variables: &Variables) -> String {
    let printer = Printer::new(variables);
    printer.change(printer.targets(targets), value, Spelling::Plain)
}

/// What a node does that the author did not write: one of a comprehension, or of the head of a loop
/// of this `form`. `None` if the node's own text will do.
pub fn loop_part(
    kind: &NodeKind,
    form: Option<&LoopForm>,
    variables: &Variables,
) -> Option<String> {
    let printer = Printer::new(variables);
    if let NodeKind::Assign { value, spelling: Spelling::Collect, .. } = kind
        && let ExprKind::Call(_, arguments) = &value.kind
    {
        return Some(format!("add {} to the list", printer.expression(arguments.last()?)));
    }
    let LoopForm::Over(targets, source @ (Source::Range(_) | Source::Items)) = form? else {
        return None;
    };
    let names = printer.targets(targets);
    Some(match kind.spelling() {
        Spelling::Start => format!("for ({names} in {})", printer.source(*source, kind, None)?),
        Spelling::Step => format!("move on to the next {names}"),
        Spelling::Fetch => format!("{names} = the current item"),
        _ => format!("while (there is another {names})"),
    })
}

impl Printer<'_> {
    pub fn node(&self, kind: &NodeKind) -> String {
        let show = |value: &Expr| self.expression(value);
        let setting = |value| match kind.defines() {
            [] => value,
            targets => format!("{} = {value}", self.targets(targets)),
        };
        match kind {
            NodeKind::Assign { targets, value, spelling } => {
                self.change(self.targets(targets), value, *spelling)
            }
            NodeKind::Draw { target, distribution, address: None } => {
                format!("{} ~ {}", self.name(*target), self.distribution(distribution))
            }
            NodeKind::Draw { .. }
            | NodeKind::Observed(_)
            | NodeKind::Call(_)
            | NodeKind::New(_) => setting(self.effect(kind).unwrap_or_default()),
            NodeKind::Update(update) => {
                self.change(show(&field_of(update)), &update.value, update.spelling)
            }
            NodeKind::Observe(condition) => format!("observe({})", show(condition)),
            NodeKind::Skip => "skip".into(),
            NodeKind::Branch(condition) => format!("if ({})", show(condition)),
            NodeKind::End(value) => format!("return {}", show(value)),
            NodeKind::Forever => "∞".into(),
        }
    }

    /// A draw, a sample, a call or a `new` as an operand, without its targets. `None` for any other
    /// node.
    pub fn effect(&self, kind: &NodeKind) -> Option<String> {
        let show = |value: &Expr| self.expression(value);
        Some(match kind {
            NodeKind::Draw { distribution, address, .. } => {
                let from = self.distribution(distribution);
                match address {
                    Some(address) => format!("sample({}, {from})", show(address)),
                    None => from,
                }
            }
            NodeKind::Observed(observed) => {
                let (from, value) =
                    (self.distribution(&observed.distribution), show(&observed.value));
                match &observed.address {
                    Some(address) => format!("sample({}, {from}, obs = {value})", show(address)),
                    None => format!("observe({from}, {value})"),
                }
            }
            NodeKind::Call(call) => self.call(&call.procedure, call.written_arguments()),
            NodeKind::New(new) => {
                let given = |(field, value): &(VarId, Expr)| {
                    format!("{} = {}", self.variables.field_name(*field), show(value))
                };
                let fields: Vec<_> = new.fields.iter().map(given).collect();
                format!("new {}({})", new.class, fields.join(", "))
            }
            _ => return None,
        })
    }

    /// The variables that a statement sets, as `x` or `(x, y)`.
    pub fn targets(&self, targets: &[VarId]) -> String {
        let names = Vec::from_iter(targets.iter().map(|&target| self.name(target))).join(", ");
        if targets.len() == 1 { names } else { format!("({names})") }
    }

    /// The statement that gives `holder`, a variable or a field, the `value`. It has the given
    /// `spelling` if the value still has the shape for that, which a rewrite may have changed.
    fn change(&self, holder: String, value: &Expr, spelling: Spelling) -> String {
        let plain = Printer::new(self.variables);
        let (mut place, mut value, mut before) = (holder, value, String::new());
        let mut whole = None;
        if let Some((list, indices, item)) = replacement(value) {
            // A field's object has been printed once already, so it is not compared.
            if !matches!(list.kind, ExprKind::Field(..)) && plain.expression(list) != place {
                before = format!("{place} = {}; ", self.expression(list));
            }
            place.extend(indices.iter().map(|index| format!("[{}]", self.expression(index))));
            let show = |index| format!("[{}]", plain.expression(index));
            whole = Some(plain.expression(list) + &String::from_iter(indices.iter().map(show)));
            value = item;
        }
        if let (Spelling::Compound | Spelling::Increment, ExprKind::Chain(first, rest)) =
            (spelling, &value.kind)
            && let [(operator, operand)] = &rest[..]
            && (matches!(first.kind, ExprKind::Field(..))
                || plain.expression(first) == *whole.as_ref().unwrap_or(&place))
        {
            let sign = operator.symbol();
            return match spelling {
                Spelling::Increment => format!("{before}{place}{sign}{sign}"),
                _ => format!("{before}{place} {sign}= {}", self.expression(operand)),
            };
        }
        let sign = if spelling == Spelling::Drawn && self.is_folded(value) { "~" } else { "=" };
        format!("{before}{place} {sign} {}", self.expression(value))
    }

    /// What a `for` runs over, read back from its `start` and, for a constant end, from its `test`.
    pub fn source(&self, source: Source, start: &NodeKind, test: Option<&Expr>) -> Option<String> {
        let NodeKind::Assign { targets, value, spelling: Spelling::Start } = start else {
            return None;
        };
        let interval = |from, to| format!("{}..{}", self.expression(from), self.expression(to));
        Some(match (source, source.arguments(value, targets.len())?) {
            (Source::Interval, [from, to]) => interval(from, to),
            (Source::Interval, [from]) => {
                let ExprKind::Chain(_, rest) = &test?.kind else { return None };
                interval(from, &rest.first()?.1)
            }
            (Source::Range(_), arguments) => self.call("range", arguments),
            (Source::Items | Source::Interval, arguments) => self.expression(arguments.first()?),
        })
    }
}

/// The expression that reads the field which `update` sets.
fn field_of(update: &Update) -> Expr {
    let Update { object, field, .. } = update;
    Expr { span: object.span, kind: ExprKind::Field(Box::new(object.clone()), *field) }
}

/// The list, the indices and the new item, if `value` is a list with an item replaced.
pub fn replacement(value: &Expr) -> Option<(&Expr, &[Expr], &Expr)> {
    match &value.kind {
        ExprKind::Call(Function::Replace, arguments) => match &arguments[..] {
            [list, indices @ .., item] => Some((list, indices, item)),
            _ => None,
        },
        _ => None,
    }
}
