//! The shape of a function's control flow: predecessors, dominators and loops.

use smallvec::SmallVec;

use super::{BlockId, EntityRef, Function};

const UNREACHABLE: u32 = u32::MAX;

/// What follows from the edges of one function. Blocks that cannot be reached are left out.
#[derive(Debug)]
pub struct ControlFlow {
    order: Vec<BlockId>,
    nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
struct Node {
    /// The place in reverse postorder.
    rank: u32,
    predecessors: SmallVec<[BlockId; 2]>,
    dominator: BlockId,
    children: SmallVec<[BlockId; 2]>,
    /// The node's place in a preorder walk of the dominator tree, and the number of nodes that it dominates.
    preorder: u32,
    dominated: u32,
}

/// A loop with one way in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loop {
    /// The block that starts each round.
    pub header: BlockId,
    /// All its blocks in reverse postorder, which puts the header first.
    pub blocks: Vec<BlockId>,
}

impl ControlFlow {
    /// Analyses a function that has code.
    pub fn new(function: &Function) -> ControlFlow {
        let (predecessors, children) = Default::default();
        let node =
            Node { rank: UNREACHABLE, predecessors, dominator: BlockId::ENTRY, children, preorder: 0, dominated: 1 };
        let mut flow = ControlFlow { order: reverse_postorder(function), nodes: vec![node; function.blocks.len()] };
        for (rank, &block) in flow.order.iter().enumerate() {
            flow.nodes[block.index()].rank = rank as u32;
            for successor in function.blocks[block].successors() {
                flow.nodes[successor.index()].predecessors.push(block);
            }
        }
        flow.find_dominators();
        flow.number_dominator_tree();
        flow
    }

    /// The blocks in reverse postorder: each comes before its successors, except along the back edge of a loop.
    pub fn order(&self) -> &[BlockId] {
        &self.order
    }

    /// Whether some path leads from the entry to `block`.
    pub fn is_reachable(&self, block: BlockId) -> bool {
        self.rank(block) != UNREACHABLE
    }

    /// The blocks that go to `block`, once for each edge.
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.nodes[block.index()].predecessors
    }

    /// Whether every path to `block` passes through `dominator`, which may be the block itself.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let (above, below) = (&self.nodes[dominator.index()], &self.nodes[block.index()]);
        below.preorder.wrapping_sub(above.preorder) < above.dominated
    }

    /// Whether the edge goes against [`order`](Self::order). Every cycle has such an edge.
    pub fn is_back_edge(&self, from: BlockId, to: BlockId) -> bool {
        self.rank(to) <= self.rank(from)
    }

    /// Whether a back edge goes to `block`.
    pub fn is_loop_header(&self, block: BlockId) -> bool {
        self.predecessors(block).iter().any(|&from| self.is_back_edge(from, block))
    }

    /// The loop that `header` starts, if it starts one.
    pub fn loop_at(&self, header: BlockId) -> Option<Loop> {
        self.small_loop_at(header, usize::MAX)
    }

    /// The loop that `header` starts, unless it has more than `most_blocks` blocks.
    pub(crate) fn small_loop_at(&self, header: BlockId, most_blocks: usize) -> Option<Loop> {
        let latches = self.predecessors(header).iter().filter(|&&from| self.dominates(header, from));
        let mut pending: Vec<BlockId> = latches.copied().collect();
        if pending.is_empty() {
            return None;
        }
        let mut members = rustc_hash::FxHashSet::from_iter([header]);
        while let Some(block) = pending.pop() {
            if members.insert(block) {
                pending.extend(self.predecessors(block));
            }
            if members.len() > most_blocks {
                return None;
            }
        }
        let mut blocks: Vec<BlockId> = members.into_iter().collect();
        blocks.sort_unstable_by_key(|&block| self.rank(block));
        Some(Loop { header, blocks })
    }

    /// The nearest other block that dominates `block`. That of the entry is the entry.
    pub(crate) fn immediate_dominator(&self, block: BlockId) -> BlockId {
        self.nodes[block.index()].dominator
    }

    /// The blocks whose immediate dominator is `block`, in reverse postorder.
    pub(crate) fn children(&self, block: BlockId) -> &[BlockId] {
        &self.nodes[block.index()].children
    }

    fn rank(&self, block: BlockId) -> u32 {
        self.nodes[block.index()].rank
    }

    /// Source languages have no `goto` and passes add no second way into a loop, so a back edge never changes a
    /// dominator, and one sweep of Cooper, Harvey and Kennedy's algorithm is enough.
    fn find_dominators(&mut self) {
        for index in 1..self.order.len() {
            let block = self.order[index];
            let forward =
                self.predecessors(block).iter().rev().copied().filter(|&from| !self.is_back_edge(from, block));
            let dominator = forward.reduce(|first, second| self.common_dominator(first, second));
            let dominator = dominator.unwrap_or(BlockId::ENTRY);
            self.nodes[block.index()].dominator = dominator;
            self.nodes[dominator.index()].children.push(block);
        }
    }

    fn common_dominator(&self, mut first: BlockId, mut second: BlockId) -> BlockId {
        while first != second {
            let later = if self.rank(first) > self.rank(second) { &mut first } else { &mut second };
            *later = self.immediate_dominator(*later);
        }
        first
    }

    fn number_dominator_tree(&mut self) {
        for &block in self.order[1..].iter().rev() {
            let Node { dominator, dominated, .. } = self.nodes[block.index()];
            self.nodes[dominator.index()].dominated += dominated;
        }
        for &block in &self.order {
            let mut next = self.nodes[block.index()].preorder + 1;
            for index in 0..self.nodes[block.index()].children.len() {
                let child = self.nodes[block.index()].children[index].index();
                self.nodes[child].preorder = next;
                next += self.nodes[child].dominated;
            }
        }
    }
}

pub(crate) fn reverse_postorder(function: &Function) -> Vec<BlockId> {
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut seen = vec![false; function.blocks.len()];
    seen[0] = true;
    // Taking the last edge first puts the target of the first edge right after its branch.
    let mut path = vec![(BlockId::ENTRY, function.blocks[BlockId::ENTRY].successors())];
    while let Some((block, successors)) = path.last_mut() {
        let Some(next) = successors.next_back() else {
            order.push(*block);
            path.pop();
            continue;
        };
        if !std::mem::replace(&mut seen[next.index()], true) {
            path.push((next, function.blocks[next].successors()));
        }
    }
    order.reverse();
    order
}
