//! A program with the result that its language requires.

use std::sync::Arc;

use lcc_framework::diagnostic::Code;
use lcc_framework::{Goal, Language};

use crate::text::{diff, indented};
use crate::{Ending, Observation, Trial};

/// One case of a [`Suite`](crate::Suite).
#[derive(Clone)]
#[non_exhaustive]
pub struct Case {
    /// What it shows.
    pub name: String,
    /// Its dialect, configured as it asks.
    pub language: Arc<Language>,
    /// Its program and input.
    pub trial: Trial,
    /// The diagnostic that must appear.
    pub code: Option<Code>,
    /// `FILE:LINE`.
    pub(crate) place: String,
    /// The name of its file, without folder or extension.
    pub(crate) topic: String,
    pub(crate) goal: Goal,
    /// The features that it turns on by name.
    pub(crate) enabled: Vec<String>,
    pub(crate) ending: Ending,
    pub(crate) stdout: String,
    pub(crate) lines: Option<Vec<usize>>,
    pub(crate) mentions: String,
    pub(crate) warns: Option<bool>,
    pub(crate) skip: Vec<String>,
    /// Whether its result is lcc's decision and not the handout's.
    pub(crate) is_strict: bool,
}

impl Case {
    /// What is wrong with a result, if anything.
    pub(crate) fn fault_in(&self, seen: &Observation) -> Option<String> {
        let warns = seen.diagnostics.iter().any(|it| !it.is_error());
        let has_code = |code: &Code| seen.diagnostics.iter().any(|it| it.code == *code);
        let problem = if seen.ending != self.ending {
            format!("expected {}, but got {}", self.ending, seen.ending)
        } else if seen.stdout != self.stdout {
            return Some(format!("the output is wrong:\n{}", indented(&diff(&self.stdout, &seen.stdout))));
        } else if self.ending != Ending::Success && seen.error_lines.is_empty() {
            "the error has no place".to_owned()
        } else if let Some(lines) = self.lines.as_ref().filter(|&lines| *lines != seen.error_lines) {
            format!("expected errors on lines {lines:?}, but got them on {:?}", seen.error_lines)
        } else if !seen.stderr.contains(&self.mentions) {
            format!("no diagnostic mentions `{}`", self.mentions)
        } else if let Some(code) = self.code.filter(|code| !has_code(code)) {
            format!("no diagnostic has the code {code}")
        } else if self.warns.is_some_and(|expected| expected != warns) {
            format!("expected {} warning", if warns { "no" } else { "a" })
        } else {
            return None;
        };
        Some(format!("{problem}\n{}", indented(&seen.stderr)))
    }
}
