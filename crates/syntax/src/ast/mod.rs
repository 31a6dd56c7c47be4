//! The syntax tree. Draws, calls and `new` stand on lines of their own, so expressions are
//! deterministic and change nothing.
//!
//! Chains (`else if`, sums, `&&`) are lists, so a tree is only as deep as its text is nested.

mod loops;
mod mentions;
mod node_kind;

use dashu_ratio::RBig;

use crate::builtins::{Family, Function, ListDraw};
use crate::{Span, VarId, Variables};
pub use loops::{Loop, LoopForm, Source};
pub use node_kind::{NodeKind, Spelling};

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub variables: Variables,
    pub body: Block,
    /// Where the comments are, in order.
    pub comments: Vec<Span>,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub statements: Vec<Stmt>,
    /// The offset at which the block closes: comments before it belong inside.
    pub end: u32,
}

#[derive(Clone, Debug)]
pub struct Stmt {
    /// Where the statement is in the source. For a compound statement, this covers only its head.
    pub span: Span,
    pub kind: StmtKind,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    Declare(Declaration),
    /// A statement that is exactly one node of the graph.
    Simple(NodeKind),
    /// A procedure's definition, which can only be at the top level.
    Procedure(Box<Procedure>),
    Return(Expr),
    /// `if`, its `else if`s, and its `else`.
    If {
        arms: Vec<Guarded>,
        otherwise: Block,
    },
    Loop(Box<Loop>),
    Break,
    Continue,
    Goto(Box<str>),
    Label(Box<str>),
}

/// An observed sample, `sample(address, distribution, obs = value)`, which gives its target that
/// value, or `observe(distribution, value)`.
#[derive(Clone, Debug)]
pub struct Observation {
    pub target: Option<VarId>,
    pub address: Option<Expr>,
    pub distribution: Distribution,
    pub value: Expr,
}

/// A call of a procedure. With several targets, the result is a tuple of that many parts.
#[derive(Clone, Debug)]
pub struct Call {
    pub targets: Vec<VarId>,
    pub procedure: Box<str>,
    pub arguments: Vec<Expr>,
    /// How many of the last arguments are [constants](crate::Outer::Constant), which are not
    /// written.
    pub implicit: usize,
}

impl Call {
    pub fn written_arguments(&self) -> &[Expr] {
        &self.arguments[..self.arguments.len() - self.implicit]
    }

    pub fn implicit_arguments(&self) -> &[Expr] {
        &self.arguments[self.arguments.len() - self.implicit..]
    }
}

/// The creation of an object, `target = new class(field = value, …)`. The initial values travel
/// with the reference, so it sets no [field variable](Variables::field).
#[derive(Clone, Debug)]
pub struct New {
    pub target: VarId,
    pub class: Box<str>,
    pub fields: Vec<(VarId, Expr)>,
}

/// The update of a field, `object.field = value`. It reads and sets the
/// [field variable](Variables::field).
#[derive(Clone, Debug)]
pub struct Update {
    pub object: Expr,
    pub field: VarId,
    pub value: Expr,
    pub spelling: Spelling,
}

#[derive(Clone, Debug)]
pub struct Procedure {
    pub name: Box<str>,
    /// The written parameters, and then one for each [constant](crate::Outer::Constant).
    pub parameters: Vec<VarId>,
    /// The procedure's own variables. It sees no others.
    pub variables: Variables,
    pub body: Block,
}

/// A condition, and the block that runs when it holds.
#[derive(Clone, Debug)]
pub struct Guarded {
    pub head: Span,
    /// The draws and calls that were written inside the condition. They run before each test.
    pub prelude: Vec<Stmt>,
    pub condition: Expr,
    pub body: Block,
}

/// A declaration, which gives a variable its value at Start.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub variable: VarId,
    pub kind: DeclarationKind,
}

#[derive(Clone, Debug)]
pub enum DeclarationKind {
    Bool,
    Int,
    /// An input, with its default value if it has one. That value mentions no variable.
    Input(Option<Expr>),
}

