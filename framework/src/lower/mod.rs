//! Lowers the typed tree to the IR, making every check explicit.
//!
//! The IR has no pointers and no parameter modes. A place that must have an address is a cell of an array, so
//! such a variable lives in an array of one, a reference parameter is an array and an index, and a pointer is a
//! record of the two.

mod arrays;
mod builder;
mod calls;
mod expressions;
mod fixed_arrays;
mod places;
mod pointers;
mod statements;
mod variables;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Language;
use crate::ir::{self, BlockId, Fault, FaultId, FunctionId, Module, Operand, TextId};
use crate::manifest::AccessChecks;
use crate::source::Sources;
use crate::typed::{self, Program};
use crate::types::Type;
use builder::Builder;

struct Lowering<'a> {
    language: &'a Language,
    program: &'a Program,
    sources: &'a Sources,
    module: Module,
    texts: FxHashMap<String, TextId>,
    faults: FxHashMap<Fault, FaultId>,
    routines: FxHashMap<String, FunctionId>,
    array_routines: FxHashMap<(Type, arrays::Duplicate), FunctionId>,
    pointer: Option<pointers::Record>,
    /// The classes that have subclasses.
    extended: FxHashSet<ir::ClassId>,
    storage: Vec<Option<variables::Storage>>,
    /// The function being lowered.
    code: Builder,
    /// Where `continue` and `break` go in each enclosing loop.
    loops: Vec<(BlockId, BlockId)>,
    /// The parameters to copy out on return, and where to.
    results: Vec<(typed::VariableId, pointers::Cell)>,
}

pub(crate) fn lower(language: &Language, sources: &Sources, name: &str, mut program: Program) -> Module {
    let mut module = Module::new(name);
    module.classes = std::mem::take(&mut program.classes);
    module.entry = program.entry;
    module.access_checks_optional = language.rules.access_checks == AccessChecks::Optional;
    let blank = || ir::Function::new("".into(), ir::FunctionKind::Plain, None);
    module.functions = program.functions.keys().map(|_| blank()).collect();
    let bodies: Vec<Vec<typed::Stmt>> = program.functions.values_mut().map(|it| std::mem::take(&mut it.body)).collect();
    let mut lowering = Lowering {
        language,
        program: &program,
        sources,
        extended: module.classes.values().filter_map(|class| class.superclass).collect(),
        module,
        texts: FxHashMap::default(),
        faults: FxHashMap::default(),
        routines: FxHashMap::default(),
        array_routines: FxHashMap::default(),
        pointer: None,
        storage: vec![None; program.variables.len()],
        code: Builder::new(blank()),
        loops: Vec::new(),
        results: Vec::new(),
    };
    lowering.fields();
    for (id, body) in program.functions.keys().zip(&bodies) {
        lowering.module.functions[id] = lowering.function(id, body);
    }
    lowering.module
}

impl Lowering<'_> {
    fn fields(&mut self) {
        // The pointer record brings fields of its own, which must come after these.
        let declare =
            |field: &typed::Field| ir::Field { name: field.name.clone(), class: field.class, ty: ir::Type::OBJECT };
        self.module.fields = self.program.fields.values().map(declare).collect();
        for (id, field) in self.program.fields.iter() {
            self.module.fields[id].ty = self.ir_type(field.ty);
        }
    }

    /// How the IR represents a type. Void and the error type have no values, so anything does for them.
    fn ir_type(&mut self, ty: Type) -> ir::Type {
        match ty.in_ir() {
            Some(same) => same,
            None if ty.pointers > 0 => ir::Type { dimensions: ty.dimensions, ..self.pointer_record().ty },
            None => ir::Type::OBJECT,
        }
    }

    fn result_type(&mut self, ty: Type) -> Option<ir::Type> {
        (ty != Type::VOID).then(|| self.ir_type(ty))
    }

    /// The value of a variable that was given none.
    fn zero(&mut self, ty: Type) -> Operand {
        Operand::zero(self.ir_type(ty)).unwrap_or_else(|| self.text(""))
    }

    fn text(&mut self, text: &str) -> Operand {
        let known = self.texts.get(text).copied();
        Operand::Text(
            known.unwrap_or_else(|| *self.texts.entry(text.into()).or_insert(self.module.texts.push(text.into()))),
        )
    }

    fn fault(&mut self, fault: Fault) -> FaultId {
        *self.faults.entry(fault).or_insert_with_key(|fault| self.module.faults.push(fault.clone()))
    }

    fn routine(&mut self, name: &str) -> FunctionId {
        if let Some(&routine) = self.routines.get(name) {
            return routine;
        }
        let linked = ir::link_routine(&mut self.module, &self.language.manifest().libraries(), name);
        let routine = linked.ok().flatten().expect("loading the manifest checked its routines");
        self.routines.insert(name.into(), routine);
        routine
    }
}
