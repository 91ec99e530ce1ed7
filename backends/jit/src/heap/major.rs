//! The major collection: marks the old space and slides what is live down over the rest.
//!
//! Every word of a live object gets a bit. An object's new address then follows from the number of bits before it,
//! so objects need no room for forwarding, and one sweep both moves them and updates their pointers.

use super::{Heap, Roots};
use crate::layout::WORD;

const BITS: usize = u64::BITS as usize;

struct Marks {
    start: usize,
    bits: Vec<u64>,
    /// For each element of `bits`, how many live words come before it.
    live_before: Vec<usize>,
}

impl Heap<'_> {
    /// The nursery must be empty.
    pub(super) fn compact(&mut self, roots: &mut Roots) {
        let mut marks = self.mark(roots);
        let counts = marks.bits.iter().map(|bits| bits.count_ones() as usize);
        marks.live_before = counts.scan(0, |total, count| Some(std::mem::replace(total, *total + count))).collect();
        roots(&mut |object| marks.new_address(object));

        let (mut unswept, mut end) = (self.old_start, self.old_start);
        while let Some(object) = marks.next_live(unswept) {
            let size = self
                .for_each_slot(object, |heap, slot| heap.memory.write(slot, marks.new_address(heap.memory.read(slot))));
            if object != end {
                self.memory.copy(object, end, size);
            }
            (unswept, end) = (object + size, end + size);
        }
        self.old_end = end;
    }

    fn mark(&mut self, roots: &mut Roots) -> Marks {
        let mut marks =
            Marks { start: self.old_start, bits: vec![0; self.old_size() / WORD / BITS + 1], live_before: Vec::new() };
        let mut unscanned = Vec::new();
        roots(&mut |object| {
            unscanned.extend(marks.claim(object).then_some(object));
            object
        });
        while let Some(object) = unscanned.pop() {
            let size = self.for_each_slot(object, |heap, slot| {
                let child = heap.memory.read(slot);
                if marks.claim(child) {
                    unscanned.push(child);
                }
            });
            marks.cover(object, size);
        }
        marks
    }
}

impl Marks {
    /// Marks an object's first word, and says whether that is news. Nil and constants lie below the old space.
    fn claim(&mut self, object: usize) -> bool {
        let Some(word) = object.checked_sub(self.start).map(|offset| offset / WORD) else { return false };
        let (bits, bit) = (&mut self.bits[word / BITS], 1 << (word % BITS));
        std::mem::replace(bits, *bits | bit) & bit == 0
    }

    fn cover(&mut self, object: usize, size: usize) {
        let (mut word, end) = ((object - self.start) / WORD, (object + size - self.start) / WORD);
        while word < end {
            let count = (BITS - word % BITS).min(end - word);
            self.bits[word / BITS] |= (u64::MAX >> (BITS - count)) << (word % BITS);
            word += count;
        }
    }

    fn next_live(&self, from: usize) -> Option<usize> {
        let word = (from - self.start) / WORD;
        let (mut index, mut bits) = (word / BITS, self.bits[word / BITS] & (u64::MAX << (word % BITS)));
        while bits == 0 {
            index += 1;
            bits = *self.bits.get(index)?;
        }
        Some(self.start + (index * BITS + bits.trailing_zeros() as usize) * WORD)
    }

    fn new_address(&self, object: usize) -> usize {
        let Some(word) = object.checked_sub(self.start).map(|offset| offset / WORD) else { return object };
        let earlier = self.bits[word / BITS] & !(u64::MAX << (word % BITS));
        self.start + (self.live_before[word / BITS] + earlier.count_ones() as usize) * WORD
    }
}
