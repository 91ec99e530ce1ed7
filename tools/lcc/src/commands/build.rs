//! `lcc build`.

use std::path::PathBuf;

use lcc_framework::Goal;
use lcc_framework::backend::Failure;
use lcc_framework::passes::Level;

use crate::Toolchain;
use crate::error::{Error, Outcome};
use crate::files::write_artifact;
use crate::options::Options;
use crate::session::{CONFIG_FILE, Session, has_extension};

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
        if self.would_replace_input(&session) {
            let output = self.output.display();
            return Err(Error::usage(format!("`{output}` is a source or a configuration, so choose another output")));
        }
        session.with_program(Goal::Library, backend, options.level().unwrap_or(Level::Optimised), |session, program| {
            let artifact = backend.build(program, &self.output.to_string_lossy(), &options.limits())?;
            session.timings.finished("generate");
            write_artifact(&self.output, artifact).map_err(Failure::Environment)
        })
    }

    fn would_replace_input(&self, session: &Session) -> bool {
        let Some(output) = self.output.canonicalize().ok().filter(|output| output.is_file()) else { return false };
        let mut named = session.file().into_iter().chain(session.options.config.clone());
        has_extension(&output, session.language.manifest())
            || output.ends_with(CONFIG_FILE)
            || named.any(|file| file.canonicalize().is_ok_and(|it| it == output))
    }
}
