//! Expressions.

use super::{Checker, MAX_NESTING};
use crate::ast::{self, ExprKind as Written};
use crate::diagnostic::{Code, Diagnostic};
use crate::manifest::Arrays;
use crate::source::Span;
use crate::typed::{Constant, Expr, ExprKind};
use crate::types::Type;

impl Checker<'_> {
    /// Checks an expression that must have a value.
    pub(super) fn value(&mut self, written: &ast::Expr) -> Expr {
        let value = self.expression(written);
        if value.ty != Type::VOID {
            return value;
        }
        self.fail(
            Diagnostic::error(Code::NotAValue, value.span, "this call has no result, so it cannot be used as a value"),
            [value],
        )
    }

    pub(super) fn expression(&mut self, written: &ast::Expr) -> Expr {
        let checked = self.guarded(written, Self::unguarded).unwrap_or_else(|| Expr::error([], written.span));
        self.note_type(written.span, checked.ty);
        checked
    }

    /// Runs `check`, unless the expression needs a feature that is off or is nested too deeply.
    pub(super) fn guarded<T>(&mut self, written: &ast::Expr, check: fn(&mut Self, &ast::Expr) -> T) -> Option<T> {
        if written.feature.is_some_and(|feature| !self.require(feature, written.span)) {
            return None;
        }
        // Chains of operators and of members are not nesting, and `-(x)` is one level, not two.
        let nests = match &*written.kind {
            Written::Unary(_, operand) => !matches!(*operand.kind, Written::Paren(_)),
            Written::Paren(_)
            | Written::Call(..)
            | Written::Index(..)
            | Written::Dereference(_)
            | Written::NewArray(..) => true,
            _ => false,
        };
        if matches!(*written.kind, Written::TooDeep) || nests && self.body.expression_depth == MAX_NESTING {
            self.report_too_deep("expression", written.span);
            return None;
        }
        self.body.expression_depth += u32::from(nests);
        let checked = check(self, written);
        self.body.expression_depth -= u32::from(nests);
        Some(checked)
    }

    fn unguarded(&mut self, written: &ast::Expr) -> Expr {
        let span = written.span;
        let constant = |constant: Constant, ty: Type| Expr::new(ExprKind::Constant(constant), ty, span);
        match &*written.kind {
            Written::Integer(value) => self.integer(*value, span),
            Written::Float(digits) => self.float(digits, span),
            Written::Bool(value) => constant(Constant::Bool(*value), Type::BOOL),
            Written::Char(unit) => constant(Constant::Char(*unit), Type::CHAR),
            Written::Text(text) => self.wrap_text(constant(Constant::Text(text.clone()), Type::TEXT)),
            Written::Nil => constant(Constant::Nil, Type::NIL),
            Written::Paren(inner) => self.value(inner),
            Written::Name(_) | Written::Index(..) | Written::Field(..) | Written::Dereference(_) => self.read(written),
            Written::Unary(operator, operand) => self.unary(operator, operand),
            Written::Binary(left, operator, right) => self.binary(left, operator, right),
            Written::Conditional(condition, first, second) => self.conditional(condition, first, second),
            Written::Call(name, arguments) => self.call(name, arguments),
            Written::MethodCall(receiver, name, arguments) => self.method_call(receiver, name, arguments),
            Written::Builtin(name, arguments) => self.builtin(name, arguments),
            Written::NewObject(class, arguments) => self.new_object(class, arguments),
            Written::NewArray(element, sizes) => self.new_array(element, sizes, span),
            Written::Cast(value, target) => self.cast(value, target),
            Written::AddressOf(place) => self.address_of(place, span),
            Written::List(_) => {
                self.error(Code::BadDeclaration, span, "only the declaration of an array takes a list of values");
                Expr::error([], span)
            }
            Written::Error | Written::TooDeep => Expr::error([], span),
        }
    }

    fn integer(&mut self, value: u64, span: Span) -> Expr {
        let is_negated = self.body.after_minus.start == span.start;
        if value > i32::MAX as u64 + u64::from(is_negated) {
            let error = Diagnostic::error(Code::LiteralOutOfRange, span, "this number is too large for an integer");
            self.report(error.with_hint(format!("integers go from {} to {}", i32::MIN, i32::MAX)));
        }
        Expr::int(value as i32, span)
    }

    fn float(&mut self, digits: &str, span: Span) -> Expr {
        let ty = self.float_type();
        let value = if ty == Type::FLOAT32 { digits.parse::<f32>().map(f64::from) } else { digits.parse() };
        let value = value.unwrap_or(f64::NAN);
        if !value.is_finite() {
            self.error(Code::LiteralOutOfRange, span, format!("this number is too large for `{}`", self.show(ty)));
        }
        Expr::new(ExprKind::Constant(Constant::Float(value)), ty, span)
    }

    fn conditional(&mut self, condition: &ast::Expr, first: &ast::Expr, second: &ast::Expr) -> Expr {
        let (span, second_span) = (condition.span, second.span);
        let condition = self.expect(condition, Type::BOOL);
        let first = self.conditionally(|checker| checker.value(first)).0;
        let second = self.conditionally(|checker| checker.value(second)).0;
        let ty = if second.ty.is_error() { Some(first.ty) } else { self.common_supertype(first.ty, second.ty) };
        let Some(ty) = ty else {
            let message =
                format!("the branches have no common type: `{}` and `{}`", self.show(first.ty), self.show(second.ty));
            return self.fail(Diagnostic::error(Code::TypeMismatch, second_span, message), [condition]);
        };
        let (first, second) = (self.convert(first, ty), self.convert(second, ty));
        Expr::new(ExprKind::Conditional(condition, first, second), ty, span)
    }

    fn new_array(&mut self, element: &ast::TypeExpr, sizes: &[ast::Expr], span: Span) -> Expr {
        let ty = self.value_type(element).arrays(sizes.len() as u32);
        let ty = self.limit_levels(ty, span);
        let sizes = sizes.iter().map(|size| self.expect(size, Type::INT)).collect();
        if self.language.rules.arrays == Arrays::Fixed {
            return self.fail(Diagnostic::error(Code::NotAValue, span, "only a declaration can make an array"), sizes);
        }
        Expr::new(ExprKind::NewArray(sizes, None), ty, span)
    }
}
