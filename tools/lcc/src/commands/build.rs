//! `lcc build`.

use std::path::PathBuf;

use lcc_framework::Goal;
use lcc_framework::backend::Failure;
use lcc_framework::passes::Level;

use crate::Toolchain;
use crate::error::{Error, Outcome};
use crate::files::write_artifact;
use crate::options::Options;
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Build {
    /// The program [default: as for `run`]
    file: Option<PathBuf>,
    /// With `--backend jvm`, a folder or a name ending in .jar. With `--backend stack`, the executable
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl Build {
    pub fn execute(&self, toolchain: &Toolchain, options: &Options) -> Outcome {
        let mut session = Session::new(toolchain, options, self.file.as_deref())?;
        let backend =
            session.chosen_backend()?.ok_or(Error::usage("say what to build: `--backend jvm` or `--backend stack`"))?;
        if self
            .output
            .canonicalize()
            .is_ok_and(|output| session.file().is_ok_and(|file| file.canonicalize().is_ok_and(|it| it == output)))
        {
            return Err(Error::usage(format!(
                "`{}` is the program itself, so choose another output",
                self.output.display()
            )));
        }
        session.with_program(Goal::Library, backend, options.level().unwrap_or(Level::Optimised), |session, program| {
            let artifact = backend.build(program, &self.output.to_string_lossy(), &options.limits())?;
            session.timings.finished("generate");
            write_artifact(&self.output, artifact).map_err(Failure::Environment)
        })
    }
}
