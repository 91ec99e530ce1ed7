//! Text that remembers which source each line came from.

use crate::source::Span;

/// What a phase of the compiler made, as lines of text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Listing {
    /// The lines, each with the source that it came from, or [`Span::NONE`].
    pub lines: Vec<(String, Span)>,
}

impl Listing {
    /// Adds a line.
    pub fn push(&mut self, text: impl Into<String>, source: Span) {
        self.lines.push((text.into(), source));
    }

    /// Adds an empty line, unless it would be the first.
    pub fn separate(&mut self) {
        if !self.lines.is_empty() {
            self.push("", Span::NONE);
        }
    }
}

impl std::fmt::Display for Listing {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.lines.iter().try_for_each(|(text, _)| writeln!(formatter, "{text}"))
    }
}
