//! Edits that several passes make.

use crate::ir::{
    Block, BlockId, ControlFlow, EntityRef, Function, Instruction, Loop, Module, Operand, Position, Terminator, Type,
};

impl Function {
    /// Drops the blocks that cannot be reached, and leaves the others in their order.
    pub(super) fn remove_unreachable_blocks(&mut self) {
        let flow = ControlFlow::new(self);
        if flow.order().len() < self.blocks.len() {
            self.reorder_blocks(&self.blocks.keys().filter(|&block| flow.is_reachable(block)).collect::<Vec<_>>());
        }
    }

    /// Puts the blocks in reverse postorder, without those that cannot be reached.
    pub(super) fn sort_blocks(&mut self) {
        self.reorder_blocks(&crate::ir::reverse_postorder(self));
    }

    /// Replaces chosen calls by code of several blocks.
    ///
    /// `expand` gets the block that a call was in, the block that now ends where it stood, and the call. To replace
    /// it, `expand` finishes the second block and gives another, in which the code after the call is to go on.
    pub(super) fn expand_calls(
        &mut self,
        mut expand: impl FnMut(&mut Function, BlockId, BlockId, &Instruction) -> Option<BlockId>,
    ) {
        let count = self.blocks.len();
        for original in self.blocks.keys().collect::<Vec<_>>() {
            if self.blocks[original].instructions.iter().all(|instruction| instruction.op.callee().is_none()) {
                continue;
            }
            let block = &mut self.blocks[original];
            let (instructions, position) = (std::mem::take(&mut block.instructions), block.position);
            let terminator = std::mem::replace(&mut block.terminator, Terminator::Return(None));
            let mut current = original;
            for instruction in instructions {
                match instruction.op.callee().and_then(|_| expand(self, original, current, &instruction)) {
                    Some(next) => current = next,
                    None => self.blocks[current].instructions.push(instruction),
                }
            }
            (self.blocks[current].terminator, self.blocks[current].position) = (terminator, position);
        }
        if self.blocks.len() > count {
            self.sort_blocks();
        }
    }

    /// Appends a copy of each block of a loop, in order, and gives the first. Its back edges still go to the original.
    pub(super) fn copy_loop(&mut self, found: &Loop) -> BlockId {
        let first = self.blocks.next_key();
        let copy_of = |block: BlockId| found.blocks.iter().position(|&own| own == block).filter(|&at| at > 0);
        for &block in &found.blocks {
            let mut copy = self.blocks[block].clone();
            copy.retarget(|target| copy_of(target).map_or(target, |at| BlockId::new(first.index() + at)));
            self.blocks.push(copy);
        }
        first
    }

    /// Sends the edges that enter a loop to another block.
    pub(super) fn redirect_entries(&mut self, flow: &ControlFlow, found: &Loop, to: BlockId) {
        for &entry in flow.predecessors(found.header).iter().filter(|from| !found.blocks.contains(from)) {
            self.blocks[entry].retarget(|target| if target == found.header { to } else { target });
        }
    }

    pub(super) fn add_block(&mut self, terminator: Terminator, position: Position) -> BlockId {
        self.blocks.push(Block { position, ..Block::new(terminator) })
    }
}

/// Gives a first value for a variable of any type. That of a text is never read, so any will do.
pub(super) fn initial_values(module: &mut Module) -> impl Fn(Type) -> Operand + use<> {
    let text = module.texts.keys().next().unwrap_or_else(|| module.texts.push(String::new()));
    move |ty| Operand::zero(ty).unwrap_or(Operand::Text(text))
}
