//! `lcc grade`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use lcc_conformance::{Candidate, Exam, Marking, Sample, Suite, Trial};
use lcc_framework::backend::Artifact;
use lcc_framework::source::decode;
use lcc_framework::{Goal, Language};

use super::conform::add_cases;
use crate::Toolchain;
use crate::error::{Error, Outcome, Status, print};
use crate::files::{self, Folder};
use crate::options::{Options, parse_seconds, parse_size};
use crate::session::{Session, has_extension};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub(crate) struct Grade {
    /// Your own programs or files of cases, or folders of them [default: the built-in cases]
    paths: Vec<PathBuf>,
    /// The shell command to test, where {} stands for the source file
    #[arg(long, value_name = "CMD")]
    against: String,
    /// Use the built-in cases as well as PATHS
    #[arg(long)]
    built_in: bool,
    /// Add this many generated programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    random: u32,
    /// The seed of the first generated program
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Also judge wording, warnings, and points on which the handout is silent
    #[arg(long)]
    strict: bool,
    /// Judge only whether each program is accepted
    #[arg(long)]
    check_only: bool,
    /// Stop a run that prints more
    #[arg(long, value_name = "SIZE", value_parser = parse_size, default_value = "1M")]
    max_output: u64,
    /// The time to spend on shrinking failed programs, shared among them
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "60")]
    reduce_for: Duration,
    /// Leave failed programs as they are
    #[arg(long)]
    no_reduce: bool,
    /// Also write the results to FILE.json, or as JUnit to FILE.xml
    #[arg(long, value_name = "FILE", value_parser = parse_report)]
    report: Vec<PathBuf>,
}

impl Grade {
    pub fn execute(&self, toolchain: &Toolchain, options: &Options) -> Outcome {
        let session = Session::new(toolchain, options, self.first_program(toolchain)?.as_deref())?;
        let (language, limits) = (&session.language, options.limits());
        let timeout = limits.timeout.unwrap_or(DEFAULT_TIMEOUT);
        let candidate = Candidate::new(&self.against, timeout, self.max_output).map_err(Error::Usage)?;
        let marking = Marking { is_strict: self.strict, checks_only: self.check_only };
        let mut exam = Exam::new(language, &lcc_interp::Interpreter, marking);

        let mut suite = Suite::new(toolchain.dialects(), &toolchain.backend_names(), Some(&language.manifest().name))?;
        if self.built_in || self.paths.is_empty() {
            suite.add_built_in()?;
        }
        for path in &self.paths {
            let is_case_file = path.extension().is_some_and(|extension| extension == "toml");
            if is_case_file || path.is_dir() {
                add_cases(&mut suite, path)?;
            }
            if !is_case_file {
                exam.add_samples(&samples(language, path)?);
            }
        }
        exam.add_cases(suite.cases());
        exam.add_random(self.seed, self.random).map_err(Error::Usage)?;

        let reduce_for = if self.no_reduce { Duration::ZERO } else { self.reduce_for };
        let grades = exam.grade(&candidate, reduce_for).map_err(Error::Usage)?;
        print(&grades.to_string())?;
        for path in &self.report {
            let text = if is_json(path) { grades.to_json() } else { grades.to_junit() };
            files::write_artifact(path, Artifact::File(text.into_bytes())).map_err(Error::Usage)?;
        }
        Ok(if grades.failures() == 0 { Status::Success } else { Status::Rejected })
    }

    /// The teacher's first program, which chooses the dialect and the `lcc.toml` as it would for `lcc run`.
    fn first_program(&self, toolchain: &Toolchain) -> Result<Option<PathBuf>, Error> {
        let Some(path) = self.paths.first() else { return Ok(None) };
        let manifests = toolchain.manifests()?;
        let is_program = |file: &PathBuf| is_text(file) || manifests.iter().any(|it| has_extension(file, it));
        let programs = files::walk(path)?.into_iter().filter(is_program);
        Ok(programs.min_by_key(|file| (is_text(file), file.components().count())))
    }
}

/// The programs at a path: the files with the dialect's extension, and any `.txt` with a `.out` beside it.
fn samples(language: &Language, path: &Path) -> Result<Vec<Sample>, Error> {
    let all = files::walk(path)?;
    let has_own_extension = |file: &PathBuf| has_extension(file, language.manifest());
    // Some handouts keep programs in text files. Among other programs, such a file is more likely a note.
    let are_all_text = !all.iter().any(has_own_extension);
    let is_text_program = |file: &PathBuf| is_text(file) && (are_all_text || file.with_extension("out").is_file());
    let mut samples = Vec::new();
    for file in all.iter().filter(|&file| file == path || has_own_extension(file) || is_text_program(file)) {
        let (name, text) = files::read_source(file)?;
        let beside = |extension| {
            let path = file.with_extension(extension);
            path.is_file().then(|| files::read_bytes(&path).map(|bytes| decode(&bytes))).transpose()
        };
        let (stdin, stdout) = (beside("in")?.unwrap_or_default(), beside("out")?);
        if file != path && stdout.is_none() && !lcc_framework::is_program(language, text.clone()) {
            continue;
        }
        let folder = Folder::of(file);
        let sources = lcc_framework::compile(language, &name, text, &folder, Goal::Check).report.sources;
        let files = sources.files().iter().map(|it| (last_part(Path::new(it.name())), it.text().to_owned())).collect();
        let topic = last_part(&folder.path().canonicalize().unwrap_or_default());
        samples.push(Sample { name, topic, trial: Trial { files, stdin }, stdout });
    }
    Ok(samples)
}

fn last_part(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn is_text(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "txt")
}

fn is_json(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

fn parse_report(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let is_known = is_json(&path) || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"));
    is_known.then_some(path).ok_or("expected a name that ends in .json, or in .xml for JUnit")
}
