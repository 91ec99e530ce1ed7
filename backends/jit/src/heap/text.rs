//! Texts in the heap.
//!
//! A text is a prefix of a buffer. Appending to the longest text of a buffer writes into the room behind it, which
//! no text can see yet. So a loop that builds a string takes linear time, though texts are immutable.

use lcc_framework::backend::Failure;

use super::{Heap, Roots, out_of_memory};
use crate::layout::{BUFFER_UNITS, BUFFER_USED, ELEMENTS, TEXT_BUFFER, TEXT_SIZE, WORD};

const UNIT: usize = size_of::<u16>();
const LONGEST_TEXT: usize = i32::MAX as usize - 16;
/// The texts of one unit below this are constants, which lie side by side.
pub const CHARACTER_TEXTS: usize = 128;
pub const CHARACTER_TEXT_SIZE: usize = TEXT_SIZE + buffer_size(1);

impl Heap<'_> {
    pub fn units(&self, text: usize) -> &[u16] {
        self.memory.slice(self.first_unit(text), self.length_of(text))
    }

    #[inline]
    pub fn new_text(&mut self, units: impl ExactSizeIterator<Item = u16>, roots: &mut Roots) -> Result<usize, Failure> {
        let length = units.len();
        let text = self.allocate_text(length, length, &mut [], roots)?;
        self.memory
            .slice_mut(self.first_unit(text), length)
            .iter_mut()
            .zip(units)
            .for_each(|(place, unit)| *place = unit);
        Ok(text)
    }

    pub fn slice_text(&mut self, text: usize, start: usize, end: usize, roots: &mut Roots) -> Result<usize, Failure> {
        let mut source = [text];
        let part = self.allocate_text(end - start, end - start, &mut source, roots)?;
        self.memory.copy(self.first_unit(source[0]) + UNIT * start, self.first_unit(part), UNIT * (end - start));
        Ok(part)
    }

    pub fn concat(&mut self, left: usize, right: usize, roots: &mut Roots) -> Result<usize, Failure> {
        let (first, second) = (self.length_of(left), self.length_of(right));
        if first == 0 || second == 0 {
            return Ok(if first == 0 { right } else { left });
        }
        let (length, buffer, mut parts) = (first + second, self.buffer_of(left), [left, right]);
        let is_longest = self.memory.read::<u32>(buffer + BUFFER_USED) as usize == first && buffer >= self.old_start;
        let text = if is_longest && length <= self.capacity_of(buffer) {
            let text = self.allocate_holding(TEXT_SIZE, &mut parts, roots)?;
            self.finish_text(text, self.buffer_of(parts[0]), length);
            text
        } else {
            // Only a text that seems to be growing gets room to grow.
            let capacity = if is_longest { length + length / 2 + 8 } else { length };
            let text = self.allocate_text(length, capacity.min(LONGEST_TEXT), &mut parts, roots)?;
            self.memory.copy(self.first_unit(parts[0]), self.first_unit(text), UNIT * first);
            text
        };
        self.memory.copy(self.first_unit(parts[1]), self.first_unit(text) + UNIT * first, UNIT * second);
        Ok(text)
    }

    /// Puts a text below the old space, before the program starts.
    pub(super) fn add_constant(&mut self, value: &str) -> usize {
        let units: Vec<u16> = value.encode_utf16().collect();
        let (text, buffer, size) = (self.old_end, self.old_end + TEXT_SIZE, buffer_size(units.len()));
        self.old_end = buffer + size;
        self.set_header(buffer, self.layout.buffer_header, (size - ELEMENTS) / UNIT);
        self.finish_text(text, buffer, units.len());
        self.memory.slice_mut(self.first_unit(text), units.len()).copy_from_slice(&units);
        text
    }

    /// A text with a new buffer, whose units are still to be set.
    #[inline(always)]
    fn allocate_text(
        &mut self,
        length: usize,
        capacity: usize,
        held: &mut [usize],
        roots: &mut Roots,
    ) -> Result<usize, Failure> {
        if length > LONGEST_TEXT {
            return Err(out_of_memory());
        }
        let size = buffer_size(capacity);
        let text = self.allocate_holding(TEXT_SIZE + size, held, roots)?;
        self.set_header(text + TEXT_SIZE, self.layout.buffer_header, (size - ELEMENTS) / UNIT);
        self.finish_text(text, text + TEXT_SIZE, length);
        Ok(text)
    }

    /// Allocates while the objects in `held` stay alive, and keeps track of where they move.
    #[inline]
    fn allocate_holding(&mut self, size: usize, held: &mut [usize], roots: &mut Roots) -> Result<usize, Failure> {
        self.allocate(size, &mut |update| {
            held.iter_mut().for_each(|object| *object = update(*object));
            roots(update);
        })
    }

    #[inline]
    fn finish_text(&mut self, text: usize, buffer: usize, length: usize) {
        self.set_header(text, self.layout.text_header, length);
        self.memory.write(text + TEXT_BUFFER, buffer);
        self.memory.write(buffer + BUFFER_USED, length as u32);
    }

    fn buffer_of(&self, text: usize) -> usize {
        self.memory.read(text + TEXT_BUFFER)
    }

    fn first_unit(&self, text: usize) -> usize {
        self.buffer_of(text) + BUFFER_UNITS
    }

    fn capacity_of(&self, buffer: usize) -> usize {
        self.length_of(buffer) - (BUFFER_UNITS - ELEMENTS) / UNIT
    }
}

const fn buffer_size(capacity: usize) -> usize {
    (BUFFER_UNITS + UNIT * capacity).next_multiple_of(WORD)
}
