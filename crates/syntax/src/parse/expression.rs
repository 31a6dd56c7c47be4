//! Groups the grammar's flat runs of operands and operators into expressions.
//!
//! Each level of nesting stacks frames, and wasm has a small stack. So what a level needs only
//! before or after it recurses is kept out of line.

use std::iter::Peekable;

use pest::iterators::Pairs;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ambiguity::refuse_decimal_commas;
use super::constants::OuterReads;
use super::literal::{Numerals, parse_text};
use super::loops::is_comprehension;
use super::pieces::Piece;
use super::{Pair, Rule, required};
use crate::ast::{Expr, ExprKind, Level, Operator, Stmt};
use crate::limits::MAX_OPERATOR_DEPTH;
use crate::variables::Quoted;
use crate::{Diagnostic, Result, Span, VarId, Variables};

/// Builds the tree from the grammar's pairs.
#[derive(Default)]
pub struct Builder {
    pub variables: Variables,
    /// The statements that must run before the expression being built: see `hoist.rs`.
    pub prelude: Vec<Stmt>,
    /// The spans of the `write` statements, which stand for `return`.
    pub writes: Vec<Span>,
    pub labels: Vec<(Box<str>, Span)>,
    pub goto_targets: FxHashSet<Box<str>>,
    /// How many parameters each procedure has, including those that come later in the text.
    pub procedures: FxHashMap<Box<str>, usize>,
    pub is_in_procedure: bool,
    pub outer_reads: OuterReads,
    /// The implicit parameters of the procedure being read, by the names of their constants.
    pub constants: FxHashMap<Box<str>, VarId>,
    pub has_snapshot: bool,
    /// The fields that a snapshot reads: all that the program has, including those that come later
    /// in the text.
    pub field_names: Vec<Box<str>>,
    /// Whether `pi` is read as a variable, and not as the constant.
    pub is_pi_variable: bool,
    /// Whether the constant `pi` has been read.
    pub has_pi: bool,
    /// How many blocks are open.
    pub blocks: usize,
    /// The deepest nesting of blocks and operators so far, and where it is.
    pub deepest: (usize, Span),
    numerals: Numerals,
    /// The offset at which the current piece starts. Pairs' spans count from there.
    origin: usize,
    /// The current piece's text, and the temporaries that quote it.
    piece_text: String,
    quoted: Quoted,
    /// How many operators are around the current place, as far as is known yet.
    depth: usize,
    /// The depth of the deepest part of the current expression. An operator that follows adds to
    /// it.
    reached: usize,
}

type Run<'text> = Peekable<Pairs<'text, Rule>>;

