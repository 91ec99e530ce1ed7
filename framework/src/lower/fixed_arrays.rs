//! Fixed arrays. Each is one flat array, whatever its dimensions.
//!
//! Where reading an unassigned element is an error, an array of flags stands beside it. Booleans need none: they are
//! stored as characters, with a third value.

use super::Lowering;
use super::pointers::Cell;
use super::variables::{Home, Storage};
use crate::diagnostic::Code;
use crate::ir::{self, BinaryOp, Check, Comparison, Fault, Op, Operand, Terminator};
use crate::source::Span;
use crate::typed::{Expr, Variable, VariableId};
use crate::types::Type;

const UNASSIGNED_BOOL: Operand = Operand::Char(0);
const FALSE: Operand = Operand::Char(1);
const TRUE: Operand = Operand::Char(2);

/// An element whose indices are evaluated. All but the last are checked, and `row` is the offset that they give.
pub(super) struct FixedElement {
    variable: VariableId,
    indices: Vec<Operand>,
    row: Option<Operand>,
}

/// How an array records which of its elements are assigned.
#[derive(Clone, Copy, PartialEq)]
enum Tracking {
    None,
    ThreeValued,
    Flagged,
}

fn tracking(variable: &Variable) -> Tracking {
    match variable.ty.innermost() {
        _ if !variable.is_tracked => Tracking::None,
        Type::BOOL => Tracking::ThreeValued,
        _ => Tracking::Flagged,
    }
}

/// The type of the elements that a fixed array really has, and whether it has an array of flags beside it.
pub(super) fn representation(variable: &Variable) -> (Type, bool) {
    match tracking(variable) {
        Tracking::ThreeValued => (Type::CHAR, false),
        other => (variable.ty.innermost(), other != Tracking::None),
    }
}

impl Lowering<'_> {
    pub(super) fn declare_fixed_array(&mut self, variable: &Variable, storage: Storage) {
        let count = variable.shape.iter().try_fold(1, |count: i32, &size| count.checked_mul(size));
        let (Home::Direct(slot), Some(count)) = (storage.home, count.map(Operand::Int)) else {
            let fault = self.fault(Fault::standard(Code::OutOfMemory));
            return self.code.terminate(Terminator::Fail(fault));
        };
        let array = self.allocate(representation(variable).0.arrays(1), &[count]);
        self.write(slot, array);
        if let Some(slot) = storage.assigned {
            let flags = self.allocate(Type::BOOL.arrays(1), &[count]);
            self.write(slot, flags);
        }
    }

    pub(super) fn locate_fixed(&mut self, variable: VariableId, written: &[Expr], span: Span) -> FixedElement {
        let shape = &self.program.variables[variable].shape;
        let (mut indices, mut row) = (Vec::new(), None);
        for (dimension, index) in written.iter().enumerate() {
            let index = self.expression(index);
            indices.push(index);
            if let Some(&inner) = shape.get(dimension + 1) {
                self.code.span = span;
                let offset = self.offset_in(row, index, shape[dimension]);
                row = Some(self.code.compute(
                    ir::Type::INT,
                    Op::Binary(BinaryOp::Multiply),
                    &[offset, Operand::Int(inner)],
                ));
            }
        }
        FixedElement { variable, indices, row }
    }

    pub(super) fn load_fixed(&mut self, element: &FixedElement) -> Operand {
        let (variable, cell) = (&self.program.variables[element.variable], self.fixed_cell(element));
        let value = self.load_cell(cell, representation(variable).0);
        match tracking(variable) {
            Tracking::None => {}
            Tracking::Flagged => {
                let flags = self.flags_of(element);
                let flag = self.code.compute(ir::Type::BOOL, Op::LoadElement, &[flags, cell.index]);
                self.check_assigned(flag, element.variable, &element.indices);
            }
            Tracking::ThreeValued => {
                let is_assigned =
                    self.code.compute(ir::Type::BOOL, Op::Compare(Comparison::NotEqual), &[value, UNASSIGNED_BOOL]);
                self.check_assigned(is_assigned, element.variable, &element.indices);
                return self.code.compute(ir::Type::BOOL, Op::Compare(Comparison::Equal), &[value, TRUE]);
            }
        }
        value
    }

    pub(super) fn store_fixed(&mut self, element: &FixedElement, mut value: Operand) {
        let tracking = tracking(&self.program.variables[element.variable]);
        if tracking == Tracking::ThreeValued {
            value = match value {
                Operand::Bool(known) => {
                    if known {
                        TRUE
                    } else {
                        FALSE
                    }
                }
                _ => self.either(
                    ir::Type::CHAR,
                    |lowering, yes, no| lowering.code.branch(value, yes, no),
                    |_| TRUE,
                    |_| FALSE,
                ),
            };
        }
        let cell = self.fixed_cell(element);
        self.store_cell(cell, value);
        if tracking == Tracking::Flagged {
            let flags = self.flags_of(element);
            self.code.perform(Op::StoreElement, &[flags, cell.index, Operand::Bool(true)]);
        }
    }

    fn fixed_cell(&mut self, element: &FixedElement) -> Cell {
        let last = element.indices.len() - 1;
        let index =
            self.offset_in(element.row, element.indices[last], self.program.variables[element.variable].shape[last]);
        let Home::Direct(slot) = self.storage(element.variable).home else {
            unreachable!("a fixed array has no address")
        };
        Cell { cells: self.read(slot), index, rows: None }
    }

    fn offset_in(&mut self, row: Option<Operand>, index: Operand, size: i32) -> Operand {
        if !matches!(index, Operand::Int(known) if (0..size).contains(&known)) {
            self.code.check(Check::Index, &[index, Operand::Int(size)]);
        }
        row.map_or(index, |row| self.code.compute(ir::Type::INT, Op::Binary(BinaryOp::Add), &[row, index]))
    }

    fn flags_of(&mut self, element: &FixedElement) -> Operand {
        let slot = self.storage(element.variable).assigned.expect("its representation has flags");
        self.read(slot)
    }
}
