//! Statements. Each appends its typed form to a list, and says whether control can get past it.

use super::flow::Flow;
use super::{Checker, MAX_NESTING};
use crate::ast::{self, Ident, StmtKind as Written};
use crate::diagnostic::{Code, Diagnostic};
use crate::manifest::LintLevel;
use crate::source::Span;
use crate::typed::{Expr, Stmt};
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn statement(&mut self, written: &ast::Stmt, out: &mut Vec<Stmt>) -> Flow {
        let span = written.span;
        if let Some(feature) = written.feature {
            self.require(feature, span);
        }
        match &*written.kind {
            Written::Empty => {}
            Written::Block(_) => return self.nested(written, out),
            Written::Declare { ty, names, value, hides } => self.declaration(ty, names, value.as_ref(), *hides, out),
            Written::Assign(target, value) => out.push(self.assignment(target, value)),
            Written::Evaluate(call) => out.push(Stmt::Evaluate(self.expression(call))),
            Written::Print(name, arguments) => out.extend(self.print(name, arguments).into_iter().map(Stmt::Evaluate)),
            Written::If(condition, first, second) => return self.choice(condition, first, second.as_ref(), out),
            Written::Switch { subject, equals, cases, default } => {
                return self.switch(subject, equals, cases, default.as_ref(), out);
            }
            Written::While(condition, body) => out.push(self.while_loop(condition, body, None)),
            Written::DoWhile(body, condition) => out.push(self.bottom_tested_loop(body, condition, true)),
            Written::RepeatUntil(body, condition) => out.push(self.bottom_tested_loop(body, condition, false)),
            Written::For { start, condition, update, body } => self.for_loop(start, condition, update, body, out),
            Written::Count { variable, start, limit, step, body } => {
                self.counting_loop(variable, [start, limit], step.as_ref(), body, out)
            }
            Written::ForEach { ty, variable, array, body } => self.for_each(ty.as_ref(), variable, array, body, out),
            Written::Break => return self.jump(Stmt::Break(span), span, out),
            Written::Continue => return self.jump(Stmt::Continue(span), span, out),
            Written::Return(value) => return self.return_statement(value.as_ref(), span, out),
            Written::Custom(custom) => return self.custom(custom, span, out),
            Written::Error => {
                self.note_gap(span);
                return Flow::Unknown;
            }
            Written::TooDeep => {
                self.report_too_deep("statement", span);
                return Flow::Unknown;
            }
        }
        Flow::Continues
    }

    /// Checks a block or the body of a statement, one level deeper and in a scope of its own.
    pub(super) fn nested(&mut self, written: &ast::Stmt, out: &mut Vec<Stmt>) -> Flow {
        self.scoped(|checker| checker.deeper(written, out))
    }

    /// Checks a body one level deeper, in the current scope.
    pub(super) fn deeper(&mut self, written: &ast::Stmt, out: &mut Vec<Stmt>) -> Flow {
        self.one_level_deeper(written.span, |checker| checker.contents(written, out))
    }

    fn one_level_deeper(&mut self, span: Span, check: impl FnOnce(&mut Self) -> Flow) -> Flow {
        if self.body.statement_depth == MAX_NESTING {
            self.report_too_deep("statement", span);
            return Flow::Unknown;
        }
        self.body.statement_depth += 1;
        let flow = check(self);
        self.body.statement_depth -= 1;
        flow
    }

    /// Checks a statement, or the statements of a block, in the current scope.
    pub(super) fn contents(&mut self, written: &ast::Stmt, out: &mut Vec<Stmt>) -> Flow {
        let Written::Block(statements) = &*written.kind else { return self.statement(written, out) };
        if let Some(feature) = written.feature {
            self.require(feature, written.span);
        }
        let mut flow = Flow::Continues;
        for (index, statement) in statements.iter().enumerate() {
            if flow == Flow::Jumps {
                self.report_dead_code(statement.span, statements[index - 1].span, written.span);
                flow = Flow::Unknown;
            }
            let next = self.statement(statement, out);
            self.drop_unless_wanted(out);
            flow = if flow == Flow::Continues { next } else { flow };
        }
        flow
    }

    pub(super) fn report_dead_code(&mut self, dead: Span, cause: Span, whole: Span) {
        if !self.findings.overlaps_damage(whole) {
            let error = Diagnostic::error(Code::DeadCode, dead, "this code can never run");
            self.lint(
                self.language.manifest().lints.dead_code,
                error.with_label(cause, "control never gets past this"),
            );
        }
    }

    fn assignment(&mut self, target: &ast::Expr, value: &ast::Expr) -> Stmt {
        match self.target(target) {
            Ok(place) => {
                let value = self.expect(value, place.ty);
                self.note_assignment(&place);
                Stmt::Assign(place, value)
            }
            Err(error) => {
                // It never runs, but it may have errors of its own.
                self.place_or_value(value);
                Stmt::Evaluate(error)
            }
        }
    }

    fn choice(
        &mut self,
        condition: &ast::Expr,
        first: &ast::Stmt,
        second: Option<&ast::Stmt>,
        out: &mut Vec<Stmt>,
    ) -> Flow {
        let condition = self.expect(condition, Type::BOOL);
        let (mut then, mut otherwise) = (Vec::new(), Vec::new());
        let (first_flow, first_assigned) = self.conditionally(|checker| checker.nested(first, &mut then));
        let (second_flow, mut second_assigned) = self.conditionally(|checker| match second {
            // A chain of `else if` is not nesting.
            Some(chained) if matches!(*chained.kind, Written::If(..)) => checker.statement(chained, &mut otherwise),
            Some(second) => checker.nested(second, &mut otherwise),
            None => Flow::Continues,
        });
        self.assigned.join(&first_assigned, &mut second_assigned);
        out.push(Stmt::If(vec![(condition, then)], otherwise));
        first_flow.min(second_flow)
    }

    fn switch(
        &mut self,
        subject: &ast::Expr,
        equals: &str,
        cases: &[(ast::Expr, ast::Stmt)],
        default: Option<&ast::Stmt>,
        out: &mut Vec<Stmt>,
    ) -> Flow {
        let subject = self.value(subject);
        let subject = self.evaluate_once(subject, out);
        let (mut arms, mut flow) = (Vec::new(), Flow::Jumps);
        for (value, body) in cases {
            self.conditionally(|checker| {
                let (operands, mut statements) = (vec![checker.recall(&subject), checker.value(value)], Vec::new());
                let condition = checker.operate(&Ident { text: equals.into(), span: value.span }, operands);
                flow = flow.min(checker.nested(body, &mut statements));
                arms.push((condition, statements));
            });
        }
        let mut otherwise = Vec::new();
        let last = default.map(|default| self.conditionally(|checker| checker.nested(default, &mut otherwise)).0);
        out.push(Stmt::If(arms, otherwise));
        flow.min(last.unwrap_or(Flow::Continues))
    }

    fn jump(&mut self, jump: Stmt, span: Span, out: &mut Vec<Stmt>) -> Flow {
        if self.body.loop_depth > 0 {
            out.push(jump);
            return Flow::Jumps;
        }
        let keyword = self.language.spelling(if matches!(jump, Stmt::Break(_)) { "break" } else { "continue" });
        let outside = |consequence: &str| {
            Diagnostic::error(Code::JumpOutsideLoop, span, format!("`{keyword}` is outside any loop{consequence}"))
        };
        match self.language.manifest().lints.jump_outside_loop {
            _ if self.findings.has_damage() => {}
            LintLevel::Error => out.push(Stmt::Evaluate(self.fail(outside(""), []))),
            level => self.lint(level, outside(", so it does nothing")),
        }
        Flow::Continues
    }

    fn return_statement(&mut self, value: Option<&ast::Expr>, span: Span, out: &mut Vec<Stmt>) -> Flow {
        self.body.has_return = true;
        let function = &self.program.functions[self.body.function];
        let (name, result) = (self.language.spelling(&function.name), function.result);
        let problem = match value {
            _ if self.body.is_top_level => Some("there is no function to return from here".to_owned()),
            Some(_) if result == Type::VOID => Some(format!("`{name}` has no result, so it cannot return a value")),
            None if result != Type::VOID && !result.is_error() => {
                Some(format!("`{name}` must return a value of type `{}`", self.show(result)))
            }
            _ => None,
        };
        let value: Option<Expr> =
            value.map(|value| self.expect(value, if problem.is_some() { Type::ERROR } else { result }));
        match problem {
            Some(_) if self.body.is_top_level && self.findings.has_damage() => {}
            Some(problem) => self.error(Code::BadReturn, span, problem),
            None => out.push(Stmt::Return(value, span)),
        }
        Flow::Jumps
    }

    fn custom(&mut self, custom: &ast::Custom, span: Span, out: &mut Vec<Stmt>) -> Flow {
        let mut fresh = || {
            self.fresh_names += 1;
            Ident::new(format!(" {}", self.fresh_names))
        };
        let Some(expansion) = self.language.dialect().expand(custom, span, &mut fresh) else {
            self.error(Code::BadManifest, span, format!("the dialect does not expand its statement `{}`", custom.name));
            return Flow::Unknown;
        };
        // An expansion may hold the statement that it came from.
        self.one_level_deeper(span, |checker| checker.statement(&expansion, out))
    }
}
