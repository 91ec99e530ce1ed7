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
    /// The repair for an error whose cause is plain: a keyword whose feature is off, one of the manifest's mistakes,
    /// a keyword used as a name once more, or a line that lacks its terminator. It is not followed far, since the next
    /// error may be near.
    pub(super) fn known_repair(&self, error: &SyntaxError) -> Option<Repair> {
        let at = error.at;
        let passes =
            |repair: &Repair, more: usize| self.reach(repair, at + more) >= Some(self.tokens.len().min(at + more));
        let mut revivals = self.keyword_repairs(at).into_iter().filter(|it| self.revives_keyword(it));
        let is_misused = |it: &Repair| self.keyword_made_name(it).is_some_and(|it| self.misused_keywords.contains(&it));
        let insertions = error.expected.iter().map(|&kind| Repair::insert(at, kind));
        let mut line_ends = insertions.filter(|it| self.follows_open_line(at) && self.inserts_terminator(it));
        (revivals.find(|it| self.reach(it, at + 1) > Some(at)))
            .or_else(|| self.mend_usual_mistake(error).filter(|it| passes(it, 1 + usize::from(it.range.end > at))))
            .or_else(|| self.name_repairs(at).find(|it| is_misused(it) && passes(it, 1)))
            .or_else(|| line_ends.find(|it| passes(it, 2)))
    }

    /// Tries changes within the faulty statement first, and then gives up ever longer stretches.
    pub(super) fn best_repair(&self, error: &SyntaxError) -> Option<Repair> {
        if let Some(repair) = self.give_up_previous_line(error.at) {
            return Some(repair);
        }
        let mut nearby = self.keyword_repairs(error.at);
        nearby.extend(self.token_repairs(error));
        nearby.extend(self.stretches(error.at, 1));
        let wider = (1..12).map(|power| self.stretches(error.at, 1 << power));
        let mut rounds = std::iter::once(nearby).chain(wider);
        rounds.find_map(|repairs| self.farthest(repairs, error.at)).or_else(|| self.close_file(error.at))
    }

    /// An error at the start of a line is usually the fault of the line before. If giving that one up lets the parser
    /// into this one, this one is left alone, since it may have an error of its own.
    fn give_up_previous_line(&self, at: usize) -> Option<Repair> {
        let start = self.follows_open_line(at).then(|| self.boundaries_before(at - 1).next())??;
        let repair = Repair { range: start..at, replacement: vec![Kind::BadStatement] };
        let is_open = self.bracket_depth(start..at) > 0 || self.tokens[at - 1].kind == Kind::BadExpression;
        let passes = || self.reach(&repair, at + 2) >= Some((at + 2).min(self.tokens.len()));
        (is_open && self.block_depth(&repair) == 0 && passes()).then_some(repair)
    }

    fn follows_open_line(&self, at: usize) -> bool {
        at > 0 && self.starts_line(at) && !self.is_terminator(at - 1)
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
            // To fail at the very end is what becomes of a repair that opens or closes a block wrongly.
            let is_doomed = reach == self.tokens.len() && self.block_depth(&repair) != 0;
            let reach = if is_doomed { needed.min(reach) } else { reach };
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
        let mut repairs: Vec<Repair> = self.name_repairs(at).take(1).filter(|it| it.range.start == at).collect();
        // Where the file could have ended, a closer is one too many rather than short of its opener.
        let is_surplus = error.may_end && self.tokens.get(at).is_some_and(|it| self.is_closer(it.kind));
        repairs.extend(is_surplus.then(|| Repair::delete(at)));
        repairs.extend(kinds.iter().map(|&kind| Repair::insert(at, kind)));
        let present = (at < self.tokens.len()).then_some(at);
        repairs.extend(present.into_iter().chain(at.checked_sub(1)).map(Repair::delete));
        repairs.extend(present.into_iter().flat_map(|at| kinds.iter().map(move |&kind| Repair::replace(at, kind))));
        // A block that was left open shows only a few tokens into what follows it, and so does a lost first keyword.
        if let Some(start) = self.boundaries_before(at).next().filter(|&start| start < at) {
            let first_words = self.kinds_of(&hints.openers).filter(|&kind| self.is_keyword(kind));
            repairs.extend(self.closers().chain(first_words).map(|kind| Repair::insert(start, kind)));
        }
        repairs
    }

    /// Turns the keyword at the error, or the one before it, into a name.
    fn name_repairs(&self, at: usize) -> impl Iterator<Item = Repair> {
        let places = [Some(at), at.checked_sub(1)].into_iter().flatten();
        let keywords = places.filter(|&index| self.tokens.get(index).is_some_and(|token| self.is_keyword(token.kind)));
        keywords.map(|index| Repair::replace(index, Kind::Id))
    }

    /// Puts what a usual mistake `means` in the place of its culprit.
    fn mend_usual_mistake(&self, error: &SyntaxError) -> Option<Repair> {
        let (mistake, culprit) = self.usual_mistake(error)?;
        let replacement = self.kinds_of(std::slice::from_ref(mistake.means.as_ref()?)).collect();
        Some(Repair { range: culprit..culprit + usize::from(mistake.found.is_some()), replacement })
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
        self.kinds_of(&self.language.manifest().recovery.closers)
    }

    fn kinds_of(&self, spellings: &[toml::Spanned<String>]) -> impl Iterator<Item = Kind> {
        let indices = spellings.iter().filter_map(|spelling| self.language.grammar.index_of(spelling.get_ref()));
        indices.map(|index| Kind::Fixed(index as u16))
    }

    /// Whether the repair leaves the numbers of open blocks and brackets as they were. It may drop a bracket that
    /// was never closed.
    fn is_balanced(&self, repair: &Repair) -> bool {
        self.block_depth(repair) == 0 && (repair.range.len() <= 1 || self.bracket_depth(repair.range.clone()) >= 0)
    }

    /// How many more blocks the repair leaves open.
    pub(super) fn block_depth(&self, repair: &Repair) -> i32 {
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
    pub(super) fn is_boundary(&self, index: usize) -> bool {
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
