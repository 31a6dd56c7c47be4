//! Prints statements and whole programs.

use rustc_hash::FxHashMap;

use super::fold::{Printer, has_comprehension, hoisted_run, takes_folds};
use super::labels::FreshLabels;
use super::{assignment, expression, node};
use crate::ast::{
    Block, DeclarationKind, Expr, ExprKind, Guarded, NodeKind, Procedure, Program, Spelling, Stmt,
    StmtKind, each_statement,
};
use crate::{Span, VarId, Variables};

/// Past this depth, lines are indented no further, so that the text stays in proportion to the
/// tree.
const DEEPEST_INDENT: usize = 32;

/// The most draws that a `continue` repeats. Past that it jumps to them.
const MOST_REPEATED: usize = 4;

/// Prints the program without its comments.
pub fn program(body: &Block, variables: &Variables) -> String {
    Writer::new(body, variables, "", &[]).finish()
}

/// Prints the program with the comments and blank lines that it has in `source`.
pub fn program_with_comments(program: &Program, source: &str) -> String {
    Writer::new(&program.body, &program.variables, source, &program.comments).finish()
}

pub(super) struct Writer<'a> {
    out: String,
    pub depth: usize,
    body: &'a Block,
    labels: FreshLabels<'a>,
    pub variables: &'a Variables,
    source: &'a str,
    /// The comments that are not yet written.
    comments: &'a [Span],
    /// The furthest source offset whose spacing has been looked at.
    reached: u32,
    /// What the innermost loop's head leaves to the end of its body, and `continue` must repeat:
    /// its step, and the draws in its condition.
    pub before_next_test: [&'a [Stmt]; 2],
    /// The label before those statements, once a `continue` has jumped there.
    pub next_round: Option<String>,
    /// The statements of the procedure or the main program that is being written.
    unit: &'a [Stmt],
    /// How many statements of the `unit` read each variable, once that is needed.
    readers: Option<FxHashMap<VarId, usize>>,
    is_in_procedure: bool,
}

impl<'a> Writer<'a> {
    fn new(
        body: &'a Block,
        variables: &'a Variables,
        source: &'a str,
        comments: &'a [Span],
    ) -> Self {
        let out = String::new();
        Self {
            out,
            depth: 0,
            body,
            labels: FreshLabels::default(),
            next_round: None,
            variables,
            source,
            comments,
            reached: 0,
            before_next_test: [&[], &[]],
            unit: &body.statements,
            readers: None,
            is_in_procedure: false,
        }
    }

    fn finish(mut self) -> String {
        self.statements(&self.body.statements);
        self.comments_before(u32::MAX);
        self.out
    }

    pub fn statements(&mut self, mut statements: &'a [Stmt]) {
        while !statements.is_empty() {
            let run = hoisted_run(statements, self.variables);
            let (hoisted, rest) = statements.split_at(run);
            let written = self.whole(hoisted, rest).unwrap_or_else(|| {
                let declarations = rest.iter().take_while(|each| declaring_word(each).is_some());
                let count = declarations.count().max(1).min(rest.len());
                self.one_by_one(&statements[..run + count]);
                count
            });
            statements = &rest[written..];
        }
    }

    /// Writes the statement that `rest` opens with as the author did, with what was `hoisted` out
    /// of it, if that is wanted and can be done. Returns how many of `rest` that took.
    #[inline(never)]
    fn whole(&mut self, hoisted: &[Stmt], rest: &'a [Stmt]) -> Option<usize> {
        let first = rest.first().filter(|first| {
            first.kind.spelling() == Spelling::Parallel
                || !hoisted.is_empty() && (takes_folds(first) || has_comprehension(hoisted))
        })?;
        let (text, count) = match &first.kind {
            StmtKind::Loop(own) => {
                let (head, body) = self.folding(hoisted, |printer| printer.head_over(own))?;
                self.arrive(first.span.start);
                self.loop_over(own, &head, body);
                return Some(1);
            }
            StmtKind::Return(value) => {
                self.folding(hoisted, |it| Some((format!("return {}", it.expression(value)), 1)))?
            }
            _ => self.folding(hoisted, |printer| printer.simple(rest))?,
        };
        self.arrive(first.span.start);
        self.line(&(text + ";"));
        Some(count)
    }

    /// What `print` gives with the `hoisted` statements folded in, if they can be.
    #[inline(never)]
    pub fn folding<T>(
        &mut self,
        hoisted: &[Stmt],
        print: impl FnOnce(&mut Printer) -> Option<T>,
    ) -> Option<T> {
        let mut printer = Printer::new(self.variables);
        printer.fold(hoisted)?;
        let printed = print(&mut printer)?;
        printer.is_complete(|variable| self.readers(variable) == 1).then_some(printed)
    }

