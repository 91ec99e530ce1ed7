use lcc::framework::backend::{Backend, Failure, Limits, Program, Streams};

struct Census;

impl Backend for Census {
    fn name(&self) -> &'static str {
        "census"
    }

    fn run(&self, program: &Program, streams: Streams, _: &Limits) -> Result<(), Failure> {
        for (id, function) in program.module.functions.iter() {
            let count: usize = function.blocks.values().map(|block| block.instructions.len() + 1).sum();
            writeln!(streams.output, "{count:5} {}", program.module.qualified_name(id))
                .map_err(|_| Failure::OutputClosed)?;
        }
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    lcc::Toolchain::standard().with_backend(&Census).main()
}