#[derive(Clone, Debug)]
pub struct Distribution {
    pub span: Span,
    pub kind: DistributionKind,
}

#[derive(Clone, Debug)]
pub enum DistributionKind {
    Named(Family, Vec<Expr>),
    /// Values with their probabilities.
    Table(Vec<(Expr, Expr)>),
    /// `choice(list)` or `shuffle(list)`.
    FromList(ListDraw, Box<Expr>),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(Box<Number>),
    Bool(bool),
    Text(Box<str>),
    Null,
    Variable(VarId),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Index(Box<Expr>, Box<Expr>),
    /// The read of a field, `object.field`. It reads the [field variable](Variables::field) too.
    Field(Box<Expr>, VarId),
    Snapshot(Box<Snapshot>),
    /// The `*` of `if (*)`, which may come out either way. It is always a whole condition.
    Arbitrary,
    Call(Function, Vec<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Power(Box<Expr>, Box<Expr>),
    /// Operators of one [`Level`], from left to right. `a < b < c` means `a < b && b < c`.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// `c1 ? v1 : c2 ? v2 : otherwise`
    Conditional(Vec<(Expr, Expr)>, Box<Expr>),
}

/// `@snapshot(value)`: the value with its objects written out as they are now, so that no later
/// update changes it.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub value: Expr,
    /// Every field of the program, with the field variable that is read for it.
    pub fields: Vec<(Box<str>, VarId)>,
}

/// A numeral. The spelling is kept so that `0.6` does not print as `3/5`.
#[derive(Clone, Debug)]
pub struct Number {
    pub value: RBig,
    pub spelling: Box<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// Whether some item of the list on the right equals the value on the left.
    In,
    NotIn,
    /// Adds numbers, or joins two strings or two lists.
    Add,
    Subtract,
    /// Multiplies numbers, or repeats a list.
    Multiply,
    Divide,
    Remainder,
}

/// A precedence level: how tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Conditional,
    Or,
    And,
    Equality,
    Order,
    Sum,
    Product,
    Prefix,
    Power,
    Operand,
}

impl Level {
    /// The level of the operands of this level's operators.
    pub fn tighter(self) -> Level {
        match self {
            Level::Conditional => Level::Or,
            Level::Or => Level::And,
            Level::And => Level::Equality,
            Level::Equality => Level::Order,
            Level::Order => Level::Sum,
            Level::Sum => Level::Product,
            Level::Product => Level::Prefix,
            Level::Prefix => Level::Power,
            Level::Power | Level::Operand => Level::Operand,
        }
    }
}

impl Operator {
    pub fn level(self) -> Level {
        use Operator::*;
        match self {
            Or => Level::Or,
            And => Level::And,
            Equal | NotEqual => Level::Equality,
            Less | LessOrEqual | Greater | GreaterOrEqual | In | NotIn => Level::Order,
            Add | Subtract => Level::Sum,
            Multiply | Divide | Remainder => Level::Product,
        }
    }

    pub fn symbol(self) -> &'static str {
        use Operator::*;
        match self {
            Or => "||",
            And => "&&",
            Equal => "==",
            NotEqual => "!=",
            Less => "<",
            LessOrEqual => "<=",
            Greater => ">",
            GreaterOrEqual => ">=",
            In => "in",
            NotIn => "not in",
            Add => "+",
            Subtract => "-",
            Multiply => "*",
            Divide => "/",
            Remainder => "%",
        }
    }
}

impl From<Vec<Stmt>> for Block {
    fn from(mut statements: Vec<Stmt>) -> Self {
        // Most blocks hold one statement, and a vector grows to four at once.
        statements.shrink_to_fit();
        Self { statements, end: 0 }
    }
}

impl Program {
    /// The program's procedures, each with the span of its head.
    pub fn procedures(&self) -> impl Iterator<Item = (Span, &Procedure)> {
        self.body.statements.iter().filter_map(|statement| match &statement.kind {
            StmtKind::Procedure(procedure) => Some((statement.span, &**procedure)),
            _ => None,
        })
    }
}

