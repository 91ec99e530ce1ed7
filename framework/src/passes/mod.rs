//! Passes over the IR. Each back end picks its own.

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
