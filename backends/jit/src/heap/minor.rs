//! The minor collection: Cheney's algorithm, from the nursery to the end of the old space.

use super::{Heap, PAGE_SHIFT, Roots, SLOT_SHIFT};
use crate::layout::WORD;

/// Set in the first word of an object that has moved, and whose new address is the rest of that word.
const FORWARDED: usize = 1;

impl Heap<'_> {
    /// Moves every young object that can be reached, and says about how many bytes' worth of work that was.
    pub(super) fn collect_nursery(&mut self, roots: &mut Roots) -> usize {
        let (first_survivor, mut root_count) = (self.old_end, 0);
        roots(&mut |object| {
            root_count += 1;
            self.evacuate(object)
        });
        self.evacuate_remembered(first_survivor);
        let mut unscanned = first_survivor;
        while unscanned < self.old_end {
            unscanned += self.for_each_slot(unscanned, Heap::evacuate_from);
        }
        self.old_end - first_survivor + root_count * WORD
    }

    fn evacuate_remembered(&mut self, end: usize) {
        let (mut page, last) = (self.old_start >> PAGE_SHIFT, end >> PAGE_SHIFT);
        while let Some(marked) = self.take_mark(self.page_marks, page, last + 1) {
            let slots_per_page = 1 << (PAGE_SHIFT - SLOT_SHIFT);
            let mut slot = marked * slots_per_page;
            while let Some(found) = self.take_mark(self.slot_marks, slot, (marked + 1) * slots_per_page) {
                self.evacuate_from(found << SLOT_SHIFT);
                slot = found + 1;
            }
            page = marked + 1;
        }
    }

    /// Clears the first mark of a table from `first` up to `end`, and says which it was.
    fn take_mark(&mut self, table: usize, first: usize, end: usize) -> Option<usize> {
        let marks = self.memory.slice_mut::<u8>(table.wrapping_add(first), end - first);
        let found = memchr::memchr(1, marks)?;
        marks[found] = 0;
        Some(first + found)
    }

    #[inline]
    fn evacuate_from(&mut self, slot: usize) {
        let object: usize = self.memory.read(slot);
        if object >= self.nursery {
            let moved = self.evacuate(object);
            self.memory.write(slot, moved);
        }
    }

    #[inline]
    fn evacuate(&mut self, object: usize) -> usize {
        if object < self.nursery {
            return object;
        }
        let first_word: usize = self.memory.read(object);
        if first_word & FORWARDED != 0 {
            return first_word & !FORWARDED;
        }
        let (size, moved) = (self.layout.shape(first_word as u32).size(first_word >> 32), self.old_end);
        self.memory.copy(object, moved, size);
        self.memory.write(object, moved | FORWARDED);
        self.old_end += size;
        moved
    }
}
