//! Moves loop-invariant arithmetic out of loops, after Cranelift's optimiser has run.
//!
//! That optimiser places each computation at its first use, and repeats any `x + constant` in every block that
//! needs it. In nested loops this leaves work in the inner one that the program did outside it.

use std::hash::Hash;

use cranelift_codegen::Context;
use cranelift_codegen::ir::{Block, Function, Inst, Opcode, Value, ValueDef};
use cranelift_codegen::loop_analysis::{Loop, LoopAnalysis};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many levels of loop an instruction may leave.
const DEEPEST: usize = 8;

/// The context's analyses must be up to date.
pub fn hoist_invariants(context: &mut Context) {
    let Context { func: function, domtree, loop_analysis: loops, .. } = context;
    let blocks: Vec<Block> = domtree.cfg_rpo().copied().filter(|&block| !function.layout.is_cold(block)).collect();
    let around = |block: Block| std::iter::successors(loops.innermost_loop(block), |&inner| loops.loop_parent(inner));
    // Across a call a hoisted value would only wait in memory.
    let makes_call =
        |&block: &Block| function.layout.block_insts(block).any(|it| function.dfg.insts[it].opcode().is_call());
    let with_calls: FxHashSet<Loop> = blocks.iter().copied().filter(makes_call).flat_map(around).collect();
    let mut hoisted = FxHashMap::default();
    for block in blocks {
        let enclosing: Vec<Loop> = around(block).take(DEEPEST).take_while(|it| !with_calls.contains(it)).collect();
        for instruction in function.layout.block_insts(block).filter(|_| !enclosing.is_empty()).collect::<Vec<_>>() {
            let left = enclosing.iter().take_while(|&&it| is_invariant(function, loops, instruction, it)).last();
            let Some(before) = left.and_then(|&outermost| domtree.idom(loops.loop_header(outermost))) else { continue };
            let result = function.dfg.first_result(instruction);
            let first = *hoisted.entry((before, formula(function, instruction))).or_insert(result);
            if first == result {
                move_to_end_of(function, instruction, before);
            } else {
                function.dfg.clear_results(instruction);
                function.dfg.change_to_alias(result, first);
                function.layout.remove_inst(instruction);
            }
        }
    }
}

/// What an instruction computes, whichever copies of its constants it reads.
fn formula(function: &Function, instruction: Inst) -> impl Eq + Hash + use<> {
    let dfg = &function.dfg;
    let operand =
        |&value: &Value| constant_behind(function, value).map(|it| dfg.insts[it]).ok_or(dfg.resolve_aliases(value));
    (
        constant_behind(function, dfg.first_result(instruction))
            .map(|it| dfg.insts[it])
            .ok_or(dfg.insts[instruction].opcode()),
        dfg.ctrl_typevar(instruction),
        dfg.inst_args(instruction).iter().map(operand).collect::<Vec<_>>(),
    )
}

fn is_invariant(function: &Function, loops: &LoopAnalysis, instruction: Inst, within: Loop) -> bool {
    use Opcode::*;
    let is_outside = |&value: &Value| match function.dfg.value_def(value) {
        ValueDef::Param(block, _) => !loops.is_in_loop(block, within),
        _ if constant_behind(function, value).is_some() => true,
        definition => definition
            .inst()
            .and_then(|it| function.layout.inst_block(it))
            .is_some_and(|block| !loops.is_in_loop(block, within)),
    };
    // A comparison is better left beside its branch.
    let is_arithmetic = matches!(
        function.dfg.insts[instruction].opcode(),
        Iadd | Isub
            | Imul
            | Ineg
            | Smulhi
            | Ishl
            | Sshr
            | Ushr
            | Band
            | Bor
            | Bxor
            | Uextend
            | Sextend
            | Ireduce
            | Fadd
            | Fsub
            | Fmul
            | Fdiv
            | Fneg
            | FcvtFromSint
    );
    // Unlike an integer, a float cannot be part of the instruction that reads it.
    let is_float = matches!(function.dfg.insts[instruction].opcode(), F32const | F64const);
    is_float || is_arithmetic && function.dfg.inst_args(instruction).iter().all(is_outside)
}

fn constant_behind(function: &Function, value: Value) -> Option<Inst> {
    let is_constant =
        |&it: &Inst| matches!(function.dfg.insts[it].opcode(), Opcode::Iconst | Opcode::F32const | Opcode::F64const);
    function.dfg.value_def(value).inst().filter(is_constant)
}

/// Moves an instruction, and gives it its own copy of any constant that it reads.
fn move_to_end_of(function: &mut Function, instruction: Inst, block: Block) {
    let Some(terminator) = function.layout.last_inst(block) else { return };
    for index in 0..function.dfg.inst_args(instruction).len() {
        if let Some(constant) = constant_behind(function, function.dfg.inst_args(instruction)[index]) {
            let copy = function.dfg.clone_inst(constant);
            function.layout.insert_inst(copy, terminator);
            function.dfg.inst_args_mut(instruction)[index] = function.dfg.first_result(copy);
        }
    }
    function.layout.remove_inst(instruction);
    function.layout.insert_inst(instruction, terminator);
}