    /// How many statements read `variable`, apart from those that set it too.
    fn readers(&mut self, variable: VarId) -> usize {
        let readers = self.readers.get_or_insert_with(|| {
            let (mut counts, mut last) = (FxHashMap::default(), FxHashMap::default());
            each_statement(self.unit, &mut |statement, _| {
                let place = std::ptr::from_ref(statement);
                statement.kind.each_read(&mut |read, _| {
                    let is_new = last.insert(read, place) != Some(place);
                    *counts.entry(read).or_default() +=
                        usize::from(is_new && statement.kind.defines() != [read]);
                });
            });
            counts
        });
        readers.get(&variable).copied().unwrap_or(0)
    }

    /// The condition of `arm`, and what must be written before it. A comprehension stays inside,
    /// and so do draws and calls if it `takes_folds`.
    #[inline(never)]
    pub fn condition(&mut self, arm: &'a Guarded, takes_folds: bool) -> (String, &'a [Stmt]) {
        let folded = (takes_folds || has_comprehension(&arm.prelude))
            .then(|| self.folding(&arm.prelude, |it| Some(it.expression(&arm.condition))));
        match folded.flatten() {
            Some(text) => (text, &[]),
            None => (expression(&arm.condition, self.variables), &arm.prelude),
        }
    }

    fn one_by_one(&mut self, statements: &'a [Stmt]) {
        // `bool a, b;` is two declarations from one line, and stays on one.
        let source = self.source;
        let joins = |one: &Stmt, next: &Stmt| {
            let between = source.get(one.span.end as usize..next.span.start as usize);
            declaring_word(one).is_some_and(|word| declaring_word(next) == Some(word))
                && between.is_none_or(|between| {
                    between.trim_matches(' ') == "," || between == " " || source.is_empty()
                })
        };
        for group in statements.chunk_by(joins) {
            self.arrive(group[0].span.start);
            match declaring_word(&group[0]) {
                Some(word) => self.declarations(word, group),
                None => self.statement(&group[0]),
            }
        }
    }

    fn declarations(&mut self, word: &str, group: &[Stmt]) {
        let declared = group.iter().filter_map(|statement| match &statement.kind {
            StmtKind::Declare(declaration) => Some(match &declaration.kind {
                DeclarationKind::Input(Some(value)) => {
                    assignment(&[declaration.variable], value, self.variables)
                }
                _ => self.variables.name(declaration.variable).to_owned(),
            }),
            _ => None,
        });
        self.line(&format!("{word} {};", declared.collect::<Vec<_>>().join(", ")));
    }

    fn statement(&mut self, statement: &'a Stmt) {
        let show = |value| expression(value, self.variables);
        let text = match &statement.kind {
            StmtKind::Declare(_) => return,
            StmtKind::Simple(kind) => node(kind, self.variables) + ";",
            StmtKind::Procedure(procedure) => return self.procedure(procedure),
            StmtKind::Return(Expr { kind: ExprKind::Null, .. }) if self.is_in_procedure => {
                "return;".into()
            }
            StmtKind::Return(value) => format!("return {};", show(value)),
            StmtKind::Break => "break;".into(),
            StmtKind::Continue if is_short(self.before_next_test) => {
                self.before_next_test.into_iter().for_each(|part| self.statements(part));
                "continue;".into()
            }
            StmtKind::Continue | StmtKind::Goto(_) => self.goto(statement).unwrap_or_default(),
            StmtKind::Label(label) => format!("{label}:"),
            StmtKind::If { arms, otherwise } => return self.conditional(arms, otherwise),
            StmtKind::Loop(own) => return self.repetition(own),
        };
        self.line(&text);
    }

    fn procedure(&mut self, procedure: &'a Procedure) {
        // A program that has no text of its own to follow gets a blank line round each procedure.
        let is_made = self.source.is_empty();
        if is_made && !self.out.is_empty() && !self.out.ends_with("\n\n") {
            self.out += "\n";
        }
        let own = &procedure.variables;
        let parameters = own.parameter_list(&procedure.parameters);
        self.line(&format!("proc {}({parameters}) {{", procedure.name));
        let outer = std::mem::replace(&mut self.variables, own);
        let unit = std::mem::replace(&mut self.unit, &procedure.body.statements);
        let readers = self.readers.take();
        self.is_in_procedure = true;
        self.block(&procedure.body);
        (self.unit, self.readers) = (unit, readers);
        (self.variables, self.is_in_procedure) = (outer, false);
        self.line(if is_made { "}\n" } else { "}" });
    }

