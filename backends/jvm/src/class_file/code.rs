//! Encodes instructions, each in its shortest form.

use super::pool::Pool;
use super::{Bytes, Excess};
use crate::assembly::descriptor::PRIMITIVE_ELEMENTS;
use crate::assembly::{Argument, Item, Method, Opcode};

const CODE_LENGTH: Excess = Excess {
    what: "bytes of code in a method (64 KiB)",
    limit: u16::MAX as usize,
    hint: "split it into smaller parts",
};

/// The prefix that doubles the size of the operands of a load, a store or an increment.
const WIDE: u8 = 0xc4;

/// A method's code, and where its items and labels are in it.
pub(super) struct Layout {
    pub bytes: Bytes,
    pub items: Vec<usize>,
    pub labels: Vec<usize>,
}

/// Encodes the code, after rewriting each jump that goes too far for 16 bits.
pub(super) fn encode(method: &mut Method, pool: &mut Pool) -> Result<Layout, Excess> {
    loop {
        let mut layout = lay_out(method, pool)?;
        let too_far = fill_in_jumps(method, &mut layout);
        if too_far.is_empty() {
            return Ok(layout);
        }
        lengthen_jumps(method, &too_far);
    }
}

pub(super) fn line_table(method: &Method, layout: &Layout) -> Option<Bytes> {
    let mut rows: Vec<(usize, u16)> = Vec::new();
    let mut current = None;
    for (item, &offset) in method.code.iter().zip(&layout.items) {
        match (item, current) {
            (Item::Source(line, _), _) => current = Some(*line),
            (Item::Instruction(..), Some(line)) if rows.last().is_none_or(|row| row.1 != line) => {
                rows.push((offset, line))
            }
            _ => {}
        }
    }
    let mut table = Bytes::default();
    rows.iter().fold(table.u16(rows.len()), |table, &(offset, line)| table.u16(offset).u16(line));
    (!rows.is_empty()).then_some(table)
}

fn lay_out(method: &Method, pool: &mut Pool) -> Result<Layout, Excess> {
    let mut layout = Layout { bytes: Bytes::default(), items: Vec::new(), labels: vec![0; method.label_count()] };
    for item in &method.code {
        layout.items.push(layout.bytes.0.len());
        match item {
            Item::Label(label) => layout.labels[label.0] = layout.bytes.0.len(),
            Item::Source(..) => {}
            Item::Instruction(opcode, argument) => instruction(*opcode, argument, pool, &mut layout.bytes),
        }
        CODE_LENGTH.check(layout.bytes.0.len())?;
    }
    Ok(layout)
}

fn instruction(opcode: Opcode, argument: &Argument, pool: &mut Pool, output: &mut Bytes) {
    let byte = opcode as u8;
    match *argument {
        Argument::None => output.u8(byte),
        Argument::Immediate(value) if opcode == Opcode::bipush => output.u8(byte).u8(value as u8),
        Argument::Immediate(value) => output.u8(byte).u16(value as u16),
        Argument::Local(slot) => match (opcode.short_form(slot), u8::try_from(slot)) {
            (Some(short), _) => output.u8(short),
            (None, Ok(slot)) => output.u8(byte).u8(slot),
            (None, Err(_)) => output.u8(WIDE).u8(byte).u16(slot),
        },
        Argument::Increment(slot, step) => match (u8::try_from(slot), i8::try_from(step)) {
            (Ok(slot), Ok(step)) => output.u8(byte).u8(slot).u8(step as u8),
            _ => output.u8(WIDE).u8(byte).u16(slot).u16(step as u16),
        },
        Argument::Target(_) if opcode == Opcode::goto_w => output.u8(byte).u32(0),
        Argument::Target(_) => output.u8(byte).u16(0_u16),
        Argument::Class(ref class) => {
            if opcode == Opcode::anewarray {
                pool.note_dimensions(&format!("[{class}"));
            }
            output.u8(byte).u16(pool.class(class))
        }
        Argument::Elements(descriptor) => PRIMITIVE_ELEMENTS
            .iter()
            .filter(|row| row.0 == descriptor)
            .fold(output.u8(byte), |output, row| output.u8(row.2)),
        Argument::Member(ref member) => output.u8(byte).u16(pool.member(member)),
        Argument::Constant(ref constant) => match (opcode, pool.constant(constant)) {
            (Opcode::ldc, index @ 0..256) => output.u8(byte).u8(index as u8),
            (Opcode::ldc, index) => output.u8(Opcode::ldc_w as u8).u16(index),
            (_, index) => output.u8(byte).u16(index),
        },
    };
}

/// Writes the distance of each jump, and gives the items whose distances do not fit.
fn fill_in_jumps(method: &Method, layout: &mut Layout) -> Vec<usize> {
    let mut too_far = Vec::new();
    for (index, item) in method.code.iter().enumerate() {
        let Item::Instruction(opcode, Argument::Target(label)) = item else { continue };
        let from = layout.items[index];
        let distance = layout.labels[label.0] as i32 - from as i32;
        let operand = &mut layout.bytes.0[from + 1..];
        match i16::try_from(distance) {
            _ if *opcode == Opcode::goto_w => operand[..4].copy_from_slice(&distance.to_be_bytes()),
            Ok(short) => operand[..2].copy_from_slice(&short.to_be_bytes()),
            Err(_) => too_far.push(index),
        }
    }
    too_far
}

/// Only `goto` has a long form, so a conditional jump becomes the opposite jump over one.
fn lengthen_jumps(method: &mut Method, too_far: &[usize]) {
    for (index, item) in std::mem::take(&mut method.code).into_iter().enumerate() {
        match item {
            Item::Instruction(opcode, target) if too_far.binary_search(&index).is_ok() => {
                let after = method.new_label();
                if let Some(opposite) = opcode.negated() {
                    method.add_with(opposite, after);
                }
                method.add_with(Opcode::goto_w, target).code.push(Item::Label(after));
            }
            item => method.code.push(item),
        }
    }
}
