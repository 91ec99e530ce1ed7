//! Evaluates operations whose operands, or some of them, are constants.

use super::Operand::{Bool, Char, Float32, Float64, Int, Nil, Text};
use super::{BinaryOp, Check, Module, Op, Operand, Primitive, Type};

impl Module {
    /// The operand that an operation is sure to give, if there is one. Arithmetic on constants always has one, unless
    /// it divides by zero.
    pub fn evaluate(&self, op: Op, arguments: &[Operand]) -> Option<Operand> {
        use BinaryOp::*;
        let (single, double) = (f32::from_bits, f64::from_bits);
        Some(match (op, arguments) {
            (Op::Copy, &[value]) => value,
            (Op::Binary(op), &[Int(left), Int(right)]) => Int(match op {
                Add => left.wrapping_add(right),
                Subtract => left.wrapping_sub(right),
                Multiply => left.wrapping_mul(right),
                Divide if right != 0 => left.wrapping_div(right),
                Remainder if right != 0 => left.wrapping_rem(right),
                _ => return None,
            }),
            (Op::Binary(op), &[Float32(left), Float32(right)]) => {
                Float32(arithmetic(op, single(left), single(right))?.to_bits())
            }
            (Op::Binary(op), &[Float64(left), Float64(right)]) => {
                Float64(arithmetic(op, double(left), double(right))?.to_bits())
            }
            (Op::Binary(Add), &[Char(left), Char(right)]) => Char(left.wrapping_add(right)),
            (Op::Binary(Subtract), &[Char(left), Char(right)]) => Char(left.wrapping_sub(right)),
            (Op::Binary(Add), &[value, Int(0)] | &[Int(0), value]) | (Op::Binary(Subtract), &[value, Int(0)]) => value,
            (Op::Binary(Multiply), &[value, Int(1)] | &[Int(1), value]) | (Op::Binary(Divide), &[value, Int(1)]) => {
                value
            }
            (Op::Binary(Multiply), [_, Int(0)] | [Int(0), _]) | (Op::Binary(Remainder), [_, Int(1 | -1)]) => Int(0),
            (Op::Binary(op @ (And | Or)), &[Bool(known), other] | &[other, Bool(known)]) => {
                if known == (op == And) {
                    other
                } else {
                    Bool(known)
                }
            }
            (Op::Compare(comparison), &[left, right]) => Bool(match (left, right) {
                (Int(left), Int(right)) => comparison.holds(left, right),
                (Bool(left), Bool(right)) => comparison.holds(left, right),
                (Char(left), Char(right)) => comparison.holds(left, right),
                (Float32(left), Float32(right)) => comparison.holds(single(left), single(right)),
                (Float64(left), Float64(right)) => comparison.holds(double(left), double(right)),
                (Nil(_), Nil(_)) => comparison.holds(0, 0),
                _ => return None,
            }),
            (Op::Negate, &[Int(value)]) => Int(value.wrapping_neg()),
            (Op::Negate, &[Float32(bits)]) => Float32((-single(bits)).to_bits()),
            (Op::Negate, &[Float64(bits)]) => Float64((-double(bits)).to_bits()),
            (Op::Not, &[Bool(value)]) => Bool(!value),
            (Op::Select, &[Bool(true), chosen, _] | &[Bool(false), _, chosen]) => chosen,
            (Op::Convert(Type::FLOAT32), &[Int(value)]) => Float32((value as f32).to_bits()),
            (Op::Convert(Type::FLOAT64), &[Int(value)]) => Float64(f64::from(value).to_bits()),
            (Op::Convert(Type::CHAR), &[Int(value)]) => Char(value as u16),
            (Op::Convert(_), &[Float32(bits)]) => Int(single(bits) as i32),
            (Op::Convert(_), &[Float64(bits)]) => Int(double(bits) as i32),
            (Op::Convert(_), &[Char(unit)]) => Int(unit.into()),
            (Op::Retype(ty), [Nil(_)]) => Nil(ty),
            (Op::Primitive(Primitive::TextLength), &[Text(text)]) => {
                Int(self.texts[text].encode_utf16().count() as i32)
            }
            _ => return None,
        })
    }
}

impl Check {
    /// Whether the check is sure to pass.
    pub(crate) fn is_sure(self, arguments: &[Operand]) -> bool {
        match (self, arguments) {
            (Check::Index, &[Int(index), Int(length)]) => (0..length).contains(&index),
            (Check::NonZero, &[Int(divisor)]) => divisor != 0,
            (Check::Size, [Int(0..)]) | (Check::Cast(..), [Nil(_)]) | (Check::Store, [_, Nil(_)]) => true,
            (Check::Holds(_), [Bool(true), ..]) => true,
            _ => false,
        }
    }
}

fn arithmetic<T>(op: BinaryOp, left: T, right: T) -> Option<T>
where
    T: std::ops::Add<Output = T> + std::ops::Sub<Output = T> + std::ops::Mul<Output = T> + std::ops::Div<Output = T>,
{
    match op {
        BinaryOp::Add => Some(left + right),
        BinaryOp::Subtract => Some(left - right),
        BinaryOp::Multiply => Some(left * right),
        BinaryOp::Divide => Some(left / right),
        BinaryOp::Remainder | BinaryOp::And | BinaryOp::Or => None,
    }
}
