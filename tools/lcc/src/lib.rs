//! The `lcc` command as a library, so that another crate can add a dialect or a back end and have every command.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     lcc::Toolchain::standard().main()
//! }
//! ```

mod commands;
mod error;
mod files;
mod options;
mod session;
mod timings;

use std::process::ExitCode;

use lcc_framework::Dialect;
use lcc_framework::backend::Backend;

/// The dialects and back ends of one `lcc` command.
#[derive(Clone)]
pub struct Toolchain {
    dialects: Vec<&'static dyn Dialect>,
    backends: Vec<&'static dyn Backend>,
}

impl Toolchain {
    /// The five course languages and the four back ends.
    pub fn standard() -> Toolchain {
        Toolchain::without_dialects()
            .with_dialect(&lcc_kitten::Kitten)
            .with_dialect(&lcc_stacklang::Stacklang)
            .with_dialect(&lcc_csubset::CSubset)
            .with_dialect(&lcc_cinc::Cinc)
            .with_dialect(&lcc_aul::Aul)
    }

    /// The four back ends alone.
    pub fn without_dialects() -> Toolchain {
        // The first is the default.
        Toolchain {
            dialects: Vec::new(),
            backends: vec![&lcc_jit::Jit::Standard, &lcc_jvm::Jvm, &lcc_stack::StackMachine, &lcc_interp::Interpreter],
        }
    }

    /// Adds a dialect.
    pub fn with_dialect(mut self, dialect: &'static dyn Dialect) -> Toolchain {
        self.dialects.push(dialect);
        self
    }

    /// Adds a back end.
    pub fn with_backend(mut self, backend: &'static dyn Backend) -> Toolchain {
        self.backends.push(backend);
        self
    }

    /// The dialects.
    pub fn dialects(&self) -> &[&'static dyn Dialect] {
        &self.dialects
    }

    /// The back ends.
    pub fn backends(&self) -> &[&'static dyn Backend] {
        &self.backends
    }

    /// Does what the process's command line says.
    pub fn main(&self) -> ExitCode {
        let command_line = options::CommandLine::read();
        let status = lcc_framework::with_deep_stack(|| {
            commands::execute(self, &command_line).unwrap_or_else(|error| error.report(&command_line.options))
        });
        ExitCode::from(status as u8)
    }
}
