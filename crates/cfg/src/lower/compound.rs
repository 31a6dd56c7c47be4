//! Lowers conditionals and loops.

use pslice_syntax::ast::{Expr, Guarded, Operator, Stmt};
use pslice_syntax::{Span, VarId};

use super::Lowering;
use super::points::Point;
use crate::outline::{Arm, Item};
use crate::{NodeKind, Role};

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
            arms.push(self.arm(guarded, Role::Plain, on_false));
            self.jump(after);
            self.here = on_false;
        }
        let otherwise = self.block(otherwise);
        self.pass(after);
        items.push(Item::If { arms, otherwise });
    }

    pub(super) fn while_loop(&mut self, guarded: &'a Guarded, items: &mut Vec<Item>) {
        let (head, after) = (self.here, self.point());
        self.loops.push((head, after));
        items.push(Item::While(self.arm(guarded, Role::LoopTest, after)));
        self.loops.pop();
        self.jump(head);
        self.here = after;
    }

    fn arm(&mut self, guarded: &'a Guarded, role: Role, on_false: Point) -> Arm {
        let mut prelude = self.block(&guarded.prelude);
        self.record_if_next(guarded.head, &mut prelude);
        let test = self.branch(guarded.head, guarded.condition.clone(), role, on_false);
        Arm { prelude, test, body: self.block(&guarded.body.statements) }
    }

    pub(super) fn for_loop(
        &mut self,
        span: Span,
        counter: VarId,
        [from, to]: [&Expr; 2],
        body: &'a [Stmt],
        items: &mut Vec<Item>,
    ) {
        self.record_if_next(span, items);
        let read = |variable| Expr::variable(span, variable);
        // The bound is evaluated once, so one that reads variables is saved by the first node.
        let mut is_constant = true;
        to.each_variable(&mut |_, _| is_constant = false);
        let (targets, value, bound) = if is_constant {
            (vec![counter], from.clone(), to.clone())
        } else {
            let stem = format!("{}_end", self.variables.name(counter));
            let saved = self.variables.temporary(&stem);
            (vec![counter, saved], Expr::tuple(span, vec![from.clone(), to.clone()]), read(saved))
        };
        let start = self.step(span, NodeKind::Assign { targets, value }, Role::Plain);
        let (head, next_round, after) = (self.here, self.point(), self.point());
        let condition = Expr::binary(read(counter), Operator::Less, bound);
        let test = self.branch(span, condition, Role::LoopTest, after);
        let first_in_body = std::mem::replace(&mut self.here, next_round);
        let value = Expr::binary(read(counter), Operator::Add, Expr::integer(span, 1u8));
        let step = self.step(span, NodeKind::Assign { targets: vec![counter], value }, Role::Plain);
        self.jump(head);

        self.here = first_in_body;
        self.loops.push((next_round, after));
        self.counting_loops.push(span);
        items.push(Item::For { start, test, step, body: self.block(body) });
        self.counting_loops.pop();
        self.loops.pop();
        self.jump(next_round);
        self.here = after;
    }
}
