//! If-conversion. Where both ways of a branch only compute a value or two and meet again, computing both and
//! choosing is cheaper than a jump that the processor may guess wrong. It needs `ssa` to have run.

use cranelift_entity::SecondaryMap;

use super::analysis::Definitions;
use crate::ir::{BinaryOp, Block, BlockId, Edge, Function, Instruction, Module, Op, Terminator};

const MOST_INSTRUCTIONS: usize = 3;
const MOST_CHOICES: usize = 2;

pub(super) fn run(module: &mut Module) {
    super::for_each_function(module, |_, function| {
        if function.blocks.len() == 1 || Definitions::new(function).reassigned_count() > 0 {
            return;
        }
        let mut entries: SecondaryMap<BlockId, u32> = SecondaryMap::new();
        function.blocks.values().flat_map(Block::successors).for_each(|target| entries[target] += 1);
        let converted = function
            .blocks
            .keys()
            .rev()
            .collect::<Vec<_>>()
            .into_iter()
            .filter_map(|it| convert(function, it, &entries));
        if converted.count() > 0 {
            function.sort_blocks();
        }
    });
}

fn convert(function: &mut Function, id: BlockId, entries: &SecondaryMap<BlockId, u32>) -> Option<()> {
    let Terminator::Branch(condition, edges) = &function.blocks[id].terminator else { return None };
    let [(first_work, first), (second_work, second)] = edges.each_ref().map(|edge| arm(function, edge, entries));
    let choices: Vec<usize> =
        (0..first.arguments.len()).filter(|&at| first.arguments.get(at) != second.arguments.get(at)).collect();
    let type_at = |at: usize| function.variables[function.blocks[first.target].parameters[at]].ty;
    // Machines choose between floats with a jump anyway.
    if first.target != second.target
        || first_work.len() + second_work.len() > MOST_INSTRUCTIONS
        || choices.len() > MOST_CHOICES
        || choices.iter().any(|&at| type_at(at).is_float())
    {
        return None;
    }
    let choices: Vec<_> = choices
        .into_iter()
        .map(|at| (at, type_at(at), [*condition, first.arguments[at], second.arguments[at]]))
        .collect();
    let (mut work, mut joined, position) =
        ([first_work, second_work].concat(), first.clone(), function.blocks[id].position);
    for (at, ty, operands) in choices {
        let chosen = function.add_temporary(ty);
        work.push(Instruction::new(Some(chosen), Op::Select, &operands, position));
        joined.arguments[at] = chosen.into();
    }
    function.blocks[id].instructions.extend(work);
    function.blocks[id].terminator = Terminator::Jump(joined);
    Some(())
}

/// The cheap work on one way of a branch, and the edge that follows it.
fn arm<'a>(
    function: &'a Function,
    edge: &'a Edge,
    entries: &SecondaryMap<BlockId, u32>,
) -> (&'a [Instruction], &'a Edge) {
    let is_cheap = |instruction: &Instruction| match instruction.op {
        Op::Binary(BinaryOp::Divide | BinaryOp::Remainder) => false,
        Op::Binary(_) | Op::Negate | Op::Not | Op::Compare(_) | Op::Copy => {
            !function.type_of(instruction.arguments[0]).is_float()
        }
        _ => false,
    };
    match &function.blocks[edge.target] {
        Block { parameters, instructions, terminator: Terminator::Jump(next), .. }
            if entries[edge.target] == 1 && parameters.is_empty() && instructions.iter().all(is_cheap) =>
        {
            (instructions, next)
        }
        _ => (&[], edge),
    }
}
