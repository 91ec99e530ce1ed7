//! The `lcc` command.

fn main() -> std::process::ExitCode {
    lcc::Toolchain::standard().main()
}
