//! An `lcc` whose stacklang has `repeat.patch` applied.

include!(concat!(env!("OUT_DIR"), "/src/lib.rs"));

fn main() -> std::process::ExitCode {
    lcc::Toolchain::without_dialects().with_dialect(&Stacklang).main()
}
