//! Turns a branch on `and`, `or` or `not` into branches on their operands. Those are computed already, so nothing
//! is skipped, but each branch now tells later passes something, and the machine need not make the booleans.

use super::analysis::Definitions;
use crate::ir::{BinaryOp, Function, Module, Op, Operand, SecondaryMap, Terminator, Var};

pub(super) fn run(module: &mut Module) {
    super::for_each_function(module, |_, function| split(function));
}

fn split(function: &mut Function) {
    let is_logical = |op: Op| matches!(op, Op::Not | Op::Binary(BinaryOp::And | BinaryOp::Or));
    if !function.instructions().any(|instruction| is_logical(instruction.op)) {
        return;
    }
    let definitions = Definitions::new(function);
    let mut formulas: SecondaryMap<Var, Option<(Op, Operand, Operand)>> = SecondaryMap::new();
    for instruction in function.instructions().filter(|instruction| is_logical(instruction.op)) {
        if let (Some(result), [first, ..], [.., last]) =
            (instruction.result, &instruction.arguments[..], &instruction.arguments[..])
            && [result.into(), *first, *last].into_iter().all(|operand| definitions.is_stable(operand))
        {
            formulas[result] = Some((instruction.op, *first, *last));
        }
    }

    let count = function.blocks.len();
    let mut pending: Vec<_> = function.blocks.keys().collect();
    while let Some(block) = pending.pop() {
        let Terminator::Branch(Operand::Var(condition), edges) = &function.blocks[block].terminator else { continue };
        // Taking the formula splits it once only, so a boolean that is used again and again cannot multiply the code.
        let Some((op, first, second)) = formulas[*condition].take() else { continue };
        let ([yes, no], position) = (edges.clone(), function.blocks[block].position);
        let mut test_second = || {
            let next = function.add_block(Terminator::Branch(second, [yes.clone(), no.clone()]), position);
            pending.push(next);
            next.into()
        };
        let edges = match op {
            Op::Binary(BinaryOp::And) => [test_second(), no],
            Op::Binary(_) => [yes.clone(), test_second()],
            _ => [no, yes],
        };
        function.blocks[block].terminator = Terminator::Branch(first, edges);
        pending.push(block);
    }
    if function.blocks.len() > count {
        function.sort_blocks();
    }
}
