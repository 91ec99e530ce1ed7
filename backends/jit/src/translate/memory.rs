//! Globals, objects and arrays: allocation, loads, stores and the write barrier.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use lcc_framework::ir::{Op, Operand, Type};

use super::{POINTER, TRUSTED, Translator, machine_type};
use crate::heap::{PAGE_SHIFT, SLOT_SHIFT};
use crate::layout::{ELEMENTS, LENGTH, WORD, size_of_value};
use crate::runtime::{Request, Word};

/// The largest object that generated code allocates and clears by itself.
const LARGEST_INLINE: usize = 256;

impl Translator<'_> {
    pub(super) fn memory_operation(&mut self, op: Op, operands: &[Operand], values: &[Value]) -> Option<Value> {
        let (module, layout) = (self.environment.module, self.environment.layout);
        let element = || self.function.type_of(operands[0]).element().unwrap_or(Type::OBJECT);
        match op {
            Op::New(_) | Op::NewArray(_) => Some(self.allocate(op, operands, values)),
            Op::Length => Some(self.length_of(values[0])),
            Op::HasClass(class) => {
                let header = self.header_of(values[0]);
                Some(self.builder.ins().icmp_imm_u(IntCC::Equal, header, i64::from(layout.header(Type::object(class)))))
            }
            Op::LoadGlobal(global) => {
                let (words, offset) = self.word(Word::global(global));
                Some(self.load(module.globals[global].ty, words, offset))
            }
            Op::StoreGlobal(global) => {
                let (words, offset) = self.word(Word::global(global));
                self.builder.ins().store(TRUSTED, values[0], words, offset);
                None
            }
            Op::LoadField(field) => {
                Some(self.load(module.fields[field].ty, values[0], layout.field_offsets[field] as i32))
            }
            Op::StoreField(field) => {
                self.store(values[0], values[0], layout.field_offsets[field] as i32, operands[1], values[1])
            }
            Op::LoadElement => {
                let ty = element();
                let base = self.advance(values[0], values[1], ty);
                Some(self.load(ty, base, ELEMENTS as i32))
            }
            _ => {
                let base = self.advance(values[0], values[1], element());
                self.store(values[0], base, ELEMENTS as i32, operands[2], values[2])
            }
        }
    }

    /// The header and the length of what an operation makes, if it is small enough to make without a call.
    pub(super) fn inline_allocation(&self, op: Op, operands: &[Operand]) -> Option<(u32, usize)> {
        let (ty, length) = match (op, operands) {
            (Op::New(class), _) => (Type::object(class), 0),
            (Op::NewArray(element), &[Operand::Int(length)]) => (element.array(), usize::try_from(length).ok()?),
            _ => return None,
        };
        let header = self.environment.layout.header(ty);
        (self.environment.layout.shape(header).size(length) <= LARGEST_INLINE).then_some((header, length))
    }

    fn allocate(&mut self, op: Op, operands: &[Operand], values: &[Value]) -> Value {
        let Some((header, length)) = self.inline_allocation(op, operands) else {
            let (ty, length) = match op {
                Op::NewArray(element) => (element.array(), values[0]),
                Op::New(class) => (Type::object(class), self.constant(0)),
                _ => unreachable!("only these two allocate"),
            };
            let header = self.constant(self.environment.layout.header(ty) as usize);
            return self.ask(Request::New, &[header, length]);
        };
        let size = self.environment.layout.shape(header).size(length);
        let (fast, slow, done) = (self.builder.create_block(), self.cold_block(), self.builder.create_block());
        let ((words, next), limit) = (self.word(Word::NEXT), Word::LIMIT.offset() as i32);
        let start = self.builder.ins().load(POINTER, TRUSTED, words, next);
        let end = self.builder.ins().iadd_imm_u(start, size as i64);
        let limit = self.builder.ins().load(POINTER, TRUSTED, words, limit);
        let fits = self.builder.ins().icmp(IntCC::UnsignedLessThanOrEqual, end, limit);
        self.builder.ins().brif(fits, fast, &[], slow, &[]);

        self.continue_in(fast);
        self.builder.ins().store(TRUSTED, end, words, next);
        for offset in (0..size).step_by(WORD) {
            let contents = self.constant(if offset == 0 { header as usize | length << 32 } else { 0 });
            self.builder.ins().store(TRUSTED, contents, start, offset as i32);
        }
        self.builder.ins().jump(done, &[start.into()]);

        self.continue_in(slow);
        let arguments = [self.constant(header as usize), self.constant(length)];
        let made = self.ask(Request::New, &arguments);
        self.builder.ins().jump(done, &[made.into()]);

        let object = self.builder.append_block_param(done, POINTER);
        self.continue_in(done);
        self.newborn = Some(object);
        object
    }

    pub(super) fn header_of(&mut self, object: Value) -> Value {
        self.builder.ins().load(types::I32, TRUSTED, object, 0)
    }

    pub(super) fn length_of(&mut self, object: Value) -> Value {
        self.builder.ins().load(types::I32, TRUSTED, object, LENGTH as i32)
    }

    /// An address, moved on by `index` elements. The index has been checked, so it is not negative.
    pub(super) fn advance(&mut self, address: Value, index: Value, element: Type) -> Value {
        let index = self.builder.ins().uextend(POINTER, index);
        let distance = self.builder.ins().ishl_imm_u(index, i64::from(size_of_value(element).ilog2()));
        self.builder.ins().iadd(address, distance)
    }

    pub(super) fn load(&mut self, ty: Type, base: Value, offset: i32) -> Value {
        match ty {
            Type::CHAR => self.builder.ins().uload16(types::I32, TRUSTED, base, offset),
            _ => self.builder.ins().load(machine_type(ty), TRUSTED, base, offset),
        }
    }

    fn store(&mut self, object: Value, base: Value, offset: i32, operand: Operand, value: Value) -> Option<Value> {
        match self.function.type_of(operand) {
            Type::CHAR => self.builder.ins().istore16(TRUSTED, value, base, offset),
            _ => self.builder.ins().store(TRUSTED, value, base, offset),
        };
        if self.function.type_of(operand).is_in_heap() && operand.var().is_some() && self.newborn != Some(object) {
            self.write_barrier(object, base, offset, value);
        }
        None
    }

    /// Remembers the slot if an old object now points to a young one.
    fn write_barrier(&mut self, object: Value, base: Value, offset: i32, value: Value) {
        let addresses = &self.environment.addresses;
        let (young_value, remember, done) =
            (self.builder.create_block(), self.cold_block(), self.builder.create_block());
        let nursery = self.constant(addresses.nursery);
        let is_young = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, value, nursery);
        self.builder.ins().brif(is_young, young_value, &[], done, &[]);
        self.continue_in(young_value);
        let is_old = self.builder.ins().icmp(IntCC::UnsignedLessThan, object, nursery);
        self.builder.ins().brif(is_old, remember, &[], done, &[]);

        self.continue_in(remember);
        let (slot, mark) =
            (self.builder.ins().iadd_imm_s(base, i64::from(offset)), self.builder.ins().iconst(types::I8, 1));
        for (table, shift) in [(addresses.slot_marks, SLOT_SHIFT), (addresses.page_marks, PAGE_SHIFT)] {
            let (table, index) = (self.constant(table), self.builder.ins().ushr_imm_u(slot, i64::from(shift)));
            let address = self.builder.ins().iadd(table, index);
            self.builder.ins().store(TRUSTED, mark, address, 0);
        }
        self.builder.ins().jump(done, &[]);
        self.continue_in(done);
    }
}
