//! Typed code for an abstract stack machine, which back ends with an operand stack start from.
//!
//! It is made from the IR in three steps, each linear in the size of the function: `fuse` folds checks into the
//! operations that they guard, `schedule` decides which values stay on the operand stack, and `locals` gives the
//! others their slots. The IR must not have been through the `ssa` or `inline` passes.

mod fuse;
mod layout;
mod locals;
mod print;
mod schedule;
#[cfg(test)]
mod tests;

pub use print::Printer;

use crate::ir::{
    BinaryOp, Check, ClassId, Comparison, ControlFlow, FaultId, FieldId, FunctionId, GlobalId, Module, Operand,
    Primitive, Type, Var,
};
use crate::source::Span;

/// The code of one function.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Body {
    /// The blocks that can run, in the order for laying them out. The first is the entry, and nothing jumps to it.
    /// The operand stack may hold values between blocks, equally many on every way in. It is empty at the head of a
    /// loop, and holds nothing but the result at a return.
    pub blocks: Vec<Block>,
    /// The number of slots. The parameters are in the first ones, which nothing else uses.
    pub local_count: usize,
}

/// Instructions that run one after the other.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Block {
    /// The instructions.
    pub instructions: Vec<Instruction>,
    /// Where control goes next.
    pub exit: Exit,
    /// Where the exit comes from.
    pub span: Span,
}

/// An operation, with the checks that it makes first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instruction {
    /// What it does.
    pub op: Op,
    /// The checks on its operands, in order, each with the place to report. [`Op`] lists those that can occur.
    pub guards: Vec<(Check, Span)>,
    /// Where it comes from.
    pub span: Span,
}

/// A variable in a slot. A slot holds one value of any type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Local {
    /// The number of the slot.
    pub slot: usize,
    /// The variable's type.
    pub ty: Type,
    /// The variable of the IR, which has the name.
    pub variable: Var,
}

/// An operation. It pops the operands of the [IR's operation](crate::ir::Op) of the same name, the last one from
/// the top, and pushes its value if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Pushes a constant, which is never [`Operand::Var`].
    Const(Operand),
    /// Pushes a local.
    Load(Local),
    /// Pops into a local.
    Store(Local),
    /// Drops the top value.
    Pop(Type),
    /// Repeats the top value.
    Dup(Type),
    /// On two values of this type. An integer division or remainder may have the guard [`Check::NonZero`].
    Binary(BinaryOp, Type),
    /// On two values of this type, or on any two references.
    Compare(Comparison, Type),
    /// The opposite of a number or of a boolean.
    Negate(Type),
    /// From the first type to the second.
    Convert(Type, Type),
    /// From the first reference type to the second. It may have the guard [`Check::Cast`].
    Retype(Type, Type),
    /// Pushes a global.
    LoadGlobal(GlobalId),
    /// Pops into a global.
    StoreGlobal(GlobalId),
    /// Pushes a blank object, of a class that has no constructors.
    New(ClassId),
    /// Pushes a blank object of the class of this constructor. [`Op::Dup`], the arguments and the call follow.
    Allocate(FunctionId),
    /// It may have the guard [`Check::NonNil`].
    LoadField(FieldId),
    /// It may have the guard [`Check::NonNil`].
    StoreField(FieldId),
    /// Of this element type. It may have the guard [`Check::Size`].
    NewArray(Type),
    /// Of an array of this element type. It may have the guard [`Check::NonNil`].
    Length(Type),
    /// Of this type. It may have the guards [`Check::NonNil`] and [`Check::Index`].
    LoadElement(Type),
    /// Of this type. It may have the guards [`Check::NonNil`], [`Check::Index`] and [`Check::Store`].
    StoreElement(Type),
    /// Calls a function, method or constructor. With a receiver, it may have the guard [`Check::NonNil`].
    Call(FunctionId),
    /// It may have the guard [`Check::NonNil`].
    CallVirtual(FunctionId),
    /// [`Primitive::TextAt`] may have the guard [`Check::Index`].
    Primitive(Primitive),
    /// A check that guards no single operation.
    Check {
        /// What it tests.
        check: Check,
        /// The types of the operands, which are at most four.
        operands: [Option<Type>; 4],
        /// Whether the first operand stays on the stack. It never does for [`Check::Holds`] and [`Check::Store`].
        keeps_first: bool,
    },
}

/// How a block ends. Blocks are named by their places in [`Body::blocks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Goes to another block.
    Jump(usize),
    /// Goes to the first block if the condition holds, and else to the second.
    Branch(Condition, [usize; 2]),
    /// Leaves the function, popping its result if it has one.
    Return(Option<Type>),
    /// Stops the program.
    Fail(FaultId),
}

/// What a branch pops and tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// A boolean.
    IsTrue,
    /// Two values of this type, or any two references.
    Compare(Comparison, Type),
}

/// Makes the stack code of a function. One that was pruned gets no blocks.
pub fn lower(module: &Module, function: FunctionId) -> Body {
    let function = &module.functions[function];
    if function.is_pruned() {
        return Body { blocks: Vec::new(), local_count: function.parameter_count };
    }
    let flow = ControlFlow::new(function);
    let mut blocks = schedule::schedule(function, &flow, fuse::fuse(module, function, &flow));
    let local_count = locals::assign_slots(function, &flow, &mut blocks);
    Body { blocks: layout::compact(blocks), local_count }
}

impl Instruction {
    fn new(op: Op, span: Span) -> Instruction {
        Instruction { op, guards: Vec::new(), span }
    }

    /// The place to report if the instruction makes this check and it fails.
    pub fn guard(&self, check: Check) -> Option<Span> {
        self.guards.iter().find(|guard| guard.0 == check).map(|guard| guard.1)
    }
}

impl Exit {
    /// The blocks that control can go to next.
    pub fn targets(&self) -> &[usize] {
        match self {
            Exit::Jump(target) => std::slice::from_ref(target),
            Exit::Branch(_, targets) => targets,
            Exit::Return(_) | Exit::Fail(_) => &[],
        }
    }

    fn targets_mut(&mut self) -> &mut [usize] {
        match self {
            Exit::Jump(target) => std::slice::from_mut(target),
            Exit::Branch(_, targets) => targets,
            Exit::Return(_) | Exit::Fail(_) => &mut [],
        }
    }
}
