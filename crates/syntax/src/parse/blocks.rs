//! Nests pieces into statements, by braces or by indentation.
//!
//! Each kind of statement is kept out of line, so that a level of nesting stacks only its own
//! frame.

use super::constants::outer_reads;
use super::expression::Builder;
use super::indent::Indent;
use super::pieces::{Piece, Pieces};
use super::prescan::too_deep;
use super::{Rule, required};
use crate::ast::{
    Block, Distribution, DistributionKind, Guarded, Loop, LoopForm, Procedure, Stmt, StmtKind,
};
use crate::builtins::Family;
use crate::limits::MAX_NESTING;
use crate::{Diagnostic, Result, Span};

pub fn read_program(text: &str) -> Result<(Builder, Block)> {
    let first_reading = |is_pi_variable| {
        let mut builder = Builder::default();
        builder.is_pi_variable = is_pi_variable;
        read_with(text, builder)
    };
    let (builder, body) = match first_reading(false) {
        Ok((builder, body)) if builder.has_pi && names_pi(&builder, &body) => first_reading(true)?,
        // The constant is refused where only a variable can stand, as in `read(pi)`.
        Err(fault) if text.contains("pi") => first_reading(true)
            .map_err(|other| if other.span.start >= fault.span.start { other } else { fault })?,
        first => first?,
    };
    // The fields that a snapshot reads, and the constants that a call passes, are known only at the
    // end.
    let mut informed = Builder::default();
    informed.is_pi_variable = builder.is_pi_variable;
    informed.field_names = builder.variables.field_names();
    informed.outer_reads = outer_reads(&body.statements, &builder.variables)?;
    match builder.has_snapshot || !informed.outer_reads.is_empty() {
        true => read_with(text, informed),
        false => Ok((builder, body)),
    }
}

/// Whether the program, or one of its procedures, has a variable called `pi`.
fn names_pi(builder: &Builder, body: &Block) -> bool {
    let is_local = |statement: &Stmt| matches!(&statement.kind, StmtKind::Procedure(it) if it.variables.find("pi").is_some());
    builder.variables.find("pi").is_some() || body.statements.iter().any(is_local)
}

fn read_with(text: &str, builder: Builder) -> Result<(Builder, Block)> {
    let mut reader = Reader { pieces: Pieces::new(text), builder };
    reader.builder.procedures = super::procedures::signatures(text)?;
    let mut statements = Vec::new();
    while let Some(piece) = reader.pieces.take()? {
        reader.statement(piece, Within::Braces, &mut statements)?;
    }
    reader.builder.check_writes_are_final(&statements)?;
    reader.builder.refuse_labels_that_look_like_heads()?;
    Ok((reader.builder, Block { statements, end: text.len() as u32 }))
}

struct Reader<'text> {
    pieces: Pieces<'text>,
    builder: Builder,
}

/// Whether an `if` further out could take an `else` that comes next.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Braces,
    BracelessIf,
}

/// What a block needs to know of the line that introduces it.
#[derive(Clone, Copy)]
struct Head {
    span: Span,
    indent: Indent,
    ends_with_colon: bool,
}

impl Head {
    fn of(piece: &Piece) -> Self {
        let ends_with_colon = piece.pair.as_str().ends_with(':');
        Self { span: piece.span, indent: piece.indent, ends_with_colon }
    }
}

impl<'text> Reader<'text> {
    fn statement(
        &mut self,
        piece: Piece<'text>,
        within: Within,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        let span = piece.span;
        let kind = match piece.rule() {
            Rule::semicolon => return Ok(()),
            Rule::open_brace => return self.block_or_choice(span, out),
            Rule::if_head => self.conditional(piece, within)?,
            Rule::while_head => self.while_loop(piece, within)?,
            Rule::do_head => self.do_loop(piece)?,
            Rule::for_head => self.for_loop(piece, within, out)?,
            Rule::proc_head => self.procedure(piece)?,
            Rule::else_head | Rule::else_if_head => {
                return Err(Diagnostic::new(span, "this `else` has no `if` before it").hint(
                    "put braces round the statements that belong to the `if`, or indent them",
                ));
            }
            Rule::terminates => return self.annotated_loop(span, within, out),
            Rule::choice => return Err(misplaced_choice(span)),
            _ => return self.simple(piece, out),
        };
        out.push(Stmt { span, kind });
        Ok(())
    }

