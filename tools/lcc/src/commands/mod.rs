//! The commands, one to a file.

mod build;
mod check;
mod conform;
mod emit;
mod machine;
mod run;

use crate::Toolchain;
use crate::error::Outcome;
use crate::options::CommandLine;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Compile and run a program
    Run(run::Run),
    /// Report errors and warnings, and run nothing
    Check(check::Check),
    /// Write class files, a jar, or an executable for the stack machine
    Build(build::Build),
    /// Show what a phase of the compiler makes of a program
    Emit(emit::Emit),
    /// Run or list an executable for the stack machine
    Machine(machine::Machine),
    /// Run conformance cases on every back end
    Conform(conform::Conform),
}

pub(crate) fn execute(toolchain: &Toolchain, CommandLine { command, options }: &CommandLine) -> Outcome {
    match command {
        Command::Run(command) => command.execute(toolchain, options),
        Command::Check(command) => command.execute(toolchain, options),
        Command::Build(command) => command.execute(toolchain, options),
        Command::Emit(command) => command.execute(toolchain, options),
        Command::Conform(command) => command.execute(toolchain, options),
        Command::Machine(command) => command.execute(options),
    }
}
