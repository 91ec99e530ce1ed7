//! Runs processes in turn, and measures their time and peak memory.
//!
//! Linux counts a parent's peak memory as the least that its child can have. So this crate streams outputs and
//! generated programs through files, and never holds one whole.

use std::ffi::OsString;
use std::fmt;
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::statistics::median;

/// How much of a process's standard error is read.
const DIAGNOSTICS_LIMIT: u64 = 8192;

/// Measures jobs.
pub struct Stopwatch {
    pub clock: Clock,
    /// Where the jobs' output goes.
    pub scratch: PathBuf,
}

impl Stopwatch {
    /// Runs the jobs in turn, `runs` times over, so that a change in the machine's load falls on all alike.
    pub fn race<const N: usize>(&self, jobs: [&Job; N], runs: usize) -> Result<[Samples; N]> {
        let mut results = jobs.map(|job| Samples { command: job.to_string(), samples: Vec::new() });
        for _ in 0..runs {
            for (job, result) in jobs.iter().zip(&mut results) {
                result.samples.push(self.sample(job)?);
            }
        }
        Ok(results)
    }

    fn sample(&self, job: &Job) -> Result<Sample> {
        let (output, errors) = (self.scratch.join("stdout"), self.scratch.join("stderr"));
        let mut command = job.command()?;
        command.stdout(File::create(&output)?).stderr(File::create(&errors)?);

        let start = Instant::now();
        let finished = command.spawn().with_context(|| format!("cannot start `{job}`"))?.wait4()?;
        let elapsed = match self.clock {
            Clock::Wall => start.elapsed(),
            Clock::Cpu => finished.rusage.utime + finished.rusage.stime,
        };

        let mut diagnostics = Vec::new();
        File::open(errors)?.take(DIAGNOSTICS_LIMIT).read_to_end(&mut diagnostics)?;
        let diagnostics = String::from_utf8_lossy(&diagnostics).into_owned();
        ensure!(finished.status.success(), "`{job}` failed ({})\n{diagnostics}", finished.status);
        Ok(Sample {
            milliseconds: elapsed.as_secs_f64() * 1000.0,
            mebibytes: finished.rusage.maxrss as f64 / f64::from(1 << 20),
            output_digest: digest(BufReader::new(File::open(output)?))?,
            diagnostics,
        })
    }
}

/// Which time counts.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Clock {
    /// From start to exit, which is what the targets mean
    Wall,
    /// User and system time of all threads, which is steadier on a busy machine
    Cpu,
}

impl Clock {
    /// The clock's name in the report.
    pub fn describe(self) -> &'static str {
        match self {
            Clock::Wall => "wall-clock time",
            Clock::Cpu => "processor time",
        }
    }
}

/// All the runs of one job.
pub struct Samples {
    command: String,
    samples: Vec<Sample>,
}

struct Sample {
    milliseconds: f64,
    mebibytes: f64,
    output_digest: u64,
    diagnostics: String,
}

impl Samples {
    /// The median time.
    pub fn milliseconds(&self) -> f64 {
        median(self.samples.iter().map(|sample| sample.milliseconds))
    }

    /// The median peak of resident memory.
    pub fn mebibytes(&self) -> f64 {
        median(self.samples.iter().map(|sample| sample.mebibytes))
    }

    /// The standard error of each run.
    pub fn diagnostics(&self) -> impl Iterator<Item = &str> {
        self.samples.iter().map(|sample| sample.diagnostics.as_str())
    }

    /// Fails unless every run of both jobs printed the same.
    pub fn check_output(&self, peer: &Samples) -> Result<()> {
        let mut digests = self.samples.iter().chain(&peer.samples).map(|sample| sample.output_digest);
        let first = digests.next();
        ensure!(
            digests.all(|digest| Some(digest) == first),
            "`{}` and `{}` print different output",
            self.command,
            peer.command
        );
        Ok(())
    }
}

/// A command line and its standard input, which can be run again and again.
pub struct Job {
    program: PathBuf,
    arguments: Vec<OsString>,
    input: Option<PathBuf>,
}

impl Job {
    /// A job with no arguments and no input.
    pub fn new(program: impl Into<PathBuf>) -> Job {
        Job { program: program.into(), arguments: Vec::new(), input: None }
    }

    /// Adds an argument.
    pub fn arg(self, argument: impl Into<OsString>) -> Job {
        self.args([argument])
    }

    /// Adds arguments.
    pub fn args(mut self, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Job {
        self.arguments.extend(arguments.into_iter().map(Into::into));
        self
    }

    /// Takes standard input from a file.
    pub fn reading(self, input: &Path) -> Job {
        Job { input: Some(input.to_owned()), ..self }
    }

    /// Runs the job unmeasured, and gives its output.
    pub fn run(&self) -> Result<String> {
        let finished = self.command()?.output().with_context(|| format!("cannot start `{self}`"))?;
        let diagnostics = String::from_utf8_lossy(&finished.stderr);
        ensure!(finished.status.success(), "`{self}` failed ({})\n{diagnostics}", finished.status);
        Ok(String::from_utf8_lossy(&finished.stdout).into_owned())
    }

    fn command(&self) -> Result<Command> {
        let input = match &self.input {
            Some(path) => File::open(path).with_context(|| format!("cannot read {}", path.display()))?.into(),
            None => Stdio::null(),
        };
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).stdin(input);
        Ok(command)
    }
}

impl fmt::Display for Job {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}", self.program.display())?;
        self.arguments.iter().try_for_each(|argument| write!(formatter, " {}", argument.display()))
    }
}

/// Hashes a text, taking CRLF as LF because the peers print it on Windows.
fn digest(mut text: impl BufRead) -> Result<u64> {
    let mut hasher = DefaultHasher::new();
    let mut piece = Vec::new();
    while text.by_ref().take(1 << 16).read_to_end(&mut piece)? > 0 {
        piece.split(|&byte| byte == b'\r').for_each(|part| hasher.write(part));
        piece.clear();
    }
    Ok(hasher.finish())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printing(outputs: &[&str]) -> Samples {
        let sample = |output: &&str| Sample {
            milliseconds: 1.0,
            mebibytes: 1.0,
            output_digest: digest(output.as_bytes()).unwrap(),
            diagnostics: String::new(),
        };
        Samples { command: "job".to_owned(), samples: outputs.iter().map(sample).collect() }
    }

    #[test]
    fn outputs_must_agree_in_every_run_but_for_line_ends() {
        let peer = printing(&["1\n2\n"]);
        assert!(printing(&["1\n2\n", "1\r\n2\r\n"]).check_output(&peer).is_ok());
        assert!(printing(&["1\n2\n", "1\n3\n"]).check_output(&peer).is_err());
        assert!(printing(&["1\n2"]).check_output(&peer).is_err());
    }
}
