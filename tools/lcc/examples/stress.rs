//! An `lcc` that also has the JIT's test modes, as the back ends `jit-collecting` and `jit-tiered`.

use lcc_jit::Jit;

fn main() -> std::process::ExitCode {
    lcc::Toolchain::standard().with_backend(&Jit::CollectingAlways).with_backend(&Jit::TieredAlways).main()
}
