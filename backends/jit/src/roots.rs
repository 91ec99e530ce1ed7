//! Finds where the collector can run, and which references a function holds across each such place.

use lcc_framework::ir::{
    BlockId, ControlFlow, Function, FunctionId, FunctionKind, Instruction, Liveness, Module, Op, SecondaryMap, Type,
    Var,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// The functions that may allocate, themselves or in what they call.
pub struct Allocators {
    functions: FxHashSet<FunctionId>,
    slots: FxHashSet<usize>,
}

/// The references that one function needs after each instruction that may collect.
pub struct Roots {
    across: FxHashMap<(BlockId, usize), Vec<Var>>,
}

impl Allocators {
    pub fn new(module: &Module) -> Allocators {
        let mut allocators = Allocators { functions: FxHashSet::default(), slots: FxHashSet::default() };
        let mut callers: SecondaryMap<FunctionId, Vec<FunctionId>> = SecondaryMap::new();
        let mut slot_callers: FxHashMap<Option<usize>, Vec<FunctionId>> = FxHashMap::default();
        let mut pending = Vec::new();
        for (id, function) in module.functions.iter() {
            for instruction in function.instructions() {
                match instruction.op {
                    Op::Call(callee) => callers[callee].push(id),
                    Op::CallVirtual(method) => slot_callers.entry(slot_of(module, method)).or_default().push(id),
                    _ if allocators.may_collect(module, instruction) => pending.push(id),
                    _ => {}
                }
            }
        }
        while let Some(function) = pending.pop() {
            if allocators.functions.insert(function) {
                allocators.slots.extend(slot_of(module, function));
                pending.extend(
                    callers[function]
                        .iter()
                        .copied()
                        .chain(slot_callers.remove(&slot_of(module, function)).unwrap_or_default()),
                );
            }
        }
        allocators
    }

    pub fn may_collect(&self, module: &Module, instruction: &Instruction) -> bool {
        match instruction.op {
            Op::New(_) | Op::NewArray(_) => true,
            Op::Primitive(primitive) => primitive.signature().1 == Some(Type::TEXT),
            Op::Call(callee) => self.functions.contains(&callee),
            Op::CallVirtual(method) => slot_of(module, method).is_some_and(|slot| self.slots.contains(&slot)),
            _ => false,
        }
    }
}

fn slot_of(module: &Module, function: FunctionId) -> Option<usize> {
    if let FunctionKind::Method { slot, .. } = module.functions[function].kind { Some(slot) } else { None }
}

impl Roots {
    pub fn new(module: &Module, function: &Function, flow: &ControlFlow, allocators: &Allocators) -> Roots {
        let may_collect = |instruction: &Instruction| allocators.may_collect(module, instruction);
        let mut across = FxHashMap::default();
        if !function.instructions().any(may_collect) {
            return Roots { across };
        }
        let is_in_heap = |variable: &Var| function.variables[*variable].ty.is_in_heap();
        let liveness = Liveness::new(function, flow, |variable| is_in_heap(&variable));
        for &id in flow.order().iter().filter(|&&id| function.blocks[id].instructions.iter().any(may_collect)) {
            let block = &function.blocks[id];
            let live_out = block.successors().flat_map(|successor| liveness.live_in(successor).iter().copied());
            let mut live: std::collections::BTreeSet<Var> =
                live_out.chain(block.terminator.uses().filter(is_in_heap)).collect();
            for (index, instruction) in block.instructions.iter().enumerate().rev() {
                instruction.result.iter().for_each(|result| _ = live.remove(result));
                if may_collect(instruction) {
                    across.insert((id, index), live.iter().copied().collect());
                }
                live.extend(instruction.uses().filter(is_in_heap));
            }
        }
        Roots { across }
    }

    /// None if the instruction cannot collect.
    pub fn across(&self, block: BlockId, index: usize) -> Option<&[Var]> {
        self.across.get(&(block, index)).map(Vec::as_slice)
    }
}
