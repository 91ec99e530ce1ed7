//! Makes a variable of each global that only the entry uses. The entry runs once, so nothing else can see it.

use cranelift_entity::SecondaryMap;

use super::rewrite::initial_values;
use crate::ir::{BlockId, GlobalId, Instruction, Module, Op, Position, Var, Variable};

pub(super) fn run(module: &mut Module) {
    let Some(entry) = module.entry.filter(|_| !module.globals.is_empty()) else { return };
    let mut is_shared: SecondaryMap<GlobalId, bool> = SecondaryMap::new();
    let others =
        module.functions.iter().filter(|(id, _)| *id != entry).flat_map(|(_, function)| function.instructions());
    for instruction in others {
        if let Op::LoadGlobal(global) | Op::StoreGlobal(global) = instruction.op {
            is_shared[global] = true;
        }
    }

    let initial_value = initial_values(module);
    let function = &mut module.functions[entry];
    let mut variables: SecondaryMap<GlobalId, Option<Var>> = SecondaryMap::new();
    let mut prologue = Vec::new();
    for instruction in function.blocks.values_mut().flat_map(|block| &mut block.instructions) {
        let (Op::LoadGlobal(global) | Op::StoreGlobal(global)) = instruction.op else { continue };
        if is_shared[global] {
            continue;
        }
        let variable = *variables[global].get_or_insert_with(|| {
            let (name, ty) = (Some(module.globals[global].name.clone()), module.globals[global].ty);
            let variable = function.variables.push(Variable { ty, name, scope_position: None });
            prologue.push(Instruction::new(Some(variable), Op::Copy, &[initial_value(ty)], Position::default()));
            variable
        });
        match instruction.result {
            Some(_) => instruction.arguments.push(variable.into()),
            None => instruction.result = Some(variable),
        }
        instruction.op = Op::Copy;
    }
    function.blocks[BlockId::ENTRY].instructions.splice(0..0, prologue);
}
