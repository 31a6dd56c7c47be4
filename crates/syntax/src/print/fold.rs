//! Undoes hoisting: writes hoisted statements back into the statement that reads their temporaries.
//!
//! A slice or a rewrite may have taken part of them away. So folding fails unless each temporary
//! is printed exactly once, and the statements are then printed one by one.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::simple::replacement;
use crate::ast::{
    Block, DistributionKind, Expr, ExprKind, Guarded, Level, Loop, LoopForm, NodeKind, Source,
    Spelling, Stmt, StmtKind, each_statement,
};
use crate::builtins::{Function, Support};
use crate::{VarId, Variables};

/// The most statements in a row that are folded, since each may copy the text of the one before.
const MOST_FOLDED: usize = 1_000;

/// Prints expressions and simple statements, with the texts of folded temporaries in their places.
pub struct Printer<'a> {
    pub variables: &'a Variables,
    folded: FxHashMap<VarId, Folded>,
    /// The variables of the comprehensions that are folded.
    locals: FxHashSet<VarId>,
}

/// The expression that a temporary stands for.
pub struct Folded {
    text: String,
    pub level: Level,
    /// Whether it is a generator, which needs no brackets of its own as an only argument.
    pub is_generator: bool,
    is_boolean: bool,
    uses: Cell<usize>,
}

impl Folded {
    fn new(text: String, level: Level) -> Self {
        let is_boolean = matches!(level, Level::And | Level::Or);
        Self { text, level, is_generator: false, is_boolean, uses: Cell::new(0) }
    }

    /// The text, which is counted as printed once more.
    pub fn print(&self) -> &str {
        self.uses.set(self.uses.get() + 1);
        &self.text
    }
}

/// How many of the first `statements` are hoisted out of the one after them.
pub fn hoisted_run(statements: &[Stmt], variables: &Variables) -> usize {
    let mut length = 0;
    while let Some(statement) = statements.get(length)
        && result_of(statement).is_some_and(|target| variables.is_temporary(target))
    {
        length += 1 + usize::from(opens_comprehension(statement));
    }
    length.min(statements.len())
}

/// The variable that the statement sets, if it has the shape of a hoisted one.
fn result_of(statement: &Stmt) -> Option<VarId> {
    let setter = match &statement.kind {
        StmtKind::If { otherwise, .. } => otherwise.statements.last()?,
        StmtKind::Simple(NodeKind::Assign { .. }) if !opens_comprehension(statement) => {
            return None;
        }
        _ => statement,
    };
    match &setter.kind {
        StmtKind::Simple(NodeKind::Update(_)) => None,
        StmtKind::Simple(node) if node.defines().len() == 1 => node.defines().first().copied(),
        _ => None,
    }
}

fn opens_comprehension(statement: &Stmt) -> bool {
    matches!(statement.kind.spelling(), Spelling::Comprehension | Spelling::Generator)
}

pub fn has_comprehension(statements: &[Stmt]) -> bool {
    let mut found = false;
    each_statement(statements, &mut |statement, _| found |= opens_comprehension(statement));
    found
}

/// Whether the draws and calls in this statement are printed inside it. Those of the papers' own
/// statements get lines of their own.
pub fn takes_folds(statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::Loop(own) => {
            matches!(own.form, LoopForm::Over(_, Source::Range(_) | Source::Items))
        }
        StmtKind::Simple(NodeKind::Observed(observed)) => observed.address.is_none(),
        kind => {
            !matches!(kind.spelling(), Spelling::Plain | Spelling::Collect)
                || assigned(statement).is_some_and(|value| replacement(value).is_some())
        }
    }
}

/// The value of an assignment or of a field update.
fn assigned(statement: &Stmt) -> Option<&Expr> {
    match &statement.kind {
        StmtKind::Simple(NodeKind::Assign { value, .. }) => Some(value),
        StmtKind::Simple(NodeKind::Update(update)) => Some(&update.value),
        _ => None,
    }
}

impl<'a> Printer<'a> {
    pub fn new(variables: &'a Variables) -> Self {
        Self { variables, folded: FxHashMap::default(), locals: FxHashSet::default() }
    }

