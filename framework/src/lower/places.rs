//! Reads and assignments. A place's operands are evaluated first, and it is checked only when it is accessed.

use super::Lowering;
use super::fixed_arrays::FixedElement;
use super::pointers::Cell;
use super::variables::{Home, Slot};
use crate::ir::{self, Check, FieldId, Op, Operand, Primitive};
use crate::manifest::Arrays;
use crate::typed::{Expr, ExprKind, Place, PlaceKind, VariableId};
use crate::types::Type;

/// A place whose operands have been evaluated.
pub(super) enum Location {
    /// With the flag that says whether it is assigned.
    Slot(Slot, Option<Slot>),
    /// It needs no more checks.
    Cell(Cell),
    Field {
        object: Operand,
        field: FieldId,
        may_be_nil: bool,
    },
    /// Of an array or a pointer, which has this type.
    Element(Operand, Type, Operand),
    Fixed(FixedElement),
    Character(Box<Location>, Operand),
}

impl Lowering<'_> {
    pub(super) fn read_place(&mut self, place: &Place) -> Operand {
        let location = self.locate(place);
        if let (Location::Slot(_, Some(flag)), PlaceKind::Variable { variable, may_be_unassigned: true }) =
            (&location, &place.kind)
        {
            let flag = self.read(*flag);
            self.check_assigned(flag, *variable, &[]);
        }
        self.load(&location, place.ty)
    }

    pub(super) fn assign(&mut self, place: &Place, value: &Expr) {
        let location = self.locate(place);
        let value = self.expression(value);
        self.code.span = place.span;
        self.store(&location, place.ty, value);
    }

    /// Evaluates and checks a place that is an array's cell, or lives in one.
    pub(super) fn cell_of(&mut self, place: &Place) -> Cell {
        let location = self.locate(place);
        self.checked_cell(&location).expect("the checker gives an address only to variables and elements")
    }

    pub(super) fn locate_variable(&mut self, variable: VariableId) -> Location {
        let storage = self.storage(variable);
        match storage.home {
            Home::Direct(slot) => Location::Slot(slot, storage.assigned),
            Home::Boxed(slot) => Location::Cell(Cell { cells: self.read(slot), index: Operand::Int(0), rows: None }),
            Home::Borrowed(cell) => Location::Cell(cell),
        }
    }

    fn locate(&mut self, place: &Place) -> Location {
        self.code.span = place.span;
        let location = match &place.kind {
            PlaceKind::Variable { variable, .. } => self.locate_variable(*variable),
            PlaceKind::Field(object, field) => {
                Location::Field { object: self.expression(object), field: *field, may_be_nil: self.may_be_nil(object) }
            }
            PlaceKind::Element(sequence, index) => {
                Location::Element(self.expression(sequence), sequence.ty, self.expression(index))
            }
            PlaceKind::Cell(variable, indices) => Location::Fixed(self.locate_fixed(*variable, indices, place.span)),
            PlaceKind::Character(text, index) => {
                let text = self.locate(text);
                let text = self.checked_cell(&text).map_or(text, Location::Cell);
                Location::Character(Box::new(text), self.expression(index))
            }
        };
        self.code.span = place.span;
        location
    }

    fn checked_cell(&mut self, location: &Location) -> Option<Cell> {
        Some(match *location {
            Location::Cell(cell) => cell,
            Location::Element(pointer, ty, index) if ty.is_pointer() => self.cell_at(pointer, ty, index),
            Location::Element(cells, ty, index) => {
                let length = self.length(cells, ty);
                self.code.check(Check::Index, &[index, length]);
                Cell { cells, index, rows: None }
            }
            Location::Slot(..) | Location::Field { .. } | Location::Fixed(_) | Location::Character(..) => return None,
        })
    }

    pub(super) fn load(&mut self, location: &Location, ty: Type) -> Operand {
        let result = self.ir_type(ty);
        if let Some(cell) = self.checked_cell(location) {
            return self.load_cell(cell, ty);
        }
        match *location {
            Location::Slot(slot, _) => self.read(slot),
            Location::Fixed(ref element) => self.load_fixed(element),
            Location::Field { object, field, may_be_nil } => {
                self.check_non_nil(object, may_be_nil);
                self.code.compute(result, Op::LoadField(field), &[object])
            }
            _ => unreachable!("every other place is a cell, and the checker reads a character as an expression"),
        }
    }

    fn store(&mut self, location: &Location, ty: Type, value: Operand) {
        if let Some(cell) = self.checked_cell(location) {
            let is_covariant =
                self.language.rules.arrays == Arrays::Covariant && matches!(location, Location::Element(..));
            if is_covariant && self.may_have_subtypes(ty) && !matches!(value, Operand::Nil(_)) {
                self.code.check(Check::Store, &[cell.cells, value]);
            }
            return self.store_cell(cell, value);
        }
        match *location {
            Location::Slot(slot, flag) => {
                self.write(slot, value);
                flag.into_iter().for_each(|flag| self.write(flag, Operand::Bool(true)));
            }
            Location::Field { object, field, may_be_nil } => {
                self.check_non_nil(object, may_be_nil);
                self.code.perform(Op::StoreField(field), &[object, value]);
            }
            Location::Character(ref text, index) => {
                let (old, replace) = (self.load(text, Type::TEXT), self.routine("replace-char"));
                let new = self.code.compute(ir::Type::TEXT, Op::Call(replace), &[old, index, value]);
                self.store(text, Type::TEXT, new);
            }
            Location::Fixed(ref element) => self.store_fixed(element, value),
            Location::Cell(_) | Location::Element(..) => {}
        }
    }

    /// The length of an array or a text, or the number of elements from a pointer on.
    pub(super) fn length(&mut self, sequence: Operand, ty: Type) -> Operand {
        if ty == Type::TEXT {
            return self.code.compute(ir::Type::INT, Op::Primitive(Primitive::TextLength), &[sequence]);
        }
        if !ty.is_array() {
            return self.follow(sequence, if ty.is_pointer() { ty } else { Type::INT.pointer() }).1;
        }
        self.check_non_nil(sequence, self.language.rules.arrays != Arrays::Values);
        self.code.compute(ir::Type::INT, Op::Length, &[sequence])
    }

    pub(super) fn check_non_nil(&mut self, reference: Operand, may_be_nil: bool) {
        if may_be_nil {
            self.code.check(Check::NonNil, &[reference]);
        }
    }

    /// Whether an object may be nil. A new one is not, and nor is a method's receiver.
    pub(super) fn may_be_nil(&self, object: &Expr) -> bool {
        match &*object.kind {
            ExprKind::Construct(..) => false,
            ExprKind::Read(Place { kind: PlaceKind::Variable { variable, .. }, .. }) => {
                let owner = &self.program.functions[self.program.variables[*variable].owner];
                !(owner.kind.has_receiver() && owner.parameters[0] == *variable)
            }
            _ => true,
        }
    }

    fn may_have_subtypes(&self, ty: Type) -> bool {
        ty.innermost().class().is_some_and(|class| class == ir::ClassId::ROOT || self.extended.contains(&class))
    }
}
