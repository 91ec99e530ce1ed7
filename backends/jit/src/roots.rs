//! Finds where the collector can run, and which references a function holds across each such place.

use std::collections::BTreeSet;

use lcc_framework::ir::{
    BlockId, ControlFlow, Function, FunctionId, FunctionKind, Instruction, Liveness, Module, Op, SecondaryMap, Type,
    Var,
};
use rustc_hash::{FxHashMap, FxHashSet};

const ROOTS_PER_INSTRUCTION: usize = 12;

/// The functions that may allocate, themselves or in what they call.
pub struct Allocators {
    functions: FxHashSet<FunctionId>,
    slots: FxHashSet<usize>,
}

/// The references that one function needs after each instruction that may collect.
pub struct Roots {
    across: FxHashMap<(BlockId, usize), Vec<Var>>,
}

/// Which references a function still has a use for, anywhere in it.
pub struct LiveReferences<'a> {
    function: &'a Function,
    liveness: Liveness,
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
    /// None if the function holds so many references across so many places that listing them would take too long.
    pub fn new(module: &Module, function: &Function, flow: &ControlFlow, allocators: &Allocators) -> Option<Roots> {
        let may_collect = |instruction: &Instruction| allocators.may_collect(module, instruction);
        let mut across = FxHashMap::default();
        if !function.instructions().any(may_collect) {
            return Some(Roots { across });
        }
        let references = LiveReferences::new(function, flow);
        let mut allowance = ROOTS_PER_INSTRUCTION * function.size();
        for &id in flow.order().iter().filter(|&&id| function.blocks[id].instructions.iter().any(may_collect)) {
            references.walk_back(id, |index, live| {
                if may_collect(&function.blocks[id].instructions[index]) {
                    allowance = allowance.checked_sub(live.len())?;
                    across.insert((id, index), live.iter().copied().collect());
                }
                Some(())
            })?;
        }
        Some(Roots { across })
    }

    /// Nothing if the instruction cannot collect.
    pub fn across(&self, block: BlockId, index: usize) -> &[Var] {
        self.across.get(&(block, index)).map_or(&[], Vec::as_slice)
    }
}

impl<'a> LiveReferences<'a> {
    pub fn new(function: &'a Function, flow: &ControlFlow) -> LiveReferences<'a> {
        let liveness = Liveness::new(function, flow, |variable| function.variables[variable].ty.is_in_heap());
        LiveReferences { function, liveness }
    }

    /// Those needed after an instruction, other than its result, or with no index, those needed from before the block.
    pub fn at(&self, block: BlockId, index: Option<usize>) -> Vec<Var> {
        let Some(wanted) = index else { return self.liveness.live_in(block).to_vec() };
        let mut found = Vec::new();
        self.walk_back(block, |index, live| {
            found.extend((index == wanted).then_some(live).into_iter().flatten());
            (index > wanted).then_some(())
        });
        found
    }

    /// Shows `visit` what is needed after each instruction, from the last, until it gives None.
    fn walk_back(&self, id: BlockId, mut visit: impl FnMut(usize, &BTreeSet<Var>) -> Option<()>) -> Option<()> {
        let block = &self.function.blocks[id];
        let is_in_heap = |variable: &Var| self.function.variables[*variable].ty.is_in_heap();
        let live_out = block.successors().flat_map(|successor| self.liveness.live_in(successor).iter().copied());
        let mut live: BTreeSet<Var> = live_out.chain(block.terminator.uses().filter(is_in_heap)).collect();
        for (index, instruction) in block.instructions.iter().enumerate().rev() {
            instruction.result.iter().for_each(|result| _ = live.remove(result));
            visit(index, &live)?;
            live.extend(instruction.uses().filter(is_in_heap));
        }
        Some(())
    }
}
