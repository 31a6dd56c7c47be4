//! Prints loops. One whose head cannot hold all its parts is written as a `while`.

use super::fold::{Printer, hoisted_run};
use super::statement::Writer;
use crate::ast::{Loop, LoopForm, Stmt};

impl<'a> Writer<'a> {
    #[inline(never)]
    pub fn repetition(&mut self, own: &'a Loop) {
        let body = &own.test.body.statements;
        if let Some((head, body)) = Printer::new(self.variables).head_over(own) {
            return self.loop_over(own, &head, body);
        }
        if let Some(head) = self.three_parts(own) {
            return self.repeat(own, [&head, "}"], body, [&[], &[]]);
        }
        let (condition, draws) = self.condition(&own.test, own.form == LoopForm::DoWhile);
        if own.form == LoopForm::DoWhile {
            return self.repeat(
                own,
                ["do", &format!("}} while ({condition});")],
                body,
                [&[], draws],
            );
        }
        self.statements(&own.start);
        self.statements(draws);
        self.repeat(own, [&format!("while ({condition})"), "}"], body, [&own.step, draws]);
    }

    /// Writes `for (head) { body }`.
    pub fn loop_over(&mut self, own: &Loop, head: &str, body: &'a [Stmt]) {
        self.repeat(own, [&format!("for ({head})"), "}"], body, [&[], &[]]);
    }

    /// The head of a `for (start; test; step)`.
    #[inline(never)]
    fn three_parts(&mut self, own: &'a Loop) -> Option<String> {
        (own.form == LoopForm::ThreePart).then_some(())?;
        let (condition, []) = self.condition(&own.test, true) else { return None };
        let [start, step] = [self.part(&own.start)?, self.part(&own.step)?];
        let spaced = |part: &str| if part.is_empty() { String::new() } else { format!(" {part}") };
        let condition = if condition == "true" { "" } else { &condition };
        Some(format!("for ({start};{};{})", spaced(condition), spaced(&step)))
    }

    /// The start or the step of a `for (start; test; step)`.
    fn part(&mut self, mut statements: &[Stmt]) -> Option<String> {
        let mut texts = Vec::new();
        while !statements.is_empty() {
            let (hoisted, rest) = statements.split_at(hoisted_run(statements, self.variables));
            let (text, count) = self.folding(hoisted, |printer| printer.simple(rest))?;
            texts.push(text);
            statements = &rest[count..];
        }
        Some(texts.join(", "))
    }

    /// Writes a loop whose rounds end with the statements `before_test`.
    fn repeat(
        &mut self,
        own: &Loop,
        [head, end]: [&str; 2],
        body: &'a [Stmt],
        before_test: [&'a [Stmt]; 2],
    ) {
        if own.is_assumed_to_end {
            self.line("@terminates");
        }
        self.line(&format!("{head} {{"));
        let outer = std::mem::replace(&mut self.before_next_test, before_test);
        let outer_label = self.next_round.take();
        self.depth += 1;
        self.statements(body);
        self.comments_before(own.test.body.end);
        if let Some(label) = std::mem::replace(&mut self.next_round, outer_label) {
            self.line(&format!("{label}:"));
        }
        before_test.into_iter().for_each(|part| self.statements(part));
        self.depth -= 1;
        self.before_next_test = outer;
        self.line(end);
    }
}
