//! Rapid type analysis: which functions can run, and which classes can have objects.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{ClassId, FunctionId, Module, Op};

pub(in crate::passes) struct Reach {
    functions: FxHashSet<FunctionId>,
    /// For each class, those at or below it that have objects.
    instances: FxHashMap<ClassId, Vec<ClassId>>,
}

impl Reach {
    /// None for a module without an entry, where anything may be used.
    pub fn new(module: &Module) -> Option<Reach> {
        let mut reach = Reach { functions: FxHashSet::default(), instances: FxHashMap::default() };
        let mut called: FxHashMap<ClassId, Vec<FunctionId>> = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![module.entry?];
        while let Some(function) = pending.pop() {
            if !reach.functions.insert(function) {
                continue;
            }
            for op in module.functions[function].instructions().map(|instruction| instruction.op) {
                let owner = op.callee().and_then(|callee| module.functions[callee].kind.class());
                match (op, owner) {
                    (Op::Call(callee), _) => pending.push(callee),
                    (Op::CallVirtual(method), Some(owner)) if seen.insert(op) => {
                        called.entry(owner).or_default().push(method);
                        pending.extend(reach.instances_of(owner).iter().map(|&class| module.dispatch(class, method)));
                    }
                    (Op::New(class), _) | (Op::Construct(_), Some(class)) => {
                        pending.extend(op.callee());
                        if !seen.insert(Op::New(class)) {
                            continue;
                        }
                        for ancestor in module.ancestors(class) {
                            reach.instances.entry(ancestor).or_default().push(class);
                            pending.extend(
                                called.get(&ancestor).into_iter().flatten().map(|&it| module.dispatch(class, it)),
                            );
                        }
                    }
                    _ => {}
                }
            }
        }
        Some(reach)
    }

    /// The same, but None as well if there are no methods to ask about.
    pub fn of_methods(module: &Module) -> Option<Reach> {
        module.classes.values().any(|class| !class.methods.is_empty()).then(|| Reach::new(module))?
    }

    pub fn can_run(&self, function: FunctionId) -> bool {
        self.functions.contains(&function)
    }

    /// The classes that an object of type `class` may have.
    pub fn instances_of(&self, class: ClassId) -> &[ClassId] {
        self.instances.get(&class).map_or(&[], Vec::as_slice)
    }
}