    #[inline(never)]
    fn simple(&mut self, piece: Piece, out: &mut Vec<Stmt>) -> Result<()> {
        let pair = self.builder.enter(piece);
        self.builder.simple_statement(pair, out)
    }

    #[inline(never)]
    fn procedure(&mut self, piece: Piece<'text>) -> Result<StmtKind> {
        let head = Head::of(&piece);
        if self.builder.blocks > 0 {
            return Err(Diagnostic::new(head.span, "a procedure cannot be inside a block")
                .hint("move it to the top level"));
        }
        let mut outer = std::mem::take(&mut self.builder.variables);
        self.builder.is_in_procedure = true;
        let (name, parameters) = self.builder.signature(piece)?;
        let body = self.body(head, Within::Braces)?;
        self.builder.is_in_procedure = false;
        // The main program's result may be an object that has any of the fields.
        let own = &self.builder.variables;
        own.fields().for_each(|field| _ = outer.field(own.field_name(field)));
        let variables = std::mem::replace(&mut self.builder.variables, outer);
        Ok(StmtKind::Procedure(Box::new(Procedure { name, parameters, variables, body })))
    }

    /// Reads `@terminates` and the loop that it marks.
    #[inline(never)]
    fn annotated_loop(&mut self, span: Span, within: Within, out: &mut Vec<Stmt>) -> Result<()> {
        let is_loop = |piece: &Piece| {
            matches!(piece.rule(), Rule::while_head | Rule::for_head | Rule::do_head)
        };
        let Some(head) = self.pieces.take()?.filter(is_loop) else {
            return Err(Diagnostic::new(
                span,
                "`@terminates` must come just before a `while` or `for`",
            ));
        };
        self.statement(head, within, out)?;
        if let Some(Stmt { span: head, kind: StmtKind::Loop(own) }) = out.last_mut() {
            (*head, own.is_assumed_to_end) = (span.to(*head), true);
        }
        Ok(())
    }

    #[inline(never)]
    fn conditional(&mut self, first: Piece<'text>, within: Within) -> Result<StmtKind> {
        let indent = first.indent;
        let mut arms = vec![self.guarded(first, Within::BracelessIf)?];
        let mut otherwise = Block::default();
        while let Some(piece) = self.else_for(indent, within)? {
            refuse_else_of_loop(&piece, indent, &arms)?;
            if piece.rule() == Rule::else_head {
                otherwise = self.body(Head::of(&piece), within)?;
                break;
            }
            arms.push(self.guarded(piece, Within::BracelessIf)?);
        }
        arms.shrink_to_fit();
        Ok(StmtKind::If { arms, otherwise })
    }