impl Builder {
    /// Makes `piece` the current one, from whose start spans are counted, and returns its pair.
    #[expect(clippy::boxed_local, reason = "pieces come boxed")]
    pub fn enter<'text>(&mut self, piece: Piece<'text>) -> Pair<'text> {
        self.origin = piece.span.start as usize;
        piece.pair.as_str().clone_into(&mut self.piece_text);
        self.quoted = Quoted::default();
        piece.pair
    }

    /// Adds a temporary that stands for the text at `span` in the current piece. That is one draw,
    /// call or `new` if `is_effect`, and otherwise an expression with operators.
    pub fn temporary(&mut self, stem: &str, span: Span, is_effect: bool) -> VarId {
        let variable = self.variables.temporary(stem);
        let [start, end] = [span.start, span.end].map(|at| (at as usize).wrapping_sub(self.origin));
        if let Some(text) = self.piece_text.get(start..end) {
            self.variables.quote(variable, text, is_effect.then_some(span), &mut self.quoted);
        }
        variable
    }

    pub fn span(&self, pair: &Pair) -> Span {
        Span::new(self.origin + pair.as_span().start(), self.origin + pair.as_span().end())
    }

    /// Enters a piece, and returns the parts of it that match one of `rules`.
    pub fn parts_of<'text>(
        &mut self,
        piece: Piece<'text>,
        rules: &'static [Rule],
    ) -> impl Iterator<Item = Pair<'text>> + use<'text> {
        self.enter(piece).into_inner().filter(|part| rules.contains(&part.as_rule()))
    }

    /// Reads the one expression in a piece.
    pub fn expression_of(&mut self, piece: Piece) -> Result<Expr> {
        let pair = required(self.parts_of(piece, &[Rule::expression, Rule::arbitrary]).next())?;
        if pair.as_rule() == Rule::arbitrary {
            return Ok(Expr { span: self.span(&pair), kind: ExprKind::Arbitrary });
        }
        self.expression(pair)
    }

    /// The value of an argument such as `obs = value`, which the grammar has read as a comparison.
    pub fn named_value(&mut self, argument: Pair) -> Result<Expr> {
        let mut run = argument.into_inner().peekable();
        run.nth(1);
        self.group(&mut run, Level::Conditional)
    }

    pub fn expression(&mut self, pair: Pair) -> Result<Expr> {
        self.group(&mut pair.into_inner().peekable(), Level::Conditional)
    }

    pub fn expressions_in(&mut self, brackets: Pair) -> Result<Vec<Expr>> {
        if is_comprehension(&brackets) {
            return self.comprehension(brackets).map(|list| vec![list]);
        }
        let mut expressions = Vec::new();
        for pair in inner_expressions(brackets) {
            expressions.push(self.expression(pair)?);
        }
        expressions.shrink_to_fit();
        Ok(expressions)
    }

    pub fn constant(&mut self, pair: Pair) -> Result<Expr> {
        let value = self.expression(pair)?;
        let mut varying = None;
        value.each_variable(&mut |_, span| varying = varying.or(Some(span)));
        match varying {
            None => Ok(value),
            Some(span) => {
                Err(Diagnostic::new(span, "an input's value cannot use variables or draws")
                    .hint("give a constant, such as `3`, `true` or `\"text\"`"))
            }
        }
    }

    /// Takes from `run` the longest expression whose operators bind at least as tightly as `least`.
    fn group(&mut self, run: &mut Run, least: Level) -> Result<Expr> {
        let first = required(run.next())?;
        self.depth += 1;
        let reached_before = std::mem::replace(&mut self.reached, self.depth - 1);
        self.deepen(self.span(&first))?;
        let mut left = self.prefixed(first, run)?;
        while let Some(level) = run.peek().and_then(infix_level).filter(|&level| level >= least) {
            self.deepen(left.span)?;
            left = match level {
                Level::Conditional => self.conditional(left, None, run)?,
                Level::Power => self.power(left, run)?,
                _ => self.chain(left, level, run)?,
            };
        }
        self.depth -= 1;
        self.reached = self.reached.max(reached_before);
        Ok(left)
    }

    /// Puts all of the current expression under one more operator.
    #[inline(never)]
    fn deepen(&mut self, at: Span) -> Result<()> {
        self.reached += 1;
        self.note_depth(self.reached, at);
        // The blocks around it are on the same stack.
        if self.reached + 2 * self.blocks <= MAX_OPERATOR_DEPTH {
            return Ok(());
        }
        let message = format!("this passes the nesting limit of {MAX_OPERATOR_DEPTH} operators");
        Err(Diagnostic::new(at, message).hint("move the inner part to a statement of its own"))
    }

    pub fn note_depth(&mut self, operators: usize, at: Span) {
        if self.blocks + operators > self.deepest.0 {
            self.deepest = (self.blocks + operators, at);
        }
    }

    fn prefixed<'text>(&mut self, first: Pair<'text>, run: &mut Run<'text>) -> Result<Expr> {
        let (level, wrap): (_, fn(_) -> _) = match first.as_rule() {
            Rule::plus => return self.group(run, Level::Prefix),
            Rule::minus => (Level::Prefix, ExprKind::Negate),
            Rule::bang => (Level::Prefix, ExprKind::Not),
            Rule::not_word => (Level::Equality, ExprKind::Not),
            Rule::if_then_else => return self.worded_conditional(first, run),
            _ => return self.operand(first, run),
        };
        let operand = self.group(run, level)?;
        Ok(Expr { span: self.span(&first).to(operand.span), kind: wrap(Box::new(operand)) })
    }

    #[inline(never)]
    fn worded_conditional<'text>(
        &mut self,
        first: Pair<'text>,
        run: &mut Run<'text>,
    ) -> Result<Expr> {
        let condition = self.expression(required(inner_expressions(first.clone()).next())?)?;
        self.conditional(condition, Some(first), run)
    }

    fn operand(&mut self, pair: Pair, run: &mut Run) -> Result<Expr> {
        let operand = match pair.as_rule() {
            Rule::list | Rule::brackets => self.bracketed(pair),
            Rule::name | Rule::table => {
                self.name_or_draw(pair, run.next_if(|next| next.as_rule() == Rule::brackets))
            }
            Rule::new_word => self.new_object(pair, run),
            Rule::snapshot => self.snapshot(pair),
            _ => self.literal(pair),
        };
        operand.and_then(|operand| self.indexed(operand, run))
    }

    #[inline(never)]
    fn new_object(&mut self, word: Pair, run: &mut Run) -> Result<Expr> {
        let (class, fields) = (required(run.next())?, required(run.next())?);
        let span = self.span(&word).to(self.span(&fields));
        let target = self.temporary("object", span, true);
        let kind = self.creation(target, &class, fields)?;
        self.prelude.push(Stmt { span, kind });
        Ok(Expr::variable(span, target))
    }

    #[inline(never)]
    fn snapshot(&mut self, pair: Pair) -> Result<Expr> {
        let (span, value) =
            (self.span(&pair), self.bracketed(required(pair.into_inner().next())?)?);
        self.has_snapshot = true;
        Ok(Expr::snapshot(span, value, &self.field_names, &mut self.variables))
    }

    #[inline(never)]
    fn indexed(&mut self, mut operand: Expr, run: &mut Run) -> Result<Expr> {
        while let Some(part) =
            run.next_if(|next| matches!(next.as_rule(), Rule::index | Rule::field))
        {
            let span = operand.span.to(self.span(&part));
            self.deepen(self.span(&part))?;
            let kind = if part.as_rule() == Rule::field {
                self.field(operand, &part)?
            } else {
                let index = self.expression(required(inner_expressions(part).next())?)?;
                ExprKind::Index(Box::new(operand), Box::new(index))
            };
            operand = Expr { span, kind };
        }
        Ok(operand)
    }

    #[inline(never)]
    fn field(&mut self, object: Expr, field: &Pair) -> Result<ExprKind> {
        if let ExprKind::Number(_) = object.kind {
            return Err(Diagnostic::new(self.span(field), "a number has no fields")
                .hint("a decimal point needs a digit after it"));
        }
        Ok(ExprKind::Field(Box::new(object), self.variables.field(&field.as_str()[1..])))
    }

    #[inline(never)]
    fn bracketed(&mut self, pair: Pair) -> Result<Expr> {
        if is_comprehension(&pair) {
            return self.comprehension(pair);
        }
        let (span, rule) = (self.span(&pair), pair.as_rule());
        self.expressions_in(pair).and_then(|items| list_or_tuple(rule, span, items))
    }

    #[inline(never)]
    fn literal(&mut self, pair: Pair) -> Result<Expr> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::number => {
                let numeral = pair.as_str().trim_end_matches('.');
                ExprKind::Number(Box::new(self.numerals.read(numeral, span)?))
            }
            Rule::text => ExprKind::Text(parse_text(pair.as_str(), span)?),
            Rule::null_word => ExprKind::Null,
            truth => ExprKind::Bool(truth == Rule::true_word),
        };
        Ok(Expr { span, kind })
    }

    #[inline(never)]
    fn power(&mut self, base: Expr, run: &mut Run) -> Result<Expr> {
        run.next();
        let exponent = self.group(run, Level::Prefix)?;
        let span = base.span.to(exponent.span);
        Ok(Expr { span, kind: ExprKind::Power(Box::new(base), Box::new(exponent)) })
    }

    #[inline(never)]
    fn chain(&mut self, first: Expr, level: Level, run: &mut Run) -> Result<Expr> {
        let mut chain = Chain { first, rest: Vec::with_capacity(1) };
        while let Some(operator) = self.next_link(&chain, level, run)? {
            let mark = self.prelude.len();
            let operand = self.group(run, level.tighter())?;
            self.link(&mut chain, operator, mark, operand);
        }
        Ok(chain.finish())
    }

    #[inline(never)]
    fn next_link(&self, chain: &Chain, level: Level, run: &mut Run) -> Result<Option<Operator>> {
        let Some(sign) = run.next_if(|next| infix_level(next) == Some(level)) else {
            return Ok(None);
        };
        let operator = required(operator(sign.as_rule()))?;
        if level == Level::Equality && !chain.rest.is_empty() {
            return Err(chained_equality(self.span(&sign), operator));
        }
        Ok(Some(operator))
    }

    /// Adds an operator and its operand to `chain`. The prelude from `mark` on belongs to
    /// `operand`.
    #[inline(never)]
    fn link(&mut self, chain: &mut Chain, operator: Operator, mark: usize, operand: Expr) {
        if operator.level() <= Level::And && self.prelude.len() > mark {
            let empty = Chain {
                first: Expr { span: operand.span, kind: ExprKind::Null },
                rest: Vec::new(),
            };
            let so_far = std::mem::replace(chain, empty).finish();
            chain.first = self.hoist_short_circuit(so_far, operator, mark, operand);
        } else {
            chain.rest.push((operator, operand));
        }
    }

    /// Reads a chain of `c ? v : …` and `if c then v else …`, from just after its first condition.
    /// `pending` holds the first value where that is not the next part of `run`.
    #[inline(never)]
    fn conditional<'text>(
        &mut self,
        mut condition: Expr,
        mut pending: Option<Pair<'text>>,
        run: &mut Run<'text>,
    ) -> Result<Expr> {
        let mark = self.prelude.len();
        let mut cases = Vec::new();
        let otherwise = loop {
            let before_condition = self.prelude.split_off(mark);
            let holder = required(pending.take().or_else(|| run.next()))?;
            let value = self.expression(required(inner_expressions(holder).last())?)?;
            let before_value = self.prelude.split_off(mark);
            cases.push(super::hoist::Case { before_condition, condition, before_value, value });
            pending = run.next_if(|next| next.as_rule() == Rule::if_then_else);
            condition = match pending.clone() {
                Some(next) => self.expression(required(inner_expressions(next).next())?)?,
                None => self.group(run, Level::Or)?,
            };
            if pending.is_none() && run.peek().and_then(infix_level).is_none() {
                break condition;
            }
        };
        Ok(self.hoist_conditional(cases, mark, otherwise))
    }
}

