//! Picks the instructions for the exits of blocks, and for comparisons, which on the JVM are jumps too.

use lcc_framework::ir::{Comparison, Operand, Type};
use lcc_framework::stack_code::{Block, Condition, Exit, Instruction, Op};

use super::instructions::{Selector, kind};
use crate::assembly::Opcode::{self, *};
use crate::assembly::descriptor::Kind;
use crate::assembly::{Item, Label};
use crate::support::fault_text;

impl Selector<'_> {
    pub(super) fn blocks(&mut self, blocks: &[Block]) {
        let labels: Vec<Label> = blocks.iter().map(|_| self.method.new_label()).collect();
        for (index, block) in blocks.iter().enumerate() {
            self.method.code.push(Item::Label(labels[index]));
            let omits_zero = matches!(block.exit, Exit::Branch(Condition::Compare(..), _))
                && block.instructions.last().is_some_and(is_zero);
            self.instructions(&block.instructions[..block.instructions.len() - usize::from(omits_zero)]);
            self.exit(block, omits_zero, &labels, index + 1);
        }
    }

    /// Takes a comparison with zero or nil, and tells how many instructions that was.
    pub(super) fn comparison_with_constant(&mut self, instructions: &[Instruction]) -> Option<usize> {
        let [zero, Instruction { op: Op::Compare(comparison, ty), span, .. }, ..] = instructions else { return None };
        is_zero(zero).then(|| {
            self.mark(*span);
            self.comparison_as_value(*comparison, *ty, true);
            2
        })
    }

    pub(super) fn comparison_as_value(&mut self, comparison: Comparison, ty: Type, omits_zero: bool) {
        let (fails, done) = (self.method.new_label(), self.method.new_label());
        self.jump_if(Condition::Compare(comparison, ty), omits_zero, false, fails);
        self.method.add(iconst_1).add_with(goto, done).code.push(Item::Label(fails));
        self.method.add(iconst_0).code.push(Item::Label(done));
    }

    fn exit(&mut self, block: &Block, omits_zero: bool, labels: &[Label], next: usize) {
        self.mark(block.span);
        let otherwise = match block.exit {
            Exit::Jump(target) => target,
            Exit::Branch(condition, [then, otherwise]) if then == next => {
                return self.jump_if(condition, omits_zero, false, labels[otherwise]);
            }
            Exit::Branch(condition, [then, otherwise]) => {
                self.jump_if(condition, omits_zero, true, labels[then]);
                otherwise
            }
            Exit::Return(result) => {
                self.method.add(result.map_or(return_, |ty| kind(ty).give_back()));
                return;
            }
            Exit::Fail(fault) => {
                self.site(block.span, |selector| {
                    selector.method.add_text(&fault_text(&selector.translator.module.faults[fault]));
                    selector.call_support("$fault");
                    selector.method.add(athrow);
                });
                return;
            }
        };
        if otherwise != next {
            self.method.add_with(goto, labels[otherwise]);
        }
    }

    /// Jumps if the condition comes out as `outcome`. With `omits_zero`, its second operand is not on the stack.
    fn jump_if(&mut self, condition: Condition, omits_zero: bool, outcome: bool, target: Label) {
        let (comparison, kind, is_unary) = match condition {
            Condition::IsTrue => (Comparison::NotEqual, Kind::Int, true),
            Condition::Compare(comparison, ty) => (comparison, kind(ty), omits_zero),
        };
        if matches!(kind, Kind::Float | Kind::Double) {
            // These differ in what they give for NaN, which must make the comparison false.
            let is_less = matches!(comparison, Comparison::Less | Comparison::LessOrEqual);
            let choices = if kind == Kind::Float { [fcmpl, fcmpg] } else { [dcmpl, dcmpg] };
            self.method.add(choices[usize::from(is_less)]);
        }
        let comparison = if outcome { comparison } else { comparison.negated() };
        self.method.add_with(conditional_jump(comparison, kind, is_unary), target);
    }
}

fn conditional_jump(comparison: Comparison, kind: Kind, is_unary: bool) -> Opcode {
    let choices: &[Opcode] = match (kind, is_unary) {
        (Kind::Reference, true) => &[ifnull, ifnonnull],
        (Kind::Reference, false) => &[if_acmpeq, if_acmpne],
        (Kind::Int, false) => &[if_icmpeq, if_icmpne, if_icmplt, if_icmple, if_icmpgt, if_icmpge],
        _ => &[ifeq, ifne, iflt, ifle, ifgt, ifge],
    };
    choices[comparison as usize]
}

fn is_zero(instruction: &Instruction) -> bool {
    matches!(instruction.op, Op::Const(Operand::Int(0) | Operand::Bool(false) | Operand::Char(0) | Operand::Nil(_)))
}
