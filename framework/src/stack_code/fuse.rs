//! Folds checks into the operations that they guard, and comparisons into branches.

use rustc_hash::FxHashMap;

use super::{Condition, Exit, Instruction, Op};
use crate::ir::{
    self, Arguments, BinaryOp, BlockId, Check, ControlFlow, EntityRef, Function, FunctionId, Module, Operand,
    Primitive, SecondaryMap, Terminator, Type, Var,
};
use crate::source::Span;

/// An operation that still names its operands and its result.
pub(super) struct Step {
    pub action: Action,
    pub arguments: Arguments,
    pub result: Option<Var>,
    pub span: Span,
}

pub(super) enum Action {
    /// The result is the one argument.
    Copy,
    /// The result is what each predecessor left on the stack.
    Join,
    Apply(Op, Vec<(Check, Span)>),
    /// With the type of the object.
    Construct(FunctionId, Type),
    Leave(Exit),
}

impl Step {
    pub fn instruction(&mut self) -> Option<Instruction> {
        match &mut self.action {
            Action::Apply(op, guards) => Some(Instruction { op: *op, guards: std::mem::take(guards), span: self.span }),
            Action::Construct(constructor, _) => Some(Instruction::new(Op::Call(*constructor), self.span)),
            Action::Copy | Action::Join | Action::Leave(_) => None,
        }
    }
}

/// The steps of each block, ending with its exit. A block that cannot run has none.
pub(super) fn fuse(module: &Module, function: &Function, flow: &ControlFlow) -> Vec<Vec<Step>> {
    let mut reads = SecondaryMap::new();
    for block in flow.order().iter().map(|&block| &function.blocks[block]) {
        let uses = block.instructions.iter().flat_map(ir::Instruction::uses).chain(block.terminator.uses());
        uses.for_each(|variable| reads[variable] += 1);
    }
    let lengths = fixed_lengths(function);
    let steps = |(id, block): (BlockId, &ir::Block)| match flow.is_reachable(id) {
        true => Fuser { module, function, reads: &reads, lengths: &lengths, rest: &block.instructions }.block(block),
        false => Vec::new(),
    };
    function.blocks.iter().map(steps).collect()
}

/// For each variable, the constant length of every array that it is ever given, if there is one.
fn fixed_lengths(function: &Function) -> FxHashMap<Var, Option<Operand>> {
    let mut lengths: FxHashMap<_, _> = function.parameters().map(|parameter| (parameter, None)).collect();
    for instruction in function.instructions() {
        let Some(result) = instruction.result.filter(|&it| function.variables[it].ty.dimensions > 0) else { continue };
        let length = match (instruction.op, &instruction.arguments[..]) {
            (ir::Op::NewArray(_), &[length @ Operand::Int(_)]) => Some(length),
            _ => None,
        };
        lengths.entry(result).or_insert(length).take_if(|known| Some(*known) != length);
    }
    lengths
}

/// Takes a block apart from its end.
struct Fuser<'a> {
    module: &'a Module,
    function: &'a Function,
    reads: &'a SecondaryMap<Var, u32>,
    lengths: &'a FxHashMap<Var, Option<Operand>>,
    rest: &'a [ir::Instruction],
}

impl<'a> Fuser<'a> {
    fn block(mut self, block: &ir::Block) -> Vec<Step> {
        let mut steps = vec![self.exit(block)];
        while let Some(instruction) = self.take_if(|_| true) {
            let (arguments, result) = (instruction.arguments.clone(), instruction.result);
            steps.push(Step { action: self.action(instruction), arguments, result, span: instruction.position.span });
        }
        steps.reverse();
        steps
    }

    fn exit(&mut self, block: &ir::Block) -> Step {
        let mut arguments: Arguments = block.terminator.operand().into_iter().collect();
        let exit = match &block.terminator {
            Terminator::Jump(edge) => Exit::Jump(edge.target.index()),
            Terminator::Return(_) => Exit::Return(self.function.result),
            Terminator::Fail(fault) => Exit::Fail(*fault),
            Terminator::Branch(_, edges) => {
                self.branch(&mut arguments, edges.each_ref().map(|edge| edge.target.index()))
            }
        };
        Step { action: Action::Leave(exit), arguments, result: None, span: block.position.span }
    }

    fn branch(&mut self, arguments: &mut Arguments, mut targets: [usize; 2]) -> Exit {
        while let Some((last, earlier)) = self.rest.split_last()
            && matches!(last.op, ir::Op::Not | ir::Op::Compare(_))
            && self.feeds_only(last, arguments[0])
        {
            (self.rest, *arguments) = (earlier, last.arguments.clone());
            if let ir::Op::Compare(comparison) = last.op {
                return Exit::Branch(Condition::Compare(comparison, self.function.type_of(arguments[0])), targets);
            }
            targets.reverse();
        }
        Exit::Branch(Condition::IsTrue, targets)
    }

