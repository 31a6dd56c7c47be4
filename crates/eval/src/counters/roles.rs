//! How much of a variable's value the rest of a run depends on.
//!
//! This is a backward dataflow analysis. In `while (…) { n++; } return n;` the result is `n` plus
//! something that does not depend on `n`, so `n` is a *reward*. With `return n % 2;` only its
//! remainder matters.

use dashu_base::Gcd;
use pslice_cfg::{NodeKind, Precision, Restriction, Visible};
use pslice_syntax::VarId;
use pslice_syntax::ast::{Expr, ExprKind, Level, Operator};
use rustc_hash::FxHashMap;

use super::is_geometric;
use crate::expression::Evaluator;
use crate::fault::Stop;
use crate::sorting::sort_by;
use crate::{Budget, Mass, Value};

/// What matters of a live variable at one node.
#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    /// It adds this multiple of itself to the result, on every path, and has no other effect.
    Reward(Mass),
    /// Only its remainder on division by this number has an effect.
    Remainder(i64),
    /// All of its value may have an effect.
    State,
}

/// The live variables at a node, sorted, with their roles.
type Live = Vec<(VarId, Role)>;

/// For each visible node, the variables that are not plain [state](Role::State) on arrival there.
#[derive(Default)]
pub struct Roles(Vec<Live>);

impl Roles {
    pub fn new(program: &Restriction, budget: &mut Budget) -> Result<Self, Stop> {
        let count = program.visibles().len();
        let mut predecessors = vec![Vec::new(); count];
        for at in program.visibles() {
            successors(program, at).for_each(|next| predecessors[next.index()].push(at));
        }
        let constants = &constants(program, budget);
        let mut found: Vec<Option<Live>> = vec![None; count];
        let mut waiting = std::collections::BTreeSet::from([program.end()]);
        while let Some(at) = waiting.pop_last() {
            let after = successors(program, at).filter_map(|next| found[next.index()].clone());
            let after = after.reduce(join).unwrap_or_default();
            let before = transfer(program, constants, at, after, budget)?;
            budget.spend(20 + 12 * before.len() as u64)?;
            let before = found[at.index()].iter().cloned().fold(before, join);
            if found[at.index()].as_ref() != Some(&before) {
                found[at.index()] = Some(before);
                waiting.extend(&predecessors[at.index()]);
            }
        }
        // A run from a node that cannot reach End may still fail or be rejected, and the analysis
        // has not seen what it reads.
        if found.iter().any(Option::is_none) {
            return Ok(Self::default());
        }
        let mut found: Vec<_> = found.into_iter().flatten().collect();
        found.iter_mut().for_each(|live| live.retain(|(_, role)| *role != Role::State));
        Ok(Self(found))
    }

    pub fn at(&self, node: Visible) -> &[(VarId, Role)] {
        self.0.get(node.index()).map_or(&[], Vec::as_slice)
    }

    /// The multiple of `variable` that goes into the result, if it is a reward at `node`.
    pub fn reward(&self, node: Visible, variable: VarId) -> Option<&Mass> {
        self.at(node).iter().find_map(|(own, role)| match role {
            Role::Reward(factor) if *own == variable => Some(factor),
            _ => None,
        })
    }

    /// The reward for each failure of the draw at `at`, if it is a geometric draw into a reward.
    pub fn for_each_failure(&self, program: &Restriction, at: Visible) -> Option<&Mass> {
        let target =
            is_geometric(&program.cfg()[program.node(at)].kind).then(|| program.defines(at)[0]);
        self.reward(program.successor(at, true), target?)
    }

    pub fn has_remainders(&self) -> bool {
        self.0.iter().flatten().any(|(_, role)| matches!(role, Role::Remainder(_)))
    }
}

/// The variables that have one value wherever they are read.
type Constants = FxHashMap<VarId, Value>;

