//! The built-in class of strings, for a dialect whose strings are objects. Each holds a text in a hidden field,
//! and the manifest lists the methods.

use super::Checker;
use crate::ast::Mode;
use crate::ir::{ClassId, FieldId, FunctionId, FunctionKind};
use crate::manifest::{Operation, Overload, Pattern};
use crate::source::Span;
use crate::typed::{Argument, Constant, Expr, ExprKind, Field, Place, PlaceKind, Stmt, VariableId};
use crate::types::Type;

#[derive(Clone, Copy)]
pub(super) struct StringClass {
    class: ClassId,
    field: FieldId,
    /// The constructor that takes a text, which programs cannot name.
    from_text: FunctionId,
}

impl Checker<'_> {
    pub(super) fn define_string_class(&mut self, class: ClassId, methods: &[Operation]) {
        let field = self.add_field(Field { name: "text".into(), class, ty: Type::TEXT, span: Span::NONE });
        self.classes.string = Some(StringClass { class, field, from_text: self.program.functions.next_key() });
        self.define_constructor(class, Some(Type::TEXT));
        let public = [None, Some(Type::object(class))].map(|parameter| self.define_constructor(class, parameter));
        self.classes.details[class].constructors.extend(public);
        for method in
            methods.iter().filter(|it| it.feature.as_ref().is_none_or(|name| self.language.is_enabled(name.get_ref())))
        {
            for overload in method.overloads().unwrap_or_default() {
                self.define_method(class, method, overload);
            }
        }
    }

    /// The type that programs see where the manifest says `ty`.
    pub(super) fn surface_type(&self, ty: Type) -> Type {
        self.classes.string.filter(|_| ty == Type::TEXT).map_or(ty, |string| Type::object(string.class))
    }

    /// A text as programs see it: in a new object, if strings are objects.
    pub(super) fn wrap_text(&self, value: Expr) -> Expr {
        let Some(string) = self.classes.string.filter(|_| value.ty == Type::TEXT) else { return value };
        let span = value.span;
        Expr::new(
            ExprKind::Construct(Some(string.from_text), vec![Argument::Value(value)]),
            Type::object(string.class),
            span,
        )
    }

    /// The text of a string object. Any other value stays as it is.
    pub(super) fn unwrap_text(&self, value: Expr) -> Expr {
        match self.classes.string.filter(|string| value.ty.class() == Some(string.class)) {
            Some(string) => text_of(string, value).read(),
            None => value,
        }
    }

    fn define_constructor(&mut self, class: ClassId, parameter: Option<Type>) -> FunctionId {
        let id = self.add_function("constructor".into(), FunctionKind::Constructor(class), Type::VOID);
        let text = match parameter.map(|ty| self.add_parameter(id, None, ty, Mode::Value)) {
            Some(parameter) => self.unwrap_text(self.read_parameter(parameter)),
            None => Expr::new(ExprKind::Constant(Constant::Text(String::new())), Type::TEXT, Span::NONE),
        };
        self.program.functions[id].body = self.replace_text(id, text).into_iter().collect();
        id
    }

    fn define_method(&mut self, class: ClassId, method: &Operation, mut overload: Overload) {
        let id = self.add_function(
            method.name.get_ref().clone(),
            FunctionKind::Method { class, slot: 0 },
            self.surface_type(overload.result),
        );
        for pattern in &overload.parameters {
            if let Pattern::Exactly(ty) = *pattern {
                self.add_parameter(id, None, self.surface_type(ty), Mode::Value);
            }
        }
        self.assign_slot(class, id);
        let parameters = &self.program.functions[id].parameters[usize::from(method.updates)..];
        let operands: Vec<Expr> = parameters.iter().map(|&it| self.unwrap_text(self.read_parameter(it))).collect();
        overload.result = if method.updates { Type::TEXT } else { overload.result };
        let value = Expr::apply(overload.action, operands, overload.result, Span::NONE);
        let statement = match value.ty {
            _ if method.updates => self.replace_text(id, value),
            Type::VOID => Some(Stmt::Evaluate(value)),
            _ => Some(Stmt::Return(Some(self.wrap_text(value)), Span::NONE)),
        };
        self.program.functions[id].body.extend(statement);
    }

    fn replace_text(&self, function: FunctionId, text: Expr) -> Option<Stmt> {
        let receiver = self.read_parameter(self.program.functions[function].parameters[0]);
        Some(Stmt::Assign(text_of(self.classes.string?, receiver), text))
    }

    fn read_parameter(&self, parameter: VariableId) -> Expr {
        self.variable_place(parameter, Span::NONE).read()
    }
}

fn text_of(string: StringClass, object: Expr) -> Place {
    let span = object.span;
    Place { kind: PlaceKind::Field(object, string.field), ty: Type::TEXT, span }
}
