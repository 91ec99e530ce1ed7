//! Checks. Each is one branch to a cold block, which makes a call that never returns.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, TrapCode, Value};
use lcc_framework::ir::{Check, ClassId, Operand, Position, Type};

use super::{POINTER, TRUSTED, Translator};
use crate::runtime::{Request, SiteFault, Word};

/// A cold block that is still to be filled.
pub(super) struct PendingFailure {
    block: clif::Block,
    position: Position,
    fault: SiteFault,
    details: Vec<Value>,
}

impl Translator<'_> {
    pub(super) fn check(&mut self, check: Check, operands: &[Operand], values: &[Value]) {
        let fault =
            SiteFault::of_check(check, check.details(operands).iter().map(|&detail| self.function.type_of(detail)));
        let failed = self.failure_block(fault, check.details(values));
        let passed = self.builder.create_block();
        let condition = match check {
            Check::NonNil | Check::NonZero | Check::Holds(_) => values[0],
            // A negative index is a huge unsigned one.
            Check::Index => self.builder.ins().icmp(IntCC::UnsignedLessThan, values[0], values[1]),
            Check::Size => self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, values[0], 0),
            Check::Cast(ty, _) => self.has_type(values[0], ty, passed),
            Check::Store => self.can_store(operands, values, passed),
        };
        self.builder.ins().brif(condition, passed, &[], failed, &[]);
        self.continue_in(passed);
    }

    /// Tests the stack pointer against the limit, which the time limit also works through.
    pub(super) fn check_stack(&mut self) {
        let limit = match self.environment.addresses.stack_limit {
            Some(fixed) => self.constant(fixed),
            None => {
                let address = self.constant(self.environment.addresses.words + Word::STACK_LIMIT.offset());
                self.builder.ins().atomic_load(POINTER, TRUSTED, address)
            }
        };
        let pointer = self.builder.ins().get_stack_pointer(POINTER);
        let has_room = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, pointer, limit);
        let failed = self.failure_block(SiteFault::StackLimit, &[]);
        self.go_on_if(has_room, failed);
    }

    fn has_type(&mut self, reference: Value, ty: Type, passed: clif::Block) -> Value {
        self.go_on_if(reference, passed);
        let (header, layout) = (self.header_of(reference), self.environment.layout);
        if let Some(range) =
            ty.class().filter(|&class| class != ClassId::ROOT).map(|class| layout.subclass_headers(class))
        {
            let distance = self.builder.ins().iadd_imm_s(header, -i64::from(range.start));
            return self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, distance, range.len() as i64);
        }
        self.pass_if_header_is(header, layout.header(ty), passed);
        let wanted = self.constant(layout.header(ty) as usize);
        self.ask(Request::HasType, &[reference, wanted])
    }

    /// An array nearly always has exactly the type that the code knows it by, and then nothing more need be asked.
    fn can_store(&mut self, operands: &[Operand], values: &[Value], passed: clif::Block) -> Value {
        let (array, value) = (self.function.type_of(operands[0]), self.function.type_of(operands[1]));
        let fits = array.element().is_some_and(|element| self.environment.module.is_subtype(value, element));
        if let Some(usual) = self.environment.layout.find_header(array).filter(|_| fits) {
            let header = self.header_of(values[0]);
            self.pass_if_header_is(header, usual, passed);
        }
        self.ask(Request::CanStore, values)
    }

    fn pass_if_header_is(&mut self, header: Value, usual: u32, passed: clif::Block) {
        let (is_usual, unusual) =
            (self.builder.ins().icmp_imm_u(IntCC::Equal, header, i64::from(usual)), self.cold_block());
        self.builder.ins().brif(is_usual, passed, &[], unusual, &[]);
        self.continue_in(unusual);
    }

    fn failure_block(&mut self, fault: SiteFault, details: &[Value]) -> clif::Block {
        let block = self.cold_block();
        self.failures.push(PendingFailure { block, position: self.position(), fault, details: details.to_vec() });
        block
    }

    pub(super) fn emit_failures(&mut self) {
        for PendingFailure { block, position, fault, details } in std::mem::take(&mut self.failures) {
            self.continue_in(block);
            self.fail(position, fault, &details);
        }
    }

    pub(super) fn fail(&mut self, position: Position, fault: SiteFault, details: &[Value]) {
        self.note(position, Some(fault));
        // As arguments, the details would be tied to fixed registers, and the hot code would pay for that in moves.
        for (index, &detail) in details.iter().enumerate() {
            let ((words, offset), detail) =
                (self.word(Word::detail(index)), super::glue::to_word(&mut self.builder, detail));
            self.builder.ins().store(TRUSTED, detail, words, offset);
        }
        self.request(Request::Fail, &[]);
        // Never reached, but a block has to end.
        self.builder.ins().trap(TrapCode::unwrap_user(1));
    }
}
