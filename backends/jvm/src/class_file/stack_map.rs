//! Encodes the `StackMapTable` attribute, which gives each frame as its difference from the one before.

use super::Bytes;
use super::code::Layout;
use super::frames::{Analysis, Frame, Value};
use super::pool::Pool;

const SAME_WITH_ONE_VALUE: u8 = 64;
const FAR_SAME_WITH_ONE_VALUE: u8 = 247;
/// Up to three less drops that many locals, and up to three more adds them.
const FAR_SAME: u8 = 251;
const FULL: u8 = 255;

pub(super) fn encode(analysis: &Analysis, layout: &Layout, pool: &mut Pool) -> Option<Bytes> {
    let frames = layout.labels.iter().zip(&analysis.frames);
    let mut frames: Vec<(usize, &Frame)> =
        frames.filter_map(|(&offset, frame)| Some((offset, frame.as_ref()?))).collect();
    frames.sort_by_key(|&(offset, _)| offset);
    let mut writer = Writer { table: Bytes::default(), layout, pool };
    writer.table.u16(frames.len());
    let (mut earliest, mut before) = (0, listed_locals(&analysis.initial));
    for &(offset, frame) in &frames {
        let locals = listed_locals(frame);
        writer.frame(offset - earliest, &before, &locals, &frame.stack.iter().collect::<Vec<_>>());
        (earliest, before) = (offset + 1, locals);
    }
    (!frames.is_empty()).then_some(writer.table)
}

/// The table lists a double once, and leaves out unusable locals at the end.
fn listed_locals(frame: &Frame) -> Vec<&Value> {
    let length = frame.locals.iter().rposition(|value| *value != Value::Unusable).map_or(0, |last| last + 1);
    let slots = std::iter::successors(Some(0), |&slot| Some(slot + frame.locals.get(slot)?.size()));
    slots.map_while(|slot| frame.locals[..length].get(slot)).collect()
}

struct Writer<'a> {
    table: Bytes,
    layout: &'a Layout,
    pool: &'a mut Pool,
}

impl Writer<'_> {
    fn frame(&mut self, distance: usize, before: &[&Value], locals: &[&Value], stack: &[&Value]) {
        let shares_locals = locals.starts_with(before) || before.starts_with(locals);
        let growth = shares_locals.then_some(locals.len() as isize - before.len() as isize);
        match (growth, stack.len(), distance) {
            (Some(0), 0 | 1, 0..64) => {
                self.table.u8(SAME_WITH_ONE_VALUE * stack.len() as u8 + distance as u8);
            }
            (Some(0), 1, _) => {
                self.table.u8(FAR_SAME_WITH_ONE_VALUE).u16(distance);
            }
            (Some(growth @ -3..=3), 0, _) => {
                self.table.u8(FAR_SAME.wrapping_add_signed(growth as i8)).u16(distance);
                self.values(locals.get(before.len()..).unwrap_or_default());
            }
            _ => {
                self.table.u8(FULL).u16(distance).u16(locals.len());
                self.values(locals);
                self.table.u16(stack.len());
            }
        }
        self.values(stack);
    }

    fn values(&mut self, values: &[&Value]) {
        for value in values {
            match value {
                Value::Unusable => self.table.u8(0),
                Value::Int => self.table.u8(1),
                Value::Float => self.table.u8(2),
                Value::Double => self.table.u8(3),
                Value::Long => self.table.u8(4),
                Value::Null => self.table.u8(5),
                Value::BlankThis => self.table.u8(6),
                Value::Object(class) => self.table.u8(7).u16(self.pool.class(class)),
                Value::Blank(item) => self.table.u8(8).u16(self.layout.items[*item]),
            };
        }
    }
}
