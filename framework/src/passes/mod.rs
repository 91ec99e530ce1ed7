//! Passes over the IR. Each back end picks its own.

use crate::ir::Module;

/// How hard to optimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// `-O0`: only the passes that a back end cannot do without.
    Plain,
    /// `-O1`.
    Optimised,
}

/// A transformation of a module that keeps its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {}

impl Pass {
    /// The name that `--after` takes.
    pub fn name(self) -> &'static str {
        match self {}
    }

    /// Runs the pass. A debug build then runs the verifier.
    pub fn run(self, _module: &mut Module) {
        match self {}
    }
}
