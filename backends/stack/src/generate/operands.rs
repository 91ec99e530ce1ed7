//! Follows values on the operand stack: how deep it gets, and which instruction gave each operand.

use std::ops::Range;

use lcc_framework::ir::Module;
use lcc_framework::stack_code::{Block, Body, Condition, Exit, Op};

/// The most values that a function has on the operand stack at once.
pub fn greatest_depth(module: &Module, body: &Body) -> usize {
    let mut is_seen = vec![false; body.blocks.len()];
    let (mut pending, mut greatest) = (vec![(0, 0)], 0);
    while let Some((index, mut depth)) = pending.pop() {
        if std::mem::replace(&mut is_seen[index], true) {
            continue;
        }
        let block = &body.blocks[index];
        for instruction in &block.instructions {
            let (popped, pushes) = effect(module, instruction.op);
            depth = depth - popped + usize::from(pushes);
            greatest = greatest.max(depth);
        }
        depth -= match block.exit {
            Exit::Branch(Condition::IsTrue, _) => 1,
            Exit::Branch(Condition::Compare(..), _) => 2,
            _ => 0,
        };
        pending.extend(block.exit.targets().iter().map(|&target| (target, depth)));
    }
    greatest
}

/// For each instruction of a block, those that gave its first two operands, if they are in the block.
pub fn producers(module: &Module, block: &Block) -> Vec<[Option<usize>; 2]> {
    let mut stack: Vec<usize> = Vec::new();
    let mut producers = Vec::with_capacity(block.instructions.len());
    for (index, instruction) in block.instructions.iter().enumerate() {
        let (popped, pushes) = effect(module, instruction.op);
        producers.push([0, 1].map(|operand| stack.get((stack.len() + operand).checked_sub(popped)?).copied()));
        stack.truncate(stack.len().saturating_sub(popped));
        stack.extend(pushes.then_some(index));
    }
    producers
}

/// The shortest runs of instructions in a block that leave the operand stack as they found it.
pub fn statements(module: &Module, block: &Block) -> Vec<Range<usize>> {
    let (mut statements, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (index, instruction) in block.instructions.iter().enumerate() {
        let (popped, pushes) = effect(module, instruction.op);
        // What takes a value from before the run belongs to a statement that began earlier.
        let left = depth.checked_sub(popped).map(|left| left + usize::from(pushes));
        statements.extend((left == Some(0)).then_some(start..index + 1));
        depth = left.unwrap_or(0);
        if depth == 0 {
            start = index + 1;
        }
    }
    statements
}

/// How many values an operation pops, and whether it pushes one.
fn effect(module: &Module, op: Op) -> (usize, bool) {
    match op {
        Op::Const(_) | Op::Load(_) | Op::Dup(_) | Op::LoadGlobal(_) | Op::New(_) | Op::Allocate(_) => (0, true),
        Op::Store(_) | Op::Pop(_) | Op::StoreGlobal(_) => (1, false),
        Op::Negate(_) | Op::Convert(..) | Op::Retype(..) => (1, true),
        Op::LoadField(_) | Op::NewArray(_) | Op::Length(_) => (1, true),
        Op::Binary(..) | Op::Compare(..) | Op::LoadElement(_) => (2, true),
        Op::StoreField(_) => (2, false),
        Op::StoreElement(_) => (3, false),
        Op::Call(callee) | Op::CallVirtual(callee) => {
            (module.functions[callee].parameter_count, module.functions[callee].result.is_some())
        }
        Op::Primitive(primitive) => (primitive.signature().0.len(), primitive.signature().1.is_some()),
        Op::Check { operands, keeps_first, .. } => (operands.iter().flatten().count(), keeps_first),
    }
}
