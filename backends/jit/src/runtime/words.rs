//! The words that both Rust and generated code read and write.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use lcc_framework::ir::{EntityRef, GlobalId, Module};

use crate::layout::{Layout, WORD};

/// A few fixed words, then the globals, then the table of methods.
#[derive(Clone)]
pub struct SharedWords(Arc<[AtomicUsize]>);

/// The place of one of the [`SharedWords`].
#[derive(Clone, Copy)]
pub struct Word(usize);

impl Word {
    /// Where the next young object goes, and where the nursery ends.
    pub const NEXT: Word = Word(0);
    pub const LIMIT: Word = Word(1);
    /// The frame of the stub through which generated code called Rust, or 0 if it did not.
    pub const EXIT_FRAME: Word = Word(2);
    pub const RUNTIME: Word = Word(3);
    pub const STACK_LIMIT: Word = Word(4);
    const DETAILS: usize = 5;
    const FIXED: usize = 8;

    /// A stack limit that every check fails, which is how the time limit stops a program.
    pub const TIME_IS_UP: usize = usize::MAX;

    /// One of the three details of a failed check.
    pub fn detail(index: usize) -> Word {
        Word(Word::DETAILS + index)
    }

    pub fn global(global: GlobalId) -> Word {
        Word(Word::FIXED + global.index())
    }

    /// The word at a byte offset in the table of methods.
    pub fn method(module: &Module, offset: usize) -> Word {
        Word(Word::FIXED + module.globals.len() + offset / WORD)
    }

    pub fn offset(self) -> usize {
        self.0 * WORD
    }
}

impl SharedWords {
    pub fn new(module: &Module, layout: &Layout) -> SharedWords {
        SharedWords(
            (0..Word::method(module, 0).0 + layout.method_table_length()).map(|_| AtomicUsize::new(0)).collect(),
        )
    }

    pub fn address(&self) -> usize {
        self.0.as_ptr().expose_provenance()
    }

    #[inline]
    pub fn get(&self, word: Word) -> usize {
        self.0[word.0].load(Ordering::Relaxed)
    }

    #[inline]
    pub fn set(&self, word: Word, value: usize) {
        self.0[word.0].store(value, Ordering::Relaxed);
    }
}
