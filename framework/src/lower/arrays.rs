//! Making, filling and copying whole arrays.

use super::Lowering;
use super::builder::Builder;
use crate::diagnostic::Code;
use crate::ir::{
    self, BinaryOp, Check, Comparison, Fault, Function, FunctionId, FunctionKind, Op, Operand, Primitive, Terminator,
};
use crate::source::Span;
use crate::typed::{Expr, Initialiser};
use crate::types::Type;

/// What a new array of the same shape as another starts with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Duplicate {
    Elements,
    Zeros,
}

impl Lowering<'_> {
    pub(super) fn new_array(
        &mut self,
        ty: Type,
        sizes: &[Expr],
        initialiser: Option<&Initialiser>,
        span: Span,
    ) -> Operand {
        let sizes: Vec<Operand> = sizes.iter().map(|size| self.expression(size)).collect();
        self.code.span = span;
        for &size in sizes.iter().filter(|size| !matches!(size, Operand::Int(0..))) {
            self.code.check(Check::Size, &[size]);
        }
        let array = self.allocate(ty, &sizes);
        if let Some(Initialiser::List(items)) = initialiser {
            self.initialise(array, ty, &sizes, items, span);
        }
        array
    }

    /// Makes an array and, for each further size, its rows.
    pub(super) fn allocate(&mut self, ty: Type, sizes: &[Operand]) -> Operand {
        let element = ty.element().unwrap_or(ty);
        let stored = self.ir_type(element);
        let array = self.code.compute(stored.array(), Op::NewArray(stored), &sizes[..1]);
        if sizes.len() > 1 || element == Type::TEXT {
            self.fill(array, sizes[0], |lowering, _| match &sizes[1..] {
                [] => lowering.zero(element),
                inner => lowering.allocate(element, inner),
            });
        }
        array
    }

    fn initialise(&mut self, array: Operand, ty: Type, sizes: &[Operand], items: &[Initialiser], span: Span) {
        let (count, element) = (Operand::Int(items.len() as i32), ty.element().unwrap_or(ty));
        if sizes[0].var().is_some() {
            self.code.span = span;
            let fits = self.code.compute(ir::Type::BOOL, Op::Compare(Comparison::LessOrEqual), &[count, sizes[0]]);
            let fault =
                self.fault(Fault::new(Code::InitialiserTooLong, "there are {0} initial values for {1} elements"));
            self.code.check(Check::Holds(fault), &[fits, count, sizes[0]]);
        }
        for (index, item) in (0..).map(Operand::Int).zip(items) {
            match item {
                Initialiser::Value(value) => {
                    let value = self.expression(value);
                    self.code.perform(Op::StoreElement, &[array, index, value]);
                }
                Initialiser::List(inner) => {
                    let row_type = self.ir_type(element);
                    let row = self.code.compute(row_type, Op::LoadElement, &[array, index]);
                    self.initialise(row, element, &sizes[1..], inner, span);
                }
            }
        }
    }

    /// A new array of the same shape at every level.
    pub(super) fn duplicate(&mut self, array: Operand, ty: Type, contents: Duplicate) -> Operand {
        let routine = match self.array_routines.get(&(ty, contents)) {
            Some(&routine) => routine,
            None => self.define_duplicate(ty, contents),
        };
        let result = self.ir_type(ty);
        self.code.compute(result, Op::Call(routine), &[array])
    }

    fn define_duplicate(&mut self, ty: Type, contents: Duplicate) -> FunctionId {
        let (array_type, element) = (self.ir_type(ty), ty.element().unwrap_or(ty));
        let stored = self.ir_type(element);
        let name = if contents == Duplicate::Elements { "copy-array" } else { "blank-array" };
        let mut function = Function::new(name.into(), FunctionKind::Routine, Some(array_type));
        let source = Operand::Var(function.add_temporary(array_type));
        function.parameter_count = 1;

        let caller = std::mem::replace(&mut self.code, Builder::new(function));
        let length = self.code.compute(ir::Type::INT, Op::Length, &[source]);
        let target = self.code.compute(array_type, Op::NewArray(stored), &[length]);
        match contents {
            Duplicate::Zeros if element == Type::TEXT => {
                self.fill(target, length, |lowering, _| lowering.zero(element))
            }
            Duplicate::Zeros if !element.is_array() => {}
            _ if !stored.is_in_heap() => {
                self.code.perform(Op::Primitive(Primitive::CopyElements), &[source, target, Operand::Int(0)])
            }
            _ => self.fill(target, length, |lowering, index| {
                let value = lowering.code.compute(stored, Op::LoadElement, &[source, index]);
                if element.is_array() { lowering.duplicate(value, element, contents) } else { value }
            }),
        }
        self.code.terminate(Terminator::Return(Some(target)));
        let routine = self.module.functions.push(std::mem::replace(&mut self.code, caller).finish());
        self.array_routines.insert((ty, contents), routine);
        routine
    }

    /// Stores `element(index)` at each index of an array.
    fn fill(&mut self, array: Operand, length: Operand, element: impl FnOnce(&mut Self, Operand) -> Operand) {
        let index = self.code.function.add_temporary(ir::Type::INT);
        self.code.assign(index, Operand::Int(0));
        let (header, body, done) = (self.code.start_loop(), self.code.new_block(), self.code.new_block());
        let more = self.code.compute(ir::Type::BOOL, Op::Compare(Comparison::Less), &[index.into(), length]);
        self.code.branch(more, body, done);
        self.code.start(body);
        let value = element(self, index.into());
        self.code.perform(Op::StoreElement, &[array, index.into(), value]);
        self.code.emit(Some(index), Op::Binary(BinaryOp::Add), &[index.into(), Operand::Int(1)]);
        self.code.jump(header);
        self.code.start(done);
    }
}