/// Visits each statement, outer ones first, with how many blocks are around it. It enters preludes,
/// but not the bodies of procedures.
pub fn each_statement<'a>(statements: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt, usize)) {
    let mut stack = vec![(statements.iter(), 0)];
    while let Some((rest, depth)) = stack.last_mut() {
        let depth = *depth;
        let Some(statement) = rest.next() else {
            stack.pop();
            continue;
        };
        visit(statement, depth);
        let (first, arms, last): (&[Stmt], &[Guarded], &[Stmt]) = match &statement.kind {
            StmtKind::If { arms, otherwise } => (&[], arms, &otherwise.statements),
            StmtKind::Loop(own) => (&own.start, std::slice::from_ref(&own.test), &own.step),
            _ => continue,
        };
        let blocks = arms.iter().flat_map(|arm| [&arm.prelude[..], &arm.body.statements]);
        let blocks = [first].into_iter().chain(blocks);
        stack.extend(blocks.chain([last]).rev().map(|block| (block.iter(), depth + 1)));
    }
}

impl StmtKind {
    /// How the statement was written, if it is an assignment or a field update.
    pub fn spelling(&self) -> Spelling {
        if let Self::Simple(node) = self { node.spelling() } else { Spelling::Plain }
    }

    /// The first test of an `if` or a loop, with the block that it guards.
    pub(crate) fn first_arm_mut(&mut self) -> Option<&mut Guarded> {
        match self {
            Self::If { arms, .. } => arms.first_mut(),
            Self::Loop(own) => Some(&mut own.test),
            _ => None,
        }
    }
}

impl Stmt {
    pub fn draw(span: Span, target: VarId, distribution: Distribution) -> Self {
        Self {
            span,
            kind: StmtKind::Simple(NodeKind::Draw { target, distribution, address: None }),
        }
    }

    pub fn assign(span: Span, target: VarId, value: Expr) -> Self {
        Self { span, kind: NodeKind::assign(vec![target], value).into() }
    }
}

impl Expr {
    pub fn integer(span: Span, value: impl Into<dashu_int::UBig>) -> Self {
        let value = value.into();
        let number = Number { spelling: value.to_string().into(), value: value.into() };
        Self { span, kind: ExprKind::Number(Box::new(number)) }
    }

    pub fn variable(span: Span, variable: VarId) -> Self {
        Self { span, kind: ExprKind::Variable(variable) }
    }

    pub fn binary(left: Expr, operator: Operator, right: Expr) -> Self {
        let span = left.span.to(right.span);
        Self { span, kind: ExprKind::Chain(Box::new(left), vec![(operator, right)]) }
    }

    pub fn negation(operand: Expr) -> Self {
        Self { span: operand.span, kind: ExprKind::Not(Box::new(operand)) }
    }

    /// A [`Snapshot`] of `value`, for a program that has the fields `names`.
    pub fn snapshot(
        span: Span,
        value: Expr,
        names: &[Box<str>],
        variables: &mut Variables,
    ) -> Self {
        let fields = names.iter().map(|name| (name.clone(), variables.field(name))).collect();
        Self { span, kind: ExprKind::Snapshot(Box::new(Snapshot { value, fields })) }
    }

    /// Makes a tuple of `parts`, or returns the part itself if there is only one.
    pub fn tuple(span: Span, parts: Vec<Expr>) -> Self {
        match <[Expr; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Self { span, kind: ExprKind::Tuple(parts) },
        }
    }

    pub fn level(&self) -> Level {
        match &self.kind {
            ExprKind::Conditional(..) => Level::Conditional,
            ExprKind::Chain(first, rest) => {
                rest.first().map_or_else(|| first.level(), |(operator, _)| operator.level())
            }
            ExprKind::Negate(_) | ExprKind::Not(_) => Level::Prefix,
            ExprKind::Power(..) => Level::Power,
            _ => Level::Operand,
        }
    }
}
