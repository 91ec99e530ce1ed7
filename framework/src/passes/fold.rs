//! Value numbering, in one walk of the dominator tree.
//!
//! A table says what is known on the way to the current instruction: which checks have passed, which way branches
//! went, and which operand holds the result of each operation. What depends on memory, or on a variable that is
//! assigned more than once, is filed under the time at which that last changed, so a change makes it unfindable.

use cranelift_entity::SecondaryMap;

use super::analysis::{Definitions, Effects, Memory, ScopedMap, Step, dominator_walk, is_huge};
use crate::ir::*;

/// How many blocks are searched for stores on the paths into a join, before assuming the worst.
const LONGEST_SEARCH: usize = 200;
const UNUSED: Operand = Operand::Int(0);
const PASSED: Operand = Operand::Bool(true);

/// Folds without giving any temporary a second reader.
pub(super) fn fold(module: &mut Module) {
    super::for_each_function(module, |module, function| Folder::run(module, function, None));
}

pub(super) fn share(module: &mut Module) {
    let effects = Effects::new(module);
    super::for_each_function(module, |module, function| {
        if !is_huge(function) {
            Folder::run(module, function, Some(&effects));
        }
    });
}

/// An operation on operands as they were at some time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key(Op, [Operand; 2], u32);

/// When each region of memory last changed, and when control last came through a join.
#[derive(Clone, Copy)]
struct Times {
    regions: [u32; Memory::BITS as usize],
    join: u32,
}

pub(super) struct Folder<'a> {
    module: &'a Module,
    function: &'a mut Function,
    /// Present if values are to be shared.
    effects: Option<&'a Effects>,
    definitions: Definitions,
    replacements: SecondaryMap<Var, Option<Operand>>,
    /// How each variable with a single definition was computed, if from stable operands.
    formulas: SecondaryMap<Var, Option<(Op, [Operand; 2])>>,
    known: ScopedMap<Key, Operand>,
    clock: u32,
    assigned_at: SecondaryMap<Var, u32>,
    times: Times,
}

