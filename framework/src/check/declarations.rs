//! Declarations of variables.

use super::Checker;
use super::scope::Binding;
use crate::ast::{self, ExprKind as Written, Ident, TypeExpr};
use crate::diagnostic::{Code, Diagnostic};
use crate::manifest::{Arrays, Scope, Unassigned};
use crate::source::Span;
use crate::typed::{Expr, ExprKind, Initialiser, Stmt, VariableId};
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn declaration(
        &mut self,
        written: &TypeExpr,
        names: &[Ident],
        value: Option<&ast::Expr>,
        hides: bool,
        out: &mut Vec<Stmt>,
    ) {
        let ty = self.value_type(written);
        for name in names {
            self.reject_receiver_name(name);
            let variable = self.new_variable(Some(name), ty);
            // The name is not visible yet, so an initialiser sees its earlier meaning.
            let value = match self.language.rules.arrays {
                Arrays::Values if ty.is_array() => Some(self.array_value(written, ty, value, name.span)),
                Arrays::Fixed if ty.is_array() => self.fixed_shape(written, variable, value),
                _ => value
                    .filter(|value| !ty.is_error() || !matches!(*value.kind, Written::List(_)))
                    .map(|value| self.expect(value, ty)),
            };
            self.bind(name, Binding::Variable(variable), hides);
            self.declare(variable, value, out);
        }
    }

    /// Emits the statements that make a variable.
    pub(super) fn declare(&mut self, variable: VariableId, value: Option<Expr>, out: &mut Vec<Stmt>) {
        if value.is_some() && self.language.rules.unassigned == Unassigned::Checked {
            self.assigned.insert(variable);
        }
        if self.language.rules.scope == Scope::Nested {
            return out.push(Stmt::Declare(variable, value));
        }
        self.body.hoisted.push(Stmt::Declare(variable, None));
        out.extend(value.map(|value| Stmt::Assign(self.variable_place(variable, value.span), value)));
    }

    fn fixed_shape(&mut self, written: &TypeExpr, variable: VariableId, value: Option<&ast::Expr>) -> Option<Expr> {
        let mut shape = Vec::new();
        for size in &written.dimensions {
            let literal = size.as_ref().and_then(|size| self.expect(size, Type::INT).as_int());
            if literal.is_none_or(|size| size == 0 || size < 0 && size != i32::MIN) {
                let span = size.as_ref().map_or(written.name.span, |size| size.span);
                self.error(Code::BadDeclaration, span, "the size of an array is a number, at least 1");
            }
            shape.push(literal.unwrap_or(1));
        }
        let declared = &mut self.program.variables[variable];
        (declared.shape, declared.is_tracked) = (shape, self.language.rules.unassigned == Unassigned::Checked);
        self.error(Code::BadDeclaration, value?.span, "an array is not a value, so it has no initialiser");
        None
    }

    /// The first value of an array variable that has its own elements.
    fn array_value(&mut self, written: &TypeExpr, ty: Type, value: Option<&ast::Expr>, span: Span) -> Expr {
        let size =
            |size: &Option<ast::Expr>| size.as_ref().map_or(Expr::int(0, span), |size| self.expect(size, Type::INT));
        let sizes: Vec<Expr> = written.dimensions.iter().map(size).collect();
        let initialiser = value.and_then(|value| self.initialiser(value, ty, &sizes));
        Expr::new(ExprKind::NewArray(sizes, initialiser), ty, span)
    }

    fn initialiser(&mut self, written: &ast::Expr, ty: Type, sizes: &[Expr]) -> Option<Initialiser> {
        let problem = match (&*written.kind, sizes.split_first()) {
            (Written::Error, _) => return None,
            (Written::List(items), Some((size, inner))) => {
                if let Some(size) = size.as_int().filter(|&size| size >= 0 && items.len() > size as usize) {
                    let message = format!("there are {} initial values for {size} elements", items.len());
                    self.report(Diagnostic::error(Code::BadDeclaration, written.span, message));
                }
                let items = items.iter().filter_map(|item| self.initialiser(item, ty.element()?, inner));
                return Some(Initialiser::List(items.collect()));
            }
            (_, Some(_)) => "an array starts from a list of literals in braces",
            (Written::List(_), None) => "this list is nested deeper than the array",
            (_, None) if is_literal(written) => return Some(Initialiser::Value(self.expect(written, ty))),
            (_, None) => "an array's initial values must be literals",
        };
        self.error(Code::BadDeclaration, written.span, problem);
        None
    }
}

fn is_literal(written: &ast::Expr) -> bool {
    match &*written.kind {
        Written::Unary(sign, number) => {
            sign.text == "-" && matches!(*number.kind, Written::Integer(_) | Written::Float(_))
        }
        kind => matches!(
            kind,
            Written::Integer(_)
                | Written::Float(_)
                | Written::Bool(_)
                | Written::Char(_)
                | Written::Text(_)
                | Written::Nil
        ),
    }
}
