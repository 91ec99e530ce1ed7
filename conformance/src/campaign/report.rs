//! What a campaign prints.

use std::fmt::{self, Display};

use lcc_framework::Language;

use super::{Campaign, Mark};
use crate::text::tally;
use crate::{Ending, Observation, Recipe, Trial};

impl Campaign {
    /// How many programs showed a difference, or could not be compared.
    pub fn failures(&self) -> usize {
        self.programs.iter().filter(|program| !program.problems.is_empty()).count()
    }

    /// The reduced programs, each as the text of a file of cases.
    pub fn cases(&self) -> impl Iterator<Item = &str> {
        self.programs.iter().filter_map(|program| program.case.as_deref())
    }
}

impl Display for Campaign {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for program in self.programs.iter().filter(|program| !program.problems.is_empty()) {
            writeln!(out, "FAIL {}", program.command)?;
            program.problems.iter().try_for_each(|problem| write!(out, "  {problem}"))?;
            program.case.iter().try_for_each(|case| write!(out, "\n# Reduced, as a file of cases:\n{case}"))?;
            writeln!(out)?;
        }
        let marks = self.programs.iter().map(|it| (it.dialect.as_str(), &it.marks[..]));
        let word = |mark| if mark == Mark::OutOfMemory { "out of memory".into() } else { format!("{mark:?}") };
        out.write_str(&tally(&self.backends, marks, word))?;
        let (count, errors) = (self.programs.len(), self.programs.iter().filter(|it| it.ends_in_error).count());
        let plural = if count == 1 { "" } else { "s" };
        writeln!(out, "{count} program{plural} ({errors} ending in a run-time error), {} failed", self.failures())
    }
}

/// The features that are turned on, and those that are turned off, against their defaults.
fn switches(language: &Language) -> [(&'static str, Vec<&str>); 2] {
    [("enable", true), ("disable", false)].map(|(key, is_on)| {
        let features = language.manifest().features();
        let switched = features.filter(|(name, it)| it.default != is_on && language.is_enabled(name) == is_on);
        (key, switched.map(|(name, _)| name).collect())
    })
}

pub(super) fn command_for(language: &Language, recipe: &Recipe) -> String {
    let switches = switches(language).into_iter().filter(|(_, names)| !names.is_empty());
    let options: String = switches.map(|(key, names)| format!(" --{key} {}", names.join(","))).collect();
    let Recipe { seed, size, .. } = recipe;
    format!("lcc gen --dialect {} --seed {seed} --size {size}{options} -o DIR", language.manifest().name)
}

pub(super) fn case_file(language: &Language, name: &str, trial: &Trial, expected: &Observation) -> String {
    let mut case = toml::Table::new();
    case.insert("name".into(), name.into());
    let switches = switches(language).into_iter().filter(|(_, names)| !names.is_empty());
    case.extend(switches.map(|(key, names)| (key.to_owned(), names.into())));
    let texts = [("source", &trial.files[0].1), ("stdin", &trial.stdin), ("stdout", &expected.stdout)];
    let texts = texts.into_iter().filter(|&(key, text)| key == "source" || !text.is_empty());
    case.extend(texts.map(|(key, text)| (key.to_owned(), text.as_str().into())));
    if expected.ending == Ending::RuntimeError {
        case.insert("outcome".into(), "runtime-error".into());
        case.insert("lines".into(), expected.error_lines.iter().map(|&line| line as i64).collect::<Vec<_>>().into());
    }
    if trial.files.len() > 1 {
        let others = trial.files[1..].iter().map(|(name, text)| (name.clone(), text.as_str().into()));
        case.insert("files".into(), toml::Value::Table(others.collect()));
    }
    let dialect = language.manifest().name.as_str();
    toml::Table::from_iter([("dialect".to_owned(), dialect.into()), ("case".to_owned(), vec![case].into())]).to_string()
}
