//! Statements.

use super::Lowering;
use crate::typed::{Expr, Stmt};

impl Lowering<'_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            if self.code.is_reachable() {
                self.statement(statement);
            }
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Declare(variable, value) => {
                let declared = self.program.variables[*variable].span;
                let span = value.as_ref().filter(|_| declared.is_none()).map_or(declared, |value| value.span);
                let value = value.as_ref().map(|value| self.expression(value));
                self.code.span = span;
                self.declare(*variable, value);
            }
            Stmt::Assign(place, value) => self.assign(place, value),
            Stmt::Evaluate(call) => _ = self.expression(call),
            Stmt::If(arms, otherwise) => self.choice(arms, otherwise),
            Stmt::Loop { body, update } => {
                let (header, next, done) = (self.code.start_loop(), self.code.new_block(), self.code.new_block());
                self.loops.push((next, done));
                self.statements(body);
                self.code.start(next);
                self.statements(update);
                self.code.jump(header);
                self.loops.pop();
                self.code.start(done);
            }
            Stmt::Require(condition, wanted) => {
                let Some(&(_, done)) = self.loops.last() else { return };
                let stay = self.code.new_block();
                if *wanted {
                    self.condition(condition, stay, done)
                } else {
                    self.condition(condition, done, stay)
                }
                self.code.start(stay);
            }
            Stmt::Break(span) | Stmt::Continue(span) => {
                let Some(&(next, done)) = self.loops.last() else { return };
                self.code.span = *span;
                self.code.jump(if matches!(statement, Stmt::Break(_)) { done } else { next });
            }
            Stmt::Return(value, span) => {
                let value = value.as_ref().map(|value| self.expression(value));
                self.leave(value, *span);
            }
        }
    }

    fn choice(&mut self, arms: &[(Expr, Vec<Stmt>)], otherwise: &[Stmt]) {
        let done = self.code.new_block();
        for (index, (condition, statements)) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len() && otherwise.is_empty();
            let (yes, no) = (self.code.new_block(), if is_last { done } else { self.code.new_block() });
            self.condition(condition, yes, no);
            self.code.start(yes);
            self.statements(statements);
            if !is_last {
                self.code.jump(done);
                self.code.start(no);
            }
        }
        self.statements(otherwise);
        self.code.start(done);
    }
}
