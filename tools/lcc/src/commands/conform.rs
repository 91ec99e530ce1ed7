//! `lcc conform`.

use std::path::PathBuf;

use lcc_conformance::{Conformance, Suite};
use lcc_framework::backend::Backend;
use lcc_framework::passes::Level;

use crate::Toolchain;
use crate::error::{Error, Outcome, Status, print};
use crate::files;
use crate::options::Options;
use crate::session::CONFIG_FILE;

#[derive(clap::Args)]
pub(crate) struct Conform {
    /// Files of cases, or folders of them [default: the built-in suite]
    paths: Vec<PathBuf>,
}

impl Conform {
    pub fn execute(&self, toolchain: &Toolchain, options: &Options) -> Outcome {
        let backends = chosen_backends(toolchain, options)?;
        let levels = options.level().map_or(vec![Level::Plain, Level::Optimised], |level| vec![level]);
        if let Some(name) = &options.dialect {
            toolchain.dialect_named(name)?;
        }
        let mut suite = Suite::new(toolchain.dialects(), &toolchain.backend_names(), options.dialect.as_deref())?;
        if self.paths.is_empty() {
            suite.add_built_in()?;
        }
        for path in &self.paths {
            add_cases(&mut suite, path)?;
        }
        if suite.cases().is_empty() {
            return Err(Error::usage("there are no cases to run"));
        }
        let (reference, limits) = (&lcc_interp::Interpreter, &options.limits());
        let results = Conformance { backends: &backends, levels: &levels, reference, limits }.run(suite.cases());
        print(&results.to_string())?;
        Ok(if results.failures() == 0 { Status::Success } else { Status::Rejected })
    }
}

/// Every back end, or those that `--backend` lists. One that is asked for by name must be able to run.
fn chosen_backends(toolchain: &Toolchain, options: &Options) -> Result<Vec<&'static dyn Backend>, Error> {
    let Some(names) = &options.backend else { return Ok(toolchain.backends().to_vec()) };
    let usable = |name: &str| {
        let backend = toolchain.backend_named(name.trim())?;
        backend.missing_tool().map_or(Ok(backend), |problem| Err(Error::Usage(problem)))
    };
    names.split(',').map(usable).collect()
}

/// Adds a file of cases, or all those in a folder and below it.
pub(super) fn add_cases(suite: &mut Suite, path: &std::path::Path) -> Result<(), Error> {
    let is_other_toml =
        |file: &PathBuf| [CONFIG_FILE, "dialect.toml", "Cargo.toml"].iter().any(|it| file.ends_with(it));
    let is_case_file = |file: &PathBuf| file.extension().is_some_and(|it| it == "toml") && !is_other_toml(file);
    for file in files::walk(path)?.iter().filter(|&file| file == path || is_case_file(file)) {
        suite.add_file(&file.display().to_string(), &files::read_bytes(file)?)?;
    }
    Ok(())
}
