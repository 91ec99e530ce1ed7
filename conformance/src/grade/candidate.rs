//! The implementation under test.

use std::path::Path;
use std::time::Duration;

use super::process::{self, Answer};
use super::template::Template;
use crate::Trial;

/// A shell command that compiles or runs a source file, and the limits on each run of it.
#[derive(Debug)]
pub struct Candidate {
    template: Template,
    timeout: Duration,
    max_output: usize,
}

impl Candidate {
    /// Reads a command in which `{}` stands for the source file. It will run in scratch folders, so the paths in it
    /// are taken from the current folder now.
    pub fn new(command: &str, timeout: Duration, max_output: u64) -> Result<Candidate, String> {
        let here = std::env::current_dir().map_err(|error| format!("cannot find the current folder: {error}"))?;
        let template = Template::parse(command, &here);
        if !template.names_the_source() {
            return Err("the command needs `{}` where the source file goes, as in `./compiler {}`".to_owned());
        }
        Ok(Candidate { template, timeout, max_output: usize::try_from(max_output).unwrap_or(usize::MAX) })
    }

    /// Runs the command on a program, in a folder of its own.
    pub(super) fn run(&self, trial: &Trial) -> Result<Answer, String> {
        let attempt = || {
            let folder = tempfile::Builder::new().prefix("lcc-grade-").tempdir()?;
            let names: Vec<String> = trial.files.iter().map(|(name, _)| harmless(name)).collect();
            for (name, (_, text)) in names.iter().zip(&trial.files) {
                std::fs::write(folder.path().join(name), text)?;
            }
            let source = std::path::absolute(folder.path().join(names.first().map_or("", String::as_str)))?;
            process::run(&self.template.fill(&source), folder.path(), &trial.stdin, self.timeout, self.max_output)
        };
        attempt().map_err(|error| format!("cannot run the command: {error}"))
    }
}

/// A file name that is one plain word to any shell, even in a script that forgets its quotes.
fn harmless(name: &str) -> String {
    let name = Path::new(name).file_name().unwrap_or_default().to_string_lossy();
    let keep = |(at, it): (usize, char)| if it.is_alphanumeric() || at > 0 && "-.".contains(it) { it } else { '_' };
    name.char_indices().map(keep).collect()
}

impl std::fmt::Display for Candidate {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.template.fmt(formatter)
    }
}
