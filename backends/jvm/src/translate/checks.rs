//! Picks the instructions for checks that are not part of an operation. Most are calls, which keep a method small
//! enough for the JVM to inline, and which it inlines in turn.

use lcc_framework::ir::{Check, Fault, Type};

use super::instructions::Selector;
use crate::assembly::Opcode::*;
use crate::assembly::{Argument, Member, OBJECT};
use crate::support::{fault_template, fault_text};

impl Selector<'_> {
    pub(super) fn check(&mut self, check: Check, operands: [Option<Type>; 4], keeps_first: bool) {
        // Each of these leaves one value, which for the calls is the first operand.
        if keeps_first && matches!(check, Check::NonNil | Check::Cast(..)) {
            self.method.add(dup);
        }
        match check {
            Check::Holds(fault) => return self.require(&self.translator.module.faults[fault], &operands[1..]),
            Check::Store => return self.call_support("$checkStore"),
            Check::Index => self.call_support("$checkIndex"),
            Check::NonZero => self.call_support("$checkNonZero"),
            Check::Size => self.call_support("$checkSize"),
            Check::NonNil => {
                self.method.add_with(invokevirtual, Member::new(OBJECT, "getClass", "()Ljava/lang/Class;"));
            }
            Check::Cast(ty, _) => {
                self.method.add_with(checkcast, Argument::Class(self.translator.names.class_of(ty)));
            }
        }
        if !keeps_first || matches!(check, Check::NonNil | Check::Cast(..)) {
            self.method.add(pop);
        }
    }

    fn require(&mut self, fault: &Fault, details: &[Option<Type>]) {
        let shape: String = details.iter().flatten().map(|&ty| if ty == Type::TEXT { 'T' } else { 'I' }).collect();
        self.method.add_text(&if shape.is_empty() { fault_text(fault) } else { fault_template(fault) });
        self.call_support(&format!("$require{shape}"));
    }
}
