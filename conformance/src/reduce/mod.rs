//! Shrinks a program for as long as something stays true of it.

mod edits;

use std::time::{Duration, Instant};

use lcc_framework::Language;
use lcc_framework::ast::Unit;

use crate::Trial;
use edits::Kind;

/// Makes a program as small as it can in `time`, such that `still_fails` holds, which it should of the original.
/// It should run under [`with_deep_stack`](lcc_framework::with_deep_stack).
///
/// Candidates always parse, but may have other errors or never end, so the predicate must see to those. Files that do
/// not parse, or that the dialect cannot print, are only ever dropped whole.
pub fn reduce(
    language: &Language,
    trial: &Trial,
    time: Duration,
    mut still_fails: impl FnMut(&Trial) -> bool,
) -> Trial {
    let mut reduction =
        Reduction { language, best: trial.clone(), start: Instant::now(), time, holds: &mut still_fails };
    loop {
        // Large cuts come first, since each makes all the later tries cheaper.
        let kinds = [Kind::Delete, Kind::Unwrap, Kind::Simplify, Kind::DropParameter];
        let mut has_shrunk = false;
        for kind in kinds {
            has_shrunk |= reduction.drop_files();
            for file in 0..reduction.best.files.len() {
                has_shrunk |= reduction.edit(file, kind);
            }
        }
        if !(reduction.drop_input() || has_shrunk) {
            return reduction.best;
        }
    }
}

struct Reduction<'a> {
    language: &'a Language,
    best: Trial,
    start: Instant,
    time: Duration,
    holds: &'a mut dyn FnMut(&Trial) -> bool,
}

impl Reduction<'_> {
    /// Tries each edit of one kind on one file, and says whether any was kept.
    fn edit(&mut self, file: usize, kind: Kind) -> bool {
        let Some(mut unit) = self.parse(file) else { return false };
        let (mut position, mut has_shrunk) = (0, false);
        while self.has_time() {
            let Some(edited) = edits::apply(&unit, kind, position) else { break };
            let candidate = self.language.print(&edited).map(|text| {
                let mut candidate = self.best.clone();
                candidate.files[file].1 = text;
                candidate
            });
            if candidate.is_some_and(|it| self.adopt(it)) {
                (unit, has_shrunk) = (edited, true);
            } else {
                position += 1;
            }
        }
        has_shrunk
    }

    fn drop_files(&mut self) -> bool {
        let mut has_shrunk = false;
        for file in (1..self.best.files.len()).rev() {
            let mut candidate = self.best.clone();
            candidate.files.remove(file);
            has_shrunk |= self.adopt(candidate);
        }
        has_shrunk
    }

    fn drop_input(&mut self) -> bool {
        let mut has_shrunk = self.adopt(Trial { stdin: String::new(), ..self.best.clone() });
        for line in (0..self.best.stdin.lines().count()).rev() {
            let kept = self.best.stdin.split_inclusive('\n').enumerate().filter(|&(index, _)| index != line);
            has_shrunk |= self.adopt(Trial { stdin: kept.map(|(_, it)| it).collect(), ..self.best.clone() });
        }
        has_shrunk
    }

    fn adopt(&mut self, candidate: Trial) -> bool {
        let is_kept = self.has_time() && candidate != self.best && (self.holds)(&candidate);
        if is_kept {
            self.best = candidate;
        }
        is_kept
    }

    fn parse(&self, file: usize) -> Option<Unit> {
        let (name, text) = &self.best.files[file];
        let (unit, report) = lcc_framework::parse(self.language, name, lcc_framework::source::decode(text.as_bytes()));
        unit.filter(|_| !report.has_errors())
    }

    fn has_time(&self) -> bool {
        self.start.elapsed() < self.time
    }
}
