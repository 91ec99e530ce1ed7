//! What passes need to know about a program, and the means of walking it.

mod effects;
mod reach;
mod scoped;

pub(super) use effects::{Effects, Memory};
pub(super) use reach::Reach;
pub(super) use scoped::{ScopedMap, Step, dominator_walk};

use crate::ir::{ControlFlow, EntityRef, Function, Loop, Operand, Var};

/// Tells the variables that are assigned in one place, and so have one value wherever they are read, from the rest.
pub(super) struct Definitions(Vec<u8>);

impl Definitions {
    pub fn new(function: &Function) -> Definitions {
        let mut counts = vec![0_u8; function.variables.len()];
        let assigned = function.parameters().chain(function.blocks.values().flat_map(|block| block.definitions()));
        assigned.for_each(|variable| counts[variable.index()] = counts[variable.index()].saturating_add(1));
        Definitions(counts)
    }

    pub fn is_single(&self, variable: Var) -> bool {
        self.0[variable.index()] <= 1
    }

    /// Whether the operand is a constant or a variable with a single definition.
    pub fn is_stable(&self, operand: Operand) -> bool {
        operand.var().is_none_or(|variable| self.is_single(variable))
    }

    pub fn reassigned_count(&self) -> usize {
        self.0.iter().filter(|&&count| count > 1).count()
    }
}

/// Whether the function is too large for passes that may take more than linear time, or that copy code.
pub(super) fn is_huge(function: &Function) -> bool {
    function.blocks.len() > 3000 || function.size() > 20_000
}

/// The loops of at most `most_blocks` blocks, outer ones first.
pub(super) fn small_loops(flow: &ControlFlow, most_blocks: usize) -> Vec<Loop> {
    flow.order().iter().filter_map(|&header| flow.small_loop_at(header, most_blocks)).collect()
}

/// The loops with none inside them that are small enough to copy, in order.
pub(super) fn inner_loops(
    function: &Function,
    flow: &ControlFlow,
    most_blocks: usize,
    most_instructions: usize,
) -> Vec<Loop> {
    let mut loops = small_loops(flow, most_blocks);
    let size =
        |found: &Loop| found.blocks.iter().map(|&block| function.blocks[block].instructions.len()).sum::<usize>();
    loops.retain(|found| {
        size(found) <= most_instructions && !found.blocks[1..].iter().any(|&block| flow.is_loop_header(block))
    });
    loops
}
