//! Source text: decoding it, and naming places in it.

use std::sync::OnceLock;

use encoding_rs::{Encoding, WINDOWS_1252};

/// The size of the largest source file, in bytes.
pub const MAX_FILE_SIZE: usize = 64 << 20;

/// The files of one compilation. They share one range of offsets, so a [`Span`] also identifies its file.
#[derive(Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

/// One decoded file. Its lines end in LF, whatever they ended in on disk.
#[derive(Debug)]
pub struct SourceFile {
    name: String,
    text: String,
    start: u32,
    is_ascii: bool,
    line_starts: OnceLock<Vec<usize>>,
}

/// A stretch of source text, as byte offsets into [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

/// A place as people name it. Lines and columns start at 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    /// The file's name.
    pub file: &'a str,
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

/// Decodes a file as UTF-8, as UTF-16 if it has a byte-order mark, or else as Windows-1252.
/// Line ends become LF, and a trailing Ctrl-Z is dropped.
pub fn decode(bytes: &[u8]) -> String {
    let text = match (Encoding::for_bom(bytes), std::str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        (None, Ok(text)) => text.into(),
        (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    let text = match text.trim_end_matches(['\r', '\n']).strip_suffix('\u{1a}') {
        Some(before) => before.trim_end_matches('\u{1a}'),
        None => &text,
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

impl Sources {
    /// Adds a file whose text is already [decoded](decode).
    pub fn add(&mut self, name: &str, text: String) -> &SourceFile {
        // Offset 0 means "nowhere", and the gap after each file keeps its end apart from the next one's start.
        let start = self.files.last().map_or(1, |file| file.span().end + 1);
        let is_ascii = text.is_ascii();
        self.files.push(SourceFile { name: name.to_owned(), text, start, is_ascii, line_starts: OnceLock::new() });
        &self.files[self.files.len() - 1]
    }

    /// The files, in the order in which they were added.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// The file that holds `span`.
    pub fn file(&self, span: Span) -> Option<&SourceFile> {
        let following = self.files.partition_point(|file| file.start <= span.start);
        self.files[..following].last().filter(|file| span.start <= file.span().end)
    }

    /// Where `span` starts.
    pub fn locate(&self, span: Span) -> Option<Location<'_>> {
        self.file(span).map(|file| file.locate(span.start))
    }

    /// Whether two spans start on one line.
    pub(crate) fn share_line(&self, first: Span, second: Span) -> bool {
        let line = |span: Span| self.file(span).map(|file| (file.start, file.line_at(file.range_of(span).start)));
        line(first) == line(second)
    }

    /// The text of `span`, or nothing if it is in no file.
    pub fn text(&self, span: Span) -> &str {
        self.file(span).map_or("", |file| file.slice(span))
    }
}

impl SourceFile {
    /// The name under which diagnostics show the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The span of the whole text.
    pub fn span(&self) -> Span {
        self.span_of(0..self.text.len())
    }

    /// The span of a range of bytes of this file.
    pub fn span_of(&self, range: std::ops::Range<usize>) -> Span {
        Span { start: self.start + range.start as u32, end: self.start + range.end as u32 }
    }

    /// The bytes of this file that `span` covers.
    pub fn range_of(&self, span: Span) -> std::ops::Range<usize> {
        let local = |offset: u32| self.text.floor_char_boundary(offset.saturating_sub(self.start) as usize);
        local(span.start)..local(span.end.max(span.start))
    }

    /// The text of `span`.
    pub fn slice(&self, span: Span) -> &str {
        &self.text[self.range_of(span)]
    }

    /// The text of a line, counted from 1, without its line end.
    pub fn line(&self, number: usize) -> &str {
        self.text[self.line_range(number)].trim_end_matches('\n')
    }

    /// The bytes of a line, counted from 1, with its line end.
    pub fn line_range(&self, number: usize) -> std::ops::Range<usize> {
        let start_of = |index: usize| self.line_starts().get(index).copied().unwrap_or(self.text.len());
        start_of(number.saturating_sub(1))..start_of(number)
    }

    /// The line and column of an offset in this file.
    pub fn locate(&self, offset: u32) -> Location<'_> {
        let byte = self.range_of(Span { start: offset, end: offset }).start;
        let line = self.line_at(byte);
        let before = &self.text[self.line_starts()[line - 1]..byte];
        let column = 1 + if self.is_ascii { before.len() } else { before.chars().count() };
        Location { file: &self.name, line, column }
    }

    fn line_at(&self, byte: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= byte)
    }

    fn line_starts(&self) -> &[usize] {
        let later_starts = self.text.match_indices('\n').map(|(at, _)| at + 1);
        self.line_starts.get_or_init(|| std::iter::once(0).chain(later_starts).collect())
    }
}

impl Span {
    /// The span of something that nobody wrote.
    pub const NONE: Span = Span { start: 0, end: 0 };

    /// Whether this is [`Span::NONE`].
    pub fn is_none(self) -> bool {
        self.start == 0
    }

    /// The span from the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// Whether `other` starts within this span.
    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.start < self.end
    }
}

impl std::fmt::Display for Location<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_a_file_decodes_alike() {
        let utf16 = |to_bytes: fn(u16) -> [u8; 2]| "\u{feff}è\r\nb".encode_utf16().flat_map(to_bytes).collect();
        let files: [Vec<u8>; 6] = [
            "è\nb".into(),
            "\u{feff}è\r\nb\u{1a}".into(),
            "è\rb\u{1a}\r\n".into(),
            b"\xe8\nb".into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ];
        for bytes in files {
            assert_eq!(decode(&bytes), "è\nb", "{bytes:?}");
        }
    }

    #[test]
    fn columns_count_characters_and_the_end_of_a_file_is_in_that_file() {
        let mut sources = Sources::default();
        let first = sources.add("a", "x\n😀è!".into()).span();
        sources.add("b", String::new());
        let at = |start| sources.locate(Span { start, end: start }).map(|place| place.to_string());
        assert_eq!(at(first.end - 1).as_deref(), Some("a:2:3"));
        assert_eq!(at(first.end).as_deref(), Some("a:2:4"));
        assert_eq!(at(first.end + 1).as_deref(), Some("b:1:1"));
        assert_eq!(at(0), None);
    }
}
