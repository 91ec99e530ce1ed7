//! Puts a copy of an inner loop's first round in front of the loop. The copy dominates the loop, so `share` then
//! finds the invariant checks and loads done already. Unlike hoisting them, this cannot change which check fails
//! first, or run one in a loop of no rounds.
//!
//! The copy assigns the same variables as the original, so `ssa` should run again afterwards.

use rustc_hash::FxHashSet;

use super::analysis::{Effects, is_huge, small_loops};
use crate::ir::{BlockId, ControlFlow, EntityRef, Function, Instruction, Loop, Module, Op, Var};

const MOST_BLOCKS: usize = 40;
const MOST_INSTRUCTIONS: usize = 150;

pub(super) fn run(module: &mut Module) {
    let effects = Effects::new(module);
    super::for_each_function(module, |_, function| peel_loops(function, &effects));
}

fn peel_loops(function: &mut Function, effects: &Effects) {
    if function.blocks.len() == 1 || is_huge(function) {
        return;
    }
    let flow = ControlFlow::new(function);
    let mut loops = small_loops(&flow, MOST_BLOCKS);
    loops.retain(|found| {
        !found.blocks[1..].iter().any(|&block| flow.is_loop_header(block))
            && is_worthwhile(function, &flow, found, effects)
    });
    // Later loops come first, so that an exit into one of them is redirected before it is copied.
    for found in loops.iter().rev() {
        let first_copy = function.blocks.len();
        let copy_of =
            |block: BlockId| found.blocks.iter().position(|&own| own == block).map(|at| BlockId::new(first_copy + at));
        for &block in &found.blocks {
            let mut copy = function.blocks[block].clone();
            copy.retarget(|target| copy_of(target).filter(|_| target != found.header).unwrap_or(target));
            function.blocks.push(copy);
        }
        for &entry in flow.predecessors(found.header).iter().filter(|&&from| copy_of(from).is_none()) {
            function.blocks[entry]
                .retarget(|target| if target == found.header { BlockId::new(first_copy) } else { target });
        }
    }
    if !loops.is_empty() {
        function.sort_blocks();
    }
}

/// Whether the loop is small, and each round repeats a check or a load whose outcome cannot change.
fn is_worthwhile(function: &Function, flow: &ControlFlow, found: &Loop, effects: &Effects) -> bool {
    let instructions = || found.blocks.iter().flat_map(|&block| &function.blocks[block].instructions);
    if instructions().count() > MOST_INSTRUCTIONS {
        return false;
    }
    let assigned: FxHashSet<Var> =
        found.blocks.iter().flat_map(|&block| function.blocks[block].definitions()).collect();
    let written = instructions().fold(0, |all, instruction| all | effects.writes(function, instruction));
    let is_invariant = |instruction: &Instruction| {
        let is_costly = match Effects::region(function, instruction) {
            Some(region) => written & (1 << region) == 0,
            None => matches!(instruction.op, Op::Check(_) | Op::Length),
        };
        is_costly && instruction.uses().all(|variable| !assigned.contains(&variable))
    };
    let latches = || flow.predecessors(found.header).iter().filter(|&&from| flow.is_back_edge(from, found.header));
    let in_every_round = found.blocks.iter().filter(|&&block| latches().all(|&latch| flow.dominates(block, latch)));
    in_every_round.flat_map(|&block| &function.blocks[block].instructions).any(is_invariant)
}
