//! Turns a virtual call into a test of each class that its receiver can have, and a direct call for each. That is
//! no faster by itself, but the direct calls can then be inlined.

use super::analysis::{Reach, is_huge};
use crate::ir::{BlockId, ClassId, Function, FunctionId, Instruction, Module, Op, Terminator, Type};

const MOST_CLASSES: usize = 4;
const LARGEST_METHOD: usize = 40;

/// A class that the receiver can have, the method that it runs, and that method's type of receiver.
type Case = (ClassId, FunctionId, Type);

pub(super) fn run(module: &mut Module) {
    let Some(reach) = Reach::of_methods(module) else { return };
    let is_small: Vec<bool> = module.functions.values().map(|function| function.size() <= LARGEST_METHOD).collect();
    for id in module.functions.keys().filter(|&id| reach.can_run(id)).collect::<Vec<_>>() {
        let has_virtual_call = module.functions[id].instructions().any(|it| matches!(it.op, Op::CallVirtual(_)));
        if !has_virtual_call || is_huge(&module.functions[id]) {
            continue;
        }
        let mut function = module.functions[id].clone();
        function.expand_calls(|function, _, current, call| {
            let Op::CallVirtual(method) = call.op else { return None };
            let classes = reach.instances_of(function.type_of(call.arguments[0]).class()?);
            let case = |&class: &ClassId| {
                let target = module.dispatch(class, method);
                Some((class, target, module.functions[target].parameter_types().next()?))
            };
            let mut cases: Vec<Case> = classes.iter().map(case).collect::<Option<_>>()?;
            if cases.iter().all(|case| case.1 == cases[0].1) {
                cases.truncate(1);
            }
            let is_worthwhile = cases.len() == 1
                || cases.len() <= MOST_CLASSES && cases.iter().any(|case| is_small[case.1.as_u32() as usize]);
            is_worthwhile.then(|| test_each(function, current, call, &cases))
        });
        module.functions[id] = function;
    }
}

fn test_each(function: &mut Function, mut current: BlockId, call: &Instruction, cases: &[Case]) -> BlockId {
    let (position, receiver) = (call.position, call.arguments[0]);
    let done = function.add_block(Terminator::Return(None), position);
    for (index, &(class, method, receiver_type)) in cases.iter().enumerate() {
        let narrowed = function.add_temporary(receiver_type);
        let mut direct = Instruction { op: Op::Call(method), ..call.clone() };
        direct.arguments[0] = narrowed.into();
        let arm = function.add_block(Terminator::Jump(done.into()), position);
        function.blocks[arm].instructions =
            vec![Instruction::new(Some(narrowed), Op::Retype(receiver_type), &[receiver], position), direct];
        if index + 1 == cases.len() {
            function.blocks[current].terminator = Terminator::Jump(arm.into());
            break;
        }
        let (matches, next) =
            (function.add_temporary(Type::BOOL), function.add_block(Terminator::Return(None), position));
        function.blocks[current].instructions.push(Instruction::new(
            Some(matches),
            Op::HasClass(class),
            &[receiver],
            position,
        ));
        function.blocks[current].terminator = Terminator::Branch(matches.into(), [arm.into(), next.into()]);
        current = next;
    }
    done
}
