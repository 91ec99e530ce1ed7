//! Expressions, as values and as conditions.

use super::Lowering;
use super::arrays::Duplicate;
use super::pointers::Cell;
use crate::diagnostic::Code;
use crate::ir::{self, BinaryOp, BlockId, Check, Comparison, Fault, Op, Operand, Primitive, Terminator};
use crate::manifest::Action;
use crate::typed::{Constant, Expr, ExprKind};
use crate::types::Type;

/// What an expression without a value gives. Nothing that runs ever reads it.
const NOTHING: Operand = Operand::Int(0);

impl Lowering<'_> {
    pub(super) fn expression(&mut self, expression: &Expr) -> Operand {
        let (ty, span) = (expression.ty, expression.span);
        match &*expression.kind {
            _ if !self.code.is_reachable() => NOTHING,
            ExprKind::Constant(constant) => self.constant(constant, ty),
            ExprKind::Read(place) => self.read_place(place),
            ExprKind::Apply(Action::AndThen | Action::OrElse, _) => {
                let test = |lowering: &mut Self, yes, no| lowering.condition(expression, yes, no);
                self.either(ir::Type::BOOL, test, |_| Operand::Bool(true), |_| Operand::Bool(false))
            }
            ExprKind::Apply(action, operands) => {
                let values: Vec<Operand> = operands.iter().map(|operand| self.expression(operand)).collect();
                self.code.span = span;
                if self.code.is_reachable() { self.apply(action, operands, &values, ty) } else { NOTHING }
            }
            ExprKind::CharacterAt(text, index) => {
                let (text, index) = (self.expression(text), self.expression(index));
                self.code.span = span;
                let length = self.length(text, Type::TEXT);
                self.code.check(Check::Index, &[index, length]);
                self.primitive(Primitive::TextAt, &[text, index])
            }
            ExprKind::Conditional(condition, first, second) => {
                let (ty, test) =
                    (self.ir_type(ty), |lowering: &mut Self, yes, no| lowering.condition(condition, yes, no));
                self.either(ty, test, |lowering| lowering.expression(first), |lowering| lowering.expression(second))
            }
            ExprKind::Convert(value) => {
                let operand = self.operand_of(value, expression);
                self.convert(operand, value.ty, ty)
            }
            ExprKind::Cast(value, name) => {
                let (operand, target) = (self.operand_of(value, expression), self.ir_type(ty));
                let fault =
                    self.fault(Fault::new(Code::FailedCast, format!("the cast failed: this is not of type `{name}`")));
                self.code.check(Check::Cast(target, fault), &[operand]);
                self.code.compute(target, Op::Retype(target), &[operand])
            }
            ExprKind::Copy(array) => {
                let operand = self.operand_of(array, expression);
                self.duplicate(operand, ty, Duplicate::Elements)
            }
            ExprKind::Call { function, arguments, is_virtual } => self.call(*function, arguments, *is_virtual, span),
            ExprKind::Construct(constructor, arguments) => {
                let operands =
                    constructor.map(|constructor| self.arguments(constructor, arguments)).unwrap_or_default();
                self.code.span = span;
                self.operate(ty, constructor.map_or(Op::New(ir::ClassId::ROOT), Op::Construct), &operands)
            }
            ExprKind::NewArray(sizes, initialiser) => self.new_array(ty, sizes, initialiser.as_ref(), span),
            ExprKind::AddressOf(place) => {
                let cell = self.cell_of(place);
                self.pointer_to(cell)
            }
            ExprKind::Fail(operands, fault) => {
                operands.iter().for_each(|operand| _ = self.expression(operand));
                let fault = self.fault(fault.clone().unwrap_or(Fault::standard(Code::TypeMismatch)));
                self.code.span = span;
                self.code.terminate(Terminator::Fail(fault));
                NOTHING
            }
        }
    }

    /// Goes to `yes` or to `no`, without making a boolean where jumps will do.
    pub(super) fn condition(&mut self, condition: &Expr, yes: BlockId, no: BlockId) {
        match &*condition.kind {
            ExprKind::Apply(Action::Not, operands) => self.condition(&operands[0], no, yes),
            ExprKind::Apply(action @ (Action::AndThen | Action::OrElse), operands) => {
                let right = self.code.new_block();
                let (left_yes, left_no) = if *action == Action::AndThen { (right, no) } else { (yes, right) };
                self.condition(&operands[0], left_yes, left_no);
                self.code.start(right);
                self.condition(&operands[1], yes, no);
            }
            ExprKind::Conditional(test, first, second) => {
                let blocks = [self.code.new_block(), self.code.new_block()];
                self.condition(test, blocks[0], blocks[1]);
                for (block, branch) in blocks.into_iter().zip([first, second]) {
                    self.code.start(block);
                    self.condition(branch, yes, no);
                }
            }
            _ => {
                let value = self.operand_of(condition, condition);
                self.code.branch(value, yes, no);
            }
        }
    }

    /// The value of `first` if `test` goes to its first block, and else that of `second`.
    pub(super) fn either(
        &mut self,
        ty: ir::Type,
        test: impl FnOnce(&mut Self, BlockId, BlockId),
        first: impl FnOnce(&mut Self) -> Operand,
        second: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let result = self.code.function.add_temporary(ty);
        let [yes, no, done] = [(); 3].map(|()| self.code.new_block());
        test(self, yes, no);
        self.code.start(yes);
        let value = first(self);
        self.code.assign(result, value);
        self.code.jump(done);
        self.code.start(no);
        let value = second(self);
        self.code.assign(result, value);
        self.code.start(done);
        result.into()
    }

    /// Emits an operation whose result has the type `ty`, which may be void.
    pub(super) fn operate(&mut self, ty: Type, op: Op, operands: &[Operand]) -> Operand {
        let Some(ty) = self.result_type(ty) else {
            self.code.perform(op, operands);
            return NOTHING;
        };
        self.code.compute(ty, op, operands)
    }

    /// Evaluates an operand, and goes back to the position of the whole.
    fn operand_of(&mut self, operand: &Expr, whole: &Expr) -> Operand {
        let value = self.expression(operand);
        self.code.span = whole.span;
        value
    }

    fn constant(&mut self, constant: &Constant, ty: Type) -> Operand {
        match *constant {
            Constant::Int(value) => Operand::Int(value),
            Constant::Bool(value) => Operand::Bool(value),
            Constant::Char(unit) => Operand::Char(unit),
            Constant::Float(value) if ty == Type::FLOAT32 => Operand::Float32((value as f32).to_bits()),
            Constant::Float(value) => Operand::Float64(value.to_bits()),
            Constant::Text(ref text) => self.text(text),
            Constant::Nil => self.zero(ty),
        }
    }

    fn convert(&mut self, value: Operand, from: Type, to: Type) -> Operand {
        let op = match (from, to) {
            _ if from == to => return value,
            (Type::NIL, _) => return self.zero(to),
            (_, _) if from.is_array() && to.is_pointer() => {
                return self.pointer_to(Cell {
                    cells: value,
                    index: Operand::Int(0),
                    rows: Some(Operand::Int(from.dimensions as i32 - 1)),
                });
            }
            (Type::INT, Type::BOOL) => {
                return self.operate(to, Op::Compare(Comparison::NotEqual), &[value, Operand::Int(0)]);
            }
            (Type::INT, Type::TEXT) => Op::Primitive(Primitive::TextOfInt),
            (Type::CHAR, Type::TEXT) => match value {
                Operand::Char(unit) if let Ok(text) = String::from_utf16(&[unit]) => return self.text(&text),
                _ => Op::Primitive(Primitive::TextOfChar),
            },
            (Type::FLOAT32, Type::TEXT) => Op::Primitive(Primitive::TextOfFloat32),
            (Type::FLOAT64, Type::TEXT) => Op::Primitive(Primitive::TextOfFloat64),
            (Type::BOOL, Type::TEXT) => Op::Call(self.routine("text-of-bool")),
            _ if to.is_basic() => Op::Convert(self.ir_type(to)),
            _ => return value,
        };
        self.operate(to, op, &[value])
    }

    fn apply(&mut self, action: &Action, operands: &[Expr], values: &[Operand], result: Type) -> Operand {
        let op = match action {
            Action::Binary(op) => {
                let divides = matches!(op, BinaryOp::Divide | BinaryOp::Remainder) && result == Type::INT;
                if divides && !matches!(values[1], Operand::Int(divisor) if divisor != 0) {
                    self.code.check(Check::NonZero, &values[1..]);
                }
                Op::Binary(*op)
            }
            Action::Compare(comparison) => return self.compare(*comparison, operands[0].ty, values),
            Action::Negate => Op::Negate,
            Action::Not => Op::Not,
            Action::Identity | Action::AndThen | Action::OrElse => return values[0],
            Action::Length => return self.length(values[0], operands[0].ty),
            Action::Concat => {
                let texts = [0, 1].map(|side| self.convert(values[side], operands[side].ty, Type::TEXT));
                return self.primitive(Primitive::TextConcat, &texts);
            }
            Action::Print => Op::Primitive(match operands[0].ty {
                Type::INT => Primitive::PrintInt,
                Type::CHAR => Primitive::PrintChar,
                other => {
                    let text = self.convert(values[0], other, Type::TEXT);
                    return self.primitive(Primitive::PrintText, &[text]);
                }
            }),
            Action::PrintLineEnd => return self.primitive(Primitive::PrintChar, &[Operand::Char(b'\n'.into())]),
            Action::Primitive(primitive) => Op::Primitive(*primitive),
            Action::Routine(name) => Op::Call(self.routine(name)),
        };
        self.operate(result, op, values)
    }

    fn compare(&mut self, comparison: Comparison, ty: Type, values: &[Operand]) -> Operand {
        if ty == Type::TEXT {
            let order = self.primitive(Primitive::TextCompare, values);
            return self.operate(Type::BOOL, Op::Compare(comparison), &[order, Operand::Int(0)]);
        }
        if !ty.is_pointer() || values.iter().any(|value| matches!(value, Operand::Nil(_))) {
            return self.operate(Type::BOOL, Op::Compare(comparison), values);
        }
        let same = self.same_place(values[0], values[1]);
        if comparison == Comparison::Equal { same } else { self.operate(Type::BOOL, Op::Not, &[same]) }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Operand]) -> Operand {
        self.operate(
            primitive.signature().1.map_or(Type::VOID, |ty| Type::value(ty.base)),
            Op::Primitive(primitive),
            operands,
        )
    }
}