    /// The next piece, if it is an `else` of the `if` that is indented by `indent`.
    fn else_for(&mut self, indent: Indent, within: Within) -> Result<Option<Piece<'text>>> {
        let Some(next) = self.pieces.peek()?.filter(|next| is_else(next)) else { return Ok(None) };
        if within == Within::BracelessIf
            && next.starts_line
            && is_deeper(indent, next.indent, next.span)?
        {
            return Ok(None);
        }
        self.pieces.take()
    }

    fn guarded(&mut self, piece: Piece<'text>, within: Within) -> Result<Guarded> {
        let head = Head::of(&piece);
        let condition = self.builder.expression_of(piece)?;
        let prelude = self.builder.take_prelude();
        Ok(Guarded { head: head.span, prelude, condition, body: self.body(head, within)? })
    }

    #[inline(never)]
    fn for_loop(
        &mut self,
        piece: Piece<'text>,
        within: Within,
        out: &mut Vec<Stmt>,
    ) -> Result<StmtKind> {
        let head = Head::of(&piece);
        let pair = self.builder.enter(piece);
        let repetition = self.builder.for_head(pair, out)?;
        self.body(head, within).map(|body| repetition.with_body(body).into())
    }

    #[inline(never)]
    fn while_loop(&mut self, piece: Piece<'text>, within: Within) -> Result<StmtKind> {
        self.guarded(piece, within).map(|test| Loop::new(LoopForm::While, test).into())
    }

    #[inline(never)]
    fn do_loop(&mut self, piece: Piece<'text>) -> Result<StmtKind> {
        let body = self.body(Head::of(&piece), Within::Braces)?;
        self.end_of_do(piece.span, body)
    }

    /// Reads the `while (c)` that ends the `do` at `span`.
    #[inline(never)]
    fn end_of_do(&mut self, span: Span, body: Block) -> Result<StmtKind> {
        let hint = "write `do { … } while (c);`";
        let Some(piece) = self.pieces.take_if(Rule::while_head)? else {
            return Err(Diagnostic::new(span, "this `do` has no `while` after its body").hint(hint));
        };
        let head = piece.span;
        let last = piece.pair.clone().into_inner().last().map(|last| last.as_rule());
        let condition = self.builder.expression_of(piece)?;
        let opens_block = !matches!(last, Some(Rule::expression | Rule::arbitrary))
            || self.pieces.peek()?.is_some_and(|next| next.rule() == Rule::open_brace);
        if opens_block {
            return Err(
                Diagnostic::new(head, "this `while` ends a `do`, so it needs a `;`").hint(hint)
            );
        }
        self.pieces.take_if(Rule::semicolon)?;
        let test = Guarded { head, prelude: self.builder.take_prelude(), condition, body };
        Ok(Loop::new(LoopForm::DoWhile, test).into())
    }

    /// Reads a block on its own, or the probabilistic choice `{ … } [p] { … }`.
    fn block_or_choice(&mut self, open: Span, out: &mut Vec<Stmt>) -> Result<()> {
        let body = self.braced(open)?;
        let Some(choice) = self.pieces.take_if(Rule::choice)? else {
            if let Some(StmtKind::If { otherwise, .. }) = out.last().map(|last| &last.kind)
                && otherwise.statements.is_empty()
            {
                let message = "this block could be the `else` of the `if` before it, as in pGCL, or come after it";
                return Err(Diagnostic::new(open, message)
                    .hint("write `else` before it, or remove its braces"));
            }
            out.extend(body.statements);
            return Ok(());
        };
        let span = choice.span;
        let bias = self.builder.expression_of(choice)?;
        let kind = DistributionKind::Named(Family::Bernoulli, vec![bias]);
        let condition = self.builder.hoist_draw(Distribution { span, kind });
        let prelude = self.builder.take_prelude();
        let second =
            self.pieces.take_if(Rule::open_brace)?.ok_or_else(|| misplaced_choice(span))?;
        let otherwise = self.braced(second.span)?;
        let arms = vec![Guarded { head: span, prelude, condition, body }];
        out.push(Stmt { span: open, kind: StmtKind::If { arms, otherwise } });
        Ok(())
    }

    fn body(&mut self, head: Head, within: Within) -> Result<Block> {
        match self.pieces.take()? {
            Some(first) if first.rule() == Rule::open_brace => self.braced(first.span),
            Some(first) if first.rule() == Rule::semicolon => {
                Err(Diagnostic::new(first.span, "this `;` would be the whole body")
                    .hint("remove it, or write `{ skip; }` for a body that does nothing"))
            }
            Some(first) if !ends_block(&first) => {
                self.nested(head.span, |reader| reader.indented(head, first, within))
            }
            _ => Err(Diagnostic::new(head.span, "this has no body")
                .hint("add a statement, or a block in braces")),
        }
    }

    fn braced(&mut self, open: Span) -> Result<Block> {
        self.nested(open, |reader| {
            let mut statements = Vec::new();
            loop {
                let piece = required(reader.pieces.take()?)?;
                if piece.rule() == Rule::close_brace {
                    return Ok(Block { end: piece.span.start, ..statements.into() });
                }
                reader.statement(piece, Within::Braces, &mut statements)?;
            }
        })
    }

    /// Reads a body without braces: one statement, and the following lines that are indented deeper
    /// than the head.
    fn indented(&mut self, head: Head, first: Piece<'text>, within: Within) -> Result<Block> {
        let mut on_deeper_line =
            first.starts_line && is_deeper(first.indent, head.indent, first.span)?;
        if head.ends_with_colon && first.starts_line && !on_deeper_line {
            return Err(Diagnostic::new(
                first.span,
                "nothing shows where the block that starts here ends",
            )
            .hint("indent the lines of the block, or put braces round them"));
        }
        let mut statements = Vec::new();
        let mut piece = first;
        loop {
            let is_label = piece.rule() == Rule::label;
            self.statement(piece, within, &mut statements)?;
            let Some(next) = self.pieces.peek()?.filter(|next| !ends_block(next)) else { break };
            if next.starts_line {
                on_deeper_line = is_deeper(next.indent, head.indent, next.span)?;
            } else if !on_deeper_line && head.ends_with_colon && next.rule() != Rule::semicolon {
                return Err(Diagnostic::new(
                    next.span,
                    "this could be inside the block that starts on this line, or come after it",
                )
                .hint("put braces round the block"));
            }
            if !(on_deeper_line || is_label && !next.starts_line) {
                break;
            }
            piece = required(self.pieces.take()?)?;
        }
        Ok(statements.into())
    }

    fn nested(&mut self, at: Span, read: impl FnOnce(&mut Self) -> Result<Block>) -> Result<Block> {
        if self.builder.blocks == MAX_NESTING {
            return Err(too_deep(at));
        }
        self.builder.blocks += 1;
        self.builder.note_depth(0, at);
        let block = read(self);
        self.builder.blocks -= 1;
        block
    }
}

