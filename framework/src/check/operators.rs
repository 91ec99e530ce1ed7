//! Operators and built-ins, which are looked up in the manifest's tables.

use super::Checker;
use crate::ast::{self, Ident};
use crate::diagnostic::{Code, Diagnostic, alternatives};
use crate::manifest::{Action, Overload, Pattern};
use crate::source::Span;
use crate::typed::{Constant, Expr, ExprKind};
use crate::types::Type;

impl<'a> Checker<'a> {
    pub(super) fn unary(&mut self, operator: &Ident, operand: &ast::Expr) -> Expr {
        if operator.text == "-" {
            self.body.after_minus = operand.span;
        }
        let operand = self.value(operand);
        self.operate(operator, vec![operand])
    }

    pub(super) fn binary(&mut self, left: &ast::Expr, operator: &Ident, right: &ast::Expr) -> Expr {
        let mut enabled = self.operator_overloads(operator).iter().filter(|overload| self.is_available(overload));
        if let Some(lazy) = enabled.next().filter(|first| matches!(first.action, Action::AndThen | Action::OrElse)) {
            // The right operand may never run, so a mistake in its type is its own, and not the operator's.
            self.note_use(lazy, self.operator_overloads(operator));
            let left = self.expect(left, Type::BOOL);
            let right = self.conditionally(|checker| checker.expect(right, Type::BOOL)).0;
            return Expr::apply(lazy.action.clone(), [left, right], Type::BOOL, operator.span);
        }
        let operands = vec![self.value(left), self.value(right)];
        self.operate(operator, operands)
    }

    pub(super) fn operate(&mut self, operator: &Ident, operands: Vec<Expr>) -> Expr {
        let overloads = self.operator_overloads(operator);
        if overloads.iter().all(|overload| overload.parameters.len() != operands.len()) {
            let sort = if operands.len() == 1 { "unary" } else { "binary" };
            self.report_missing_from_manifest(&format!("the {sort} operator `{}`", operator.text), operator.span);
            return Expr::error(operands, operator.span);
        }
        self.resolve(operator, overloads, operands, Code::BadOperands)
    }

    pub(super) fn builtin(&mut self, name: &Ident, arguments: &[ast::Expr]) -> Expr {
        let arguments: Vec<Expr> = arguments.iter().map(|argument| self.value(argument)).collect();
        let overloads = self.builtin_overloads(name);
        if let Some(shown) = self.choose(overloads, &arguments).or(overloads.first()) {
            self.mention(name.span, |checker| checker.builtin_symbol(&name.text, shown));
        }
        self.resolve(name, overloads, arguments, Code::BadCall)
    }

    /// One call of the built-in for each argument, and a last one with none if it has such an overload.
    pub(super) fn print(&mut self, name: &Ident, arguments: &[ast::Expr]) -> Vec<Expr> {
        let overloads = self.builtin_overloads(name);
        if let Some(shown) = overloads.first() {
            self.mention(name.span, |checker| checker.builtin_symbol(&name.text, shown));
        }
        let mut calls = Vec::new();
        for argument in arguments {
            let (value, place) = (self.value(argument), Ident { text: name.text.clone(), span: argument.span });
            calls.push(self.resolve(&place, overloads, vec![value], Code::BadCall));
        }
        let ending = overloads.iter().find(|overload| overload.parameters.is_empty() && self.is_available(overload));
        calls.extend(ending.map(|ending| self.apply(ending, Vec::new(), name.span)));
        calls
    }

