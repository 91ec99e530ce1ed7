//! Rewrites each `construct` as a `new` and an ordinary call, for targets that make no difference between the two.

use crate::ir::{ClassId, Function, Instruction, Module, Op, Operand, Type};

pub(super) fn run(module: &mut Module) {
    let classes: Vec<Option<ClassId>> = module.functions.values().map(|function| function.kind.class()).collect();
    super::for_each_function(module, |_, function| split(function, &classes));
}

fn split(function: &mut Function, classes: &[Option<ClassId>]) {
    let class_made_by =
        |op: Op| if let Op::Construct(constructor) = op { classes[constructor.as_u32() as usize] } else { None };
    let mut blocks = std::mem::take(&mut function.blocks);
    for block in blocks.values_mut().filter(|block| block.instructions.iter().any(|it| class_made_by(it.op).is_some()))
    {
        for instruction in std::mem::take(&mut block.instructions) {
            let (Op::Construct(constructor), Some(class), Some(result)) =
                (instruction.op, class_made_by(instruction.op), instruction.result)
            else {
                block.instructions.push(instruction);
                continue;
            };
            let (ty, position) = (Type::object(class), instruction.position);
            let is_free = function.variables[result].ty == ty && instruction.uses().all(|read| read != result);
            let object = if is_free { result } else { function.add_temporary(ty) };
            let arguments = [&[Operand::Var(object)], &instruction.arguments[..]].concat();
            block.instructions.push(Instruction::new(Some(object), Op::New(class), &[], position));
            block.instructions.push(Instruction::new(None, Op::Call(constructor), &arguments, position));
            block
                .instructions
                .extend((!is_free).then(|| Instruction::new(Some(result), Op::Copy, &[object.into()], position)));
        }
    }
    function.blocks = blocks;
}
