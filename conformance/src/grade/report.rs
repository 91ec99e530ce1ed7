//! The results of an exam, for people.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use super::judge::{Fault, normalised};
use super::process::Answer;
use super::question::{Omission, Question};
use crate::text::{diff, indented, indented_up_to, printable, table};

/// What a program that uses no optional feature is counted under.
const NO_FEATURE: &str = "(core)";

/// A program is of little use unless it is whole, but the JSON report always has all of it.
const MOST_PROGRAM_LINES: usize = 400;

/// How a candidate did. It displays as the failures, and then the scores by topic and by feature.
#[derive(Debug)]
pub struct Grades {
    pub(super) dialect: String,
    pub(super) command: String,
    pub(super) graded: Vec<Graded>,
    pub(super) omissions: Vec<Omission>,
}

#[derive(Debug)]
pub(super) struct Graded {
    pub question: Question,
    pub answer: Answer,
    pub fault: Option<Fault>,
    pub reduced: Option<Box<Graded>>,
}

#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(super) struct Score {
    pub passed: usize,
    pub total: usize,
}

impl Grades {
    /// How many programs the candidate got wrong.
    pub fn failures(&self) -> usize {
        self.graded.iter().filter(|it| it.fault.is_some()).count()
    }

    pub(super) fn by_topic(&self) -> BTreeMap<&str, Score> {
        self.scores(|question| vec![&question.topic])
    }

    pub(super) fn by_feature(&self) -> BTreeMap<&str, Score> {
        self.scores(|question| match question.features.is_empty() {
            true => vec![NO_FEATURE],
            false => question.features.iter().map(String::as_str).collect(),
        })
    }

    fn scores(&self, groups: impl Fn(&Question) -> Vec<&str>) -> BTreeMap<&str, Score> {
        let mut scores: BTreeMap<&str, Score> = BTreeMap::new();
        for graded in &self.graded {
            for group in groups(&graded.question) {
                let score = scores.entry(group).or_default();
                score.passed += usize::from(graded.fault.is_none());
                score.total += 1;
            }
        }
        scores
    }
}

impl Graded {
    /// The difference in output, if that is what is wrong.
    pub fn diff(&self) -> Option<String> {
        let lines = |text: &str| normalised(text).lines().map(|line| format!("{line}\n")).collect::<String>();
        let is_about_output = matches!(self.fault, Some(Fault::WrongOutput | Fault::UnexpectedError));
        let difference =
            is_about_output.then(|| diff(&lines(&self.question.expected.stdout), &lines(&self.answer.stdout)));
        difference.filter(|text| !text.is_empty())
    }

    /// All that is known about a failure.
    pub fn details(&self) -> String {
        let Some(fault) = self.fault else { return String::new() };
        let mut text = format!("  {} ({})\n", fault.describe(), self.answer.exit);
        text += &self.result();
        match &self.reduced {
            Some(reduced) => text + &reduced.program("reduced ") + &reduced.result(),
            None => text + &self.program(""),
        }
    }

    fn result(&self) -> String {
        let expected = &self.question.expected;
        let error = expected.error.as_ref().map_or("", |(_, line)| line);
        let stdout = if matches!(self.fault, Some(Fault::WrongOutput | Fault::UnexpectedError)) {
            ""
        } else {
            &self.answer.stdout
        };
        [
            section("output", &self.diff().unwrap_or_default()),
            section("standard output", stdout),
            section("standard error", &self.answer.stderr),
            section("lcc reports", error),
            section("expected words", &expected.mentions),
        ]
        .concat()
    }

    fn program(&self, adjective: &str) -> String {
        let trial = &self.question.trial;
        let files = trial.files.iter().map(|(name, text)| {
            format!("  {adjective}program {}:\n{}", printable(name), indented_up_to(text, MOST_PROGRAM_LINES))
        });
        files.chain([section("input", &trial.stdin)]).collect()
    }
}

fn section(title: &str, text: &str) -> String {
    if text.trim().is_empty() { String::new() } else { format!("  {}:\n{}", printable(title), indented(text)) }
}

impl Display for Grades {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "Grading {} against: {}\n", self.dialect, self.command)?;
        for graded in self.graded.iter().filter(|it| it.fault.is_some()) {
            let Question { topic, name, .. } = &graded.question;
            writeln!(out, "FAIL {}\n{}", printable(&format!("{topic}: {name}")), graded.details())?;
        }
        for (heading, scores) in [("topic", self.by_topic()), ("feature", self.by_feature())] {
            let rows = scores.iter().map(|(name, it)| vec![printable(name), format!("{}/{}", it.passed, it.total)]);
            let rows: Vec<_> = std::iter::once(vec![heading.to_owned(), "passed".to_owned()]).chain(rows).collect();
            writeln!(out, "{}", table(&rows))?;
        }
        for graded in self.graded.iter().filter(|it| it.question.lcc_differs) {
            writeln!(out, "note: lcc does not print the .out file of {}", printable(&graded.question.name))?;
        }
        let mut omitted = BTreeMap::new();
        self.omissions.iter().for_each(|omission| *omitted.entry(omission.reason).or_insert(0) += 1);
        for (reason, count) in omitted {
            writeln!(out, "left out: {count} {}", reason.describe())?;
        }
        writeln!(out, "{} passed, {} failed", self.graded.len() - self.failures(), self.failures())
    }
}
