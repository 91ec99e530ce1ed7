//! The commands, one to a file.

mod build;
mod check;
mod completions;
mod conform;
mod dialects;
mod emit;
mod explain;
mod explore;
mod features;
mod generate;
mod grade;
mod init;
mod lsp;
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
    /// List the dialects, with their extensions and presets
    Dialects,
    /// Show which features are on and why, or which ones a program needs
    Features(features::Features),
    /// Write a commented lcc.toml and a first program
    Init,
    /// Say what an error code means, with an example
    Explain(explain::Explain),
    /// See the phases side by side, in a browser
    Explore(explore::Explore),
    /// Run or list an executable for the stack machine
    Machine(machine::Machine),
    /// Print a random program that is valid and ends
    Gen(generate::Generate),
    /// Run conformance cases on every back end
    Conform(conform::Conform),
    /// Test somebody else's compiler or interpreter
    Grade(grade::Grade),
    /// Print a script that completes lcc's commands in a shell
    Completions(completions::Completions),
    /// Serve an editor, over the Language Server Protocol
    Lsp(lsp::Lsp),
}

pub(crate) fn execute(toolchain: &Toolchain, CommandLine { command, options }: &CommandLine) -> Outcome {
    match command {
        Command::Run(command) => command.execute(toolchain, options),
        Command::Check(command) => command.execute(toolchain, options),
        Command::Build(command) => command.execute(toolchain, options),
        Command::Emit(command) => command.execute(toolchain, options),
        Command::Dialects => dialects::execute(toolchain),
        Command::Features(command) => command.execute(toolchain, options),
        Command::Init => init::execute(toolchain, options),
        Command::Explain(command) => command.execute(),
        Command::Completions(command) => command.execute(toolchain),
        Command::Grade(command) => command.execute(toolchain, options),
        Command::Conform(command) => command.execute(toolchain, options),
        Command::Gen(command) => command.execute(toolchain, options),
        Command::Lsp(command) => command.execute(toolchain, options),
        Command::Explore(command) => command.execute(toolchain, options),
        Command::Machine(command) => command.execute(options),
    }
}
