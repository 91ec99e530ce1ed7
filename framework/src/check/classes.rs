//! Classes: finding their files, their members, inheritance and overriding.

use std::collections::VecDeque;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::string_class::StringClass;
use super::{Checker, MAIN};
use crate::ast::{self, Ident, Item, Member};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{self, ClassId, ClassKind, FieldId, FunctionId, FunctionKind};
use crate::source::Span;
use crate::typed::{Argument, Field, Stmt};
use crate::types::Type;
use crate::{Goal, compile, syntax};

#[derive(Default)]
pub(super) struct ClassTable {
    /// None for a class whose file had nothing to check.
    by_name: FxHashMap<SmolStr, Option<ClassId>>,
    pub details: SecondaryMap<ClassId, Details>,
    /// The constructors and methods whose bodies are still to be checked.
    bodies: VecDeque<(FunctionId, ast::Function)>,
    pub string: Option<StringClass>,
}

#[derive(Clone, Default)]
pub(super) struct Details {
    /// The members as written, until they are declared. Declaring them may load more classes, so it waits for need.
    undeclared: Option<Vec<Member>>,
    fields: FxHashMap<SmolStr, FieldId>,
    /// The slots of the methods of each name, inherited ones included.
    slots: FxHashMap<SmolStr, Vec<usize>>,
    pub constructors: Vec<FunctionId>,
    main: Option<FunctionId>,
    /// An error hid its superclass or some of its members.
    is_doubtful: bool,
}

impl ClassTable {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(SmolStr::as_str)
    }

    pub fn is_doubtful(&self, class: ClassId) -> bool {
        self.details[class].is_doubtful
    }
}

