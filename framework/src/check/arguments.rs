//! Parameter modes.

use super::Checker;
use crate::ast::{self, Mode};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::FunctionId;
use crate::manifest::{Arrays, DefaultMode};
use crate::source::Span;
use crate::typed::{Argument, PlaceKind, VariableId};
use crate::types::Type;

impl Checker<'_> {
    /// The mode of a parameter of type `ty`, given the one that is written.
    pub(super) fn parameter_mode(&mut self, parameter: &ast::Parameter, ty: Type) -> Mode {
        let is_sequence = ty.is_array() || ty == Type::TEXT;
        if ty.is_array() && self.language.rules.arrays == Arrays::Fixed {
            self.error(
                Code::BadDeclaration,
                parameter.name.span,
                "an array is not a value, so it cannot be a parameter",
            );
        }
        match parameter.mode {
            Some(Mode::Name) => {
                let error = Diagnostic::error(
                    Code::BadDeclaration,
                    parameter.name.span,
                    "call by name is not part of the language",
                );
                self.report(error.with_hint("pass the parameter by value or by reference"));
                Mode::Value
            }
            Some(mode @ (Mode::Result | Mode::ValueResult)) => {
                self.note_volatile(ty);
                mode
            }
            Some(mode) => mode,
            None if is_sequence && self.language.rules.default_mode == DefaultMode::ShareSequences => Mode::Reference,
            None => Mode::Value,
        }
    }

    /// Passes arguments whose types are assignable to the function's parameters.
    pub(super) fn pass_arguments(
        &mut self,
        function: FunctionId,
        arguments: Vec<Argument>,
        written: &[ast::Expr],
    ) -> Vec<Argument> {
        let first = usize::from(self.program.functions[function].kind.has_receiver());
        let pass = |(position, (argument, written)): (usize, (Argument, &ast::Expr))| {
            self.pass(self.program.functions[function].parameters[first + position], argument, written.span)
        };
        arguments.into_iter().zip(written).enumerate().map(pass).collect()
    }

    fn pass(&mut self, parameter: VariableId, argument: Argument, span: Span) -> Argument {
        let declared = &self.program.variables[parameter];
        let (ty, definition) = (declared.ty, declared.span);
        let is_shareable = matches!(&argument, Argument::Place(place)
            if place.ty == ty && self.constant_root(place).is_none() && !matches!(place.kind, PlaceKind::Field(..)));
        let needs_place = match declared.mode {
            _ if ty.is_error() || argument.ty().is_error() => false,
            Some(Mode::Reference) if !declared.is_mode_written => is_shareable,
            mode => matches!(mode, Some(Mode::Reference | Mode::Result | Mode::ValueResult)),
        };
        if !needs_place {
            let value = self.value_of(argument);
            return Argument::Value(self.own(value, ty));
        }
        match self.addressable(argument, "passed by reference or for a result", span) {
            Ok(place) if place.ty == ty => {
                if let PlaceKind::Variable { variable, .. } = place.kind {
                    self.program.variables[variable].is_referenced = true;
                }
                Argument::Place(place)
            }
            Ok(place) => {
                let message = format!(
                    "this argument must have exactly the type `{}`, but it has `{}`",
                    self.show(ty),
                    self.show(place.ty)
                );
                let error = Diagnostic::error(Code::TypeMismatch, span, message);
                Argument::Value(self.fail(error.with_label(definition, "the function may assign this parameter"), []))
            }
            Err(error) => Argument::Value(error),
        }
    }
}
