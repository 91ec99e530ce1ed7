//! `lcc completions`.

use clap::builder::PossibleValuesParser;
use clap::{Command, CommandFactory};
use clap_complete::Shell;
use lcc_framework::Manifest;

use crate::Toolchain;
use crate::error::{Outcome, print};
use crate::options::CommandLine;

#[derive(clap::Args)]
pub(crate) struct Completions {
    /// The shell to write a script for
    shell: Shell,
}

impl Completions {
    pub fn execute(&self, toolchain: &Toolchain) -> Outcome {
        let manifests = toolchain.manifests()?;
        let features = || manifests.iter().flat_map(Manifest::features).map(|(name, _)| name).collect();
        let values: [(&str, Vec<&str>); 5] = [
            ("dialect", manifests.iter().map(|manifest| manifest.name.as_str()).collect()),
            ("backend", toolchain.backend_names()),
            ("preset", manifests.iter().flat_map(Manifest::presets).collect()),
            ("enable", features()),
            ("disable", features()),
        ];
        let phases = ("phase", super::emit::phase_names(toolchain));
        let command = values.into_iter().fold(CommandLine::command(), with_values);
        let mut command = command.mut_subcommand("emit", |emit| with_values(emit, phases));
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, program_name(), &mut script);
        print(&String::from_utf8_lossy(&script))
    }
}

fn with_values(command: Command, (option, mut values): (&str, Vec<&str>)) -> Command {
    values.sort_unstable();
    values.dedup();
    command.mut_arg(option, |it| it.value_parser(PossibleValuesParser::new(values.into_iter().map(str::to_owned))))
}

/// A toolchain with other dialects is a program with another name.
fn program_name() -> String {
    let path = std::path::PathBuf::from(std::env::args_os().next().unwrap_or_default());
    path.file_stem().and_then(|stem| stem.to_str()).unwrap_or("lcc").to_owned()
}
