//! Finds out whether a result may hold an object. Such a result shows the object's fields, so End
//! must read them.

use pslice_syntax::VarId;
use pslice_syntax::ast::{DistributionKind, Expr, ExprKind, Operator};
use pslice_syntax::builtins::Returns;

use crate::lower::Lowered;
use crate::{Cfg, NodeKind, Role};

impl Cfg {
    /// Whether the record of a criterion may hold an object, and some field may be updated after it
    /// is taken. End would then show the object as it is by then, unless the record is a snapshot.
    pub fn may_update_record(&self) -> bool {
        if !self[self.end].uses().iter().any(|&read| self.variables.is_field(read)) {
            return false;
        }
        let mut pending: Vec<_> =
            self.nodes().filter(|&node| self[node].role == Role::Record).collect();
        let mut is_later = vec![false; self.node_count()];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_later[node.index()], true) {
                pending.extend(self.successors(node));
            }
        }
        self.nodes()
            .any(|node| is_later[node.index()] && matches!(self[node].kind, NodeKind::Update(_)))
    }
}

/// Makes End read every field variable if the result may hold an object, and returns whether it
/// did. A procedure's fields are its caller's too, so its End is left alone.
pub fn read_fields_at_end(program: &mut Lowered) -> bool {
    let fields: Vec<_> = program.variables.fields().collect();
    let is_needed = !fields.is_empty() && !program.is_procedure && may_return_object(program);
    if is_needed {
        program.graph[program.end].also_read(fields);
    }
    is_needed
}

/// Whether the result may hold an object. It follows references back from End to a `new` or a call,
/// ignoring the order of the statements.
fn may_return_object(program: &Lowered) -> bool {
    let mut sources = vec![Vec::new(); program.variables.count()];
    let mut is_origin = vec![false; sources.len()];
    let mut pending = Vec::new();
    let mut has_call = false;
    for node in program.graph.node_weights() {
        let mut flows = |value: &Expr, targets: &[VarId]| {
            targets.iter().for_each(|target| carriers(value, &mut sources[target.index()]));
        };
        match &node.kind {
            NodeKind::Assign { value, .. } => flows(value, node.defines()),
            NodeKind::Update(update) => flows(&update.value, node.defines()),
            NodeKind::Observed(observed) => flows(&observed.value, node.defines()),
            NodeKind::Draw { distribution, .. } => match &distribution.kind {
                DistributionKind::Table(rows) => {
                    rows.iter().for_each(|(value, _)| flows(value, node.defines()));
                }
                DistributionKind::FromList(_, list) => flows(list, node.defines()),
                DistributionKind::Named(..) => {}
            },
            NodeKind::New(new) => {
                new.fields.iter().for_each(|(field, value)| flows(value, &[*field]));
                is_origin[new.target.index()] = true;
            }
            NodeKind::Call(call) => {
                call.targets.iter().for_each(|target| is_origin[target.index()] = true);
                has_call = true;
            }
            NodeKind::End(value) => carriers(value, &mut pending),
            NodeKind::Observe(_) | NodeKind::Skip | NodeKind::Branch(_) | NodeKind::Forever => {}
        }
    }
    while let Some(variable) = pending.pop() {
        if is_origin[variable.index()] || has_call && program.variables.is_field(variable) {
            return true;
        }
        pending.append(&mut sources[variable.index()]);
    }
    false
}

/// Adds the variables whose references can be part of this value.
fn carriers(value: &Expr, found: &mut Vec<VarId>) {
    match &value.kind {
        ExprKind::Variable(variable) | ExprKind::Field(_, variable) => found.push(*variable),
        ExprKind::Tuple(parts) | ExprKind::List(parts) => {
            parts.iter().for_each(|part| carriers(part, found));
        }
        ExprKind::Call(function, arguments) => match function.returns(arguments.len()) {
            Returns::List | Returns::Part => {
                arguments.iter().for_each(|part| carriers(part, found))
            }
            Returns::Number
            | Returns::Integer
            | Returns::Aggregate
            | Returns::Truth
            | Returns::Count
            | Returns::Float
            | Returns::Text => {}
        },
        ExprKind::Index(list, _) => carriers(list, found),
        ExprKind::Chain(first, rest) if may_join_lists(first, rest) => {
            carriers(first, found);
            rest.iter().for_each(|(_, operand)| carriers(operand, found));
        }
        ExprKind::Conditional(cases, otherwise) => {
            cases.iter().for_each(|(_, value)| carriers(value, found));
            carriers(otherwise, found);
        }
        _ => {}
    }
}

/// Whether a chain of operators may join or repeat lists. No sum with a numeral in it does.
fn may_join_lists(first: &Expr, rest: &[(Operator, Expr)]) -> bool {
    let is_numeral = |operand: &Expr| matches!(operand.kind, ExprKind::Number(_));
    rest.iter().all(|(operator, operand)| {
        *operator == Operator::Multiply
            || *operator == Operator::Add && !is_numeral(first) && !is_numeral(operand)
    })
}
