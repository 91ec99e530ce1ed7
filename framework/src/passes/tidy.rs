//! Cleans up the control flow that other passes leave.

use cranelift_entity::SecondaryMap;

use super::analysis::{Definitions, is_huge};
use super::dead_code::retain_parameters;
use crate::ir::{Block, BlockId, ControlFlow, Edge, Function, Instruction, Module, Op, Operand, Terminator, Var};

/// How many empty blocks one edge is led past.
const LONGEST_SHORTCUT: usize = 8;

pub(super) fn run(module: &mut Module) {
    super::for_each_function(module, |_, function| {
        if function.blocks.len() == 1 || is_huge(function) {
            return;
        }
        let definitions = Definitions::new(function);
        while remove_constant_parameters(function, &definitions) {}
        skip_empty_blocks(function, &definitions);
        function.sort_blocks();
        while remove_constant_parameters(function, &definitions) {}
        merge_blocks(function);
        function.sort_blocks();
    });
}

/// Replaces each parameter that always gets one value, or itself, by that value. Says whether there was any.
fn remove_constant_parameters(function: &mut Function, definitions: &Definitions) -> bool {
    let mut only: SecondaryMap<Var, Option<Operand>> = SecondaryMap::new();
    let mut varies: SecondaryMap<Var, bool> = SecondaryMap::new();
    for edge in function.blocks.values().flat_map(|block| block.terminator.edges()) {
        for (&parameter, &argument) in function.blocks[edge.target].parameters.iter().zip(&edge.arguments) {
            let is_stable = definitions.is_single(parameter) && definitions.is_stable(argument);
            varies[parameter] |=
                !is_stable || argument != parameter.into() && *only[parameter].get_or_insert(argument) != argument;
        }
    }
    let replacement = |variable: Var| only[variable].filter(|_| !varies[variable]);
    if function.blocks.values().flat_map(|block| &block.parameters).all(|&parameter| replacement(parameter).is_none()) {
        return false;
    }
    retain_parameters(function, |parameter| replacement(parameter).is_none());
    for block in function.blocks.values_mut() {
        block.for_each_operand(|operand| {
            while let Some(value) = operand.var().and_then(replacement) {
                *operand = value;
            }
        });
    }
    true
}

/// Leads edges past blocks that only jump, or that branch on a constant that the edge passes.
fn skip_empty_blocks(function: &mut Function, definitions: &Definitions) {
    let flow = ControlFlow::new(function);
    let mut reads: SecondaryMap<Var, usize> = SecondaryMap::new();
    function.blocks.values().flat_map(Block::uses).for_each(|variable| reads[variable] += 1);
    // Going round the head of a loop would give the loop a second way in.
    let is_skippable = |(id, block): (BlockId, &Block)| {
        let is_local = |&it: &Var| {
            definitions.is_single(it) && block.terminator.uses().filter(|&read| read == it).count() == reads[it]
        };
        block.instructions.is_empty() && !flow.is_loop_header(id) && block.parameters.iter().all(is_local)
    };
    let is_skippable: Vec<bool> = function.blocks.iter().map(is_skippable).collect();
    let onward = |function: &Function, edge: &Edge| {
        let block = Some(&function.blocks[edge.target]).filter(|_| is_skippable[edge.target.as_u32() as usize])?;
        let passed = |operand: Operand| {
            block.parameters.iter().position(|&it| operand == it.into()).map_or(operand, |at| edge.arguments[at])
        };
        let next = match &block.terminator {
            Terminator::Jump(next) => next,
            Terminator::Branch(condition, edges) if let Operand::Bool(known) = passed(*condition) => {
                &edges[usize::from(!known)]
            }
            _ => return None,
        };
        Some(Edge { target: next.target, arguments: next.arguments.iter().map(|&argument| passed(argument)).collect() })
    };
    for &id in flow.order().iter().rev() {
        for index in 0..function.blocks[id].terminator.edges().len() {
            for _ in 0..LONGEST_SHORTCUT {
                let Some(next) = onward(function, &function.blocks[id].terminator.edges()[index]) else { break };
                function.blocks[id].terminator.edges_mut()[index] = next;
            }
        }
        if let Terminator::Branch(_, [first, second]) = &function.blocks[id].terminator
            && first == second
        {
            function.blocks[id].terminator = Terminator::Jump(first.clone());
        }
    }
}

/// Appends a block to the only one that jumps to it.
fn merge_blocks(function: &mut Function) {
    let mut entries: SecondaryMap<BlockId, u32> = SecondaryMap::new();
    function.blocks.values().flat_map(Block::successors).for_each(|target| entries[target] += 1);
    for id in function.blocks.keys().collect::<Vec<_>>() {
        while let Terminator::Jump(Edge { target, arguments }) = &function.blocks[id].terminator
            && entries[*target] == 1
            && arguments.len() <= 1
        {
            let (target, argument) = (*target, arguments.first().copied());
            let next = std::mem::replace(&mut function.blocks[target], Block::new(Terminator::Return(None)));
            let block = &mut function.blocks[id];
            block.instructions.extend(
                argument.map(|value| Instruction::new(Some(next.parameters[0]), Op::Copy, &[value], block.position)),
            );
            block.instructions.extend(next.instructions);
            (block.terminator, block.position) = (next.terminator, next.position);
        }
    }
}
