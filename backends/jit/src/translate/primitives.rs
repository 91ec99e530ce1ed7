//! Primitives. The run time does them all, but generated code takes the usual cases of a few by itself.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self as clif, InstBuilder, Value, types};
use lcc_framework::ir::{Operand, Primitive, Type};

use super::{POINTER, TRUSTED, Translator, glue, machine_type};
use crate::heap::{CHARACTER_TEXT_SIZE, CHARACTER_TEXTS};
use crate::layout::{BUFFER_UNITS, TEXT_BUFFER};
use crate::runtime::Request;

impl Translator<'_> {
    pub(super) fn primitive(&mut self, primitive: Primitive, operands: &[Operand], values: &[Value]) -> Option<Value> {
        let is_exponent = |exponent: f64| operands[1] == Operand::Float64(exponent.to_bits());
        match (primitive, values) {
            (Primitive::TextLength, &[text]) => Some(self.length_of(text)),
            (Primitive::TextAt, &[text, index]) => Some(self.unit_at(text, index)),
            (Primitive::TextOfChar, &[unit]) => self
                .with_shortcut(primitive, values, |translator, otherwise| translator.character_text(unit, otherwise)),
            (Primitive::TextSlice, &[text, start, end]) => {
                self.with_shortcut(primitive, values, |translator, otherwise| {
                    let length = translator.builder.ins().isub(end, start);
                    let is_one = translator.builder.ins().icmp_imm_s(IntCC::Equal, length, 1);
                    translator.go_on_if(is_one, otherwise);
                    let unit = translator.unit_at(text, start);
                    translator.character_text(unit, otherwise)
                })
            }
            (Primitive::TextCompare, &[left, right]) => {
                self.with_shortcut(primitive, values, |translator, otherwise| {
                    translator.compare_first_units([left, right], otherwise)
                })
            }
            // fdlibm treats these two exponents apart too, so the results are the same to the bit.
            (Primitive::PowerFloat64, &[base, _]) if is_exponent(2.0) => Some(self.builder.ins().fmul(base, base)),
            (Primitive::PowerFloat64, &[base, _]) if is_exponent(0.5) => {
                self.with_shortcut(primitive, values, |translator, otherwise| {
                    let zero = translator.builder.ins().f64const(0.0);
                    let is_positive = translator.builder.ins().fcmp(FloatCC::GreaterThan, base, zero);
                    translator.go_on_if(is_positive, otherwise);
                    translator.builder.ins().sqrt(base)
                })
            }
            _ => self.ask_for(primitive, values),
        }
    }

    fn ask_for(&mut self, primitive: Primitive, values: &[Value]) -> Option<Value> {
        let word = self.ask(Request::Primitive(primitive), values);
        primitive.signature().1.map(|ty| glue::from_word(&mut self.builder, word, machine_type(ty)))
    }

    /// The result of `shortcut`, or else, if that leaves for the block it is given, the run time's.
    fn with_shortcut(
        &mut self,
        primitive: Primitive,
        values: &[Value],
        shortcut: impl FnOnce(&mut Self, clif::Block) -> Value,
    ) -> Option<Value> {
        let (otherwise, done) = (self.builder.create_block(), self.builder.create_block());
        let quick = shortcut(self, otherwise);
        self.builder.ins().jump(done, &[quick.into()]);
        self.continue_in(otherwise);
        let answer = self.ask_for(primitive, values)?;
        self.builder.ins().jump(done, &[answer.into()]);
        let result = self.builder.append_block_param(done, self.builder.func.dfg.value_type(quick));
        self.continue_in(done);
        Some(result)
    }

    fn unit_at(&mut self, text: Value, index: Value) -> Value {
        let buffer = self.builder.ins().load(POINTER, TRUSTED, text, TEXT_BUFFER as i32);
        let base = self.advance(buffer, index, Type::CHAR);
        self.load(Type::CHAR, base, BUFFER_UNITS as i32)
    }

    fn character_text(&mut self, unit: Value, otherwise: clif::Block) -> Value {
        let is_ready_made = self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, unit, CHARACTER_TEXTS as i64);
        self.go_on_if(is_ready_made, otherwise);
        let unit = self.builder.ins().uextend(POINTER, unit);
        let offset = self.builder.ins().imul_imm_u(unit, CHARACTER_TEXT_SIZE as i64);
        self.builder.ins().iadd_imm_u(offset, self.environment.addresses.character_texts as i64)
    }

    /// The order of two texts whose first units differ, or that have no others.
    fn compare_first_units(&mut self, texts: [Value; 2], otherwise: clif::Block) -> Value {
        let (lengths, zero) = (texts.map(|text| self.length_of(text)), self.builder.ins().iconst(types::I32, 0));
        lengths.into_iter().for_each(|length| self.go_on_if(length, otherwise));
        let [left, right] = texts.map(|text| self.unit_at(text, zero));
        let [is_above, is_below] = [IntCC::UnsignedGreaterThan, IntCC::UnsignedLessThan]
            .map(|comparison| self.builder.ins().icmp(comparison, left, right));
        let order = self.builder.ins().isub(is_above, is_below);
        let length_bits = self.builder.ins().bor(lengths[0], lengths[1]);
        let are_single = self.builder.ins().icmp_imm_u(IntCC::Equal, length_bits, 1);
        let is_decided = self.builder.ins().bor(order, are_single);
        self.go_on_if(is_decided, otherwise);
        self.builder.ins().sextend(types::I32, order)
    }
}
