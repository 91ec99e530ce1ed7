//! Which lines of the IR a pass changed. Temporaries and blocks are numbered in order, so removing one renames all
//! those after it. Such a renaming is no change.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use lcc_framework::listing::Listing;
use lcc_framework::source::Span;
use similar::{Algorithm, DiffOp};

/// After this long, the comparison settles for marking more lines than it must.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    Same,
    Removed,
    Added,
}

type Line = (String, Span);

/// A line with its numbered names taken out.
struct Shape<'a> {
    rest: String,
    /// Each name, and whether the line defines it.
    names: Vec<(&'a str, bool)>,
}

/// The lines of both listings, merged. A line that stays is given as it is afterwards.
pub fn changes<'a>(before: &'a Listing, after: &'a Listing) -> Vec<(Change, &'a Line)> {
    let mut merged = Vec::new();
    let (mut old, mut new) = (0, 0);
    let end = (before.lines.len(), after.lines.len());
    for (next_old, next_new) in unchanged(before, after).into_iter().chain([end]) {
        merged.extend(before.lines[old..next_old].iter().map(|line| (Change::Removed, line)));
        merged.extend(after.lines[new..next_new].iter().map(|line| (Change::Added, line)));
        merged.extend(after.lines.get(next_new).map(|line| (Change::Same, line)));
        (old, new) = (next_old + 1, next_new + 1);
    }
    merged
}

/// The places, before and after, of the lines that have the same shape and use the same definitions.
fn unchanged(before: &Listing, after: &Listing) -> Vec<(usize, usize)> {
    let [old, new] = [before, after].map(|it| it.lines.iter().map(|(text, _)| shape(text)).collect::<Vec<_>>());
    // The source of an instruction tells apart those of one shape.
    let [old_keys, new_keys] = [(&old, before), (&new, after)].map(|(shapes, listing)| {
        let key = |index: usize| (shapes[index].rest.as_str(), listing.lines[index].1);
        (0..shapes.len()).map(key).collect::<Vec<_>>()
    });
    let deadline = Some(Instant::now() + PATIENCE);
    let mut pairs = Vec::new();
    for operation in similar::capture_diff_slices_deadline(Algorithm::Myers, &old_keys, &new_keys, deadline) {
        if let DiffOp::Equal { old_index, new_index, len } = operation {
            pairs.extend((old_index..).zip(new_index..new_index + len));
        }
    }
    let names = |&(first, second): &(usize, usize)| old[first].names.iter().zip(&new[second].names);
    let mut kept = Vec::new();
    for function in pairs.split_inclusive(|&(first, _)| old[first].rest == "}") {
        let mut renamed = HashMap::new();
        for (&(old, _), &(new, _)) in function.iter().flat_map(names).filter(|(old, _)| old.1) {
            // A variable whose definitions got different names was split, and not just renamed.
            renamed.entry(old).and_modify(|known| *known = if *known == new { new } else { old }).or_insert(new);
        }
        let is_kept = |pair: &&_| names(pair).all(|(old, new)| *renamed.get(old.0).unwrap_or(&old.0) == new.0);
        kept.extend(function.iter().filter(is_kept));
    }
    kept
}

fn shape(line: &str) -> Shape<'_> {
    let (code, quoted) = line.split_at(line.find('"').unwrap_or(line.len()));
    let mut shape = Shape { rest: String::new(), names: Vec::new() };
    for (index, piece) in code.split_inclusive([' ', ',', '(', ')', ':']).enumerate() {
        let word = piece.trim_end_matches([' ', ',', '(', ')', ':']);
        let stem = word.trim_end_matches(|character: char| character.is_ascii_digit());
        if word.starts_with('%') || stem == "b" && word != "b" {
            shape.names.push((word, index == 0 || piece.ends_with(':')));
            shape.rest += if stem.len() == 1 { stem } else { word.split('\'').next().unwrap_or(word) };
            shape.rest += &piece[word.len()..];
        } else {
            shape.rest += piece;
        }
    }
    shape.rest += quoted;
    shape
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(before: &str, after: &str) -> Vec<String> {
        let [before, after] = [before, after]
            .map(|text| Listing { lines: text.split('|').map(|line| (line.to_owned(), Span::NONE)).collect() });
        let changed = changes(&before, &after).into_iter().filter(|(change, _)| *change != Change::Same);
        changed.map(|(change, (text, _))| format!("{change:?}{text}")).collect()
    }

    #[test]
    fn renumbering_is_no_change() {
        let before = " %1: int = neg 7| %2: int = add 1, 2| jump b2|b2:| print-int %2";
        assert_eq!(marked(before, " %1: int = add 1, 2| jump b1|b1:| print-int %1"), ["Removed %1: int = neg 7"]);
    }

    #[test]
    fn splitting_a_variable_changes_only_the_lines_with_the_new_name() {
        let [before, after] = ["%n", "%n'2"].map(|it| format!(" %n: int = copy 1| {it}: int = neg %n"));
        assert_eq!(marked(&before, &after), ["Removed %n: int = neg %n", "Added %n'2: int = neg %n"]);
    }

    #[test]
    fn using_another_value_is_a_change() {
        let [before, after] = ["%2", "%1"].map(|it| format!(" %1: int = neg 7| %2: int = copy %1| print-int {it}"));
        assert_eq!(marked(&before, &after), ["Removed print-int %2", "Added print-int %1"]);
    }
}