/// Finds the variables that are set once, in every run, from numerals and other such variables.
fn constants(program: &Restriction, budget: &mut Budget) -> Constants {
    let mut setters = vec![0u32; program.cfg().variables().count()];
    program.visibles().flat_map(|at| program.defines(at)).for_each(|set| setters[set.index()] += 1);
    let mut constants = Constants::default();
    for at in std::iter::successors(Some(program.start()), |&at| program.join(at)) {
        if let NodeKind::Assign { targets, value, .. } = &program.cfg()[program.node(at)].kind
            && let [target] = targets[..]
            && setters[target.index()] == 1
            && program.cfg().initial(target).is_none()
            && let Some(number) = number(value, &constants, budget)
        {
            constants.insert(target, number.into());
        }
    }
    constants
}

/// The value of an expression that reads only `constants`, if it is an exact number.
fn number(expression: &Expr, constants: &Constants, budget: &mut Budget) -> Option<Mass> {
    let mut is_constant = true;
    expression.each_variable(&mut |read, _| is_constant &= constants.contains_key(&read));
    let mut evaluator = Evaluator { read: &|read| constants[&read].clone(), budget };
    let value = is_constant.then(|| evaluator.value(expression).ok())??;
    Some(value.as_number()?.into_owned())
}

/// The nodes that a run can go to from `at`. It never leaves `while (true)` by its test.
fn successors(program: &Restriction, at: Visible) -> impl Iterator<Item = Visible> {
    let kind = &program.cfg()[program.node(at)].kind;
    let is_always = matches!(kind, NodeKind::Branch(Expr { kind: ExprKind::Bool(true), .. }));
    program.successors(at).take(if is_always { 1 } else { 2 })
}

impl Role {
    /// The role of a variable that has both roles on one path.
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Reward(one), Self::Reward(other)) => Self::Reward(one + other),
            (Self::Remainder(one), Self::Remainder(other)) => {
                let shared = one.unsigned_abs().gcd(other.unsigned_abs()) as i64;
                (one / shared).checked_mul(other).map_or(Self::State, Self::Remainder)
            }
            _ => Self::State,
        }
    }

    /// The role of a variable that has one role or the other, depending on the path. `None` is the
    /// role of a dead variable.
    fn or(self, other: Option<Self>) -> Self {
        match (self, other) {
            (Self::Reward(one), Some(Self::Reward(other))) if one == other => Self::Reward(one),
            (Self::Reward(_), _) => Self::State,
            (own, other) => other.into_iter().fold(own, Self::and),
        }
    }

    /// The role of a value that is multiplied by `factor` to give a value with this role.
    fn times(&self, factor: &Mass) -> Self {
        match self {
            Self::Reward(own) => Self::Reward(own * factor),
            Self::Remainder(_) if factor.is_int() => self.clone(),
            _ => Self::State,
        }
    }
}

fn join(one: Live, other: Live) -> Live {
    let mut all = [one, other].concat();
    sort_by(&mut all, |(variable, _)| variable.index() as u64);
    let roles = all.chunk_by(|(one, _), (other, _)| one == other);
    roles.map(|own| (own[0].0, own[0].1.clone().or(own.get(1).map(|it| it.1.clone())))).collect()
}

/// The roles on arrival at a node, given those `after` it.
fn transfer(
    program: &Restriction,
    constants: &Constants,
    at: Visible,
    after: Live,
    budget: &mut Budget,
) -> Result<Live, Stop> {
    let (set, kept): (Live, Live) =
        after.into_iter().partition(|(variable, _)| program.defines(at).contains(variable));
    // Nothing of a dead variable matters, not even its remainder.
    let role_of = |target: &VarId| {
        set.iter()
            .find(|(own, _)| own == target)
            .map_or(Role::Remainder(1), |(_, role)| role.clone())
    };
    let mut reads = Reads { program, constants, found: kept, budget };
    match &program.cfg()[program.node(at)].kind {
        NodeKind::End(_) if !program.has_end() => {}
        NodeKind::End(value) => reads.add(value, &Role::Reward(Mass::ONE))?,
        NodeKind::Assign { targets, value, .. } => match (&targets[..], &value.kind) {
            ([target], _) => reads.add(value, &role_of(target))?,
            (_, ExprKind::Tuple(parts)) if parts.len() == targets.len() => {
                parts
                    .iter()
                    .zip(targets)
                    .try_for_each(|(part, own)| reads.add(part, &role_of(own)))?;
            }
            _ => reads.add(value, &Role::State)?,
        },
        NodeKind::Branch(test) | NodeKind::Observe(test) => reads.add(test, &Role::State)?,
        _ => reads.found.extend(program.uses(at).iter().map(|&variable| (variable, Role::State))),
    }
    Ok(merged(reads.found))
}

