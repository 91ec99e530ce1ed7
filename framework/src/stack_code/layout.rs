//! Drops the blocks that do nothing or cannot run.

use super::{Block, Condition, Exit, Op};
use crate::ir::Operand;

pub(super) fn compact(mut blocks: Vec<Block>) -> Vec<Block> {
    blocks.iter_mut().for_each(decide_constant_branch);
    let mut destinations: Vec<usize> = (0..blocks.len()).collect();
    for (index, block) in blocks.iter().enumerate().rev() {
        if let (Exit::Jump(target), []) = (block.exit, &block.instructions[..]) {
            destinations[index] = destinations[target];
        }
    }
    retarget(&mut blocks, &destinations);

    let mut is_reached = vec![false; blocks.len()];
    let mut pending = vec![0];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_reached[index], true) {
            pending.extend(blocks[index].exit.targets());
        }
    }
    let count_before =
        |count: &mut usize, &is_reached: &bool| Some(std::mem::replace(count, *count + usize::from(is_reached)));
    retarget(&mut blocks, &is_reached.iter().scan(0, count_before).collect::<Vec<_>>());
    blocks.into_iter().zip(is_reached).filter_map(|(block, is_reached)| is_reached.then_some(block)).collect()
}

fn decide_constant_branch(block: &mut Block) {
    if let Exit::Branch(Condition::IsTrue, [then, otherwise]) = block.exit
        && let Some(Op::Const(Operand::Bool(holds))) = block.instructions.last().map(|last| last.op)
    {
        block.instructions.pop();
        block.exit = Exit::Jump(if holds { then } else { otherwise });
    }
}

fn retarget(blocks: &mut [Block], replacements: &[usize]) {
    blocks.iter_mut().flat_map(|block| block.exit.targets_mut()).for_each(|target| *target = replacements[*target]);
}
