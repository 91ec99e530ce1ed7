//! `lcc run`.

use std::io::{IsTerminal, stdin, stdout};
use std::path::PathBuf;

use lcc_framework::Goal;
use lcc_framework::backend::Streams;
use lcc_framework::passes::Level;

use crate::Toolchain;
use crate::error::Outcome;
use crate::options::Options;
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Run {
    /// The program, or - for standard input [default: `main` from lcc.toml, else the only one in this folder]
    file: Option<PathBuf>,
}

impl Run {
    pub fn execute(&self, toolchain: &Toolchain, options: &Options) -> Outcome {
        let mut session = Session::new(toolchain, options, self.file.as_deref())?;
        let backend = session.backend()?;
        session.with_program(Goal::Program, backend, options.level().unwrap_or(Level::Optimised), |session, program| {
            let mut output = stdout();
            let mut streams = Streams::new(stdin(), &mut output);
            streams.is_interactive = stdout().is_terminal();
            let mut finished = |phase: &str| session.timings.finished(phase);
            streams.finished = Some(&mut finished);
            let outcome = backend.run(program, streams, &options.limits());
            session.timings.finished("run");
            outcome
        })
    }
}
