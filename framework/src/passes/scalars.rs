//! Scalar replacement. An object or a tiny array that is only ever read and written in place, and never stored,
//! passed or compared, needs no memory: each of its parts becomes a variable.

use rustc_hash::FxHashMap;

use super::analysis::{Definitions, Effects, is_huge};
use super::rewrite::initial_values;
use crate::ir::{FieldId, Function, Instruction, Module, Op, Operand, Type, Var};

const LONGEST_ARRAY: i32 = 4;
const MOST_ROUNDS: usize = 3;
const MOST_FIELDS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Field(FieldId),
    Element(i32),
}

pub(super) fn run(module: &mut Module) {
    let initial_value = initial_values(module);
    let effects = Effects::new(module);
    super::for_each_function(module, |module, function| {
        // An object that was only stored in a replaced one may then go nowhere either.
        for _ in 0..MOST_ROUNDS {
            if is_huge(function) || !replace(module, function, &initial_value) {
                return;
            }
            super::ssa::convert(function);
            super::fold::Folder::run(module, function, Some(&effects));
        }
    });
}

/// Says whether it replaced anything.
fn replace(module: &Module, function: &mut Function, initial_value: &impl Fn(Type) -> Operand) -> bool {
    let mut candidates: FxHashMap<Var, Vec<(Part, Type)>> =
        function.instructions().filter_map(|it| Some((it.result?, parts_made_by(module, it)?))).collect();
    if candidates.is_empty() {
        return false;
    }
    let definitions = Definitions::new(function);
    candidates.retain(|&object, _| definitions.is_single(object));
    for block in function.blocks.values() {
        for instruction in &block.instructions {
            let is_in_place = part_accessed_by(instruction).is_some_and(|(object, part)| {
                let fits = |ty: Type| {
                    instruction.result.is_some()
                        || instruction.arguments.last().is_some_and(|&it| module.is_subtype(function.type_of(it), ty))
                };
                candidates.get(&object).is_some_and(|parts| parts.iter().any(|&(own, ty)| own == part && fits(ty)))
            });
            for escaped in
                instruction.arguments[usize::from(is_in_place)..].iter().filter_map(|argument| argument.var())
            {
                candidates.remove(&escaped);
            }
        }
        block.terminator.uses().for_each(|escaped| _ = candidates.remove(&escaped));
    }

    let mut objects: Vec<_> = candidates.into_iter().collect();
    objects.sort_unstable_by_key(|(object, _)| *object);
    let mut add_variables =
        |parts: Vec<(Part, Type)>| parts.into_iter().map(|(part, ty)| (part, function.add_temporary(ty))).collect();
    let homes: FxHashMap<Var, Vec<(Part, Var)>> =
        objects.into_iter().map(|(object, parts)| (object, add_variables(parts))).collect();
    let home_of =
        |(object, part): (Var, Part)| homes.get(&object)?.iter().find(|(own, _)| *own == part).map(|&(_, home)| home);
    for block in function.blocks.values_mut().filter(|_| !homes.is_empty()) {
        for instruction in std::mem::take(&mut block.instructions) {
            let copy = |to: Var, from: Operand| Instruction::new(Some(to), Op::Copy, &[from], instruction.position);
            match (part_accessed_by(&instruction).and_then(home_of), instruction.result) {
                (Some(home), Some(result)) => block.instructions.push(copy(result, home.into())),
                (Some(home), None) => {
                    block.instructions.extend(instruction.arguments.last().map(|&value| copy(home, value)))
                }
                (None, Some(object)) if let Some(parts) = homes.get(&object) => {
                    block
                        .instructions
                        .extend(parts.iter().map(|&(_, home)| copy(home, initial_value(function.variables[home].ty))));
                }
                (None, _) => block.instructions.push(instruction),
            }
        }
    }
    !homes.is_empty()
}

fn parts_made_by(module: &Module, instruction: &Instruction) -> Option<Vec<(Part, Type)>> {
    match (instruction.op, &instruction.arguments[..]) {
        (Op::New(class), _) => {
            let fields = Some(module.all_fields(class)).filter(|fields| fields.len() <= MOST_FIELDS)?;
            Some(fields.into_iter().map(|field| (Part::Field(field), module.fields[field].ty)).collect())
        }
        (Op::NewArray(ty), &[Operand::Int(length @ 0..=LONGEST_ARRAY)]) => {
            Some((0..length).map(|index| (Part::Element(index), ty)).collect())
        }
        _ => None,
    }
}

fn part_accessed_by(instruction: &Instruction) -> Option<(Var, Part)> {
    match (instruction.op, &instruction.arguments[..]) {
        (Op::LoadField(field) | Op::StoreField(field), &[Operand::Var(object), ..]) => {
            Some((object, Part::Field(field)))
        }
        (Op::LoadElement | Op::StoreElement, &[Operand::Var(array), Operand::Int(index), ..]) => {
            Some((array, Part::Element(index)))
        }
        _ => None,
    }
}
