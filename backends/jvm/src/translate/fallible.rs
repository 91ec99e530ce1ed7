//! Finds the functions that can stop the program, other than by using up its memory, stack or time.

use lcc_framework::ir::{FunctionId, FunctionKind, Module, Op, Primitive, SecondaryMap, Terminator};

/// A method counts as fallible when one of its overrides is.
pub fn find(module: &Module) -> SecondaryMap<FunctionId, bool> {
    let mut dependants: SecondaryMap<FunctionId, Vec<FunctionId>> = SecondaryMap::new();
    let mut pending = Vec::new();
    for (id, function) in module.functions.iter() {
        function.instructions().filter_map(|it| it.op.callee()).for_each(|callee| dependants[callee].push(id));
        if let FunctionKind::Method { class, slot } = function.kind {
            let superclass = module.classes[class].superclass;
            dependants[id].extend(superclass.and_then(|superclass| module.classes[superclass].methods.get(slot)));
        }
        let can_fail =
            |op: Op| matches!(op, Op::Check(_)) || matches!(op, Op::Primitive(primitive) if reads(primitive));
        if function.instructions().any(|instruction| can_fail(instruction.op))
            || function.blocks.values().any(|block| matches!(block.terminator, Terminator::Fail(_)))
        {
            pending.push(id);
        }
    }
    let mut is_fallible = SecondaryMap::new();
    while let Some(function) = pending.pop() {
        if !std::mem::replace(&mut is_fallible[function], true) {
            pending.extend(&dependants[function]);
        }
    }
    is_fallible
}

pub fn reads(primitive: Primitive) -> bool {
    matches!(primitive, Primitive::ReadInt | Primitive::ReadWord | Primitive::ReadChar | Primitive::ReadLine)
}
