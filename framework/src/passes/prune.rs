//! Removes the code of the functions that cannot run.

use super::analysis::Reach;
use crate::ir::Module;

pub(super) fn run(module: &mut Module) {
    let Some(reach) = Reach::new(module) else { return };
    for (_, function) in module.functions.iter_mut().filter(|(id, _)| !reach.can_run(*id)) {
        function.blocks = Default::default();
    }
}
