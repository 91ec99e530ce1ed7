//! Loops. Each kind expands to the typed tree's one endless loop, with tests that leave it.

use super::Checker;
use super::flow::Flow;
use super::scope::Binding;
use crate::ast::{self, Ident};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{BinaryOp, Comparison};
use crate::manifest::{Action, Counting, LoopVariable};
use crate::source::Span;
use crate::typed::{Constant, Expr, ExprKind, Place, PlaceKind, Stmt, VariableId};
use crate::types::Type;

/// A value that was evaluated once, and can be read any number of times.
pub(super) enum Saved {
    Constant(Constant, Type, Span),
    Variable(VariableId, Span),
}

/// The counter of a counting loop, and what it goes by.
struct Counter {
    variable: Saved,
    step: Saved,
    span: Span,
}

impl Checker<'_> {
    pub(super) fn while_loop(&mut self, condition: &ast::Expr, body: &ast::Stmt, update: Option<&ast::Stmt>) -> Stmt {
        let (mut statements, mut updates) = (vec![Stmt::Require(self.expect(condition, Type::BOOL), true)], Vec::new());
        if let Some(update) = update {
            self.conditionally(|checker| checker.nested(update, &mut updates));
        }
        self.loop_body(body, &mut statements, |_, _| {});
        Stmt::Loop { body: statements, update: updates }
    }

    pub(super) fn bottom_tested_loop(&mut self, body: &ast::Stmt, condition: &ast::Expr, goes_on_if: bool) -> Stmt {
        let mut statements = Vec::new();
        self.loop_body(body, &mut statements, |_, _| {});
        let condition = self.conditionally(|checker| checker.expect(condition, Type::BOOL)).0;
        Stmt::Loop { body: statements, update: vec![Stmt::Require(condition, goes_on_if)] }
    }

    pub(super) fn for_loop(
        &mut self,
        start: &ast::Stmt,
        condition: &ast::Expr,
        update: &ast::Stmt,
        body: &ast::Stmt,
        out: &mut Vec<Stmt>,
    ) {
        self.scoped(|checker| {
            if checker.statement(start, out) == Flow::Jumps {
                checker.report_dead_code(condition.span, start.span, start.span);
            }
            // A jump in the update belongs to a loop around this one, but would be lowered as this one's.
            let outer = std::mem::take(&mut checker.body.loop_depth);
            let whole = checker.while_loop(condition, body, Some(update));
            checker.body.loop_depth = outer;
            out.push(whole);
        });
    }

    pub(super) fn for_each(
        &mut self,
        ty: Option<&ast::TypeExpr>,
        name: &Ident,
        written: &ast::Expr,
        body: &ast::Stmt,
        out: &mut Vec<Stmt>,
    ) {
        let (mut array, span) = (self.value(written), written.span);
        if array.ty == Type::NIL && self.language.rules.loop_variable == LoopVariable::Existing {
            let element = self.loop_variable_type(name, Type::ERROR);
            array = self.convert(array, element.arrays(1));
        } else if !array.ty.is_array() && !array.ty.is_error() {
            let message = format!("expected an array, found `{}`", self.show(array.ty));
            array = self.fail(Diagnostic::error(Code::TypeMismatch, span, message), [array]);
        }
        let element_type = array.ty.element().unwrap_or(Type::ERROR);
        let ty = ty.map_or(element_type, |ty| self.value_type(ty));
        let ty = self.loop_variable_type(name, ty);
        let array = self.evaluate_once(array, out);
        let length = self.evaluate_once(Expr::apply(Action::Length, [self.recall(&array)], Type::INT, span), out);
        let index = self.hidden_variable(Expr::int(0, span), out);

        let mut element =
            Place { kind: PlaceKind::Element(self.recall(&array), self.recall(&index)), ty: element_type, span }.read();
        if !self.is_assignable(element_type, ty) {
            let message = format!(
                "`{}` has the type `{}`, but the elements are `{}`",
                name.text,
                self.show(ty),
                self.show(element_type)
            );
            element = self.fail(Diagnostic::error(Code::TypeMismatch, name.span, message), []);
        }
        let element = self.own(element, ty);
        let mut statements = vec![self.require_that(self.recall(&index), Comparison::Less, self.recall(&length))];
        self.loop_body(body, &mut statements, |checker, out| checker.set_loop_variable(name, ty, element, out));
        let counter = Counter { variable: index, step: Saved::Constant(Constant::Int(1), Type::INT, span), span };
        out.push(Stmt::Loop { body: statements, update: self.advance(&counter).into_iter().collect() });
    }

    pub(super) fn counting_loop(
        &mut self,
        name: &Ident,
        bounds: [&ast::Expr; 2],
        step: Option<&ast::Expr>,
        body: &ast::Stmt,
        out: &mut Vec<Stmt>,
    ) {
        let is_exclusive = self.language.rules.counting == Counting::Exclusive;
        let float = Some(self.float_type()).filter(|_| is_exclusive);
        let mut number = |written: &ast::Expr| match self.value(written) {
            value if value.ty == Type::INT || value.ty.is_error() || Some(value.ty) == float => value,
            value => {
                let message = format!("expected `{}`, found `{}`", self.show(Type::INT), self.show(value.ty));
                self.fail(Diagnostic::error(Code::TypeMismatch, written.span, message), [value])
            }
        };
        let header = [number(bounds[0]), number(bounds[1]), step.map_or(Expr::int(1, name.span), number)];
        let ty = header.iter().map(|value| value.ty).find(|ty| ty.is_float()).unwrap_or(Type::INT);
        let [start, limit, step] = header.map(|value| self.convert(value, ty));
        let declared = self.loop_variable_type(name, ty);
        if declared != ty && !declared.is_error() {
            self.error(
                Code::TypeMismatch,
                name.span,
                format!("expected `{}`, found `{}`", self.show(ty), self.show(declared)),
            );
        }
        if is_exclusive {
            self.count_up_to(name, ty, [start, limit, step], body, out);
        } else {
            self.count_through(name, [start, limit, step], body, out);
        }
    }

    /// Counts on the variable itself while it is short of the limit, which is evaluated each time.
    fn count_up_to(
        &mut self,
        name: &Ident,
        ty: Type,
        [start, limit, step]: [Expr; 3],
        body: &ast::Stmt,
        out: &mut Vec<Stmt>,
    ) {
        self.scoped(|checker| {
            checker.set_loop_variable(name, ty, start, out);
            let Some(Binding::Variable(variable)) = checker.scopes.lookup(&name.text) else { return };
            let counter = Counter {
                variable: Saved::Variable(variable, name.span),
                step: checker.evaluate_once(step, out),
                span: name.span,
            };
            let mut statements = Vec::new();
            let test = match checker.is_upward(&counter, Comparison::GreaterOrEqual).constant() {
                Some(is_upward) => {
                    let comparison =
                        if *is_upward == Constant::Bool(true) { Comparison::Less } else { Comparison::Greater };
                    compare(checker.recall(&counter.variable), comparison, limit)
                }
                None => {
                    let value = checker.evaluate_once(checker.recall(&counter.variable), &mut statements);
                    let limit = checker.evaluate_once(limit, &mut statements);
                    checker.by_direction(&counter, Comparison::GreaterOrEqual, &value, Comparison::Less, &limit)
                }
            };
            statements.push(Stmt::Require(test, true));
            checker.rounds(body, &mut statements);
            out.push(Stmt::Loop { body: statements, update: checker.advance(&counter).into_iter().collect() });
        });
    }

    /// Counts on a hidden counter through the limit, without ever wrapping.
    fn count_through(&mut self, name: &Ident, [start, limit, step]: [Expr; 3], body: &ast::Stmt, out: &mut Vec<Stmt>) {
        let (last, stride) = (limit.as_int(), step.as_int());
        let variable = self.hidden_variable(start, out);
        let limit = self.evaluate_once(limit, out);
        let counter = Counter { variable, step: self.evaluate_once(step, out), span: name.span };
        let in_range = |checker: &Self, value: &Saved, upward: Comparison, bound: &Saved| {
            checker.by_direction(&counter, Comparison::Greater, value, upward, bound)
        };
        let first_test = in_range(self, &counter.variable, Comparison::LessOrEqual, &limit);
        let mut statements = Vec::new();
        let value = self.recall(&counter.variable);
        self.loop_body(body, &mut statements, |checker, out| checker.set_loop_variable(name, Type::INT, value, out));

        let mut update = Vec::new();
        if last.zip(stride).is_some_and(|(last, stride)| last.checked_add(stride).is_some()) {
            statements.insert(0, Stmt::Require(first_test, true));
            update.extend(self.advance(&counter));
            return out.push(Stmt::Loop { body: statements, update });
        }
        if stride.is_some_and(|stride| stride.unsigned_abs() == 1) {
            update.push(Stmt::Require(in_range(self, &counter.variable, Comparison::Less, &limit), true));
            update.extend(self.advance(&counter));
        } else {
            let previous = self.evaluate_once(self.recall(&counter.variable), &mut update);
            update.extend(self.advance(&counter));
            update.push(Stmt::Require(in_range(self, &previous, Comparison::LessOrEqual, &counter.variable), true));
            update.push(Stmt::Require(in_range(self, &counter.variable, Comparison::LessOrEqual, &limit), true));
        }
        out.push(Stmt::If(vec![(first_test, vec![Stmt::Loop { body: statements, update }])], Vec::new()));
    }

    /// Whether the step compares with zero as `comparison` says. It is a constant if the step is one.
    fn is_upward(&self, counter: &Counter, comparison: Comparison) -> Expr {
        let step = self.recall(&counter.step);
        let known = match step.constant() {
            Some(&Constant::Int(step)) => comparison.holds(step, 0),
            Some(&Constant::Float(step)) => comparison.holds(step, 0.0),
            _ => {
                let zero = if step.ty.is_float() { Constant::Float(0.0) } else { Constant::Int(0) };
                let zero = Expr::new(ExprKind::Constant(zero), step.ty, counter.span);
                return compare(step, comparison, zero);
            }
        };
        Expr::new(ExprKind::Constant(Constant::Bool(known)), Type::BOOL, counter.span)
    }

    /// Compares `value` with `bound` by `upward` if the counter goes up, and the other way round if it goes down.
    fn by_direction(
        &self,
        counter: &Counter,
        step_test: Comparison,
        value: &Saved,
        upward: Comparison,
        bound: &Saved,
    ) -> Expr {
        let test = |comparison: Comparison| compare(self.recall(value), comparison, self.recall(bound));
        let is_upward = self.is_upward(counter, step_test);
        match is_upward.constant() {
            Some(Constant::Bool(true)) => test(upward),
            Some(_) => test(upward.swapped()),
            None => Expr::new(
                ExprKind::Conditional(is_upward, test(upward), test(upward.swapped())),
                Type::BOOL,
                counter.span,
            ),
        }
    }

    fn advance(&self, counter: &Counter) -> Option<Stmt> {
        let Saved::Variable(variable, _) = counter.variable else { return None };
        let place = self.variable_place(variable, counter.span);
        let operands = [self.recall(&counter.variable), self.recall(&counter.step)];
        let next = Expr::apply(Action::Binary(BinaryOp::Add), operands, place.ty, counter.span);
        Some(Stmt::Assign(place, next))
    }

    fn require_that(&self, left: Expr, comparison: Comparison, right: Expr) -> Stmt {
        Stmt::Require(compare(left, comparison, right), true)
    }

    /// The type of a loop's variable: `declared`, unless the rules say that the variable exists already.
    fn loop_variable_type(&mut self, name: &Ident, declared: Type) -> Type {
        match self.language.rules.loop_variable {
            LoopVariable::Declared => declared,
            LoopVariable::Existing => self.variable_named(name).ty(),
        }
    }

    fn set_loop_variable(&mut self, name: &Ident, ty: Type, value: Expr, out: &mut Vec<Stmt>) {
        if self.language.rules.loop_variable == LoopVariable::Declared {
            self.reject_receiver_name(name);
            let variable = self.new_variable(Some(name), ty);
            self.program.variables[variable].is_mentioned = true;
            self.bind(name, Binding::Variable(variable), false);
            self.declare(variable, Some(value), out);
        } else if let Some(Binding::Variable(variable)) = self.scopes.lookup(&name.text) {
            let place = self.variable_place(variable, name.span);
            self.note_assignment(&place);
            out.push(Stmt::Assign(place, value));
        }
    }

    /// Checks the body of a loop in its own scope, after `prepare` has run there.
    fn loop_body(&mut self, body: &ast::Stmt, out: &mut Vec<Stmt>, prepare: impl FnOnce(&mut Self, &mut Vec<Stmt>)) {
        self.conditionally(|checker| {
            checker.scoped(|checker| {
                prepare(checker, out);
                checker.rounds(body, out);
            });
        });
    }

    fn rounds(&mut self, body: &ast::Stmt, out: &mut Vec<Stmt>) {
        self.body.loop_depth += 1;
        self.conditionally(|checker| checker.deeper(body, out));
        self.body.loop_depth -= 1;
    }

    pub(super) fn evaluate_once(&mut self, value: Expr, out: &mut Vec<Stmt>) -> Saved {
        match value.constant() {
            Some(constant) => Saved::Constant(constant.clone(), value.ty, value.span),
            None => self.hidden_variable(value, out),
        }
    }

    fn hidden_variable(&mut self, value: Expr, out: &mut Vec<Stmt>) -> Saved {
        let (variable, span) = (self.new_variable(None, value.ty), value.span);
        out.push(Stmt::Declare(variable, Some(value)));
        Saved::Variable(variable, span)
    }

    pub(super) fn recall(&self, saved: &Saved) -> Expr {
        match saved {
            Saved::Constant(constant, ty, span) => Expr::new(ExprKind::Constant(constant.clone()), *ty, *span),
            Saved::Variable(variable, span) => self.variable_place(*variable, *span).read(),
        }
    }
}

fn compare(left: Expr, comparison: Comparison, right: Expr) -> Expr {
    let span = left.span;
    Expr::apply(Action::Compare(comparison), [left, right], Type::BOOL, span)
}
