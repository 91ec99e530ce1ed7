//! The JVM's names and descriptors for what a module holds. A name that is taken gets a `$` at its end.

use lcc_framework::ir::{
    Base, ClassId, ClassKind, EntityRef, FieldId, FunctionId, FunctionKind, GlobalId, Module, SecondaryMap, Type,
};
use rustc_hash::FxHashMap;

use super::Purpose;
use crate::assembly::{CONSTRUCTOR, Member, OBJECT, STRING, descriptor, is_reserved_in_jasmin};

/// Programs declare no packages, so nothing clashes with what is in this one.
const PACKAGE: &str = "lcc";

/// Methods of `Object` that cannot be overridden, or that the JVM would call.
const METHODS_OF_OBJECT: [&str; 4] = ["wait", "notify", "notifyAll", "finalize"];

pub const MAIN_DESCRIPTOR: &str = "([Ljava/lang/String;)V";

pub struct Names<'a> {
    module: &'a Module,
    pub has_program_class: bool,
    pub program_class: String,
    pub support_class: String,
    classes: Vec<String>,
    fields: Vec<String>,
    globals: Vec<String>,
    functions: SecondaryMap<FunctionId, String>,
}

/// Hands out names that are unique in a scope.
struct Registry {
    is_for_jasmin: bool,
    /// How often each name was asked for in each scope.
    requests: FxHashMap<(String, String), usize>,
}