impl Folder<'_> {
    pub(super) fn run(module: &Module, function: &mut Function, effects: Option<&Effects>) {
        let flow = ControlFlow::new(function);
        let writes = |block: &Block| {
            block.instructions.iter().fold(0, |all, it| all | effects.map_or(0, |effects| effects.writes(function, it)))
        };
        let writes: Vec<Memory> = function.blocks.values().map(writes).collect();
        let mut folder = Folder {
            module,
            effects,
            definitions: Definitions::new(function),
            replacements: SecondaryMap::with_capacity(function.variables.len()),
            formulas: SecondaryMap::with_capacity(function.variables.len()),
            known: ScopedMap::new(),
            clock: 0,
            assigned_at: SecondaryMap::new(),
            times: Times { regions: [0; Memory::BITS as usize], join: 0 },
            function,
        };
        if folder.function.kind.has_receiver() && folder.definitions.is_single(Var::new(0)) {
            folder.learn(Op::Check(Check::NonNil), &[Var::new(0).into()], PASSED);
        }
        let (all_writes, mut saved, mut lost_an_edge) =
            (writes.iter().fold(0, |all, one| all | one), Vec::new(), false);
        for step in dominator_walk(&flow) {
            let Step::Enter(block) = step else {
                folder.known.leave();
                folder.times = saved.pop().unwrap_or(folder.times);
                continue;
            };
            folder.known.enter();
            saved.push(folder.times);
            match *flow.predecessors(block) {
                [] => {}
                [only] => folder.learn_from_branch(only, block),
                _ => {
                    folder.times.join = folder.tick();
                    folder.clobber(if all_writes == 0 {
                        0
                    } else {
                        written_on_the_way(&flow, block, &writes).unwrap_or(all_writes)
                    });
                }
            }
            lost_an_edge |= folder.block(block);
        }
        if lost_an_edge || flow.order().len() < function.blocks.len() {
            function.remove_unreachable_blocks();
        }
    }

    /// Folds one block, and says whether its branch became a jump.
    fn block(&mut self, id: BlockId) -> bool {
        for index in 0..self.function.blocks[id].parameters.len() {
            self.assigned_at[self.function.blocks[id].parameters[index]] = self.tick();
        }
        let mut instructions = std::mem::take(&mut self.function.blocks[id].instructions);
        instructions.retain_mut(|instruction| self.instruction(instruction));
        self.function.blocks[id].instructions = instructions;

        let mut terminator = std::mem::replace(&mut self.function.blocks[id].terminator, Terminator::Return(None));
        terminator.for_each_operand(|operand| *operand = self.resolve(*operand));
        let taken = match &terminator {
            Terminator::Branch(Operand::Bool(condition), edges) => Some(edges[usize::from(!condition)].clone()),
            _ => None,
        };
        let is_decided = taken.is_some();
        self.function.blocks[id].terminator = taken.map_or(terminator, Terminator::Jump);
        is_decided
    }

    /// Simplifies an instruction, and says whether it is still needed.
    fn instruction(&mut self, instruction: &mut Instruction) -> bool {
        instruction.arguments.iter_mut().for_each(|argument| *argument = self.resolve(*argument));
        if let Op::Check(check) = instruction.op {
            return self.check(check, &instruction.arguments);
        }
        let Some(result) = instruction.result else { return self.effect(instruction) };
        if self.effects.is_some() {
            self.combine_offsets(instruction);
        }
        if let Some(value) = self.known_value(instruction, result) {
            let is_forwardable = value.var().is_none() || self.effects.is_some() && self.definitions.is_stable(value);
            if self.definitions.is_single(result) && is_forwardable {
                self.replacements[result] = Some(value);
                // Unless values are shared, a named variable stays as the program wrote it.
                if self.effects.is_some() || self.function.variables[result].name.is_none() {
                    return false;
                }
            }
            (instruction.op, instruction.arguments) = (Op::Copy, Arguments::from_slice(&[value]));
        }
        self.define(instruction, result);
        true
    }

    fn known_value(&self, instruction: &Instruction, result: Var) -> Option<Operand> {
        let (op, arguments) = (instruction.op, &instruction.arguments[..]);
        let fits =
            |value: &Operand| self.module.is_subtype(self.function.type_of(*value), self.function.variables[result].ty);
        let value = self.module.evaluate(op, arguments).or_else(|| match (op, arguments) {
            (Op::Compare(comparison), &[reference, Operand::Nil(_)]) if self.is_non_nil(reference) => {
                Some(Operand::Bool(comparison == Comparison::NotEqual))
            }
            _ if self.effects.is_none() => None,
            (Op::Retype(_), &[value]) if fits(&value) => Some(value),
            (Op::HasClass(class), &[object]) if let Some((Op::New(actual), _)) = self.formula(object) => {
                Some(Operand::Bool(class == actual))
            }
            _ => self.known.get(&self.key_of(instruction)?),
        });
        value.filter(fits)
    }

    /// Records what is known about the result of an instruction that stays.
    fn define(&mut self, instruction: &Instruction, result: Var) {
        let (op, arguments) = (instruction.op, &instruction.arguments[..]);
        let key = self.key_of(instruction);
        let is_non_nil = match op {
            Op::New(_) | Op::NewArray(_) | Op::Construct(_) => true,
            Op::Copy | Op::Retype(_) => self.is_non_nil(arguments[0]),
            _ => false,
        };
        self.clobber(self.effects.map_or(0, |effects| effects.writes(self.function, instruction)));
        if !self.definitions.is_single(result) {
            self.assigned_at[result] = self.tick();
        } else {
            key.into_iter().for_each(|key| self.known.insert(key, result.into()));
            if arguments.len() <= 2 && arguments.iter().all(|&argument| self.definitions.is_stable(argument)) {
                self.formulas[result] = Some((op, pair(arguments)));
            }
        }
        if is_non_nil {
            self.learn(Op::Check(Check::NonNil), &[result.into()], PASSED);
        }
        if let (Op::NewArray(_), Some(_)) = (op, self.effects)
            && self.definitions.is_stable(arguments[0])
        {
            self.learn(Op::Length, &[result.into()], arguments[0]);
        }
    }

    fn check(&mut self, check: Check, arguments: &[Operand]) -> bool {
        let has_type = |value: Operand, ty: Type| self.module.is_subtype(self.function.type_of(value), ty);
        let is_sure = match (check, arguments) {
            (Check::Cast(ty, _), &[value]) => has_type(value, ty),
            (Check::Store, &[array, value]) => {
                matches!(self.formula(array), Some((Op::NewArray(ty), _)) if has_type(value, ty))
            }
            _ => false,
        };
        let tested = if let Check::Holds(_) = check { &arguments[..1] } else { arguments };
        if is_sure || check.is_sure(arguments) || self.known.get(&self.key(Op::Check(check), tested)).is_some() {
            return false;
        }
        self.learn(Op::Check(check), tested, PASSED);
        if let Check::Holds(_) = check {
            self.assume(arguments[0], true);
        }
        true
    }

    /// A store tells what the matching load would give, and is not needed if that is known to be so already.
    fn effect(&mut self, instruction: &Instruction) -> bool {
        let Some(effects) = self.effects else { return true };
        let load = match instruction.op {
            Op::StoreGlobal(global) => Op::LoadGlobal(global),
            Op::StoreField(field) => Op::LoadField(field),
            Op::StoreElement => Op::LoadElement,
            _ => {
                self.clobber(effects.writes(self.function, instruction));
                return true;
            }
        };
        let (Some((&value, address)), Some(region)) =
            (instruction.arguments.split_last(), Effects::region(self.function, instruction))
        else {
            return true;
        };
        if self.known.get(&self.load_key(load, address, region)).map(|held| self.resolve(held)) == Some(value) {
            return false;
        }
        self.clobber(1 << region);
        if self.definitions.is_stable(value) {
            self.known.insert(self.load_key(load, address, region), value);
        }
        true
    }

    /// Rewrites `(x + a) - b` as `x + (a - b)`, so that equal sums look alike.
    fn combine_offsets(&self, instruction: &mut Instruction) {
        let as_sum = |op: Op, arguments: &[Operand]| match (op, arguments) {
            (Op::Binary(BinaryOp::Add), &[base, Operand::Int(offset)] | &[Operand::Int(offset), base]) => {
                Some((base, offset))
            }
            (Op::Binary(BinaryOp::Subtract), &[base, Operand::Int(offset)]) => Some((base, offset.wrapping_neg())),
            _ => None,
        };
        let Some((base, offset)) = as_sum(instruction.op, &instruction.arguments) else { return };
        let (base, inner) = self.formula(base).and_then(|(op, arguments)| as_sum(op, &arguments)).unwrap_or((base, 0));
        instruction.op = Op::Binary(BinaryOp::Add);
        instruction.arguments.copy_from_slice(&[base, Operand::Int(offset.wrapping_add(inner))]);
    }

    fn learn_from_branch(&mut self, from: BlockId, to: BlockId) {
        if let Terminator::Branch(condition, [first, _]) = &self.function.blocks[from].terminator {
            self.assume(*condition, first.target == to);
        }
    }

    fn assume(&mut self, condition: Operand, holds: bool) {
        if condition.var().is_some() {
            self.learn(Op::Copy, &[condition], Operand::Bool(holds));
        }
        let Some((Op::Compare(comparison), [left, right])) = self.formula(condition) else { return };
        if self.function.type_of(left).is_float() {
            return;
        }
        let comparison = if holds { comparison } else { comparison.negated() };
        for (comparison, value) in [(comparison, true), (comparison.negated(), false)] {
            self.learn(Op::Compare(comparison), &[left, right], Operand::Bool(value));
        }
        match (comparison, right) {
            (Comparison::NotEqual, Operand::Nil(_)) => self.learn(Op::Check(Check::NonNil), &[left], PASSED),
            (Comparison::NotEqual, Operand::Int(0)) => self.learn(Op::Check(Check::NonZero), &[left], PASSED),
            _ => {}
        }
    }

    fn resolve(&self, operand: Operand) -> Operand {
        let operand = operand.var().and_then(|variable| self.replacements[variable]).unwrap_or(operand);
        match operand {
            Operand::Var(variable) if self.function.variables[variable].ty == Type::BOOL => {
                self.known.get(&self.key(Op::Copy, &[operand])).unwrap_or(operand)
            }
            _ => operand,
        }
    }

    fn is_non_nil(&self, operand: Operand) -> bool {
        self.function.type_of(operand).is_reference()
            && self.known.get(&self.key(Op::Check(Check::NonNil), &[operand])).is_some()
    }

    fn formula(&self, operand: Operand) -> Option<(Op, [Operand; 2])> {
        self.formulas[operand.var()?]
    }

    fn learn(&mut self, op: Op, arguments: &[Operand], value: Operand) {
        self.known.insert(self.key(op, arguments), value);
    }

    /// The key under which the instruction's result can be found again, if it can.
    fn key_of(&self, instruction: &Instruction) -> Option<Key> {
        let (op, arguments) = (instruction.op, &instruction.arguments[..]);
        let is_pure = self.effects?.is_pure(op) && arguments.len() <= 2;
        match Effects::region(self.function, instruction) {
            Some(region) => Some(self.load_key(op, arguments, region)),
            None => is_pure.then(|| self.key(op, arguments)),
        }
    }

    fn load_key(&self, load: Op, address: &[Operand], region: usize) -> Key {
        let Key(op, arguments, time) = self.key(load, address);
        Key(op, arguments, time.max(self.times.regions[region]))
    }

    fn key(&self, op: Op, arguments: &[Operand]) -> Key {
        let varying =
            arguments.iter().filter_map(|argument| argument.var()).filter(|&it| !self.definitions.is_single(it));
        Key(
            op,
            pair(arguments),
            varying.map(|variable| self.assigned_at[variable].max(self.times.join)).max().unwrap_or(0),
        )
    }

    fn clobber(&mut self, mut memory: Memory) {
        while memory != 0 {
            self.times.regions[memory.trailing_zeros() as usize] = self.tick();
            memory &= memory - 1;
        }
    }

    fn tick(&mut self) -> u32 {
        self.clock += 1;
        self.clock
    }
}

fn pair(arguments: &[Operand]) -> [Operand; 2] {
    [0, 1].map(|index| arguments.get(index).copied().unwrap_or(UNUSED))
}

/// The memory that may change between a join's immediate dominator and the join, unless the paths are too long.
fn written_on_the_way(flow: &ControlFlow, join: BlockId, writes: &[Memory]) -> Option<Memory> {
    let mut seen = smallvec::SmallVec::<[BlockId; 16]>::from_slice(&[flow.immediate_dominator(join)]);
    let (mut pending, mut memory) = (smallvec::SmallVec::<[BlockId; 16]>::from_slice(flow.predecessors(join)), 0);
    while let Some(block) = pending.pop() {
        if seen.len() + pending.len() > LONGEST_SEARCH {
            return None;
        }
        if !seen.contains(&block) {
            seen.push(block);
            memory |= writes[block.index()];
            pending.extend_from_slice(flow.predecessors(block));
        }
    }
    Some(memory)
}
