//! Chooses how to mend the tokens at a syntax error.

use std::ops::Range;

use super::recover::{Recovery, SyntaxError};
use super::token::Kind;
use crate::diagnostic::nearest;

/// How many tokens past an error a repair is followed.
const LOOK_AHEAD: usize = 300;
/// How far a repair that drops half a pair of brackets must get to be believed.
const PROOF_OF_UNBALANCED: usize = 40;
/// How many tokens before an error its cause is looked for.
const LOOK_BEHIND: usize = 24;
const MOST_MISSING_CLOSERS: usize = 32;

/// Replaces a range of tokens.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Repair {
    pub range: Range<usize>,
    pub replacement: Vec<Kind>,
}

impl Repair {
    pub fn insert(at: usize, kind: Kind) -> Repair {
        Repair { range: at..at, replacement: vec![kind] }
    }

    fn replace(at: usize, kind: Kind) -> Repair {
        Repair { range: at..at + 1, replacement: vec![kind] }
    }

    fn delete(at: usize) -> Repair {
        Repair { range: at..at + 1, replacement: Vec::new() }
    }
}

impl Recovery<'_> {
    /// Tries changes within the faulty statement first, and then gives up ever longer stretches.
    pub(super) fn best_repair(&self, error: &SyntaxError) -> Option<Repair> {
        let mut nearby = self.keyword_repairs(error.at);
        if let Some(revival) =
            nearby.iter().find(|it| self.revives_keyword(it) && self.reach(it, error.at + 1) > Some(error.at))
        {
            return Some(revival.clone());
        }
        if let Some(repair) = self.end_previous_line(error) {
            return Some(repair);
        }
        nearby.extend(self.token_repairs(error));
        nearby.extend(self.stretches(error.at, 1));
        let wider = (1..12).map(|power| self.stretches(error.at, 1 << power));
        let mut rounds = std::iter::once(nearby).chain(wider);
        rounds.find_map(|repairs| self.farthest(repairs, error.at)).or_else(|| self.close_file(error.at))
    }

    /// An error at the start of a line is usually the fault of the line before. If ending that one lets the parser
    /// into this one, this one is left alone, since it may have an error of its own.
    fn end_previous_line(&self, error: &SyntaxError) -> Option<Repair> {
        let at = Some(error.at).filter(|&at| at > 0 && self.starts_line(at) && !self.is_terminator(at - 1))?;
        let terminators =
            error.expected.iter().map(|&kind| Repair::insert(at, kind)).filter(|it| self.inserts_terminator(it));
        let unfinished = self
            .boundaries_before(at - 1)
            .take(1)
            .map(|start| Repair { range: start..at, replacement: vec![Kind::BadStatement] });
        let is_open = |repair: &Repair| {
            self.bracket_depth(repair.range.clone()) > 0 || self.tokens[at - 1].kind == Kind::BadExpression
        };
        let unfinished = unfinished.filter(|repair| is_open(repair) && self.block_depth(repair) == 0);
        terminators.chain(unfinished).find(|repair| self.reach(repair, at + 2) >= Some((at + 2).min(self.tokens.len())))
    }

    pub(super) fn revives_keyword(&self, repair: &Repair) -> bool {
        let dormant = self.dormant_keyword(repair.range.start);
        repair.range.len() == 1 && dormant.is_some_and(|(keyword, _)| repair.replacement == [keyword])
    }

    /// The first of the repairs that get farthest, among those that get far enough.
    fn farthest(&self, repairs: Vec<Repair>, at: usize) -> Option<Repair> {
        let is_thorough = self.can_be_thorough(at);
        let statement_end = self.boundaries_after(at).next().unwrap_or(self.tokens.len());
        let mut best: Option<(usize, Repair)> = None;
        for repair in repairs.into_iter().take_while(|_| !self.is_out_of_time()) {
            let end = repair.range.end.max(at);
            let needed = match self.is_balanced(&repair) {
                true if repair.replacement == [Kind::BadStatement] && end > at && self.is_terminator(end - 1) => end,
                true => statement_end.max(end + 1),
                false if repair.range.len() <= 1 => statement_end.max(end + 3),
                false => end + PROOF_OF_UNBALANCED,
            };
            let Some(reach) = self.reach(&repair, end + LOOK_AHEAD) else { continue };
            let is_enough = reach > at && reach >= needed.min(self.tokens.len());
            if is_enough && best.as_ref().is_none_or(|(best, _)| reach.min(at + LOOK_AHEAD) > *best) {
                best = Some((reach, repair));
                if !is_thorough || reach >= at + LOOK_AHEAD || reach > self.tokens.len() {
                    break;
                }
            }
        }
        best.map(|(_, repair)| repair)
    }

    /// Turns a recent name into the keyword that it is in another configuration, or that it nearly spells.
    fn keyword_repairs(&self, at: usize) -> Vec<Repair> {
        let recent = (at.saturating_sub(LOOK_BEHIND)..=at)
            .rev()
            .take_while(|&index| index + 1 >= at || !self.is_terminator(index));
        let keyword_for = |index: usize| {
            let token = self.tokens.get(index).filter(|token| token.kind == Kind::Id)?;
            let word = self.file.slice(token.span);
            let keywords = self.language.grammar.keywords().map(|keyword| self.language.spelling(keyword));
            let misspelled = || self.language.token_spelled(nearest(word, keywords).filter(|_| word.len() > 1)?);
            let kind = self.dormant_keyword(index).map(|(keyword, _)| keyword);
            Some(Repair::replace(index, kind.or_else(|| Some(Kind::Fixed(misspelled()? as u16)))?))
        };
        recent.filter_map(keyword_for).collect()
    }

    /// Inserts, deletes or replaces one token, the likeliest first.
    fn token_repairs(&self, error: &SyntaxError) -> Vec<Repair> {
        let (at, hints) = (error.at, &self.language.manifest().recovery);
        let is_ending =
            |kind: Kind| self.spelling_of(kind).is_some_and(|it| hints.is_terminator(it) || hints.is_closer(it));
        let mut kinds = error.expected.clone();
        kinds.retain(|kind| matches!(kind, Kind::Fixed(_) | Kind::BadExpression));
        kinds.sort_by_key(|&kind| (!is_ending(kind), kind != Kind::BadExpression));
        if !self.can_be_thorough(at) {
            kinds.truncate(2);
            return kinds.into_iter().map(|kind| Repair::insert(at, kind)).collect();
        }
        let mut repairs: Vec<Repair> = kinds.iter().map(|&kind| Repair::insert(at, kind)).collect();
        let present = (at < self.tokens.len()).then_some(at);
        repairs.extend(present.into_iter().chain(at.checked_sub(1)).map(Repair::delete));
        repairs.extend(present.into_iter().flat_map(|at| kinds.iter().map(move |&kind| Repair::replace(at, kind))));
        // A block that was left open shows only a few tokens into what follows it.
        let statement_start = self.boundaries_before(at).next().filter(|&start| start < at);
        repairs.extend(
            statement_start.into_iter().flat_map(|start| self.closers().map(move |it| Repair::insert(start, it))),
        );
        repairs
    }

    /// Gives up a stretch that reaches up to `width` statement boundaries from the error, the shortest first.
    fn stretches(&self, at: usize, width: usize) -> Vec<Repair> {
        // Of a wide stretch's many possible ends, only the new ones are tried.
        let ends = self.boundaries_after(at).take(width).skip(width / 2);
        let ends: Vec<usize> = ends.flat_map(|end| [end - 1, end]).filter(|&end| end >= at).collect();
        let mut repairs = Vec::new();
        let mut give_up = |starts: &mut dyn Iterator<Item = usize>, most: usize, kind: Kind, ends: &[usize]| {
            for start in starts.filter(|&start| self.reach(&Repair::insert(start, kind), start).is_some()).take(most) {
                repairs.extend(ends.iter().map(|&end| Repair { range: start..end, replacement: vec![kind] }));
            }
        };
        if width == 1 && self.can_be_thorough(at) {
            let start = self.boundaries_before(at).next().unwrap_or(0).max(at.saturating_sub(LOOK_BEHIND));
            let last = ends.last().map_or(at, |&end| end.min(at + LOOK_BEHIND));
            let is_word = |index: usize| self.spelling_at(index).is_none();
            let inner_ends: Vec<usize> = (at + 1..last).filter(|&end| !is_word(end)).take(8).collect();
            give_up(&mut (start..=at).rev(), 2, Kind::BadExpression, &inner_ends);
            give_up(&mut (start + 1..=at).rev(), 1, Kind::BadStatement, &inner_ends);
        }
        let starts = self.boundaries_before(at).take(width.min(LOOK_BEHIND) + 2);
        give_up(&mut { starts }, 1 + width.ilog2().min(2) as usize, Kind::BadStatement, &ends);
        repairs.sort_by_key(|repair| (!self.is_balanced(repair), repair.range.len()));
        repairs
    }

    /// Drops the unfinished statement, if need be, and closes every block that is still open.
    fn close_file(&self, at: usize) -> Option<Repair> {
        let end = self.tokens.len();
        let unfinished = self
            .boundaries_before(at)
            .take(3)
            .map(|start| Repair { range: start..end, replacement: vec![Kind::BadStatement] });
        let nothing = (at == end).then(|| Repair { range: end..end, replacement: Vec::new() });
        nothing.into_iter().chain(unfinished).filter(|_| self.can_be_thorough(at)).find_map(|mut repair| {
            for _ in 0..MOST_MISSING_CLOSERS {
                if self.reach(&repair, end)? > end {
                    return Some(repair);
                }
                let closed =
                    |closer| Repair { replacement: [&repair.replacement[..], &[closer]].concat(), ..repair.clone() };
                repair = self.closers().map(closed).find(|repair| self.reach(repair, end).is_some())?;
            }
            None
        })
    }

    fn closers(&self) -> impl Iterator<Item = Kind> {
        let closers = self.language.manifest().recovery.closers.iter();
        closers
            .filter_map(|closer| self.language.grammar.index_of(closer.get_ref()))
            .map(|index| Kind::Fixed(index as u16))
    }

    /// Whether the repair leaves the numbers of open blocks and brackets as they were. It may drop a bracket that
    /// was never closed.
    fn is_balanced(&self, repair: &Repair) -> bool {
        self.block_depth(repair) == 0 && (repair.range.len() <= 1 || self.bracket_depth(repair.range.clone()) >= 0)
    }

    /// How many more blocks the repair leaves open.
    fn block_depth(&self, repair: &Repair) -> i32 {
        let hints = &self.language.manifest().recovery;
        let depth = |kind: Kind| {
            self.spelling_of(kind).map_or(0, |it| i32::from(hints.is_opener(it)) - i32::from(hints.is_closer(it)))
        };
        let removed: i32 = self.tokens[repair.range.clone()].iter().map(|token| depth(token.kind)).sum();
        repair.replacement.iter().map(|&kind| depth(kind)).sum::<i32>() - removed
    }

    fn bracket_depth(&self, tokens: Range<usize>) -> i32 {
        let depth = |index: usize| match self.spelling_at(index) {
            Some("(" | "[") => 1,
            Some(")" | "]") => -1,
            _ => 0,
        };
        tokens.map(depth).sum()
    }

    /// Whether a statement may well start at this token. None does between brackets that close on the same line.
    fn is_boundary(&self, index: usize) -> bool {
        let hints = &self.language.manifest().recovery;
        let ends_something = |it: &str| hints.is_terminator(it) || hints.is_opener(it) || hints.is_closer(it);
        let rest_of_line = (index..self.tokens.len()).take(LOOK_BEHIND).take_while(|&next| !self.starts_line(next));
        let is_in_brackets = || { rest_of_line }.any(|last| self.bracket_depth(index..last + 1) < 0);
        index == self.tokens.len()
            || self.starts_line(index)
            || self.spelling_at(index - 1).is_some_and(ends_something) && !is_in_brackets()
    }

    fn boundaries_before(&self, at: usize) -> impl Iterator<Item = usize> {
        (0..=at).rev().filter(|&index| self.is_boundary(index))
    }

    fn boundaries_after(&self, at: usize) -> impl Iterator<Item = usize> {
        (at + 1..=self.tokens.len()).filter(|&index| self.is_boundary(index))
    }
}