/// Collects a role for each mention of a variable.
struct Reads<'a, 'b> {
    program: &'a Restriction<'a>,
    constants: &'a Constants,
    found: Live,
    budget: &'a mut Budget<'b>,
}

impl Reads<'_, '_> {
    /// Adds the mentions in an expression whose value has `role`.
    fn add(&mut self, expression: &Expr, role: &Role) -> Result<(), Stop> {
        self.budget.spend(4)?;
        // Floats round, so they obey neither law.
        if self.program.cfg().precisions().of(expression) == Precision::Rounded {
            self.add_as_state(expression);
            return Ok(());
        }
        match (&expression.kind, expression.level()) {
            (ExprKind::Variable(variable), _) => self.found.push((*variable, role.clone())),
            (ExprKind::Negate(operand), _) => self.add(operand, &role.times(&Mass::NEG_ONE))?,
            (ExprKind::Not(operand), _) => self.add(operand, &Role::State)?,
            (ExprKind::Chain(first, rest), Level::Product) => {
                self.add_product(first, rest, role)?
            }
            (ExprKind::Chain(first, rest), level) => {
                let role = if level == Level::Sum { role } else { &Role::State };
                self.add(first, role)?;
                for (operator, operand) in rest {
                    let sign = if *operator == Operator::Subtract { -1 } else { 1 };
                    self.add(operand, &role.times(&sign.into()))?;
                }
            }
            (ExprKind::Conditional(cases, otherwise), _) => {
                let around = std::mem::take(&mut self.found);
                let mut sides = Vec::new();
                for value in cases.iter().map(|(_, value)| value).chain([&**otherwise]) {
                    self.add(value, role)?;
                    sides.push(merged(std::mem::take(&mut self.found)));
                }
                self.found = [around, sides.into_iter().reduce(join).unwrap_or_default()].concat();
                cases.iter().try_for_each(|(test, _)| self.add(test, &Role::State))?;
            }
            (ExprKind::Tuple(parts) | ExprKind::List(parts) | ExprKind::Call(_, parts), _) => {
                parts.iter().try_for_each(|part| self.add(part, &Role::State))?;
            }
            _ => self.add_as_state(expression),
        }
        Ok(())
    }

    fn add_as_state(&mut self, expression: &Expr) {
        expression.each_variable(&mut |variable, _| self.found.push((variable, Role::State)));
    }

    /// Adds the mentions in a chain of `*`, `/` and `%`, from its last operator back.
    fn add_product(
        &mut self,
        first: &Expr,
        rest: &[(Operator, Expr)],
        role: &Role,
    ) -> Result<(), Stop> {
        let mut role = role.clone();
        for (place, (operator, operand)) in rest.iter().enumerate().rev() {
            let factor = number(operand, self.constants, self.budget);
            if let (Operator::Multiply, None, 0) = (operator, &factor, place)
                && let Some(factor) = number(first, self.constants, self.budget)
            {
                self.add_as_state(first);
                return self.add(operand, &role.times(&factor));
            }
            self.add(operand, &Role::State)?;
            role = match (operator, factor) {
                (Operator::Multiply, Some(factor)) => role.times(&factor),
                (Operator::Divide, Some(by)) if !by.is_zero() => role.times(&(Mass::ONE / by)),
                (Operator::Remainder, Some(by)) => Value::from(by)
                    .small()
                    .filter(|&by| by > 0)
                    .map_or(Role::State, Role::Remainder),
                _ => Role::State,
            };
        }
        self.add(first, &role)
    }
}

/// Sorts the roles of mentions on one path, and combines those of the same variable.
fn merged(mut mentions: Live) -> Live {
    sort_by(&mut mentions, |(variable, _)| variable.index() as u64);
    let each = mentions.chunk_by(|(one, _), (other, _)| one == other);
    let both = |own: &[(VarId, Role)]| {
        Some((own[0].0, own.iter().map(|(_, role)| role.clone()).reduce(Role::and)?))
    };
    each.filter_map(both).collect()
}
