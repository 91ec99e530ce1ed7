//! Removes the instructions, block parameters and variables that nothing with an effect depends on.

use cranelift_entity::SecondaryMap;

use crate::ir::{BlockId, EntityRef, Function, Module, Operand, Var};

pub(super) fn run(module: &mut Module) {
    super::for_each_function(module, |_, function| {
        let is_needed = needed_variables(function);
        sweep(function, &is_needed);
        renumber(function);
    });
}

fn needed_variables(function: &Function) -> Vec<bool> {
    let mut pending: Vec<Var> = Vec::new();
    // The variables that each one is computed from, as linked lists in one vector.
    let (mut heads, mut inputs) = (vec![usize::MAX; function.variables.len()], Vec::new());
    let mut depends = |variable: Var, input: Var| {
        inputs.push((input, std::mem::replace(&mut heads[variable.index()], inputs.len())));
    };
    for block in function.blocks.values() {
        for instruction in &block.instructions {
            match instruction.result.filter(|_| instruction.op.is_removable()) {
                Some(result) => instruction.uses().for_each(|input| depends(result, input)),
                None => pending.extend(instruction.uses()),
            }
        }
        pending.extend(block.terminator.operand().and_then(Operand::var));
        for edge in block.terminator.edges() {
            for (&parameter, argument) in function.blocks[edge.target].parameters.iter().zip(&edge.arguments) {
                argument.var().into_iter().for_each(|input| depends(parameter, input));
            }
        }
    }
    let mut is_needed = vec![false; function.variables.len()];
    while let Some(variable) = pending.pop() {
        is_needed[variable.index()] = true;
        let mut link = std::mem::replace(&mut heads[variable.index()], usize::MAX);
        while let Some(&(input, next)) = inputs.get(link) {
            pending.push(input);
            link = next;
        }
    }
    is_needed
}

fn sweep(function: &mut Function, is_needed: &[bool]) {
    for block in function.blocks.values_mut() {
        block
            .instructions
            .retain(|it| it.result.is_none_or(|result| is_needed[result.index()]) || !it.op.is_removable());
    }
    retain_parameters(function, |parameter| is_needed[parameter.index()]);
}

/// Removes the block parameters that fail the test, and the arguments for them.
pub(super) fn retain_parameters(function: &mut Function, keep: impl Fn(Var) -> bool) {
    let mut kept: SecondaryMap<BlockId, Vec<bool>> = SecondaryMap::new();
    for (id, block) in function.blocks.iter_mut().filter(|(_, block)| !block.parameters.iter().all(|&it| keep(it))) {
        kept[id] = block.parameters.iter().map(|&parameter| keep(parameter)).collect();
        block.parameters.retain(|&parameter| keep(parameter));
    }
    for edge in function.blocks.values_mut().flat_map(|block| block.terminator.edges_mut()) {
        let mut flags = kept[edge.target].iter();
        edge.arguments.retain(|_| flags.next() != Some(&false));
    }
}

/// Drops the variables that are never assigned, so that later passes have smaller tables.
fn renumber(function: &mut Function) {
    let mut numbers: Vec<Option<Var>> = vec![None; function.variables.len()];
    let assigned = function.parameters().chain(function.blocks.values().flat_map(|block| block.definitions()));
    assigned.for_each(|variable| numbers[variable.index()] = Some(variable));
    for (number, variable) in numbers.iter_mut().zip(std::mem::take(&mut function.variables)) {
        *number = number.map(|_| function.variables.push(variable.1));
    }
    function.blocks.values_mut().for_each(|block| block.rename(|old| numbers[old.index()].unwrap_or(old)));
}
