//! Both sides of a call. An argument travels as its value, as the cell that holds it, or as both.

use super::Lowering;
use super::arrays::Duplicate;
use super::builder::Builder;
use super::pointers::Cell;
use crate::ast::Mode;
use crate::diagnostic::Code;
use crate::ir::{self, Fault, FunctionId, Op, Operand, Terminator, Var};
use crate::manifest::Arrays;
use crate::source::Span;
use crate::typed::{Argument, Stmt, Variable};
use crate::types::Type;

impl Lowering<'_> {
    pub(super) fn function(&mut self, id: FunctionId, body: &[Stmt]) -> ir::Function {
        let declared = &self.program.functions[id];
        let mut function = ir::Function::new(declared.name.clone(), declared.kind, self.result_type(declared.result));
        function.span = declared.span;
        self.code = Builder::new(function);
        self.code.span = declared.name_span;
        let received: Vec<_> =
            declared.parameters.iter().map(|&it| self.receive(&self.program.variables[it])).collect();
        self.code.function.parameter_count = self.code.function.variables.len();
        self.results.clear();
        for (&parameter, (value, cell)) in declared.parameters.iter().zip(received) {
            self.bind_parameter(parameter, value, cell);
            self.results.extend(cell.filter(|_| value.is_some()).map(|cell| (parameter, cell)));
        }
        self.statements(body);

        let end = if declared.span.is_none() { Span::NONE } else { self.closing_token(declared.span) };
        if declared.result == Type::VOID {
            self.leave(None, end);
        } else if self.code.is_reachable() {
            let fault = self.fault(Fault::new(
                Code::NoResult,
                format!("`{}` reached its end without returning a value", declared.name),
            ));
            self.code.span = end;
            self.code.terminate(Terminator::Fail(fault));
        }
        let finished = ir::Function::new("".into(), declared.kind, None);
        std::mem::replace(&mut self.code, Builder::new(finished)).finish()
    }

    /// The last word or symbol of a definition.
    fn closing_token(&self, definition: Span) -> Span {
        let text = self.sources.text(definition);
        let word = text.len() - text.trim_end_matches(|character: char| character.is_ascii_alphabetic()).len();
        Span { start: definition.end - word.max(1) as u32, end: definition.end }
    }

    /// Copies out the result parameters, from left to right, and returns.
    pub(super) fn leave(&mut self, value: Option<Operand>, span: Span) {
        self.code.span = span;
        for (parameter, cell) in self.results.clone() {
            let (ty, location) = (self.program.variables[parameter].ty, self.locate_variable(parameter));
            let mut result = self.load(&location, ty);
            if ty.is_array() && self.language.rules.arrays == Arrays::Values {
                result = self.duplicate(result, ty, Duplicate::Elements);
            }
            self.store_cell(cell, result);
        }
        self.code.terminate(Terminator::Return(value));
    }

    /// Whether the argument for a parameter travels as its value, and whether as its cell.
    fn travels_as(&self, parameter: &Variable) -> (bool, bool) {
        match parameter.mode {
            Some(Mode::Reference) if self.is_passed_as_cell(parameter.ty) => (false, true),
            Some(Mode::Result | Mode::ValueResult) => (true, true),
            _ => (true, false),
        }
    }

    /// Adds the IR parameters in which one argument arrives.
    fn receive(&mut self, parameter: &Variable) -> (Option<Var>, Option<Cell>) {
        let (as_value, as_cell) = self.travels_as(parameter);
        let (value_type, cells_type) = (self.ir_type(parameter.ty), self.cells_type(parameter.ty));
        let mut add = |ty: ir::Type, suffix: &str| {
            let name = parameter.name.as_ref().map(|name| format!("{name}{suffix}").into());
            self.code.function.variables.push(ir::Variable { ty, name, scope_position: None })
        };
        let value = as_value.then(|| add(value_type, ""));
        let cell = as_cell.then(|| Cell {
            cells: add(cells_type, "-cells").into(),
            index: add(ir::Type::INT, "-index").into(),
            rows: parameter.ty.is_pointer().then(|| add(ir::Type::INT, "-rows").into()),
        });
        (value, cell)
    }

    pub(super) fn call(
        &mut self,
        function: FunctionId,
        arguments: &[Argument],
        is_virtual: bool,
        span: Span,
    ) -> Operand {
        let operands = self.arguments(function, arguments);
        self.code.span = span;
        if let (true, Some(Argument::Value(receiver))) = (is_virtual, arguments.first()) {
            self.check_non_nil(operands[0], self.may_be_nil(receiver));
        }
        let op = if is_virtual { Op::CallVirtual(function) } else { Op::Call(function) };
        self.operate(self.program.functions[function].result, op, &operands)
    }

    /// Evaluates the arguments for the last parameters of a function: a constructor gets no receiver.
    pub(super) fn arguments(&mut self, function: FunctionId, arguments: &[Argument]) -> Vec<Operand> {
        let parameters = &self.program.functions[function].parameters;
        let mut operands = Vec::new();
        for (&parameter, argument) in parameters[parameters.len() - arguments.len()..].iter().zip(arguments) {
            let parameter = &self.program.variables[parameter];
            let ((as_value, as_cell), ty) = (self.travels_as(parameter), parameter.ty);
            let cell = match argument {
                Argument::Place(place) if as_cell => self.cell_of(place),
                Argument::Value(value) if as_cell => {
                    let value = self.expression(value);
                    self.new_cell(ty, value)
                }
                Argument::Place(place) => {
                    operands.push(self.read_place(place));
                    continue;
                }
                Argument::Value(value) => {
                    operands.push(self.expression(value));
                    continue;
                }
            };
            if as_value {
                operands.push(self.first_value(cell, ty, parameter.mode == Some(Mode::ValueResult)));
            }
            operands.extend([cell.cells, cell.index]);
            operands.extend(ty.is_pointer().then_some(cell.rows.unwrap_or(Operand::Int(0))));
        }
        operands
    }

    /// What a parameter that is copied out starts as.
    fn first_value(&mut self, cell: Cell, ty: Type, is_copied_in: bool) -> Operand {
        let has_own_elements = ty.is_array() && self.language.rules.arrays == Arrays::Values;
        if !is_copied_in && !has_own_elements {
            return self.zero(ty);
        }
        let value = self.load_cell(cell, ty);
        let contents = if is_copied_in { Duplicate::Elements } else { Duplicate::Zeros };
        if has_own_elements { self.duplicate(value, ty, contents) } else { value }
    }
}
