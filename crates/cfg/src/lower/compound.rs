//! Lowers conditionals and loops.

use pslice_syntax::ast::{self, Guarded, LoopForm, Spelling, Stmt};

use super::Lowering;
use super::points::Point;
use crate::outline::{Arm, Item, Loop};
use crate::{NodeId, Role};

impl<'a> Lowering<'a> {
    pub(super) fn conditional(
        &mut self,
        guarded: &'a [Guarded],
        otherwise: &'a [Stmt],
        items: &mut Vec<Item>,
    ) {
        let after = self.point();
        let mut arms = Vec::new();
        for guarded in guarded {
            let on_false = self.point();
            let (prelude, test) = self.test(guarded, Role::Plain, on_false);
            arms.push(Arm { prelude, test, body: self.block(&guarded.body.statements) });
            self.jump(after);
            self.here = on_false;
        }
        let otherwise = self.block(otherwise);
        self.pass(after);
        items.push(Item::If { arms, otherwise });
    }

    #[inline(never)]
    pub(super) fn repetition(&mut self, own: &'a ast::Loop, items: &mut Vec<Item>) {
        let start = self.block(&own.start);
        let (head, next_round, after) = (self.here, self.point(), self.point());
        let (arm, step) = if own.form == LoopForm::DoWhile {
            let body = self.loop_body(own, next_round, after);
            self.pass(next_round);
            let (prelude, test) = self.test(&own.test, Role::LoopTest, after);
            self.jump(head);
            (Arm { prelude, test, body }, Vec::new())
        } else {
            let (prelude, test) = self.test(&own.test, Role::LoopTest, after);
            let first_in_body = std::mem::replace(&mut self.here, next_round);
            let step = self.block(&own.step);
            self.jump(head);
            self.here = first_in_body;
            let body = self.loop_body(own, next_round, after);
            self.jump(next_round);
            (Arm { prelude, test, body }, step)
        };
        self.here = after;
        self.graph[arm.test].is_assumed_to_end = own.is_assumed_to_end;
        self.add_loop(Loop { form: own.form.clone(), start, arm, step }, items);
    }

    /// Adds a lowered loop to `items`. The nodes of a `for (x in …)` learn its form, for their texts.
    #[inline(never)]
    fn add_loop(&mut self, own: Loop, items: &mut Vec<Item>) {
        if let LoopForm::Over(..) = own.form {
            let all = own.start.iter().chain(&own.step).chain(&own.arm.body);
            for node in all.filter_map(Item::node).chain([own.arm.test]) {
                let spelling = self.graph[node].kind.spelling();
                if node == own.arm.test
                    || matches!(spelling, Spelling::Start | Spelling::Step | Spelling::Fetch)
                {
                    self.graph[node].part_of = Some(Box::new(own.form.clone()));
                }
            }
        }
        items.push(Item::Loop(Box::new(own)));
    }

    fn loop_body(&mut self, own: &'a ast::Loop, next_round: Point, after: Point) -> Vec<Item> {
        self.loops.push((next_round, after));
        self.counting_loops.extend(own.form.is_for().then_some(own.test.head));
        let body = self.block(&own.test.body.statements);
        self.counting_loops.pop_if(|_| own.form.is_for());
        self.loops.pop();
        body
    }

    /// Lowers the prelude and the test of `guarded`.
    fn test(&mut self, guarded: &'a Guarded, role: Role, on_false: Point) -> (Vec<Item>, NodeId) {
        let mut prelude = self.block(&guarded.prelude);
        self.record_if_next(guarded.head, &mut prelude);
        (prelude, self.branch(guarded.head, guarded.condition.clone(), role, on_false))
    }
}
