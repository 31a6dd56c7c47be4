//! What the readers of prob-slicer's language and pGCL share: operators, `if` chains and limits.

use pslice_syntax::ast::{
    Block, DistributionKind, Expr, ExprKind, Guarded, Level, Operator, Program, Stmt, StmtKind,
};
use pslice_syntax::builtins::Family;
use pslice_syntax::limits::MAX_NESTING;
use pslice_syntax::{Diagnostic, Numerals, Result, Span, too_deep};

use crate::names::Names;
use crate::scanner::Scanner;
use crate::term::{ForeignExpr, is_comparison};
use crate::{Format, Translation};

const OPERATORS: &[(&str, Operator)] = &[
    ("||", Operator::Or),
    ("&&", Operator::And),
    ("=", Operator::Equal),
    ("!=", Operator::NotEqual),
    ("<=", Operator::LessOrEqual),
    (">=", Operator::GreaterOrEqual),
    ("<", Operator::Less),
    (">", Operator::Greater),
    ("+", Operator::Add),
    ("-", Operator::Subtract),
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("%", Operator::Remainder),
];

/// A translation, with what tells whether the text was really meant to be in that language.
pub struct Foreign {
    pub translation: Translation,
    /// The first thing that means something else in our language.
    pub difference: Option<Difference>,
    /// Whether it draws with `:~`.
    pub has_own_draw_sign: bool,
    /// Whether the other tool itself would refuse it.
    pub is_lax: bool,
}

/// A construct that means one thing in pslice and another in the other language.
pub struct Difference {
    pub span: Span,
    /// A clause that contrasts its meaning in pslice ("here") and in the other language ("there").
    pub contrast: &'static str,
}

/// The state that the readers of both languages keep.
pub struct State<'text> {
    pub scanner: Scanner<'text>,
    pub names: Names<'text>,
    pub has_own_draw_sign: bool,
    pub is_lax: bool,
    difference: Option<Difference>,
    notes: Vec<String>,
    numerals: Numerals,
    /// How deeply the current place is nested.
    depth: usize,
    /// The deepest nesting in the translation of the current `if` chain.
    reached: usize,
}

impl<'text> State<'text> {
    pub fn new(text: &'text str) -> Self {
        Self {
            scanner: Scanner::new(text),
            names: Names::default(),
            has_own_draw_sign: false,
            is_lax: false,
            difference: None,
            notes: Vec::new(),
            numerals: Numerals::default(),
            depth: 0,
            reached: 0,
        }
    }

    /// Adds a note, once.
    pub fn note(&mut self, note: &str) {
        if !self.notes.iter().any(|known| known == note) {
            self.notes.push(note.into());
        }
    }

    pub fn differs(&mut self, span: Span, contrast: &'static str) {
        self.difference.get_or_insert(Difference { span, contrast });
    }

    /// Records that the translation nests this far, and refuses it if that is too far.
    pub fn reach(&mut self, depth: usize, at: Span) -> Result<()> {
        self.reached = self.reached.max(depth);
        // A statement may add brackets of its own, as `observe(…)` and `Categorical([…])` do.
        if depth + 4 > MAX_NESTING { Err(too_deep(at)) } else { Ok(()) }
    }

    pub fn checked(&mut self, term: ForeignExpr) -> Result<ForeignExpr> {
        self.reach(self.depth + term.height, term.span()).map(|()| term)
    }

    pub fn number(&mut self) -> Result<Option<ForeignExpr>> {
        let Some(numeral) = self.scanner.numeral() else { return Ok(None) };
        let number = self.numerals.read(numeral.text, numeral.span)?;
        let is_natural = numeral.text.bytes().all(|b| b.is_ascii_digit());
        let kind = ExprKind::Number(Box::new(number));
        Ok(Some(ForeignExpr::leaf(Expr { span: numeral.span, kind }, is_natural)))
    }

    pub fn finish(mut self, statements: Vec<Stmt>, format: Format) -> Foreign {
        self.notes.extend(self.names.note());
        let comments = self.scanner.comments;
        let program =
            Program { variables: self.names.variables, body: statements.into(), comments };
        Foreign {
            translation: Translation {
                format: Some(format),
                notes: self.notes,
                ..Translation::of(program)
            },
            difference: self.difference,
            has_own_draw_sign: self.has_own_draw_sign,
            is_lax: self.is_lax,
        }
    }
}

/// What comes after the block that a test guards.
pub enum Else {
    /// Nothing: the `if` is closed.
    Absent,
    /// A block that is now open.
    Block,
    /// `if`, with no block around it.
    If,
}

