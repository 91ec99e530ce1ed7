//! The calling convention, and the control flow of one function.
//!
//! Every variable has a fixed address. A function that can be called while it is running keeps the variables of its
//! previous call on the stack, and puts them back when it returns.

use lcc_framework::ir::{EntityRef, FunctionId, Operand};
use lcc_framework::source::Span;
use lcc_framework::stack_code::{Block, Body, Condition, Exit, Instruction, Local, Op};

use super::assembly::{Assembly, Label, Origin};
use super::faults::Raise;
use super::layout::{A, Cell, HEAP, LINK, SITE};
use super::reach::instructions;
use super::stubs::Stub;
use super::{Generator, Target};
use crate::machine::Opcode::*;

/// Where a function can be entered.
#[derive(Clone, Copy)]
pub struct Entries {
    /// For the program's own calls.
    pub from_program: Label,
    /// For calls from library functions, whose faults stay those of their own caller.
    pub from_library: Label,
}

impl Generator<'_> {
    pub fn function(&mut self, function: FunctionId) {
        let body = &self.reach.bodies[&function];
        let labels: Vec<Label> = body.blocks.iter().map(|_| self.code.label("")).collect();
        let (end, is_main) = (self.code.label(""), self.module.entry == Some(function));
        let cells = self.cells(function, body);
        self.code.set_origin(None);
        self.place_entries(function);
        if !is_main {
            self.enter(function, &cells);
        }
        for (index, block) in body.blocks.iter().enumerate() {
            self.code.place(labels[index]);
            let skipped = if is_main && index == 0 { zeroing_length(&block.instructions) } else { 0 };
            self.instructions(function, index, skipped);
            self.exit(block, &labels, end);
        }
        self.code.set_origin(None);
        self.code.place(end);
        if is_main { _ = self.code.op(Halt) } else { self.leave(function, &cells) }
    }

    /// The label by which a function is called.
    pub fn entry(&self, callee: FunctionId, from_library: bool) -> Label {
        let entries = self.entries[&callee];
        if from_library { entries.from_library } else { entries.from_program }
    }

    pub fn local(&self, function: FunctionId, local: Local) -> Cell {
        self.layout.local(
            function,
            local.slot,
            self.module.functions[function].variables[local.variable].name.as_deref(),
        )
    }

    /// A function's cells, each under the name of the first variable that uses it.
    fn cells(&self, function: FunctionId, body: &Body) -> Vec<Cell> {
        let definition = &self.module.functions[function];
        let mut variables: Vec<_> = definition.parameters().map(Some).collect();
        variables.resize(body.local_count, None);
        for instruction in instructions(body) {
            if let Op::Store(local) = instruction.op {
                variables[local.slot].get_or_insert(local.variable);
            }
        }
        let name = |slot: usize| definition.variables[variables[slot]?].name.as_deref();
        (0..body.local_count).map(|slot| self.layout.local(function, slot, name(slot))).collect()
    }

    fn place_entries(&mut self, function: FunctionId) {
        let entries = self.entries[&function];
        self.code.place(entries.from_program);
        if self.target == Target::Standalone && self.reach.library.contains(&function) {
            self.code.pop(&SITE).push(&SITE);
        }
        if entries.from_library != entries.from_program {
            self.code.place(entries.from_library);
        }
    }

    /// Takes the arguments and the caller's address off the stack.
    fn enter(&mut self, function: FunctionId, cells: &[Cell]) {
        let parameters = self.module.functions[function].parameters().map(|parameter| parameter.index());
        let parameters: Vec<usize> = parameters.collect();
        if !self.reach.recursive.contains(&function) {
            self.code.pop(&self.layout.return_address(function));
            parameters.iter().rev().for_each(|&index| _ = self.code.pop(&cells[index]));
            return;
        }
        self.code.push(&HEAP).op(PushStackPointer).op(Subtract);
        self.code.number(self.layout.reserve as i32).note("reserve").op(Subtract);
        self.code.jump_named(JumpIfNotPositive, "no_room_for_call").pop(&LINK);
        parameters.iter().rev().for_each(|&index| _ = self.code.pop(&self.layout.argument(index)));
        self.code.push(&LINK);
        cells.iter().for_each(|cell| _ = self.code.push(cell));
        parameters.iter().for_each(|&index| _ = self.code.push(&self.layout.argument(index)).pop(&cells[index]));
    }

    /// Returns, leaving the result on the stack.
    fn leave(&mut self, function: FunctionId, cells: &[Cell]) {
        if !self.reach.recursive.contains(&function) {
            self.code.push(&self.layout.return_address(function)).jump_named(Jump, "resume");
            return;
        }
        let restore = |code: &mut Assembly| cells.iter().rev().for_each(|cell| _ = code.pop(cell));
        if self.module.functions[function].result.is_some() {
            restore(self.code.pop(&A));
            self.code.pop(&LINK).push(&A).jump_named(Jump, "return");
        } else {
            restore(&mut self.code);
            self.code.jump_named(Jump, "resume");
        }
    }

    fn exit(&mut self, block: &Block, labels: &[Label], end: Label) {
        self.code.set_origin(Some(Origin { span: self.place_of_exit(block), guards: Vec::new() }));
        match block.exit {
            Exit::Jump(target) => _ = self.code.jump(Jump, labels[target]),
            Exit::Return(_) => _ = self.code.jump(Jump, end),
            Exit::Fail(fault) => {
                let raise = Raise { fault: self.module.faults[fault].clone(), details: Vec::new() };
                self.call_stub(Stub::Raise(raise));
                // The call never returns, and this keeps what follows from looking reachable.
                self.code.op(Halt);
            }
            Exit::Branch(condition, [then, otherwise]) => {
                match condition {
                    Condition::IsTrue => _ = self.code.jump(JumpIfNotZero, labels[then]),
                    Condition::Compare(comparison, ty) => self.code.jump_if(comparison, ty, labels[then]),
                }
                self.code.jump(Jump, labels[otherwise]);
            }
        }
    }

    /// The time limit strikes at a jump, so one that nobody wrote borrows the place of the instruction before it.
    fn place_of_exit(&self, block: &Block) -> Span {
        match (block.exit, block.instructions.last()) {
            (Exit::Jump(_) | Exit::Branch(..), Some(last)) if block.span.is_none() => last.span,
            _ => block.span,
        }
    }
}

/// How many instructions at the start of the program only put zeros in memory, which is full of them.
fn zeroing_length(instructions: &[Instruction]) -> usize {
    let is_zero = |value| matches!(value, Operand::Int(0) | Operand::Bool(false) | Operand::Char(0) | Operand::Nil(_));
    let stores_zero = |pair: &&[Instruction; 2]| matches!(pair.each_ref().map(|it| it.op), [Op::Const(value), Op::Store(_) | Op::StoreGlobal(_)] if is_zero(value));
    2 * instructions.as_chunks().0.iter().take_while(stores_zero).count()
}
