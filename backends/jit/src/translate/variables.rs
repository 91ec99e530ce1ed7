//! Where variables live, and how references get past a collection.
//!
//! A reference that is needed after a call that may collect is put in a stack slot, which the call's stack map
//! names, and is loaded again afterwards. Between such calls it stays in a register. Cranelift's own way of doing
//! this would load it at every use, which is slow in a loop that allocates nothing.

use cranelift_codegen::ir::{self as clif, InstBuilder, StackSlotData, StackSlotKind, UserStackMapEntry, Value, types};
use cranelift_frontend::Variable;
use lcc_framework::ir::{ControlFlow, EntityRef, Operand, Var};

use super::{POINTER, Translator, machine_type};
use crate::layout::WORD;
use crate::roots::Roots;

#[derive(Clone, Copy, Default)]
pub(super) struct Home {
    /// The value of a variable that is assigned once and never reloaded.
    value: Option<Value>,
    /// Any other goes through Cranelift's construction of SSA form, which is slower.
    variable: Option<Variable>,
    slot: Option<clif::StackSlot>,
    /// Whether it is stored as soon as it is assigned. If only rare calls need it there, they store it themselves.
    is_stored_early: bool,
}

impl Translator<'_> {
    pub(super) fn choose_homes(&mut self, flow: &ControlFlow, roots: &Roots) {
        let function = self.function;
        self.homes = vec![Home::default(); function.variables.len()];
        let mut is_assigned = vec![false; function.variables.len()];
        for variable in function.parameters().chain(function.blocks.values().flat_map(|block| block.definitions())) {
            if std::mem::replace(&mut is_assigned[variable.index()], true) {
                self.make_reassignable(variable);
            }
        }
        for &id in flow.order() {
            for (index, instruction) in function.blocks[id].instructions.iter().enumerate() {
                for &root in roots.across(id, index).unwrap_or_default() {
                    self.make_reassignable(root);
                    self.homes[root.index()].is_stored_early |=
                        self.inline_allocation(instruction.op, &instruction.arguments).is_none();
                    let data = StackSlotData::new(StackSlotKind::ExplicitSlot, WORD as u32, WORD.ilog2() as u8);
                    self.homes[root.index()].slot.get_or_insert_with(|| self.builder.create_sized_stack_slot(data));
                }
            }
        }
    }

    fn make_reassignable(&mut self, variable: Var) {
        let ty = machine_type(self.function.variables[variable].ty);
        self.homes[variable.index()].variable.get_or_insert_with(|| self.builder.declare_var(ty));
    }

    pub(super) fn define(&mut self, variable: Var, value: Value) {
        let home = &mut self.homes[variable.index()];
        match home.variable {
            Some(variable) => self.builder.def_var(variable, value),
            None => home.value = Some(value),
        }
        if let Some(slot) = home.slot.filter(|_| home.is_stored_early) {
            self.builder.ins().stack_store(POINTER, value, slot, 0);
        }
    }

    pub(super) fn value(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Var(variable) => match self.homes[variable.index()] {
                Home { variable: Some(variable), .. } => self.builder.use_var(variable),
                Home { value, .. } => value.expect("reverse postorder puts a single definition before its uses"),
            },
            Operand::Int(value) => self.builder.ins().iconst(types::I32, i64::from(value as u32)),
            Operand::Bool(value) => self.builder.ins().iconst(types::I8, i64::from(value)),
            Operand::Char(unit) => self.builder.ins().iconst(types::I32, i64::from(unit)),
            Operand::Float32(bits) => self.builder.ins().f32const(f32::from_bits(bits)),
            Operand::Float64(bits) => self.builder.ins().f64const(f64::from_bits(bits)),
            Operand::Text(text) => self.constant(self.environment.addresses.texts[text.index()]),
            Operand::Nil(_) => self.constant(0),
        }
    }

    /// Makes a call that may move every object, and gives its result.
    pub(super) fn with_roots(&mut self, make_call: impl FnOnce(&mut Self) -> clif::Inst) -> Option<Value> {
        let homes: Vec<Home> = self.roots.iter().map(|root| self.homes[root.index()]).collect();
        let homes = || homes.iter().filter_map(|home| Some((home.variable?, home.slot?, home.is_stored_early)));
        for (variable, slot, _) in homes().filter(|&(_, _, is_stored_early)| !is_stored_early) {
            let value = self.builder.use_var(variable);
            self.builder.ins().stack_store(POINTER, value, slot, 0);
        }
        let call = make_call(self);
        for (variable, slot, _) in homes() {
            self.builder.func.dfg.append_user_stack_map_entry(call, UserStackMapEntry { ty: POINTER, slot, offset: 0 });
            let moved = self.builder.ins().stack_load(POINTER, POINTER, slot, 0);
            self.builder.def_var(variable, moved);
        }
        self.builder.inst_results(call).first().copied()
    }
}