impl Checker<'_> {
    pub(super) fn add_built_in_classes(&mut self) {
        let Some(classes) = &self.language.manifest().classes else { return };
        self.program.classes[ClassId::ROOT].name = classes.root.clone();
        self.classes.by_name.insert(classes.root.clone(), Some(ClassId::ROOT));
        if let Some(name) = &classes.string {
            let class = self.add_class(name, ClassKind::BuiltIn);
            self.define_string_class(class, &classes.string_methods);
        }
    }

    /// Adds the classes of the main file, and gives the one that it is named after.
    pub(super) fn add_main_classes(&mut self, classes: Vec<ast::Class>) -> Option<ClassId> {
        let stem = compile::file_stem(self.sources.files()[0].name()).map(SmolStr::from);
        let name = stem.filter(|_| self.language.rules.entry == crate::manifest::Entry::ClassMain);
        self.add_classes_of_file(name.as_ref(), classes)
    }

    /// Adds the classes of a file, of which the first must have the name `expected`, if there is one.
    fn add_classes_of_file(&mut self, expected: Option<&SmolStr>, classes: Vec<ast::Class>) -> Option<ClassId> {
        let mut added = Vec::new();
        for class in classes {
            let name = &class.name;
            match self.classes.by_name.get(&name.text).copied().flatten().map(|known| self.program.classes[known].span)
            {
                // A course may ship stubs of the built-in classes.
                Some(Span::NONE) if expected == Some(&name.text) => continue,
                Some(earlier) if expected.is_none() => self.report_duplicate(name, earlier),
                _ => {}
            }
            let known_by = expected.filter(|_| added.is_empty()).unwrap_or(&name.text);
            let id = self.add_class(known_by, ClassKind::Declared);
            if *known_by != name.text {
                let message = format!("the class `{}` is in the file for `{known_by}`", name.text);
                self.report(
                    Diagnostic::error(Code::WrongClassName, name.span, message)
                        .with_hint("a class and its file have the same name"),
                );
                self.classes.by_name.entry(name.text.clone()).or_insert(Some(id));
            }
            self.program.classes[id].span = name.span;
            self.classes.details[id].is_doubtful = self.findings.is_damaged(name.span)
                || class.members.iter().any(|member| matches!(member, Member::Error));
            self.classes.details[id].undeclared = Some(class.members);
            added.push((id, class.superclass));
        }
        for (id, superclass) in &added {
            superclass.iter().for_each(|name| self.extend(*id, name));
            self.mention(self.program.classes[*id].span, |checker| checker.class_symbol(*id));
        }
        added.first().map(|(id, _)| *id)
    }

    fn add_class(&mut self, name: &SmolStr, kind: ClassKind) -> ClassId {
        let id = self.program.classes.push(ir::Class::new(name.clone(), kind, Some(ClassId::ROOT)));
        self.classes.by_name.insert(name.clone(), Some(id));
        id
    }

    fn extend(&mut self, class: ClassId, name: &Ident) {
        match self.class_named(name) {
            Some(superclass) if self.ancestors(superclass).all(|ancestor| ancestor != class) => {
                self.program.classes[class].superclass = Some(superclass);
                return;
            }
            Some(_) => {
                let message =
                    format!("`{}` extends itself, by way of `{}`", self.program.classes[class].name, name.text);
                self.error(Code::CyclicInheritance, name.span, message);
            }
            None => {}
        }
        self.classes.details[class].is_doubtful = true;
    }

    /// The class with this name, from its file if it is new. An error is reported if there is none.
    pub(super) fn class_named(&mut self, name: &Ident) -> Option<ClassId> {
        let class = match self.classes.by_name.get(&name.text) {
            Some(&known) => known?,
            None => self.load_class(name)?,
        };
        self.mention(name.span, |checker| checker.class_symbol(class));
        Some(class)
    }

    fn load_class(&mut self, name: &Ident) -> Option<ClassId> {
        let manifest = self.language.manifest();
        let suffix = format!(".{}", manifest.extensions()[0]);
        let loaded = manifest.classes.as_ref().map(|_| self.loader.load(&format!("{}{suffix}", name.text)));
        let Some(Ok((shown_name, text))) = loaded else {
            let message = match loaded.and_then(Result::err) {
                Some(reason) => format!("the class `{0}` should be in `{0}{suffix}`, but {reason}", name.text),
                None => format!("the type `{}` is not declared", name.text),
            };
            let candidates = |checker: &mut Self| checker.type_symbols();
            self.unknown(Diagnostic::error(Code::UnknownType, name.span, message), name, candidates, Vec::new());
            return None;
        };
        self.classes.by_name.insert(name.text.clone(), None);
        let unit = syntax::parse(self.language, self.sources.add(&shown_name, text), &mut self.findings)?;
        let classes =
            unit.items.into_iter().filter_map(|item| if let Item::Class(class) = item { Some(class) } else { None });
        self.add_classes_of_file(Some(&name.text), classes.collect())
    }

    /// Checks every class, including those that come to be mentioned on the way.
    pub(super) fn check_classes(&mut self) {
        for index in 0.. {
            let Some(class) = self.program.classes.keys().nth(index) else { return };
            self.declare_members(class);
            while let Some((id, function)) = self.classes.bodies.pop_front() {
                self.function_body(id, &function);
            }
        }
    }

    pub(super) fn start_at_main_of(&mut self, class: ClassId) {
        self.program.entry = self.classes.details[class].main;
        if self.program.entry.is_none() && self.goal == Goal::Program {
            let class = &self.program.classes[class];
            self.report_missing_main(&format!("`{}` has no method `main` to start at", class.name), class.span);
        }
    }

    pub(super) fn declare_members(&mut self, class: ClassId) {
        let Some(members) = self.classes.details[class].undeclared.take() else { return };
        if let Some(superclass) = self.program.classes[class].superclass {
            self.declare_members(superclass);
            self.program.classes[class].methods = self.program.classes[superclass].methods.clone();
            self.classes.details[class].slots = self.classes.details[superclass].slots.clone();
        }
        for member in members {
            let (id, function) = match member {
                Member::Field(ty, name) => {
                    self.declare_field(class, &ty, &name);
                    continue;
                }
                Member::Constructor(function) => (self.declare_constructor(class, &function), function),
                Member::Method(function) if function.name.text == MAIN => {
                    (self.declare_main(class, &function), function)
                }
                Member::Method(function) => {
                    let id = self.declare_function(&function, FunctionKind::Method { class, slot: 0 });
                    self.assign_slot(class, id);
                    (id, function)
                }
                Member::Error => continue,
            };
            self.mention(function.name.span, |checker| checker.function_symbol(id));
            self.classes.bodies.push_back((id, function));
        }
    }

    fn declare_field(&mut self, class: ClassId, ty: &ast::TypeExpr, name: &Ident) {
        let ty = self.value_type(ty);
        if let Some(&earlier) = self.classes.details[class].fields.get(&name.text) {
            return self.report_duplicate(name, self.program.fields[earlier].span);
        }
        let ty = if self.findings.is_damaged(name.span) { Type::ERROR } else { ty };
        let field = self.add_field(Field { name: name.text.clone(), class, ty, span: name.span });
        self.classes.details[class].fields.insert(name.text.clone(), field);
        self.mention(name.span, |checker| checker.field_symbol(field));
    }

    pub(super) fn add_field(&mut self, field: Field) -> FieldId {
        self.program.classes[field.class].fields.push(self.program.fields.next_key());
        self.program.fields.push(field)
    }

    fn declare_constructor(&mut self, class: ClassId, function: &ast::Function) -> FunctionId {
        let id = self.declare_function(function, FunctionKind::Constructor(class));
        match self.classes.details[class].constructors.iter().find(|&&other| self.have_same_parameters(id, other)) {
            Some(&earlier) => self.report_same_signature(id, earlier),
            None => self.classes.details[class].constructors.push(id),
        }
        id
    }

    fn declare_main(&mut self, class: ClassId, function: &ast::Function) -> FunctionId {
        let id = self.declare_function(function, FunctionKind::Static(class));
        let earlier = self.classes.details[class].main.replace(id);
        if !function.parameters.is_empty() || self.program.functions[id].result != Type::VOID {
            self.error(Code::BadMain, function.name.span, "`main` has no parameters and no result");
        } else if let Some(earlier) = earlier.filter(|&earlier| self.have_same_parameters(id, earlier)) {
            self.report_same_signature(id, earlier);
        }
        id
    }

    /// Gives a method the slot of the one that it overrides, or else a new one.
    pub(super) fn assign_slot(&mut self, class: ClassId, method: FunctionId) {
        let (name, table) = (self.program.functions[method].name.clone(), &self.program.classes[class].methods);
        let mut slots = self.classes.details[class].slots.get(&name).into_iter().flatten().copied();
        let Some(slot) = slots.find(|&slot| self.have_same_parameters(method, table[slot])) else {
            self.program.functions[method].kind = FunctionKind::Method { class, slot: table.len() };
            self.classes.details[class].slots.entry(name).or_default().push(table.len());
            return self.program.classes[class].methods.push(method);
        };
        let earlier = table[slot];
        if self.program.functions[earlier].kind.class() == Some(class) {
            return self.report_same_signature(method, earlier);
        }
        let (new, old) = (&self.program.functions[method], &self.program.functions[earlier]);
        if !self.is_subtype(new.result, old.result) {
            let message = format!(
                "`{name}` returns `{}`, but overrides a method that returns `{}`",
                self.show(new.result),
                self.show(old.result)
            );
            self.report(
                Diagnostic::error(Code::BadOverride, new.name_span, message)
                    .with_label(old.name_span, "overridden here"),
            );
        }
        self.program.functions[method].kind = FunctionKind::Method { class, slot };
        self.program.classes[class].methods[slot] = method;
    }

    fn have_same_parameters(&self, first: FunctionId, second: FunctionId) -> bool {
        self.parameter_types(first).eq(self.parameter_types(second)) && !self.parameter_types(first).any(Type::is_error)
    }

    fn report_same_signature(&mut self, function: FunctionId, earlier: FunctionId) {
        let declared = &self.program.functions[function];
        let text =
            format!("{}{}", self.language.spelling(&declared.name), self.show_list(self.parameter_types(function)));
        self.report_duplicate(
            &Ident { text: text.into(), span: declared.name_span },
            self.program.functions[earlier].name_span,
        );
    }

    /// If `function` is a constructor, its call of the superclass's constructor without parameters.
    pub(super) fn super_constructor_call(&mut self, function: FunctionId) -> Option<Stmt> {
        let FunctionKind::Constructor(class) = self.program.functions[function].kind else { return None };
        let superclass = self.program.classes[class].superclass.filter(|&superclass| superclass != ClassId::ROOT)?;
        let span = self.program.functions[function].name_span;
        let Some(target) =
            self.constructors(superclass).into_iter().find(|&it| self.parameter_types(it).next().is_none())
        else {
            let declared = &self.program.classes[superclass];
            let message =
                format!("this first runs the constructor of `{}` without parameters, but there is none", declared.name);
            let error =
                Diagnostic::error(Code::MissingConstructor, span, message).with_label(declared.span, "declared here");
            if !self.classes.is_doubtful(superclass) {
                self.report(error);
            }
            return None;
        };
        let receiver = self.variable_place(self.program.functions[function].parameters[0], span).read();
        Some(Stmt::Evaluate(self.call_expression(target, vec![Argument::Value(receiver)], false, span)))
    }

    pub(super) fn ancestors(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self.program.classes[class].superclass)
    }

    pub(super) fn find_field(&mut self, class: ClassId, name: &str) -> Option<FieldId> {
        self.declare_members(class);
        self.ancestors(class).find_map(|class| self.classes.details[class].fields.get(name).copied())
    }

    pub(super) fn find_methods(&mut self, class: ClassId, name: &str) -> Vec<FunctionId> {
        self.declare_members(class);
        let slots = self.classes.details[class].slots.get(name).into_iter().flatten();
        slots.map(|&slot| self.program.classes[class].methods[slot]).collect()
    }

    pub(super) fn constructors(&mut self, class: ClassId) -> Vec<FunctionId> {
        self.declare_members(class);
        self.classes.details[class].constructors.clone()
    }

    pub(super) fn is_receiver_name(&self, name: &str) -> bool {
        self.language.manifest().classes.as_ref().is_some_and(|classes| classes.receiver == name)
    }

    pub(super) fn reject_receiver_name(&mut self, name: &Ident) {
        if self.is_receiver_name(&name.text) {
            self.error(
                Code::BadDeclaration,
                name.span,
                format!("`{}` is the current object, and cannot be declared", name.text),
            );
        }
    }
}