pub fn inner_expressions(pair: Pair) -> impl Iterator<Item = Pair> {
    pair.into_inner().filter(|part| part.as_rule() == Rule::expression)
}

struct Chain {
    first: Expr,
    rest: Vec<(Operator, Expr)>,
}

impl Chain {
    #[inline(never)]
    fn finish(self) -> Expr {
        let Chain { first, mut rest } = self;
        let Some(span) = rest.last().map(|(_, last)| first.span.to(last.span)) else {
            return first;
        };
        rest.shrink_to_fit();
        Expr { span, kind: ExprKind::Chain(Box::new(first), rest) }
    }
}

#[inline(never)]
fn list_or_tuple(rule: Rule, span: Span, items: Vec<Expr>) -> Result<Expr> {
    if rule == Rule::list {
        refuse_decimal_commas(&items)?;
        return Ok(Expr { span, kind: ExprKind::List(items) });
    }
    Ok(Expr { span, ..Expr::tuple(span, items) })
}

fn chained_equality(span: Span, operator: Operator) -> Diagnostic {
    let sign = operator.symbol();
    Diagnostic::new(span, "this chain of comparisons could mean two things")
        .hint(format!("write `a == b && b {sign} c`, or `(a == b) {sign} c`"))
}

fn infix_level(pair: &Pair) -> Option<Level> {
    match pair.as_rule() {
        Rule::question => Some(Level::Conditional),
        Rule::power => Some(Level::Power),
        rule => operator(rule).map(Operator::level),
    }
}

fn operator(rule: Rule) -> Option<Operator> {
    Some(match rule {
        Rule::or => Operator::Or,
        Rule::and => Operator::And,
        Rule::equal | Rule::lone_equal => Operator::Equal,
        Rule::not_equal => Operator::NotEqual,
        Rule::less => Operator::Less,
        Rule::less_or_equal => Operator::LessOrEqual,
        Rule::greater => Operator::Greater,
        Rule::greater_or_equal => Operator::GreaterOrEqual,
        Rule::in_word => Operator::In,
        Rule::not_in => Operator::NotIn,
        Rule::plus => Operator::Add,
        Rule::minus => Operator::Subtract,
        Rule::times => Operator::Multiply,
        Rule::divide => Operator::Divide,
        Rule::remainder => Operator::Remainder,
        _ => return None,
    })
}
