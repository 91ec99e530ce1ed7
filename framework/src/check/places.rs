//! Variables, fields and elements: the expressions that can also be assigned or pointed at.

use super::Checker;
use super::scope::Binding;
use crate::ast::{self, ExprKind as Written, Ident, Mode};
use crate::diagnostic::{Code, Diagnostic};
use crate::manifest::{Arrays, Texts, Unassigned};
use crate::source::Span;
use crate::typed::{Argument, Expr, ExprKind, Place, PlaceKind, VariableId};
use crate::types::Type;

impl Checker<'_> {
    /// Checks an expression, and keeps it as a place if it is written as one.
    pub(super) fn place_or_value(&mut self, written: &ast::Expr) -> Argument {
        match *written.kind {
            Written::Name(_) | Written::Index(..) | Written::Field(..) | Written::Dereference(_) => {
                let checked = self
                    .guarded(written, Self::access)
                    .unwrap_or_else(|| Argument::Value(Expr::error([], written.span)));
                self.note_type(written.span, checked.ty());
                checked
            }
            _ => Argument::Value(self.value(written)),
        }
    }

    pub(super) fn read(&mut self, written: &ast::Expr) -> Expr {
        let checked = self.access(written);
        self.value_of(checked)
    }

    pub(super) fn value_of(&mut self, checked: Argument) -> Expr {
        let mut place = match checked {
            Argument::Value(value) => return value,
            Argument::Place(place) => place,
        };
        if place.ty.is_array() && self.language.rules.arrays == Arrays::Fixed {
            let error = Diagnostic::error(Code::NotAValue, place.span, "an array is not a value");
            return self.fail(error.with_hint("give an index for each of its dimensions"), []);
        }
        if let PlaceKind::Variable { variable, may_be_unassigned } = &mut place.kind
            && self.language.rules.unassigned == Unassigned::Checked
        {
            // If the program gets past this read, the variable is assigned.
            *may_be_unassigned = self.assigned.insert(*variable);
            self.program.variables[*variable].is_tracked |= *may_be_unassigned;
        }
        place.read()
    }

    /// Checks the target of an assignment. If it is none, the error stands for it.
    pub(super) fn target(&mut self, written: &ast::Expr) -> Result<Place, Expr> {
        let checked = self.place_or_value(written);
        self.changeable(checked, "assigned", written.span)
    }

    /// The place, if the program may change it.
    pub(super) fn changeable(&mut self, checked: Argument, verb: &str, span: Span) -> Result<Place, Expr> {
        let problem = match checked {
            Argument::Value(value) if value.ty.is_error() => return Err(value),
            Argument::Value(_) => format!("only a variable, a field or an element can be {verb}"),
            Argument::Place(place) => {
                match self.constant_root(&place).and_then(|it| self.program.variables[it].name.as_ref()) {
                    Some(name) if self.is_receiver_name(name) => format!("`{name}` cannot be {verb}"),
                    Some(name) => format!("`{name}` is a constant parameter, so it cannot be {verb}"),
                    None if place.ty.is_array() && self.language.rules.arrays == Arrays::Fixed => {
                        format!("an array cannot be {verb}, only its elements")
                    }
                    None => return Ok(place),
                }
            }
        };
        Err(self.fail(Diagnostic::error(Code::NotAssignable, span, problem), []))
    }

    /// Records that the program assigns a place.
    pub(super) fn note_assignment(&mut self, place: &Place) {
        let is_private = match &place.kind {
            PlaceKind::Character(text, _) => return self.note_assignment(text),
            PlaceKind::Variable { variable, .. } => {
                if self.language.rules.unassigned == Unassigned::Checked {
                    self.assigned.insert(*variable);
                }
                let variable = &self.program.variables[*variable];
                variable.owner == self.body.function && variable.mode != Some(Mode::Reference)
            }
            _ => false,
        };
        if !is_private && !self.body.is_top_level {
            self.note_volatile(place.ty);
        }
    }

    /// Records that a place of this type may change during a call. A row may be seen as a pointer meanwhile.
    pub(super) fn note_volatile(&mut self, ty: Type) {
        self.program.volatile_types.extend([ty, ty.as_pointer()]);
    }

    /// The place, if it is a whole cell that a pointer or a parameter can refer to.
    pub(super) fn addressable(&mut self, checked: Argument, verb: &str, span: Span) -> Result<Place, Expr> {
        let place = self.changeable(checked, verb, span)?;
        let what = match place.kind {
            PlaceKind::Variable { variable, .. } => {
                self.assigned.insert(variable);
                return Ok(place);
            }
            PlaceKind::Element(..) => return Ok(place),
            PlaceKind::Character(..) => "a character of a string",
            PlaceKind::Field(..) => "a field",
            PlaceKind::Cell(..) => "an element of an array",
        };
        Err(self.fail(Diagnostic::error(Code::NotAssignable, span, format!("{what} cannot be {verb}")), []))
    }

    pub(super) fn address_of(&mut self, written: &ast::Expr, span: Span) -> Expr {
        let checked = self.place_or_value(written);
        let place = match self.addressable(checked, "pointed at", written.span) {
            Ok(place) if place.ty.is_error() => return Expr::error([], span),
            Ok(place) if place.ty.is_array() => {
                let error = Diagnostic::error(Code::NotAssignable, span, "an array has no address");
                return self.fail(error.with_hint("an array converts to a pointer by itself"), []);
            }
            Ok(place) => place,
            Err(error) => return error,
        };
        if let PlaceKind::Variable { variable, .. } = place.kind {
            self.program.variables[variable].is_addressed = true;
            if self.program.variables[variable].mode == Some(Mode::Reference) {
                self.note_volatile(place.ty);
            }
        }
        let ty = place.ty.pointer();
        Expr::new(ExprKind::AddressOf(place), ty, span)
    }

    pub(super) fn variable_place(&self, variable: VariableId, span: Span) -> Place {
        Place {
            kind: PlaceKind::Variable { variable, may_be_unassigned: false },
            ty: self.program.variables[variable].ty,
            span,
        }
    }

    fn access(&mut self, written: &ast::Expr) -> Argument {
        match &*written.kind {
            Written::Name(name) => self.variable_named(name),
            Written::Index(sequence, index) => self.element(sequence, index, written.span),
            Written::Field(object, name) => self.field(object, name),
            Written::Dereference(pointer) => self.dereference(pointer, written.span),
            _ => Argument::Value(self.value(written)),
        }
    }

    pub(super) fn variable_named(&mut self, name: &Ident) -> Argument {
        match self.scopes.lookup(&name.text) {
            Some(binding @ Binding::Variable(id)) => {
                let variable = &mut self.program.variables[id];
                variable.is_mentioned = true;
                variable.is_shared |= variable.owner != self.body.function;
                self.mention(name.span, |checker| checker.binding_symbol(binding));
                Argument::Place(self.variable_place(id, name.span))
            }
            Some(Binding::Function(_)) => {
                let error = Diagnostic::error(
                    Code::NotAValue,
                    name.span,
                    format!("`{}` is a function, not a variable", name.text),
                );
                Argument::Value(self.fail(error, []))
            }
            None => Argument::Value(self.unknown_name("variable", name, Vec::new())),
        }
    }

    fn element(&mut self, sequence: &ast::Expr, index: &ast::Expr, span: Span) -> Argument {
        let checked = self.place_or_value(sequence);
        let is_fixed = checked.ty().is_array() && self.language.rules.arrays == Arrays::Fixed;
        let is_text = checked.ty() == Type::TEXT && self.language.rules.texts == Texts::Indexed;
        let ty = if is_text { Some(Type::CHAR) } else { checked.ty().element() };
        let kind = match checked {
            Argument::Place(Place { kind: PlaceKind::Variable { variable, .. }, .. }) if is_fixed => {
                PlaceKind::Cell(variable, vec![self.expect(index, Type::INT)])
            }
            Argument::Place(Place { kind: PlaceKind::Cell(variable, indices), .. }) if is_fixed => {
                PlaceKind::Cell(variable, ast::append(indices, self.expect(index, Type::INT)))
            }
            Argument::Place(text) if is_text => PlaceKind::Character(Box::new(text), self.expect(index, Type::INT)),
            checked => {
                let (sequence, index) = (self.value_of(checked), self.expect(index, Type::INT));
                match ty {
                    _ if sequence.ty.is_error() => return Argument::Value(Expr::error([sequence], span)),
                    Some(ty) if is_text => {
                        return Argument::Value(Expr::new(ExprKind::CharacterAt(sequence, index), ty, span));
                    }
                    Some(_) => PlaceKind::Element(sequence, index),
                    None => {
                        let message = format!("`{}` is not an array, so it cannot be indexed", self.show(sequence.ty));
                        return Argument::Value(self.fail(Diagnostic::error(Code::TypeMismatch, span, message), []));
                    }
                }
            }
        };
        Argument::Place(Place { kind, ty: ty.unwrap_or(Type::ERROR), span })
    }

    fn dereference(&mut self, pointer: &ast::Expr, span: Span) -> Argument {
        let pointer = self.value(pointer);
        match pointer.ty.element().filter(|_| pointer.ty.is_pointer()) {
            Some(ty) => Argument::Place(Place { kind: PlaceKind::Element(pointer, Expr::int(0, span)), ty, span }),
            None if pointer.ty.is_error() => Argument::Value(pointer),
            None => {
                let message = format!("`{}` is not a pointer, so it cannot be dereferenced", self.show(pointer.ty));
                Argument::Value(self.fail(Diagnostic::error(Code::TypeMismatch, span, message), [pointer]))
            }
        }
    }

    fn field(&mut self, object: &ast::Expr, name: &Ident) -> Argument {
        let object = self.value(object);
        let Some(field) = object.ty.class().and_then(|class| self.find_field(class, &name.text)) else {
            return Argument::Value(self.unknown_member("field", name, vec![object]));
        };
        self.mention(name.span, |checker| checker.field_symbol(field));
        Argument::Place(Place {
            kind: PlaceKind::Field(object, field),
            ty: self.program.fields[field].ty,
            span: name.span,
        })
    }
}

impl Argument {
    pub(super) fn ty(&self) -> Type {
        match self {
            Argument::Value(value) => value.ty,
            Argument::Place(place) => place.ty,
        }
    }
}