/// Refuses an `else` that is indented as if it belonged to a loop. Python allows that, but here it
/// would go to the `if` around the loop.
fn refuse_else_of_loop(word: &Piece, if_indent: Indent, arms: &[Guarded]) -> Result<()> {
    let braceless = arms.last().map(|arm| &arm.body).filter(|body| body.end == 0);
    let last = braceless.and_then(|body| body.statements.last()).map(|last| &last.kind);
    if matches!(last, Some(StmtKind::Loop(own)) if own.form != LoopForm::DoWhile)
        && word.starts_line
        && word.indent.is_deeper_than(if_indent) != Some(false)
    {
        return Err(Diagnostic::new(word.span, "a loop cannot have an `else`")
            .hint("if it belongs to the `if`, indent it as that is"));
    }
    Ok(())
}

fn is_else(piece: &Piece) -> bool {
    matches!(piece.rule(), Rule::else_head | Rule::else_if_head)
}

fn ends_block(piece: &Piece) -> bool {
    is_else(piece) || piece.rule() == Rule::close_brace
}

fn is_deeper(indent: Indent, than: Indent, at: Span) -> Result<bool> {
    indent.is_deeper_than(than).ok_or_else(|| {
        Diagnostic::new(at, "which block this line is in depends on how wide a tab is")
            .hint("indent with tabs alone or with spaces alone, or use braces")
    })
}

fn misplaced_choice(span: Span) -> Diagnostic {
    Diagnostic::new(span, "a probability in square brackets stands between two blocks")
        .hint("write `{ … } [1/3] { … }`")
}
