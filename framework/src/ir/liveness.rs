//! Which variables still have a read ahead of them.

use super::{BlockId, ControlFlow, EntityRef, Function, Var};

/// The variables that are live at the start of each block, among those of interest.
///
/// It is found a variable at a time, walking back from each read, so it costs as much as its answer is long.
#[derive(Debug)]
pub struct Liveness {
    live_in: Vec<Vec<Var>>,
}

impl Liveness {
    /// Analyses the variables for which `tracked` holds.
    pub fn new(function: &Function, flow: &ControlFlow, tracked: impl Fn(Var) -> bool) -> Liveness {
        // A mention is (variable, block, whether it is a read of a value from an earlier block).
        let mut mentions: Vec<(Var, BlockId, bool)> = Vec::new();
        let mut assigned_in: Vec<Option<BlockId>> = vec![None; function.variables.len()];
        for &id in flow.order() {
            let block = &function.blocks[id];
            let mut mention = |variable: Var, is_read: bool| {
                if tracked(variable) && assigned_in[variable.index()] != Some(id) {
                    mentions.push((variable, id, is_read));
                    assigned_in[variable.index()] = (!is_read).then_some(id);
                }
            };
            block.parameters.iter().for_each(|&parameter| mention(parameter, false));
            for instruction in &block.instructions {
                instruction.uses().for_each(|variable| mention(variable, true));
                instruction.result.into_iter().for_each(|result| mention(result, false));
            }
            block.terminator.uses().for_each(|variable| mention(variable, true));
        }
        mentions.sort_unstable();

        let mut live_in: Vec<Vec<Var>> = vec![Vec::new(); function.blocks.len()];
        let mut assigns: Vec<Option<Var>> = vec![None; function.blocks.len()];
        let mut pending = Vec::new();
        for group in mentions.chunk_by(|first, second| first.0 == second.0) {
            let variable = group[0].0;
            for &(_, block, is_read) in group {
                if is_read { pending.push(block) } else { assigns[block.index()] = Some(variable) }
            }
            while let Some(block) = pending.pop() {
                if live_in[block.index()].last() != Some(&variable) {
                    live_in[block.index()].push(variable);
                    pending
                        .extend(flow.predecessors(block).iter().filter(|from| assigns[from.index()] != Some(variable)));
                }
            }
        }
        Liveness { live_in }
    }

    /// The variables whose values from before `block` may still be read, in order. Its parameters are not among them.
    pub fn live_in(&self, block: BlockId) -> &[Var] {
        &self.live_in[block.index()]
    }
}
