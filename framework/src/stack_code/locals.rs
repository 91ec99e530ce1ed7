//! Gives each variable that is not on the operand stack a slot: parameters first, then named variables by their
//! place in the scope, then the rest by when they are live.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Block, Local, Op};
use crate::ir::{ControlFlow, EntityRef, Function, Liveness, SecondaryMap, Var};

/// The first and the last point in the layout at which a variable holds a value.
type Lifetimes = SecondaryMap<Var, Option<(usize, usize)>>;

/// Fills in the slots, and tells how many there are.
pub(super) fn assign_slots(function: &Function, flow: &ControlFlow, blocks: &mut [Block]) -> usize {
    let declared = function.variables.values().skip(function.parameter_count);
    let mut positions: Vec<u32> = declared.filter_map(|variable| variable.scope_position).collect();
    positions.sort_unstable();
    positions.dedup();
    let fixed_slot = |variable: Var| match variable.index() {
        parameter if parameter < function.parameter_count => Some(parameter),
        _ => Some(
            function.parameter_count + positions.binary_search(&function.variables[variable].scope_position?).ok()?,
        ),
    };

    let lifetimes = lifetimes(function, flow, blocks, |variable| fixed_slot(variable).is_none());
    let mut by_birth: Vec<_> = lifetimes.iter().filter_map(|(variable, life)| Some(((*life)?, variable))).collect();
    by_birth.sort_unstable();
    let mut count = function.parameter_count + positions.len();
    let mut slots: SecondaryMap<Var, usize> = SecondaryMap::new();
    let mut occupied: BinaryHeap<Reverse<(usize, usize)>> = BinaryHeap::new();
    for ((birth, death), variable) in by_birth {
        slots[variable] = count;
        match occupied.peek() {
            Some(&Reverse((free_after, slot))) if free_after < birth => {
                occupied.pop();
                slots[variable] = slot;
            }
            _ => count += 1,
        }
        occupied.push(Reverse((death, slots[variable])));
    }

    for instruction in blocks.iter_mut().flat_map(|block| &mut block.instructions) {
        if let Op::Load(local) | Op::Store(local) = &mut instruction.op {
            local.slot = fixed_slot(local.variable).unwrap_or(slots[local.variable]);
        }
    }
    count
}

fn lifetimes(function: &Function, flow: &ControlFlow, blocks: &[Block], tracked: impl Fn(Var) -> bool) -> Lifetimes {
    let extend = |lifetimes: &mut Lifetimes, variable: Var, point: usize| {
        let (birth, death) = lifetimes[variable].unwrap_or((point, point));
        lifetimes[variable] = Some((birth.min(point), death.max(point)));
    };
    let mut lifetimes = Lifetimes::new();
    let mut bounds = Vec::with_capacity(blocks.len());
    let mut start = 0;
    for block in blocks {
        for (offset, instruction) in block.instructions.iter().enumerate() {
            if let Op::Load(Local { variable, .. }) | Op::Store(Local { variable, .. }) = instruction.op
                && tracked(variable)
            {
                extend(&mut lifetimes, variable, start + offset);
            }
        }
        bounds.push((start, start + block.instructions.len()));
        start += block.instructions.len() + 1;
    }
    let liveness = Liveness::new(function, flow, |variable| lifetimes[variable].is_some());
    for &block in flow.order() {
        let ways_in = flow.predecessors(block).iter().map(|from| bounds[from.index()].1);
        let points = ways_in.chain([bounds[block.index()].0]);
        let extremes = [points.clone().min(), points.max()];
        for &variable in liveness.live_in(block) {
            extremes.into_iter().flatten().for_each(|point| extend(&mut lifetimes, variable, point));
        }
    }
    lifetimes
}
