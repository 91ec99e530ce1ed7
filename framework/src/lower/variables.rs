//! Where variables live.

use super::Lowering;
use super::pointers::Cell;
use crate::ast::Mode;
use crate::diagnostic::Code;
use crate::ir::{self, Check, EntityRef, Fault, GlobalId, Op, Operand, Var};
use crate::typed::{Variable, VariableId};
use crate::types::Type;

#[derive(Clone, Copy)]
pub(super) struct Storage {
    pub home: Home,
    /// Whether it is assigned: a boolean, or an array of them beside a fixed array.
    pub assigned: Option<Slot>,
}

#[derive(Clone, Copy)]
pub(super) enum Home {
    Direct(Slot),
    /// In the only cell of the array that the slot holds.
    Boxed(Slot),
    /// In the caller's cell.
    Borrowed(Cell),
}

#[derive(Clone, Copy)]
pub(super) enum Slot {
    Local(Var),
    Global(GlobalId),
}

impl Lowering<'_> {
    /// Whether an argument of this type that is passed by reference needs an address.
    pub(super) fn is_passed_as_cell(&self, ty: Type) -> bool {
        self.program.volatile_types.contains(&ty)
    }

    pub(super) fn is_boxed(&self, variable: &Variable) -> bool {
        variable.is_addressed || variable.is_referenced && self.is_passed_as_cell(variable.ty)
    }

    /// The storage of a variable, which is chosen at its first mention.
    pub(super) fn storage(&mut self, id: VariableId) -> Storage {
        if let Some(storage) = self.storage[id.index()] {
            return storage;
        }
        let variable = &self.program.variables[id];
        let (ty, flag_type) = if variable.shape.is_empty() {
            // A store through a pointer could not set the flag, so what has an address counts as assigned.
            let is_tracked = variable.is_tracked && !variable.is_addressed && !variable.is_referenced;
            (self.ir_type(variable.ty), is_tracked.then_some(ir::Type::BOOL))
        } else {
            let (element, has_flags) = super::fixed_arrays::representation(variable);
            (self.ir_type(element).array(), has_flags.then_some(ir::Type::BOOL.array()))
        };
        let home = match self.is_boxed(variable) {
            true => Home::Boxed(self.new_slot(variable, ty.array(), "")),
            false => Home::Direct(self.new_slot(variable, ty, "")),
        };
        let storage = Storage { home, assigned: flag_type.map(|ty| self.new_slot(variable, ty, "-assigned")) };
        self.storage[id.index()] = Some(storage);
        storage
    }

    fn new_slot(&mut self, variable: &Variable, ty: ir::Type, suffix: &str) -> Slot {
        let name = variable
            .name
            .as_ref()
            .map(|name| if suffix.is_empty() { name.clone() } else { format!("{name}{suffix}").into() });
        if variable.is_shared {
            return Slot::Global(self.module.globals.push(ir::Global { name: name.unwrap_or("hidden".into()), ty }));
        }
        let is_ordinary = suffix.is_empty() && variable.mode.is_none() && name.is_some();
        let scope_position = variable.scope_position.filter(|_| is_ordinary);
        Slot::Local(self.code.function.variables.push(ir::Variable { ty, name, scope_position }))
    }

    /// Makes a new variable that holds `value`, or else is zero and unassigned.
    pub(super) fn declare(&mut self, id: VariableId, value: Option<Operand>) {
        let (storage, variable) = (self.storage(id), &self.program.variables[id]);
        if !variable.shape.is_empty() {
            return self.declare_fixed_array(variable, storage);
        }
        let first_value = value.unwrap_or_else(|| self.zero(variable.ty));
        match storage.home {
            Home::Direct(slot) => self.write(slot, first_value),
            Home::Boxed(slot) => {
                let cell = self.new_cell(variable.ty, first_value);
                self.write(slot, cell.cells);
            }
            Home::Borrowed(_) => {}
        }
        if let Some(flag) = storage.assigned {
            self.write(flag, Operand::Bool(value.is_some()));
        }
    }

    pub(super) fn check_assigned(&mut self, flag: Operand, variable: VariableId, indices: &[Operand]) {
        let name = self.program.variables[variable].name.as_deref().unwrap_or_default();
        let (what, details) = match indices.len() {
            0..=3 => (format!("`{name}{}`", ["[{0}]", "[{1}]", "[{2}]"][..indices.len()].concat()), indices),
            _ => (format!("this element of `{name}`"), &[][..]),
        };
        let fault = self.fault(Fault::new(Code::Unassigned, format!("{what} is read before it is assigned")));
        self.code.check(Check::Holds(fault), &[&[flag], details].concat());
    }

    /// Binds a parameter to the variables that its argument arrives in.
    pub(super) fn bind_parameter(&mut self, id: VariableId, value: Option<Var>, cell: Option<Cell>) {
        let variable = &self.program.variables[id];
        let home = match (value, cell) {
            (Some(value), _) if self.is_boxed(variable) => return self.declare(id, Some(value.into())),
            (Some(value), _) => Home::Direct(Slot::Local(value)),
            (None, Some(cell)) if variable.mode == Some(Mode::Reference) => Home::Borrowed(cell),
            (None, _) => return,
        };
        self.storage[id.index()] = Some(Storage { home, assigned: None });
    }

    pub(super) fn read(&mut self, slot: Slot) -> Operand {
        match slot {
            Slot::Local(variable) => variable.into(),
            Slot::Global(global) => self.code.compute(self.module.globals[global].ty, Op::LoadGlobal(global), &[]),
        }
    }

    pub(super) fn write(&mut self, slot: Slot, value: Operand) {
        match slot {
            Slot::Local(variable) => self.code.assign(variable, value),
            Slot::Global(global) => self.code.perform(Op::StoreGlobal(global), &[value]),
        }
    }
}
