//! Static single assignment, after Cytron and others. Each definition of a variable gets a new one, and a block
//! where different definitions meet gets a parameter, if the variable is still live there.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::analysis::{Definitions, ScopedMap, Step, dominator_walk, is_huge};
use crate::ir::{BlockId, ControlFlow, Function, Liveness, Module, Operand, Var, Variable};

const PARAMETERS_PER_INSTRUCTION: usize = 4;

pub(super) fn run(module: &mut Module) {
    super::for_each_function(module, |_, function| convert(function));
}

pub(super) fn convert(function: &mut Function) {
    let definitions = Definitions::new(function);
    if definitions.reassigned_count() == 0 || is_huge(function) {
        return;
    }
    function.remove_unreachable_blocks();
    let flow = ControlFlow::new(function);
    let Some(added) = place_parameters(function, &flow, &definitions) else { return };
    for (id, block) in function.blocks.iter_mut() {
        block.parameters.extend(&added[id]);
        for edge in block.terminator.edges_mut() {
            edge.arguments.extend(added[edge.target].iter().map(|&variable| Operand::Var(variable)));
        }
    }

    let mut current: ScopedMap<Var, Var> = ScopedMap::new();
    for step in dominator_walk(&flow) {
        let Step::Enter(id) = step else {
            current.leave();
            continue;
        };
        current.enter();
        let block = &mut function.blocks[id];
        let mut define = |current: &mut ScopedMap<Var, Var>, variable: &mut Var| {
            if !definitions.is_single(*variable) {
                let version =
                    function.variables.push(Variable { scope_position: None, ..function.variables[*variable].clone() });
                current.insert(std::mem::replace(variable, version), version);
            }
        };
        let read = |current: &ScopedMap<Var, Var>, operand: &mut Operand| {
            if let Some(version) =
                operand.var().filter(|&it| !definitions.is_single(it)).and_then(|it| current.get(&it))
            {
                *operand = version.into();
            }
        };
        block.parameters.iter_mut().for_each(|parameter| define(&mut current, parameter));
        for instruction in &mut block.instructions {
            instruction.arguments.iter_mut().for_each(|argument| read(&current, argument));
            instruction.result.iter_mut().for_each(|result| define(&mut current, result));
        }
        block.terminator.for_each_operand(|operand| read(&current, operand));
    }
}

/// The variables that each block needs as parameters: those with it in the iterated dominance frontier of their
/// definitions. None if there are too many, as when deep nesting meets many variables.
fn place_parameters(
    function: &Function,
    flow: &ControlFlow,
    definitions: &Definitions,
) -> Option<SecondaryMap<BlockId, Vec<Var>>> {
    let mut allowance = PARAMETERS_PER_INSTRUCTION * function.size();
    let mut frontiers: SecondaryMap<BlockId, SmallVec<[BlockId; 2]>> = SecondaryMap::new();
    for &join in flow.order().iter().filter(|&&block| flow.predecessors(block).len() > 1) {
        for &predecessor in flow.predecessors(join) {
            let mut block = predecessor;
            while block != flow.immediate_dominator(join) && frontiers[block].last() != Some(&join) {
                frontiers[block].push(join);
                block = flow.immediate_dominator(block);
            }
        }
    }

    let liveness = Liveness::new(function, flow, |variable| !definitions.is_single(variable));
    let assignments =
        function.blocks.iter().flat_map(|(id, block)| block.definitions().map(move |variable| (variable, id)));
    let mut assignments: Vec<(Var, BlockId)> =
        assignments.filter(|&(variable, _)| !definitions.is_single(variable)).collect();
    assignments.sort_unstable();
    let mut added: SecondaryMap<BlockId, Vec<Var>> = SecondaryMap::new();
    let mut last_visitor: SecondaryMap<BlockId, Option<Var>> = SecondaryMap::new();
    for group in assignments.chunk_by(|first, second| first.0 == second.0) {
        let (variable, mut pending) = (group[0].0, group.iter().map(|&(_, block)| block).collect::<Vec<_>>());
        while let Some(block) = pending.pop() {
            for &join in frontiers[block].iter().filter(|&&join| last_visitor[join].replace(variable) != Some(variable))
            {
                pending.push(join);
                if liveness.live_in(join).binary_search(&variable).is_ok() {
                    allowance = allowance.checked_sub(1)?;
                    added[join].push(variable);
                }
            }
        }
    }
    Some(added)
}
