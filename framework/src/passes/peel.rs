//! Puts a copy of an inner loop's first round in front of the loop. The copy dominates the loop, so `share` then
//! finds the invariant checks and loads done already. Unlike hoisting them, this cannot change which check fails
//! first, or run one in a loop of no rounds.
//!
//! The copy assigns the same variables as the original, so `ssa` should run again afterwards.

use rustc_hash::FxHashSet;

use super::analysis::{Effects, inner_loops, is_huge};
use crate::ir::{ControlFlow, Function, Instruction, Loop, Module, Op, Var};

const MOST_BLOCKS: usize = 24;
const MOST_INSTRUCTIONS: usize = 150;

pub(super) fn run(module: &mut Module) {
    let effects = Effects::new(module);
    super::for_each_function(module, |_, function| peel_loops(function, &effects));
}

fn peel_loops(function: &mut Function, effects: &Effects) {
    if !function.has_loop() || is_huge(function) {
        return;
    }
    let flow = ControlFlow::new(function);
    let mut loops = inner_loops(function, &flow, MOST_BLOCKS, MOST_INSTRUCTIONS);
    loops.retain(|found| is_worthwhile(function, &flow, found, effects));
    // Later loops come first, so that an exit into one of them is redirected before it is copied.
    for found in loops.iter().rev() {
        let first_round = function.copy_loop(found);
        function.redirect_entries(&flow, found, first_round);
    }
    if !loops.is_empty() {
        function.sort_blocks();
    }
}

/// Whether each round repeats a check or a load whose outcome cannot change.
fn is_worthwhile(function: &Function, flow: &ControlFlow, found: &Loop, effects: &Effects) -> bool {
    let instructions = || found.blocks.iter().flat_map(|&block| &function.blocks[block].instructions);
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
