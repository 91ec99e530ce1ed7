//! The benchmark: times whole processes of lcc, Java and gcc, and prints Markdown tables.

mod generate;
mod machine;
mod measure;
mod programs;
mod report;
mod sections;
mod statistics;
mod toolchain;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;

use crate::measure::{Clock, Stopwatch};
use crate::report::Report;
use crate::sections::{Bench, Section};
use crate::toolchain::Toolchain;

/// Times lcc beside Java and gcc, and says which speed targets are met.
///
/// Needs java, javac, jar and gcc on the PATH. The exit status is 1 if a program fails or prints something other
/// than its peers do. A missed target is only reported.
#[derive(Parser)]
struct Options {
    /// The lcc to measure [default: build the workspace's, in release mode]
    #[arg(long, value_name = "PATH")]
    lcc: Option<PathBuf>,
    /// How often to run each process; hello world runs ten times as often
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Measure only these sections
    #[arg(long, value_name = "SECTION", value_delimiter = ',')]
    only: Vec<Section>,
    /// Which time to report
    #[arg(long, value_enum, default_value_t = Clock::Wall)]
    clock: Clock,
    /// Keep the generated programs and the compiled peers in this folder
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Measure only the programs whose name contains one of these
    #[arg(value_name = "FILTER")]
    filters: Vec<String>,
}

fn main() -> ExitCode {
    match run(Options::parse()) {
        Ok(report) if report.has_failures() => ExitCode::FAILURE,
        Ok(_) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

fn run(options: Options) -> Result<Report> {
    let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
    let bench = Bench {
        tools: Toolchain::new(options.lcc, options.keep.unwrap_or_else(|| scratch.path().to_owned()))?,
        stopwatch: Stopwatch { clock: options.clock, scratch: scratch.path().to_owned() },
        runs: options.runs.into(),
        filters: options.filters,
    };
    println!("{}", machine::describe()?);
    println!("Each figure is the median of {} runs of a whole process, in {}.", bench.runs, options.clock.describe());

    let mut report = Report::default();
    for section in Section::selected(&options.only) {
        section.measure(&bench, &mut report)?;
    }
    ensure!(!report.is_empty(), "no program in these sections matches {}", bench.filters.join(" or "));
    report.print_targets();
    Ok(report)
}
