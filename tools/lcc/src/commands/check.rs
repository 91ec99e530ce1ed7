//! `lcc check`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use lcc_framework::Goal;

use crate::Toolchain;
use crate::error::{Outcome, Status};
use crate::options::Options;
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Check {
    /// The programs, or - for standard input [default: as for `run`]
    files: Vec<PathBuf>,
}

impl Check {
    pub fn execute(&self, toolchain: &Toolchain, options: &Options) -> Outcome {
        // Files that use one another would otherwise report the same mistake once each.
        let mut seen = HashSet::new();
        let mut check = |file: Option<&Path>| -> Outcome {
            let mut session = Session::new(toolchain, options, file)?;
            let mut report = session.compile(Goal::Check)?.report;
            let status = if report.has_errors() { Status::Rejected } else { Status::Success };
            let place = |span| report.sources.locate(span).map(|place| place.to_string());
            report.diagnostics.retain(|it| seen.insert((place(it.span), it.message.clone())));
            session.show(&report.diagnostics, &report.sources);
            Ok(status)
        };
        if self.files.is_empty() {
            return check(None);
        }
        let statuses = self.files.iter().map(|file| check(Some(file)).unwrap_or_else(|error| error.report(options)));
        Ok(statuses.max().unwrap_or(Status::Success))
    }
}
