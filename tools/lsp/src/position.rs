//! Between the compiler's byte offsets and the protocol's lines and UTF-16 columns.

use lcc_framework::source::{SourceFile, Span};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(crate) struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(crate) struct Range {
    pub start: Position,
    pub end: Position,
}

/// The byte at a position, in text with any line ends. A position past the end of a line or of the text means
/// that end.
pub(crate) fn offset_at(text: &str, position: Position) -> usize {
    let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    let Some(start) = std::iter::once(0).chain(ends.map(|(at, _)| at + 1)).nth(position.line) else {
        return text.len();
    };
    let mut column = 0;
    let is_reached = |character: char| {
        column += character.len_utf16();
        column > position.character || matches!(character, '\n' | '\r')
    };
    text[start..].find(is_reached).map_or(text.len(), |at| start + at)
}

pub(crate) fn range_of(file: &SourceFile, span: Span) -> Range {
    let bytes = file.range_of(span);
    let position = |offset: u32, byte: usize| {
        let line = file.locate(offset).line;
        Position { line: line - 1, character: utf16_length(&file.text()[file.line_range(line).start..byte]) }
    };
    Range { start: position(span.start, bytes.start), end: position(span.end.max(span.start), bytes.end) }
}

pub(crate) fn utf16_length(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.encode_utf16().count() }
}
