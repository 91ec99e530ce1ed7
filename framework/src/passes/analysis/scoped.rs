//! Walks the dominator tree, with facts that hold in one subtree only.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::ir::{BlockId, ControlFlow};

pub(in crate::passes) enum Step {
    Enter(BlockId),
    /// All that the matching `Enter` dominates has been visited.
    Leave,
}

/// Visits each block after its dominators, and after all its predecessors except along back edges.
pub(in crate::passes) fn dominator_walk(flow: &ControlFlow) -> impl Iterator<Item = Step> {
    let mut pending = vec![Step::Enter(BlockId::ENTRY)];
    std::iter::from_fn(move || {
        let step = pending.pop()?;
        if let Step::Enter(block) = step {
            pending.push(Step::Leave);
            pending.extend(flow.children(block).iter().rev().map(|&child| Step::Enter(child)));
        }
        Some(step)
    })
}

/// A map whose changes are undone when their scope ends.
pub(in crate::passes) struct ScopedMap<K, V> {
    map: FxHashMap<K, V>,
    undo: Vec<(K, Option<V>)>,
    scopes: Vec<usize>,
}

impl<K: Copy + Eq + Hash, V: Copy> ScopedMap<K, V> {
    pub fn new() -> ScopedMap<K, V> {
        ScopedMap { map: FxHashMap::default(), undo: Vec::new(), scopes: Vec::new() }
    }

    pub fn get(&self, key: &K) -> Option<V> {
        self.map.get(key).copied()
    }

    pub fn insert(&mut self, key: K, value: V) {
        self.undo.push((key, self.map.insert(key, value)));
    }

    pub fn enter(&mut self) {
        self.scopes.push(self.undo.len());
    }

    pub fn leave(&mut self) {
        for (key, earlier) in self.undo.drain(self.scopes.pop().unwrap_or(0)..).rev() {
            match earlier {
                Some(value) => self.map.insert(key, value),
                None => self.map.remove(&key),
            };
        }
    }
}
