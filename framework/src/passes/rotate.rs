//! Moves the test of a loop from its top to its bottom, so that a round takes one branch and no jump. The header
//! stays as a guard in front of the loop, and the back edges go to a copy of it.
//!
//! The copy assigns the same variables as the original, so `ssa` should run again afterwards.

use super::analysis::{is_huge, small_loops};
use crate::ir::{ControlFlow, Function, Module, Terminator};

const LONGEST_TEST: usize = 16;
const LARGEST_LOOP: usize = 100;

pub(super) fn run(module: &mut Module) {
    super::for_each_function(module, |_, function| rotate(function));
}

fn rotate(function: &mut Function) {
    if !function.has_loop() || is_huge(function) {
        return;
    }
    let (flow, count) = (ControlFlow::new(function), function.blocks.len());
    // Outer loops come first, so an inner header that leaves to the outer one is copied with that edge redirected.
    for found in small_loops(&flow, LARGEST_LOOP) {
        let header = &function.blocks[found.header];
        let Terminator::Branch(_, [first, second]) = &header.terminator else { continue };
        let body = match (found.blocks.contains(&first.target), found.blocks.contains(&second.target)) {
            (true, false) => first.target,
            (false, true) => second.target,
            _ => continue,
        };
        // If the body starts with a loop, or is the header itself, two loops would come to share one header.
        if header.instructions.len() > LONGEST_TEST || flow.is_loop_header(body) {
            continue;
        }
        let copy = function.blocks.push(header.clone());
        for &block in &found.blocks {
            function.blocks[block].retarget(|target| if target == found.header { copy } else { target });
        }
    }
    if function.blocks.len() > count {
        function.sort_blocks();
    }
}
