//! What the checker knows about the flow of control as it walks a function.

use cranelift_entity::EntitySet;

use super::Checker;
use crate::typed::VariableId;

/// Whether control can get past a statement. Every loop counts as able to end. The order is from most to least able.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flow {
    Continues,
    /// There is an error in it, so nothing more should be said either way.
    Unknown,
    Jumps,
}

/// The variables that are assigned on every path to the current point. A read of any other needs a check.
#[derive(Default)]
pub(super) struct Assigned {
    set: EntitySet<VariableId>,
    /// The members, in the order in which they joined.
    trail: Vec<VariableId>,
}

impl Assigned {
    /// Adds a variable, and says whether it is new.
    pub fn insert(&mut self, variable: VariableId) -> bool {
        let is_new = self.set.insert(variable);
        if is_new {
            self.trail.push(variable);
        }
        is_new
    }

    /// Adds the variables that both branches of a choice assigned.
    pub fn join(&mut self, first: &[VariableId], second: &mut [VariableId]) {
        second.sort_unstable();
        for &variable in first.iter().filter(|variable| second.binary_search(variable).is_ok()) {
            self.insert(variable);
        }
    }
}

impl Checker<'_> {
    /// Checks code that may not run. The variables that it assigns are given back and forgotten.
    pub(super) fn conditionally<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> (T, Vec<VariableId>) {
        let start = self.assigned.trail.len();
        let result = check(self);
        let assigned = self.assigned.trail.split_off(start);
        for &variable in &assigned {
            self.assigned.set.remove(variable);
        }
        (result, assigned)
    }
}