    pub fn name(&self, variable: VarId) -> &'a str {
        let own = self.variables.local_name(variable).filter(|_| self.locals.contains(&variable));
        own.unwrap_or_else(|| self.variables.name(variable))
    }

    /// What `expression` stands for, if it is a folded temporary.
    pub fn folded(&self, expression: &Expr) -> Option<&Folded> {
        let ExprKind::Variable(variable) = expression.kind else { return None };
        self.folded.get(&variable)
    }

    pub fn is_folded(&self, expression: &Expr) -> bool {
        self.folded(expression).is_some()
    }

    /// Whether each folded temporary has been printed once, and `is_private` to that place.
    pub fn is_complete(&self, mut is_private: impl FnMut(VarId) -> bool) -> bool {
        self.folded.iter().all(|(&variable, own)| own.uses.get() == 1 && is_private(variable))
    }

    /// Takes in the `hoisted` statements, so that their temporaries print as expressions.
    pub fn fold(&mut self, hoisted: &[Stmt]) -> Option<()> {
        (hoisted.len() <= MOST_FOLDED).then_some(())?;
        let mut rest = hoisted.iter();
        while let Some(statement) = rest.next() {
            let target = result_of(statement).filter(|&it| self.variables.is_temporary(it))?;
            let folded = match &statement.kind {
                _ if opens_comprehension(statement) => Folded {
                    is_generator: statement.kind.spelling() == Spelling::Generator,
                    ..self.comprehension(target, rest.next()?)?
                },
                StmtKind::If { arms, otherwise } => self.conditional(target, arms, otherwise)?,
                _ => self.value(target, statement)?,
            };
            self.folded.insert(target, folded).is_none().then_some(())?;
        }
        Some(())
    }

    /// The expression that a simple `statement` gives to `target`.
    fn value(&self, target: VarId, statement: &Stmt) -> Option<Folded> {
        let StmtKind::Simple(node) = &statement.kind else { return None };
        (node.defines() == [target]).then_some(())?;
        let NodeKind::Assign { value, .. } = node else {
            let is_boolean = matches!(node, NodeKind::Draw { distribution, .. }
                if matches!(distribution.kind, DistributionKind::Named(family, _)
                    if family.support() == Support::Booleans));
            return Some(Folded { is_boolean, ..Folded::new(self.effect(node)?, Level::Operand) });
        };
        let is_boolean = matches!(value.kind, ExprKind::Not(_))
            || (Level::Or..=Level::Order).contains(&self.level(value));
        Some(Folded { is_boolean, ..Folded::new(self.expression(value), self.level(value)) })
    }

    /// Folds all of `block` but its last statement, which it returns.
    fn last_of<'b>(&mut self, block: &'b [Stmt]) -> Option<&'b Stmt> {
        let (last, hoisted) = block.split_last()?;
        self.fold(hoisted).map(|()| last)
    }

    /// The `&&`, `||` or `?:` that was hoisted as this `if`.
    fn conditional(
        &mut self,
        target: VarId,
        arms: &[Guarded],
        otherwise: &Block,
    ) -> Option<Folded> {
        let is_just = |block: &Block, truth: bool| {
            matches!(&block.statements[..], [only] if only.kind.defines() == [target]
                && assigned(only).is_some_and(|it| matches!(it.kind, ExprKind::Bool(own) if own == truth)))
        };
        let mut text = String::new();
        let last = self.last_of(&otherwise.statements)?;
        for arm in arms {
            self.fold(&arm.prelude)?;
            let first = self.last_of(&arm.body.statements)?;
            let shortcut = match arms.len() {
                1 if is_just(otherwise, false) => Some((Level::And, "&&", first)),
                1 if is_just(&arm.body, true) => Some((Level::Or, "||", last)),
                _ => None,
            };
            if let Some((level, sign, right)) = shortcut {
                let left = self.at_least(level, &arm.condition);
                // Hoisting puts `!!` before an operand that may be no Boolean.
                if let Some(ExprKind::Not(inner)) = assigned(right).map(|value| &value.kind)
                    && let ExprKind::Not(operand) = &inner.kind
                    && right.kind.defines() == [target]
                {
                    let right = self.at_least(level.tighter(), operand);
                    return Some(Folded::new(format!("{left} {sign} {right}"), level));
                }
                let right = self.value(target, right)?;
                let operand = bracketed(&right, level.tighter());
                return Some(match (right.is_boolean, level) {
                    (true, _) => Folded::new(format!("{left} {sign} {operand}"), level),
                    (_, Level::And) => {
                        Folded::new(format!("{left} ? {operand} : false"), Level::Conditional)
                    }
                    _ => Folded::new(format!("{left} ? true : {operand}"), Level::Conditional),
                });
            }
            let value = bracketed(&self.value(target, first)?, Level::Or);
            text += &format!("{} ? {value} : ", self.at_least(Level::Or, &arm.condition));
        }
        Some(Folded::new(text + &self.value(target, last)?.text, Level::Conditional))
    }

    /// The comprehension that fills `list`, whose outermost loop is `clause`.
    fn comprehension(&mut self, list: VarId, mut clause: &Stmt) -> Option<Folded> {
        let mut clauses = String::new();
        loop {
            let body = match &clause.kind {
                StmtKind::Loop(own) => {
                    let LoopForm::Over(targets, _) = &own.form else { return None };
                    self.locals.extend(targets);
                    let (head, body) = self.head_over(own)?;
                    clauses += &format!(" for {head}");
                    body
                }
                StmtKind::If { arms, otherwise } if !clauses.is_empty() => {
                    let ([arm], []) = (&arms[..], &otherwise.statements[..]) else { return None };
                    self.fold(&arm.prelude)?;
                    clauses += &format!(" if {}", self.expression(&arm.condition));
                    &arm.body.statements
                }
                _ => break,
            };
            clause = self.last_of(body)?;
        }
        let ExprKind::Call(Function::Append, arguments) = &assigned(clause)?.kind else {
            return None;
        };
        let [Expr { kind: ExprKind::Variable(before), .. }, item] = &arguments[..] else {
            return None;
        };
        (*before == list && clause.kind.defines() == [list] && !clauses.is_empty())
            .then(|| Folded::new(format!("[{}{clauses}]", self.expression(item)), Level::Operand))
    }

    /// The `x in xs` of a `for`, and the part of its body that the author wrote. `None` for another
    /// kind of loop, or if the head has gained a statement.
    pub fn head_over<'b>(&self, own: &'b Loop) -> Option<(String, &'b [Stmt])> {
        let (LoopForm::Over(targets, source), [Stmt { kind: StmtKind::Simple(start), .. }], []) =
            (&own.form, &own.start[..], &own.test.prelude[..])
        else {
            return None;
        };
        let is_fetch = |statement: &Stmt| statement.kind.spelling() == Spelling::Fetch;
        let body = &own.test.body.statements;
        let body = &body[usize::from(body.first().is_some_and(is_fetch))..];
        let is_whole = !body.iter().any(is_fetch)
            && own.step.iter().all(|step| step.kind.spelling() == Spelling::Step);
        let source = self.source(*source, start, Some(&own.test.condition)).filter(|_| is_whole)?;
        Some((format!("{} in {source}", self.targets(targets)), body))
    }

    /// Prints the simple statement that `statements` open with. Also returns how many of them that
    /// takes, which is more than one for a parallel assignment to items or fields.
    pub fn simple(&mut self, statements: &[Stmt]) -> Option<(String, usize)> {
        let (Stmt { kind: StmtKind::Simple(node), .. }, rest) = statements.split_first()? else {
            return None;
        };
        if let NodeKind::Assign { targets, value, spelling: Spelling::Parallel } = node
            && let Some(places) = rest.get(..targets.len())
            && places.iter().zip(targets).all(|(place, &part)| stores(place, part))
        {
            let mut written = Vec::new();
            for (place, &part) in places.iter().zip(targets) {
                let StmtKind::Simple(node) = &place.kind else { return None };
                self.folded.insert(part, Folded::new(String::new(), Level::Operand));
                written.push(self.node(node).strip_suffix(" = ")?.to_owned());
            }
            let text = format!("({}) = {}", written.join(", "), self.expression(value));
            return Some((text, 1 + places.len()));
        }
        Some((self.node(node), 1))
    }
}

/// Whether `statement` stores `part` in a variable, a field, or an item of its own list.
fn stores(statement: &Stmt, part: VarId) -> bool {
    let Some(value) = assigned(statement) else { return false };
    let (list, item) =
        replacement(value).map_or((None, value), |(list, _, item)| (Some(list), item));
    matches!(item.kind, ExprKind::Variable(read) if read == part)
        && list.is_none_or(|list| matches!(list.kind, ExprKind::Variable(_) | ExprKind::Field(..)))
}

fn bracketed(folded: &Folded, least: Level) -> String {
    if folded.level < least { format!("({})", folded.text) } else { folded.text.clone() }
}