    fn operator_overloads(&self, operator: &Ident) -> &'a [Overload] {
        self.language.operators.get(&operator.text).map_or(&[], Vec::as_slice)
    }

    fn builtin_overloads(&mut self, name: &Ident) -> &'a [Overload] {
        if !self.language.builtins.contains_key(&name.text) {
            self.report_missing_from_manifest(&format!("the built-in `{}`", name.text), name.span);
        }
        self.language.builtins.get(&name.text).map_or(&[], Vec::as_slice)
    }

    pub(super) fn is_available(&self, overload: &Overload) -> bool {
        overload.feature.as_ref().is_none_or(|feature| self.language.is_enabled(feature))
    }

    /// Picks the first overload that fits as it is, or else the first that fits after conversions.
    fn choose<'o>(&self, overloads: &'o [Overload], operands: &[Expr]) -> Option<&'o Overload> {
        let available = || overloads.iter().filter(|it| it.parameters.len() == operands.len() && self.is_available(it));
        (available().find(|overload| self.takes(overload, operands, Self::is_subtype)))
            .or_else(|| available().find(|overload| self.takes(overload, operands, Self::widens)))
    }

    fn resolve(&mut self, name: &Ident, overloads: &[Overload], operands: Vec<Expr>, code: Code) -> Expr {
        let candidates = || overloads.iter().filter(|overload| overload.parameters.len() == operands.len());
        let available = || candidates().filter(|overload| self.is_available(overload));
        let has_error = operands.iter().any(|operand| operand.ty.is_error());
        if let Some(chosen) = self.choose(overloads, &operands).filter(|_| !has_error) {
            self.note_use(chosen, overloads);
            return self.apply(chosen, operands, name.span);
        }
        let dormant = match available().next() {
            None => candidates().next(),
            Some(_) => candidates().find(|overload| !has_error && self.takes(overload, &operands, Self::widens)),
        };
        if let Some(feature) = dormant.and_then(|overload| overload.feature.as_ref()) {
            self.require(feature, name.span);
            return Expr::error(operands, name.span);
        }
        if has_error || overloads.is_empty() {
            return Expr::error(operands, name.span);
        }
        let found: Vec<String> = operands.iter().map(|operand| format!("`{}`", self.show(operand.ty))).collect();
        let found = if found.is_empty() { "nothing".to_owned() } else { found.join(" and ") };
        let mut error = Diagnostic::error(
            code,
            name.span,
            format!("`{}` cannot be applied to {found}", self.language.spelling(&name.text)),
        );
        let accepted: Vec<String> = available().map(|overload| self.show_patterns(&overload.parameters)).collect();
        if !accepted.is_empty() {
            error = error.with_hint(format!("it takes {}", alternatives(&accepted)));
        }
        self.fail(error, operands)
    }

    /// A program needs a feature for an overload, unless the feature only replaces another overload.
    fn note_use(&mut self, chosen: &Overload, overloads: &[Overload]) {
        if let Some(feature) = &chosen.feature
            && !overloads.iter().any(|other| other.feature.is_none() && other.parameters == chosen.parameters)
        {
            self.findings.features.insert(feature.clone());
        }
    }

    fn takes(&self, overload: &Overload, operands: &[Expr], fits: fn(&Self, Type, Type) -> bool) -> bool {
        let matches = |(pattern, operand): (&Pattern, &Expr)| match *pattern {
            Pattern::Exactly(ty) => fits(self, operand.ty, self.surface_type(ty)),
            Pattern::Array => operand.ty.is_array(),
            Pattern::Pointer => operand.ty.is_pointer() || operand.ty == Type::NIL,
            Pattern::Reference => self.is_reference(operand.ty) || operand.ty == Type::NIL,
        };
        // References or pointers of unrelated types could never be the same.
        let are_related = match (&overload.parameters[..], operands) {
            ([Pattern::Exactly(_), _], _) => true,
            (_, [left, right]) => self.is_subtype(left.ty, right.ty) || self.is_subtype(right.ty, left.ty),
            _ => true,
        };
        overload.parameters.iter().zip(operands).all(matches) && are_related
    }

    pub(super) fn apply(&mut self, overload: &Overload, mut operands: Vec<Expr>, span: Span) -> Expr {
        for (pattern, operand) in overload.parameters.iter().zip(&mut operands) {
            if let Pattern::Exactly(ty) = *pattern
                && operand.ty != ty
            {
                let given = std::mem::replace(operand, Expr::int(0, span));
                let converted = self.convert(given, self.surface_type(ty));
                *operand = self.unwrap_text(converted);
            }
        }
        let negated = match (&overload.action, operands.first().and_then(Expr::constant)) {
            (Action::Negate, Some(Constant::Int(value))) => Constant::Int(value.wrapping_neg()),
            (Action::Negate, Some(Constant::Float(value))) => Constant::Float(-value),
            _ => return self.wrap_text(Expr::apply(overload.action.clone(), operands, overload.result, span)),
        };
        Expr::new(ExprKind::Constant(negated), overload.result, span)
    }

    pub(super) fn show_patterns(&self, patterns: &[Pattern]) -> String {
        let names = patterns.iter().map(|pattern| match *pattern {
            Pattern::Exactly(ty) => self.show(self.surface_type(ty)),
            Pattern::Array => "any array".to_owned(),
            Pattern::Pointer => "any pointer".to_owned(),
            Pattern::Reference => "related reference".to_owned(),
        });
        format!("({})", names.collect::<Vec<_>>().join(", "))
    }
}
