//! Subtypes, implicit conversions and casts.

use super::Checker;
use crate::ast::{self, Mode};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::ClassId;
use crate::manifest::Arrays;
use crate::source::Span;
use crate::typed::{Constant, Expr, ExprKind, Place, PlaceKind, VariableId};
use crate::types::Type;

impl Checker<'_> {
    /// Whether values of the type are objects, or arrays that variables only refer to.
    pub(super) fn is_reference(&self, ty: Type) -> bool {
        ty.class().is_some()
            || ty.is_array() && matches!(self.language.rules.arrays, Arrays::References | Arrays::Covariant)
    }

    /// Whether a value of type `sub` is one of type `sup` as it is.
    pub(super) fn is_subtype(&self, sub: Type, sup: Type) -> bool {
        match (sub.class(), sup.class()) {
            _ if sub == sup || sub.is_error() || sup.is_error() => true,
            _ if sub == Type::NIL => self.is_reference(sup) || sup.is_pointer(),
            (Some(class), Some(ancestor)) => {
                self.ancestors(class).any(|it| it == ancestor || self.classes.is_doubtful(it))
            }
            (None, Some(ancestor)) => ancestor == ClassId::ROOT && self.is_reference(sub),
            _ if sub.is_array() && sup.is_array() && self.language.rules.arrays == Arrays::Covariant => {
                sub.element().zip(sup.element()).is_some_and(|(sub, sup)| self.is_subtype(sub, sup))
            }
            _ => false,
        }
    }

    /// Whether an operand of type `from` may stand where `to` is wanted.
    pub(super) fn widens(&self, from: Type, to: Type) -> bool {
        self.is_subtype(from, to) || self.language.conversions.contains(&(from, to))
    }

    /// Whether a value of type `from` may be assigned, passed or returned as `to`.
    pub(super) fn is_assignable(&self, from: Type, to: Type) -> bool {
        self.widens(from, to) || self.language.rules.arrays == Arrays::Values && from.as_pointer() == to
    }

    /// The least type that both types widen to.
    pub(super) fn common_supertype(&self, first: Type, second: Type) -> Option<Type> {
        match (first.element(), second.element()) {
            _ if self.widens(first, second) => Some(second),
            _ if self.widens(second, first) => Some(first),
            _ if !self.is_reference(first) || !self.is_reference(second) => None,
            (Some(first), Some(second))
                if self.language.rules.arrays == Arrays::Covariant
                    && self.is_reference(first)
                    && self.is_reference(second) =>
            {
                Some(self.common_supertype(first, second)?.arrays(1))
            }
            _ if self.language.manifest().classes.is_none() => None,
            _ => self
                .ancestors(first.class().unwrap_or(ClassId::ROOT))
                .map(Type::object)
                .find(|&it| self.is_subtype(second, it)),
        }
    }

    /// Checks an expression whose value is to be stored as a `ty`.
    pub(super) fn expect(&mut self, written: &ast::Expr, ty: Type) -> Expr {
        let value = self.value(written);
        if self.is_assignable(value.ty, ty) {
            return self.own(value, ty);
        }
        let message = format!("expected `{}`, found `{}`", self.show(ty), self.show(value.ty));
        let mut error = Diagnostic::error(Code::TypeMismatch, written.span, message);
        if matches!(&*written.kind, ast::ExprKind::Index(array, _) if matches!(*array.kind, ast::ExprKind::NewArray(..)))
        {
            error =
                error.with_hint("the second pair of brackets is an index: make the array of rows, and then each row");
        }
        self.fail(error, [value])
    }

    /// Converts a value that is assignable to `ty`, and copies it if it is an array that must not be shared.
    pub(super) fn own(&mut self, value: Expr, ty: Type) -> Expr {
        if !value.ty.is_array() || self.language.rules.arrays != Arrays::Values {
            return self.convert(value, ty);
        }
        let Expr { kind, ty: from, span } = value;
        let value = match *kind {
            ExprKind::Conditional(condition, first, second) => {
                let branches = (self.own(first, ty), self.own(second, ty));
                return Expr::new(ExprKind::Conditional(condition, branches.0, branches.1), ty, span);
            }
            ExprKind::Read(place) if ty.is_array() || self.constant_root(&place).is_some() => {
                ExprKind::Copy(place.read())
            }
            fresh_or_shared => fresh_or_shared,
        };
        self.convert(Expr::new(value, from, span), ty)
    }

    /// Converts a value that is known to convert to `ty`.
    pub(super) fn convert(&mut self, value: Expr, ty: Type) -> Expr {
        if value.ty == ty || value.ty.is_error() || ty.is_error() {
            return value;
        }
        let span = value.span;
        let constant = match (value.constant(), ty) {
            (Some(Constant::Nil), _) => Constant::Nil,
            (Some(&Constant::Int(number)), Type::FLOAT32) => Constant::Float((number as f32).into()),
            (Some(&Constant::Int(number)), Type::FLOAT64) => Constant::Float(number.into()),
            _ => return Expr::new(ExprKind::Convert(value), ty, span),
        };
        Expr::new(ExprKind::Constant(constant), ty, span)
    }

    /// The constant parameter that a place is, or is part of.
    pub(super) fn constant_root(&self, place: &Place) -> Option<VariableId> {
        match &place.kind {
            PlaceKind::Variable { variable, .. } => {
                Some(*variable).filter(|&it| self.program.variables[it].mode == Some(Mode::Constant))
            }
            PlaceKind::Character(text, _) => self.constant_root(text),
            PlaceKind::Element(array, _) if array.ty.is_array() && !self.is_reference(array.ty) => match &*array.kind {
                ExprKind::Read(array) => self.constant_root(array),
                _ => None,
            },
            PlaceKind::Element(..) | PlaceKind::Field(..) | PlaceKind::Cell(..) => None,
        }
    }

    /// A cast goes only to a strict subtype, and an integer counts as a kind of float.
    pub(super) fn cast(&mut self, written: &ast::Expr, target: &ast::TypeExpr) -> Expr {
        let (value, to, span): (Expr, Type, Span) = (self.value(written), self.value_type(target), target.name.span);
        let from = value.ty;
        let problem = match () {
            () if from.is_error() || to.is_error() => return Expr::error([value], span),
            () if from.is_float() && to == Type::INT => return self.convert(value, to),
            () if from != to && self.is_reference(to) && self.is_subtype(to, from) => {
                return Expr::new(ExprKind::Cast(value, self.show(to)), to, span);
            }
            () if self.widens(from, to) => "it can be used as one already, so leave the cast out",
            () => "it can never be one",
        };
        let message = format!("cannot cast `{}` to `{}`: {problem}", self.show(from), self.show(to));
        self.fail(Diagnostic::error(Code::BadCast, span, message), [value])
    }
}
