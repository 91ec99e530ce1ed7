//! The implementation under test.

use std::fs::File;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

use super::process::{self, Answer};
use super::template::Template;
use crate::Trial;

/// A shell command that compiles or runs a source file, and the limits on each run of it.
#[derive(Debug)]
pub struct Candidate {
    command: String,
    /// The folder that it was typed in.
    here: PathBuf,
    template: Template,
    timeout: Duration,
    max_output: usize,
}

impl Candidate {
    /// Reads a command in which `{}` stands for the source file. It will run in scratch folders, so the paths in it
    /// are taken from the current folder now.
    pub fn new(command: &str, timeout: Duration, max_output: u64) -> Result<Candidate, String> {
        let here = std::env::current_dir().map_err(|error| format!("cannot find the current folder: {error}"))?;
        let template = Template::parse(command, &here, &[]);
        if !template.names_the_source() {
            return Err("the command needs `{}` where the source file goes, as in `./compiler {}`".to_owned());
        }
        let max_output = usize::try_from(max_output).unwrap_or(usize::MAX);
        Ok(Candidate { command: command.to_owned(), here, template, timeout, max_output })
    }

    /// The same command, knowing which of the files that it names are its own outputs. To find out, it is run on a
    /// correct program, beside copies of those files.
    pub(super) fn calibrated(&self, trial: Option<&Trial>) -> Result<Candidate, String> {
        let with_outputs = |outputs: &[String]| {
            let (command, here) = (self.command.clone(), self.here.clone());
            Candidate { template: Template::parse(&command, &here, outputs), command, here, ..*self }
        };
        let mut outputs = self.template.doubtful.clone();
        outputs.retain(|path| Path::new(path).components().all(|part| part != Component::ParentDir));
        let Some(trial) = trial.filter(|_| !outputs.is_empty()) else { return Ok(with_outputs(&[])) };
        in_scratch_folder(|folder| {
            for (original, copy) in outputs.iter().map(|path| (self.here.join(path), folder.join(path))) {
                std::fs::create_dir_all(copy.parent().unwrap_or(folder))?;
                let mut file = File::create(&copy)?;
                io::copy(&mut File::open(&original)?, &mut file)?;
                file.set_modified(UNIX_EPOCH)?;
                file.set_permissions(original.metadata()?.permissions())?;
            }
            with_outputs(&outputs).run_in(folder, trial)?;
            outputs.retain(|path| folder.join(path).metadata().and_then(|it| it.modified()).ok() != Some(UNIX_EPOCH));
            Ok(with_outputs(&outputs))
        })
    }

    /// Runs the command on a program, in a folder of its own.
    pub(super) fn run(&self, trial: &Trial) -> Result<Answer, String> {
        in_scratch_folder(|folder| self.run_in(folder, trial))
    }

    fn run_in(&self, folder: &Path, trial: &Trial) -> io::Result<Answer> {
        let names: Vec<String> = trial.files.iter().map(|(name, _)| harmless(name)).collect();
        for (name, (_, text)) in names.iter().zip(&trial.files) {
            std::fs::write(folder.join(name), text)?;
        }
        let source = std::path::absolute(folder.join(names.first().map_or("", String::as_str)))?;
        process::run(&self.template.fill(&source), folder, &trial.stdin, self.timeout, self.max_output)
    }
}

fn in_scratch_folder<T>(work: impl FnOnce(&Path) -> io::Result<T>) -> Result<T, String> {
    let folder = tempfile::Builder::new().prefix("lcc-grade-").tempdir();
    folder.and_then(|folder| work(folder.path())).map_err(|error| format!("cannot run the command: {error}"))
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
