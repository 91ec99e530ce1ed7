//! `lcc emit`.

use std::path::PathBuf;

use lcc_framework::Goal;
use lcc_framework::passes::Level;

use crate::Toolchain;
use crate::error::{Outcome, print};
use crate::options::Options;
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Emit {
    /// What to show
    phase: String,
    /// The program [default: as for `run`]
    file: Option<PathBuf>,
}

impl Emit {
    pub fn execute(&self, toolchain: &Toolchain, options: &Options) -> Outcome {
        let mut session = Session::new(toolchain, options, self.file.as_deref())?;
        let owner = toolchain.backends.iter().copied().find(|backend| backend.phases().contains(&self.phase.as_str()));
        let backend = owner.map_or_else(|| session.backend(), Ok)?;
        session.with_program(Goal::Library, backend, options.level().unwrap_or(Level::Plain), |_, program| {
            let listing = match owner {
                Some(owner) => owner.emit(&self.phase, program, &options.limits())?,
                None => lcc_framework::ir::Printer::new(program.module, Some(program.sources)).module(),
            };
            _ = print(&listing.to_string());
            Ok(())
        })
    }
}