    fn conditional(&mut self, arms: &'a [Guarded], otherwise: &'a Block) {
        let depth = self.depth;
        let tests: Vec<_> = arms.iter().map(|arm| self.condition(arm, false)).collect();
        let last_with_draws = tests.iter().rposition(|(_, draws)| !draws.is_empty()).unwrap_or(0);
        let mut after = None;
        for (position, (arm, (condition, draws))) in arms.iter().zip(tests).enumerate() {
            let continues_chain = position > 0 && draws.is_empty();
            if position > 0 && !continues_chain {
                // A chain is flat however long, so deep down it goes on by jumps and not by
                // nesting.
                if self.depth < DEEPEST_INDENT {
                    self.line("} else {");
                    self.depth += 1;
                } else {
                    self.jump_past_chain(&mut after);
                    self.line("}");
                }
            }
            self.statements(draws);
            let head = format!("if ({condition})");
            let is_alone =
                !continues_chain && position + 1 == arms.len() && otherwise.statements.is_empty();
            if let ([only], true) = (&arm.body.statements[..], is_alone)
                && let Some(goto) = self.goto(only)
            {
                self.line(&format!("{head} {goto}"));
                return self.end_chain(depth, after);
            }
            match continues_chain {
                true if self.depth >= DEEPEST_INDENT && position < last_with_draws => {
                    self.jump_past_chain(&mut after);
                    self.line(&format!("}} else {head} {{"));
                }
                true => self.line(&format!("}} else {head} {{")),
                false => self.line(&format!("{head} {{")),
            }
            self.block(&arm.body);
        }
        if !otherwise.statements.is_empty() {
            self.line("} else {");
            self.block(otherwise);
        }
        self.line("}");
        self.end_chain(depth, after);
    }

    /// Closes the `else` blocks of a chain that began at `depth`, and writes the label `after` it.
    fn end_chain(&mut self, depth: usize, after: Option<String>) {
        while self.depth > depth {
            self.depth -= 1;
            self.line("}");
        }
        after.iter().for_each(|label| self.line(&format!("{label}:")));
    }

    /// The text of a statement that is written as a `goto`, or `None` for any other.
    fn goto(&mut self, statement: &Stmt) -> Option<String> {
        match &statement.kind {
            StmtKind::Goto(label) => Some(format!("goto {label};")),
            StmtKind::Continue if !is_short(self.before_next_test) => {
                let fresh = || self.labels.next("next_round", self.body);
                Some(format!("goto {};", self.next_round.get_or_insert_with(fresh)))
            }
            _ => None,
        }
    }

    fn jump_past_chain(&mut self, label: &mut Option<String>) {
        let label = label.get_or_insert_with(|| self.labels.next("chosen", self.body));
        self.line(&format!("    goto {label};"));
    }

    fn block(&mut self, block: &'a Block) {
        self.depth += 1;
        self.statements(&block.statements);
        self.comments_before(block.end);
        self.depth -= 1;
    }

    pub fn line(&mut self, text: &str) {
        self.out.extend(std::iter::repeat_n("    ", self.depth.min(DEEPEST_INDENT)));
        self.out.extend([text, "\n"]);
    }

    /// Writes the comments, and the blank line, that come before `offset` in the source.
    fn arrive(&mut self, offset: u32) {
        self.comments_before(offset);
        self.keep_blank_line(offset);
    }

    pub fn comments_before(&mut self, offset: u32) {
        while let [comment, rest @ ..] = self.comments
            && comment.start < offset
        {
            self.comments = rest;
            let text =
                self.source[comment.range()].trim_end().replace("\r\n", "\n").replace('\r', "\n");
            let text = text.strip_prefix('#').map_or(text.clone(), |note| format!("//{note}"));
            if self.line_breaks_before(comment.start) == 0 && self.out.pop().is_some() {
                self.out.extend(["  ", &text, "\n"]);
            } else {
                self.keep_blank_line(comment.start);
                self.line(&text);
            }
        }
    }

    fn keep_blank_line(&mut self, offset: u32) {
        let opens_block = self.out.is_empty() || self.out.ends_with("{\n");
        if offset > self.reached && !opens_block && self.line_breaks_before(offset) > 1 {
            self.out += "\n";
        }
        self.reached = self.reached.max(offset);
    }

    fn line_breaks_before(&self, offset: u32) -> usize {
        let before = self.source.get(..offset as usize).unwrap_or_default();
        let space = &before[before.trim_end().len()..];
        space.matches('\n').count().max(space.matches('\r').count())
    }
}

fn is_short([step, draws]: [&[Stmt]; 2]) -> bool {
    let is_draw =
        |statement: &Stmt| matches!(statement.kind, StmtKind::Simple(NodeKind::Draw { .. }));
    let is_brief = |statement: &Stmt| statement.span.range().len() < 200;
    step.is_empty()
        && draws.len() <= MOST_REPEATED
        && draws.iter().all(|draw| is_draw(draw) && is_brief(draw))
}

fn declaring_word(statement: &Stmt) -> Option<&'static str> {
    let StmtKind::Declare(declaration) = &statement.kind else { return None };
    Some(match declaration.kind {
        DeclarationKind::Bool => "bool",
        DeclarationKind::Int => "int",
        DeclarationKind::Input(_) => "input",
    })
}
