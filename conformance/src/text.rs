//! Text for reports.

use std::time::Duration;

use similar::TextDiff;

const MOST_LINES: usize = 40;
const LONGEST_LINE: usize = 200;

/// The lines that differ, with a few around them.
pub(crate) fn diff(expected: &str, actual: &str) -> String {
    let difference = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(expected, actual);
    difference.unified_diff().context_radius(2).header("expected", "actual").to_string()
}

/// The start of a text, with nothing in it that could act on a terminal.
pub(crate) fn excerpt(text: &str) -> String {
    let shorten = |line: &str| {
        let cut = line.char_indices().nth(LONGEST_LINE).map(|(at, _)| format!("{}...", &line[..at]));
        printable(cut.as_deref().unwrap_or(line)) + "\n"
    };
    let mut lines = text.lines();
    let start: String = lines.by_ref().take(MOST_LINES).map(shorten).collect();
    match lines.count() {
        0 => start,
        more => format!("{start}... and {more} more lines\n"),
    }
}

/// An [`excerpt`], moved to the right.
pub(crate) fn indented(text: &str) -> String {
    excerpt(text).lines().map(|line| format!("    {line}\n")).collect()
}

/// Replaces the characters that neither a terminal nor XML takes as text.
pub(crate) fn printable(text: &str) -> String {
    let is_unsafe = |it: char| it.is_control() && !matches!(it, '\n' | '\t') || matches!(it, '\u{fffe}' | '\u{ffff}');
    text.replace(is_unsafe, "\u{fffd}")
}

/// Lays rows out in columns.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}  ", width(column).unwrap_or(0)));
        format!("{}\n", cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}