/// A recursive-descent parser for another tool's language. The provided methods read expressions
/// and `if` chains.
pub trait Reader<'text>: Sized {
    /// The language's operators, besides those that both languages have.
    const OWN_OPERATORS: &'static [(&'static str, Operator)] = &[];

    fn state(&mut self) -> &mut State<'text>;

    fn operand(&mut self) -> Result<ForeignExpr>;

    fn combine(
        &mut self,
        left: ForeignExpr,
        operator: Operator,
        sign: Span,
        right: ForeignExpr,
    ) -> Result<ForeignExpr>;

    /// Reads from after `if` to the end of the block that it guards. The `if` was at `start`.
    fn arm(&mut self, start: usize) -> Result<Guarded>;

    fn open_else(&mut self) -> Result<Else>;

    /// Reads the statements up to and including the end of the block that is open.
    fn rest_of_block(&mut self) -> Result<Block>;

    fn scanner(&mut self) -> &mut Scanner<'text> {
        &mut self.state().scanner
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let state = self.state();
        state.depth += 1;
        let here = state.scanner.last_taken();
        state.reach(state.depth, here)?;
        let inner = read(self)?;
        self.state().depth -= 1;
        Ok(inner)
    }

    fn expression(&mut self) -> Result<ForeignExpr> {
        self.at_least(Level::Or)
    }

    /// Reads an expression, and the bracket that closes it.
    fn enclosed(&mut self, close: &str) -> Result<ForeignExpr> {
        let inner = self.nested(Self::expression)?;
        self.scanner().expect(close).map(|()| inner)
    }

    /// Reads the longest expression whose operators bind at least as tightly as `least`.
    fn at_least(&mut self, least: Level) -> Result<ForeignExpr> {
        let first = self.operand()?;
        self.continued(first, least)
    }

    fn continued(&mut self, first: ForeignExpr, least: Level) -> Result<ForeignExpr> {
        let mut left = self.state().checked(first)?;
        let mut has_compared = false;
        while let Some((spelling, operator)) = self.next_operator() {
            // In both languages, `=` binds as `<` does.
            let level = if is_comparison(operator) { Level::Order } else { operator.level() };
            if level < least {
                break;
            }
            let sign = self.scanner().take(spelling.len()).span;
            if is_comparison(operator) && std::mem::replace(&mut has_compared, true) {
                return Err(Diagnostic::new(sign, "comparisons cannot be chained here")
                    .hint("compare two values at a time"));
            }
            let right = self.at_least(level.tighter())?;
            let combined = self.combine(left, operator, sign, right)?;
            left = self.state().checked(combined)?;
        }
        Ok(left)
    }

    fn next_operator(&mut self) -> Option<(&'static str, Operator)> {
        let rest = self.scanner().ahead();
        let found = (OPERATORS.iter().chain(Self::OWN_OPERATORS))
            .filter(|(spelling, _)| rest.starts_with(spelling))
            .max_by_key(|(spelling, _)| spelling.len());
        found.copied().filter(|_| !rest.starts_with("->") && !rest.starts_with("/*"))
    }

    /// Reads an `if` statement, from after its keyword. An `else` block that opens with `if`
    /// continues the chain without recursion, since real files nest so for hundreds of levels.
    fn conditional(&mut self, start: usize) -> Result<Stmt> {
        let state = self.state();
        let reached_before = std::mem::replace(&mut state.reached, state.depth);
        let mut arms = vec![self.arm(start)?];
        // For each `else` block that is still open, the position of the arm that it opens with.
        let mut open_blocks = Vec::new();
        let mut otherwise = loop {
            let next = self.open_else()?;
            let start = self.scanner().start();
            match next {
                Else::Absent => break Block::default(),
                Else::Block if self.scanner().keyword("if") => open_blocks.push(arms.len()),
                Else::Block => break self.nested(Self::rest_of_block)?,
                Else::If => self.scanner().expect("if")?,
            }
            arms.push(self.arm(start)?);
        };
        while let Some(first) = open_blocks.pop() {
            let mut after = self.nested(Self::rest_of_block)?;
            if !after.statements.is_empty() {
                let inner = chain(arms.split_off(first), otherwise);
                let state = self.state();
                state.reach(state.reached + 1, inner.span)?;
                after.statements.insert(0, inner);
                otherwise = after;
            }
        }
        let state = self.state();
        state.reached = state.reached.max(reached_before);
        Ok(chain(arms, otherwise))
    }
}

pub fn chain(arms: Vec<Guarded>, otherwise: Block) -> Stmt {
    let span = arms.first().map_or(Span::default(), |first| first.head);
    Stmt { span, kind: StmtKind::If { arms, otherwise } }
}

/// A Bernoulli draw that gives 0 or 1, where our `Bernoulli` gives `false` or `true`.
pub fn zero_or_one(bias: Expr) -> DistributionKind {
    DistributionKind::Named(Family::Binomial, vec![Expr::integer(bias.span, 1u8), bias])
}

pub fn no_counterpart(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(span, format!("{what} has no counterpart in pslice"))
}