impl<'a> Names<'a> {
    pub fn new(module: &'a Module, purpose: Purpose) -> Names<'a> {
        let mut registry = Registry { is_for_jasmin: purpose == Purpose::Jasmin, requests: FxHashMap::default() };
        let classes = module.classes.iter().map(|(id, class)| match class.kind {
            _ if id == ClassId::ROOT => OBJECT.to_owned(),
            ClassKind::Declared => registry.word("classes", &class.name),
            ClassKind::BuiltIn => format!("{PACKAGE}/{}", class.name),
            ClassKind::Record => String::new(),
        });
        let classes: Vec<String> = classes.collect();
        let program_class = registry.word("classes", &module.name);
        let is_one_class = module.classes.values().skip(1).all(|class| class.kind == ClassKind::Record);
        let mut names = Names {
            module,
            has_program_class: is_one_class
                || !module.globals.is_empty()
                || module.classes.values().any(|class| class.kind == ClassKind::Record)
                || module.functions.values().any(|function| function.kind == FunctionKind::Plain),
            support_class: if is_one_class { program_class.clone() } else { format!("{PACKAGE}/$Support") },
            program_class,
            classes,
            fields: Vec::new(),
            globals: Vec::new(),
            functions: SecondaryMap::new(),
        };
        let scope = |class: &str| format!("fields of {class}");
        names.globals =
            module.globals.values().map(|it| registry.word(&scope(&names.program_class), &it.name)).collect();
        names.fields =
            module.fields.values().map(|it| registry.word(&scope(names.class(it.class)), &it.name)).collect();
        names.name_functions(&mut registry);
        names
    }

    fn name_functions(&mut self, registry: &mut Registry) {
        let scope = |class: &str, descriptor: &str| format!("methods of {class}{descriptor}");
        registry.unique(&scope(&self.program_class, "()V"), "run");
        registry.unique(&scope(&self.program_class, MAIN_DESCRIPTOR), "main");
        // An entry that lcc made up gives way to a function of the program.
        let mut functions: Vec<_> = self.module.functions.iter().collect();
        functions.sort_by_key(|&(id, _)| self.module.entry == Some(id));
        for (id, function) in functions {
            let descriptor = self.function_descriptor(id);
            let clashes = descriptor == "()V" && METHODS_OF_OBJECT.contains(&function.name.as_str());
            let wanted = match function.kind {
                FunctionKind::Routine => format!("{}$", function.name.replace('-', "_")),
                _ if clashes => format!("{}$", function.name),
                _ => function.name.to_string(),
            };
            self.functions[id] = match function.kind {
                FunctionKind::Constructor(_) => CONSTRUCTOR.to_owned(),
                _ => registry.unique(&scope(self.owner(id), &descriptor), &wanted),
            };
        }
    }

    pub fn class(&self, class: ClassId) -> &str {
        if self.module.classes[class].kind == ClassKind::Record {
            &self.program_class
        } else {
            &self.classes[class.index()]
        }
    }

    /// The class of a function that is not a routine.
    pub fn owner(&self, function: FunctionId) -> &str {
        self.module.functions[function].kind.class().map_or(&self.program_class, |class| self.class(class))
    }

    pub fn field(&self, id: FieldId) -> Member {
        let field = &self.module.fields[id];
        Member::new(self.class(field.class), &self.fields[id.index()], &self.descriptor(field.ty))
    }

    pub fn global(&self, id: GlobalId) -> Member {
        Member::new(&self.program_class, &self.globals[id.index()], &self.descriptor(self.module.globals[id].ty))
    }

    /// A function as `caller`, a class, names it.
    pub fn function(&self, id: FunctionId, caller: &str) -> Member {
        let class = if self.module.functions[id].kind == FunctionKind::Routine { caller } else { self.owner(id) };
        Member::new(class, &self.functions[id], &self.function_descriptor(id))
    }

    pub fn descriptor(&self, ty: Type) -> String {
        let base = match ty.base {
            Base::Int => "I",
            Base::Bool => "Z",
            Base::Char => "C",
            Base::Float32 => "F",
            Base::Float64 => "D",
            Base::Text => &format!("L{STRING};"),
            Base::Class(class) => &format!("L{};", self.class(class)),
        };
        "[".repeat(ty.dimensions as usize) + base
    }

    /// How instructions name a type that lives in the heap.
    pub fn class_of(&self, ty: Type) -> String {
        descriptor::class_name(&self.descriptor(ty)).unwrap_or(OBJECT).to_owned()
    }

    fn function_descriptor(&self, id: FunctionId) -> String {
        let function = &self.module.functions[id];
        let parameters = function.parameter_types().skip(usize::from(function.kind.has_receiver()));
        let parameters: String = parameters.map(|ty| self.descriptor(ty)).collect();
        format!("({parameters}){}", function.result.map_or("V".to_owned(), |ty| self.descriptor(ty)))
    }
}

impl Registry {
    /// A name that stands as a word of its own in Jasmin.
    fn word(&mut self, scope: &str, wanted: &str) -> String {
        let is_reserved = self.is_for_jasmin && is_reserved_in_jasmin(wanted);
        self.unique(scope, &format!("{wanted}{}", if is_reserved { "$" } else { "" }))
    }

    /// Replaces what the JVM, a file system or the `java` command would not take in a name. Jasmin makes classes of
    /// an old version, in which every name must be one of Java's.
    fn unique(&mut self, scope: &str, wanted: &str) -> String {
        let is_barred = |character: char| match self.is_for_jasmin {
            true => !character.is_alphabetic() && !character.is_ascii_digit() && character != '$',
            false => character.is_control() || ".;[/<>\\:*?\"|".contains(character),
        };
        let is_bad_start = |first: char| "-@$ ".contains(first) || self.is_for_jasmin && first.is_ascii_digit();
        let mut name = wanted.replace(is_barred, "_");
        if name.chars().next().is_none_or(is_bad_start) {
            name.insert(0, '_');
        }
        // A jar's manifest drops a space at the end.
        if name.ends_with(' ') {
            name.push('_');
        }
        loop {
            let requests = self.requests.entry((scope.to_owned(), name.clone())).or_default();
            *requests += 1;
            match *requests {
                1 => return name,
                2 => name.push('$'),
                count => name += &format!("${count}"),
            }
        }
    }
}
