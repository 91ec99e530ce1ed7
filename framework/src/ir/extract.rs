//! Lifts a loop out of its function, so that a back end can compile the loop alone.

use rustc_hash::{FxHashMap, FxHashSet};

use super::*;

/// A loop as a function of its own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExtractedLoop {
    /// It starts at the loop's header, and its result is the number of the exit that was taken. At its one return,
    /// the parameters hold the values that the original function should go on with.
    pub function: Function,
    /// The original variable that each parameter stands for. The first [`changed`](Self::changed) may be assigned.
    pub variables: Vec<Var>,
    /// How many parameters the loop may assign.
    pub changed: usize,
    /// The original block that each exit leads to. Its parameters are among the variables.
    pub exits: Vec<BlockId>,
}

impl Function {
    /// How often each variable is read or assigned, which [`extract_loop`](Self::extract_loop) needs.
    pub fn count_mentions(&self) -> SecondaryMap<Var, u32> {
        let mut counts = SecondaryMap::new();
        let mentions =
            self.parameters().chain(self.blocks.values().flat_map(|block| block.definitions().chain(block.uses())));
        mentions.for_each(|variable| counts[variable] += 1);
        counts
    }

    /// One of this function's loops, as a function.
    pub fn extract_loop(&self, found: &Loop, mentions: &SecondaryMap<Var, u32>) -> ExtractedLoop {
        let blocks = || found.blocks.iter().map(|&block| &self.blocks[block]);
        let mut numbers: FxHashMap<BlockId, BlockId> =
            found.blocks.iter().zip(1..).map(|(&old, new)| (old, BlockId::new(new))).collect();
        let mut exits = Vec::new();
        for target in blocks().flat_map(Block::successors) {
            numbers.entry(target).or_insert_with(|| {
                exits.push(target);
                BlockId::new(found.blocks.len() + exits.len())
            });
        }

        let mut inside: FxHashMap<Var, u32> = FxHashMap::default();
        blocks()
            .flat_map(|block| block.definitions().chain(block.uses()))
            .for_each(|variable| *inside.entry(variable).or_default() += 1);
        let passed: FxHashSet<Var> =
            exits.iter().chain([&found.header]).flat_map(|&it| self.blocks[it].parameters.iter().copied()).collect();
        let assigned: FxHashSet<Var> = blocks().flat_map(Block::definitions).chain(passed.iter().copied()).collect();
        let is_shared = |variable: &Var| passed.contains(variable) || inside[variable] < mentions[*variable];
        let mut variables: Vec<Var> = inside.keys().chain(&passed).copied().collect();
        variables.sort_unstable_by_key(|variable| (!is_shared(variable), !assigned.contains(variable), *variable));
        variables.dedup();
        let renamed: FxHashMap<Var, Var> =
            variables.iter().enumerate().map(|(new, &old)| (old, Var::new(new))).collect();

        let mut function = Function::new(self.name.clone(), FunctionKind::Plain, Some(Type::INT));
        function.variables = variables.iter().map(|&variable| self.variables[variable].clone()).collect();
        variables.retain(is_shared);
        function.parameter_count = variables.len();
        let changed = variables.partition_point(|variable| assigned.contains(variable));

        let arguments = self.blocks[found.header].parameters.iter().map(|&parameter| parameter.into()).collect();
        let start = Block::new(Terminator::Jump(Edge { target: found.header, arguments }));
        for mut block in std::iter::once(start).chain(blocks().cloned()) {
            block.retarget(|target| numbers[&target]);
            block.rename(|variable| renamed[&variable]);
            function.blocks.push(block);
        }
        let (end, taken) = (BlockId::new(function.blocks.len() + exits.len()), function.add_temporary(Type::INT));
        for (number, &exit) in (0..).zip(&exits) {
            let parameters = self.blocks[exit].parameters.iter().map(|parameter| renamed[parameter]).collect();
            let onward = Edge { target: end, arguments: vec![Operand::Int(number)] };
            function.blocks.push(Block { parameters, ..Block::new(Terminator::Jump(onward)) });
        }
        // Reading each changed variable here keeps it live to the end.
        let read = |variable: Var| Instruction::new(Some(variable), Op::Copy, &[variable.into()], Position::default());
        let instructions = function.parameters().take(changed).map(read).collect();
        function.blocks.push(Block {
            parameters: vec![taken],
            instructions,
            ..Block::new(Terminator::Return(Some(taken.into())))
        });
        ExtractedLoop { function, variables, changed, exits }
    }
}
