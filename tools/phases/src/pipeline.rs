//! Which passes run before a phase, and what to call each run.

use lcc_framework::backend::Backend;
use lcc_framework::passes::{Level, Pass};

/// A name for each step of a pipeline: that of its pass, with `:2`, `:3` and so on for later runs of the same pass.
pub fn step_names(passes: &[Pass]) -> Vec<String> {
    let name = |(index, pass): (usize, &Pass)| match passes[..index].iter().filter(|&it| it == pass).count() {
        0 => pass.name().to_owned(),
        earlier => format!("{}:{}", pass.name(), earlier + 1),
    };
    passes.iter().enumerate().map(name).collect()
}

/// The passes to run before showing the IR. At `-O0` it is as lowering made it, whatever a back end goes on to need.
pub fn ir_passes(chosen: &dyn Backend, level: Level) -> &'static [Pass] {
    if level == Level::Plain { &[] } else { chosen.passes(level) }
}

/// The passes to run before making stack code: those of `chosen` if stack code can follow them, or else those of
/// the first back end for which it can.
pub fn stack_code_passes(chosen: &dyn Backend, backends: &[&dyn Backend], level: Level) -> &'static [Pass] {
    let fits = |backend: &&dyn Backend| {
        let passes = backend.passes(Level::Optimised);
        !passes.is_empty() && passes.iter().all(|pass| pass.keeps_shape())
    };
    std::iter::once(chosen).chain(backends.iter().copied()).find(fits).map_or(&[], |backend| backend.passes(level))
}
