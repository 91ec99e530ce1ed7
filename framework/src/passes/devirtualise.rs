//! Calls a method directly when every object that the call can reach runs that same method.

use super::analysis::Reach;
use crate::ir::{Module, Op};

pub(super) fn run(module: &mut Module) {
    let Some(reach) = Reach::of_methods(module) else { return };
    for id in module.functions.keys().filter(|&id| reach.can_run(id)).collect::<Vec<_>>() {
        let mut blocks = std::mem::take(&mut module.functions[id].blocks);
        for instruction in blocks.values_mut().flat_map(|block| &mut block.instructions) {
            if let Op::CallVirtual(method) = instruction.op
                && let Some(class) = module.functions[id].type_of(instruction.arguments[0]).class()
                && let (classes @ [_, ..], target) = (reach.instances_of(class), module.dispatch(class, method))
                && classes.iter().all(|&class| module.dispatch(class, method) == target)
            {
                instruction.op = Op::Call(target);
            }
        }
        module.functions[id].blocks = blocks;
    }
}