    fn action(&mut self, instruction: &ir::Instruction) -> Action {
        let type_at = |index: usize| instruction.arguments.get(index).map(|&operand| self.function.type_of(operand));
        let first = type_at(0).unwrap_or(Type::OBJECT);
        let element = first.element().unwrap_or(Type::OBJECT);
        let op = match instruction.op {
            ir::Op::Copy => return Action::Copy,
            ir::Op::Construct(constructor) => {
                let receiver = self.module.functions[constructor].parameter_types().next();
                return Action::Construct(constructor, receiver.unwrap_or(Type::OBJECT));
            }
            ir::Op::Binary(op) => Op::Binary(op, first),
            ir::Op::Compare(comparison) => Op::Compare(comparison, first),
            ir::Op::Negate | ir::Op::Not => Op::Negate(first),
            ir::Op::Convert(to) => Op::Convert(first, to),
            ir::Op::Retype(to) => Op::Retype(first, to),
            ir::Op::LoadGlobal(global) => Op::LoadGlobal(global),
            ir::Op::StoreGlobal(global) => Op::StoreGlobal(global),
            ir::Op::New(class) => Op::New(class),
            ir::Op::LoadField(field) => Op::LoadField(field),
            ir::Op::StoreField(field) => Op::StoreField(field),
            ir::Op::NewArray(element) => Op::NewArray(element),
            ir::Op::Length => Op::Length(element),
            ir::Op::LoadElement => Op::LoadElement(element),
            ir::Op::StoreElement => Op::StoreElement(element),
            ir::Op::Call(function) => Op::Call(function),
            ir::Op::CallVirtual(method) => Op::CallVirtual(method),
            ir::Op::Primitive(primitive) => Op::Primitive(primitive),
            ir::Op::Check(check) => Op::Check { check, operands: std::array::from_fn(type_at), keeps_first: false },
            ir::Op::Select | ir::Op::HasClass(_) => unreachable!("no pass before stack code makes {instruction:?}"),
        };
        Action::Apply(op, self.guards(op, &instruction.arguments))
    }

    fn guards(&mut self, op: Op, arguments: &[Operand]) -> Vec<(Check, Span)> {
        let last_first = match op {
            Op::Binary(BinaryOp::Divide | BinaryOp::Remainder, _) => {
                [self.check(Check::NonZero, &arguments[1..])].into()
            }
            Op::NewArray(_) => [self.check(Check::Size, arguments)].into(),
            Op::Retype(_, to) => [self.cast_check(to, arguments)].into(),
            Op::Call(callee) if !self.module.functions[callee].kind.has_receiver() => Vec::new(),
            Op::LoadField(_) | Op::StoreField(_) | Op::Length(_) | Op::Call(_) | Op::CallVirtual(_) => {
                [self.check(Check::NonNil, &arguments[..1])].into()
            }
            Op::LoadElement(_) | Op::StoreElement(_) => vec![
                arguments.get(2).and_then(|&value| self.check(Check::Store, &[arguments[0], value])),
                self.index_check(ir::Op::Length, arguments).or_else(|| self.fixed_index_check(arguments)),
                self.check(Check::NonNil, &arguments[..1]),
            ],
            Op::Primitive(Primitive::TextAt) => {
                [self.index_check(ir::Op::Primitive(Primitive::TextLength), arguments)].into()
            }
            _ => Vec::new(),
        };
        last_first.into_iter().rev().flatten().collect()
    }

    fn check(&mut self, check: Check, arguments: &[Operand]) -> Option<(Check, Span)> {
        let found = self.take_if(|last| last.op == ir::Op::Check(check) && last.arguments[..] == *arguments)?;
        Some((check, found.position.span))
    }

    fn cast_check(&mut self, to: Type, arguments: &[Operand]) -> Option<(Check, Span)> {
        match self.rest.last()?.op {
            ir::Op::Check(check @ Check::Cast(ty, _)) if ty == to => self.check(check, arguments),
            _ => None,
        }
    }

    /// Takes `length = measure sequence; check-index index, length`.
    fn index_check(&mut self, measure: ir::Op, arguments: &[Operand]) -> Option<(Check, Span)> {
        let [earlier @ .., length, check] = self.rest else { return None };
        let matches = (length.op, check.op) == (measure, ir::Op::Check(Check::Index))
            && (length.arguments[0], check.arguments[0]) == (arguments[0], arguments[1])
            && self.feeds_only(length, check.arguments[1]);
        matches.then(|| {
            self.rest = earlier;
            (Check::Index, check.position.span)
        })
    }

    /// Takes `check-index index, 10` before an access to an array that always has 10 elements.
    fn fixed_index_check(&mut self, arguments: &[Operand]) -> Option<(Check, Span)> {
        let length = (*self.lengths.get(&arguments[0].var()?)?)?;
        self.check(Check::Index, &[arguments[1], length])
    }

    /// Whether the result of `instruction` is a temporary that is read as `operand` and nowhere else.
    fn feeds_only(&self, instruction: &ir::Instruction, operand: Operand) -> bool {
        let is_private = |result: Var| self.reads[result] == 1 && self.function.variables[result].name.is_none();
        instruction.result == operand.var() && instruction.result.is_some_and(is_private)
    }

    fn take_if(&mut self, test: impl Fn(&ir::Instruction) -> bool) -> Option<&'a ir::Instruction> {
        let (last, earlier) = self.rest.split_last().filter(|(last, _)| test(last))?;
        self.rest = earlier;
        Some(last)
    }
}
