//! `lcc lsp`.

use std::path::Path;

use lcc_framework::Report;
use lcc_framework::diagnostic::{Code, Diagnostic};
use lcc_framework::source::Span;
use lcc_lsp::OpenFiles;

use crate::Toolchain;
use crate::error::{Error, Outcome, Status};
use crate::options::Options;
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Lsp {
    /// Talk over standard input and output, which is also the default
    #[arg(long)]
    stdio: bool,
}

impl Lsp {
    pub fn execute(&self, toolchain: &Toolchain, options: &Options) -> Outcome {
        // What no edit could mend is reported now.
        toolchain.manifests()?;
        options.dialect.iter().try_for_each(|name| toolchain.dialect_named(name).map(drop))?;
        let language_of = |file: &Path, open_files: OpenFiles| {
            Session::with_open_files(toolchain, options, Some(file), open_files)
                .map(|it| it.language)
                .map_err(to_report)
        };
        let was_shut_down = lcc_lsp::serve(std::io::stdin(), &mut std::io::stdout().lock(), &language_of);
        Ok(if was_shut_down { Status::Success } else { Status::Rejected })
    }
}

fn to_report(error: Error) -> Report {
    match error {
        Error::Configuration(report) => report,
        Error::Usage(message) => {
            let diagnostics = vec![Diagnostic::error(Code::BadConfiguration, Span::NONE, message)];
            Report { diagnostics, ..Report::default() }
        }
    }
}
