//! Turns a module into classes.
//!
//! Each declared or built-in class becomes a class. Everything else goes into one class named after the program: its
//! functions and globals as static members, and the fields of its records as instance fields. If that is the only
//! class, it holds the run-time support too.

mod checks;
mod fallible;
mod instructions;
mod jumps;
mod members;
mod names;
mod places;
mod primitives;

use std::time::Duration;

use lcc_framework::backend::Program;
use lcc_framework::ir::{ClassId, ClassKind, FunctionId, FunctionKind, Module, Op, SecondaryMap};
use lcc_framework::source::Span;
use rustc_hash::FxHashSet;

use crate::assembly::{Class, Field, OBJECT, PUBLIC, STATIC};
use crate::support::Support;
use names::Names;

/// What the classes are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// They stand alone.
    Build,
    /// They stand alone, and have only names that Jasmin takes.
    Jasmin,
    /// They report to the lcc that started them.
    Run { timeout: Option<Duration> },
}

pub struct Translation {
    pub classes: Vec<Class>,
    /// The class that starts the program's entry.
    pub main_class: Option<String>,
}

struct Translator<'a> {
    program: &'a Program<'a>,
    module: &'a Module,
    purpose: Purpose,
    names: Names<'a>,
    support: Support,
    can_fail: SecondaryMap<FunctionId, bool>,
}

pub fn translate(program: &Program, purpose: Purpose) -> Translation {
    let module = program.module;
    let names = Names::new(module, purpose);
    let support = Support::new(&names.support_class, purpose);
    let translator = Translator { program, module, purpose, names, support, can_fail: fallible::find(module) };

    // The root stands for the class named after the program.
    let mut functions: SecondaryMap<ClassId, Vec<FunctionId>> = SecondaryMap::new();
    for (id, function) in module.functions.iter().filter(|(_, it)| it.kind != FunctionKind::Routine) {
        functions[function.kind.class().unwrap_or(ClassId::ROOT)].push(id);
    }
    let mut classes = Vec::new();
    if translator.names.has_program_class {
        translator.add_methods(translator.program_class(), &functions[ClassId::ROOT], &mut classes);
    }
    for kind in [ClassKind::Declared, ClassKind::BuiltIn] {
        for (id, _) in module.classes.iter().skip(1).filter(|(_, class)| class.kind == kind) {
            translator.add_methods(translator.object_class(id), &functions[id], &mut classes);
        }
    }
    translator.support.link(&mut classes);
    Translation { classes, main_class: module.entry.map(|entry| translator.names.owner(entry).to_owned()) }
}

pub fn top_of_main_file(program: &Program) -> Span {
    program.sources.files().first().map_or(Span::NONE, |file| file.span_of(0..0))
}

impl Translator<'_> {
    fn program_class(&self) -> Class {
        let top = top_of_main_file(self.program);
        let mut class = self.new_class(ClassId::ROOT, top);
        class.name.clone_from(&self.names.program_class);
        for global in self.module.globals.keys().map(|global| self.names.global(global)) {
            class.fields.push(Field { access: PUBLIC | STATIC, name: global.name, descriptor: global.descriptor });
        }
        for (record, _) in self.module.classes.iter().filter(|(_, class)| class.kind == ClassKind::Record) {
            class.fields.extend(self.new_class(record, top).fields);
        }
        class.methods.push(members::default_constructor());
        class
    }

    fn object_class(&self, id: ClassId) -> Class {
        let mut class = self.new_class(id, self.module.classes[id].span);
        class.methods.extend(self.bridges(id).chain(self.text_wrapper_method(id)));
        class
    }

    fn new_class(&self, id: ClassId, span: Span) -> Class {
        let superclass = self.module.classes[id].superclass.map_or(OBJECT, |superclass| self.names.class(superclass));
        let file = self.program.sources.file(span).map(|file| file.name());
        let fields = self.module.classes[id].fields.iter().map(|&field| self.names.field(field));
        Class {
            source: file.and_then(|path| path.rsplit(['/', '\\']).next()).map(str::to_owned),
            fields: fields.map(|it| Field { access: PUBLIC, name: it.name, descriptor: it.descriptor }).collect(),
            span,
            ..Class::new(self.names.class(id), superclass)
        }
    }

    /// Puts `functions` before the methods that `class` has, and adds it to `classes`.
    fn add_methods(&self, mut class: Class, functions: &[FunctionId], classes: &mut Vec<Class>) {
        let all = self.with_routines(functions);
        let translated = all.iter().map(|&function| instructions::translate(self, &class.name, function)).collect();
        let methods = places::resolve(self, class.span, translated);
        class.methods.splice(0..0, methods);
        let is_main = |id: &&FunctionId| {
            let function = &self.module.functions[**id];
            let could_start = function.name == "main" && function.parameter_count == 0 && function.result.is_none();
            self.module.entry == Some(**id) || matches!(function.kind, FunctionKind::Static(_)) && could_start
        };
        let launcher = functions.iter().find(is_main).and_then(|&main| self.add_launcher(&mut class, main));
        classes.extend([class].into_iter().chain(launcher));
    }

    /// Each class has its own copy of the routines that it calls, so that it does not depend on who else is built.
    fn with_routines(&self, functions: &[FunctionId]) -> Vec<FunctionId> {
        let mut all: Vec<FunctionId> =
            functions.iter().copied().filter(|&it| !self.module.functions[it].is_pruned()).collect();
        let mut linked = FxHashSet::default();
        let mut next = 0;
        while let Some(&function) = all.get(next) {
            for instruction in self.module.functions[function].instructions() {
                if let Op::Call(callee) = instruction.op
                    && self.module.functions[callee].kind == FunctionKind::Routine
                    && linked.insert(callee)
                {
                    all.push(callee);
                }
            }
            next += 1;
        }
        all
    }
}
