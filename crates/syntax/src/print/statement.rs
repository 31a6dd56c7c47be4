//! Prints statements and whole programs.

use super::labels::FreshLabels;
use super::{assignment, expression, node};
use crate::ast::{
    Block, DeclarationKind, Expr, ExprKind, Guarded, NodeKind, Procedure, Program, Stmt, StmtKind,
};
use crate::{Span, Variables};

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

struct Writer<'a> {
    out: String,
    depth: usize,
    body: &'a Block,
    labels: FreshLabels<'a>,
    variables: &'a Variables,
    source: &'a str,
    /// The comments that are not yet written.
    comments: &'a [Span],
    /// The furthest source offset whose spacing has been looked at.
    reached: u32,
    /// The draws in the innermost loop's condition, which `continue` must repeat.
    before_next_test: &'a [Stmt],
    /// The label before the draws in the innermost loop's condition, once a `continue` has jumped
    /// there.
    next_round: Option<String>,
    /// Whether a `@terminates` is waiting for its loop's head, since the draws in the loop's
    /// condition are written first.
    next_loop_is_assumed_to_end: bool,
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
            before_next_test: &[],
            next_loop_is_assumed_to_end: false,
            is_in_procedure: false,
        }
    }

    fn finish(mut self) -> String {
        self.statements(&self.body.statements);
        self.comments_before(u32::MAX);
        self.out
    }

    fn statements(&mut self, statements: &'a [Stmt]) {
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
            StmtKind::Terminates => {
                self.next_loop_is_assumed_to_end = true;
                return;
            }
            StmtKind::Break => "break;".into(),
            StmtKind::Continue if is_short(self.before_next_test) => {
                self.statements(self.before_next_test);
                "continue;".into()
            }
            StmtKind::Continue | StmtKind::Goto(_) => self.goto(statement).unwrap_or_default(),
            StmtKind::Label(label) => format!("{label}:"),
            StmtKind::If { arms, otherwise } => return self.conditional(arms, otherwise),
            StmtKind::While(Guarded { prelude, condition, body, .. }) => {
                self.statements(prelude);
                return self.repeat(&format!("while ({})", show(condition)), body, prelude);
            }
            StmtKind::For { counter, from, to, body } => {
                let counter = self.variables.name(*counter);
                return self.repeat(
                    &format!("for ({counter} in {}..{})", show(from), show(to)),
                    body,
                    &[],
                );
            }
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
        self.is_in_procedure = true;
        self.block(&procedure.body);
        (self.variables, self.is_in_procedure) = (outer, false);
        self.line(if is_made { "}\n" } else { "}" });
    }

    fn conditional(&mut self, arms: &'a [Guarded], otherwise: &'a Block) {
        let depth = self.depth;
        let last_with_draws = arms.iter().rposition(|arm| !arm.prelude.is_empty()).unwrap_or(0);
        let mut after = None;
        for (position, arm) in arms.iter().enumerate() {
            let continues_chain = position > 0 && arm.prelude.is_empty();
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
            self.statements(&arm.prelude);
            let head = format!("if ({})", expression(&arm.condition, self.variables));
            if let ([only], 1, []) =
                (&arm.body.statements[..], arms.len(), &otherwise.statements[..])
                && let Some(goto) = self.goto(only)
            {
                return self.line(&format!("{head} {goto}"));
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

    fn repeat(&mut self, head: &str, body: &'a Block, before_test: &'a [Stmt]) {
        if std::mem::take(&mut self.next_loop_is_assumed_to_end) {
            self.line("@terminates");
        }
        self.line(&format!("{head} {{"));
        let outer = std::mem::replace(&mut self.before_next_test, before_test);
        let outer_label = self.next_round.take();
        self.block(body);
        self.depth += 1;
        if let Some(label) = std::mem::replace(&mut self.next_round, outer_label) {
            self.line(&format!("{label}:"));
        }
        self.statements(before_test);
        self.depth -= 1;
        self.before_next_test = outer;
        self.line("}");
    }

    fn block(&mut self, block: &'a Block) {
        self.depth += 1;
        self.statements(&block.statements);
        self.comments_before(block.end);
        self.depth -= 1;
    }

    fn line(&mut self, text: &str) {
        self.out.extend(std::iter::repeat_n("    ", self.depth.min(DEEPEST_INDENT)));
        self.out.extend([text, "\n"]);
    }

    /// Writes the comments, and the blank line, that come before `offset` in the source.
    fn arrive(&mut self, offset: u32) {
        self.comments_before(offset);
        self.keep_blank_line(offset);
    }

    fn comments_before(&mut self, offset: u32) {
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

fn is_short(draws: &[Stmt]) -> bool {
    let is_draw =
        |statement: &Stmt| matches!(statement.kind, StmtKind::Simple(NodeKind::Draw { .. }));
    let is_brief = |statement: &Stmt| statement.span.range().len() < 200;
    draws.len() <= MOST_REPEATED && draws.iter().all(|draw| is_draw(draw) && is_brief(draw))
}

fn declaring_word(statement: &Stmt) -> Option<&'static str> {
    let StmtKind::Declare(declaration) = &statement.kind else { return None };
    Some(match declaration.kind {
        DeclarationKind::Bool => "bool",
        DeclarationKind::Int => "int",
        DeclarationKind::Input(_) => "input",
    })
}
