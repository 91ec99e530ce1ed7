//! The methods that lcc adds to classes.

use lcc_framework::ir::{ClassId, ClassKind, FunctionId, Type};

use super::Translator;
use super::names::MAIN_DESCRIPTOR;
use crate::assembly::Opcode::*;
use crate::assembly::descriptor::{self, Kind};
use crate::assembly::{
    Argument, BRIDGE, CONSTRUCTOR, Class, Handler, Member, Method, OBJECT, PUBLIC, STATIC, SYNTHETIC,
};

impl Translator<'_> {
    /// The JVM overrides only on equal descriptors, so an override with a narrower result needs a method that has
    /// the old descriptor and calls it.
    pub(super) fn bridges(&self, id: ClassId) -> impl Iterator<Item = Method> {
        let class = &self.module.classes[id];
        let inherited = class.superclass.into_iter().flat_map(|superclass| &self.module.classes[superclass].methods);
        inherited.zip(&class.methods).filter_map(|(&old, &own)| {
            let [old, own] = [old, own].map(|method| self.names.function(method, ""));
            (old.descriptor != own.descriptor).then(|| {
                let mut bridge = Method::new(PUBLIC | BRIDGE | SYNTHETIC, &old.name, &old.descriptor);
                let (parameters, result) = descriptor::split(&old.descriptor);
                bridge.add_with(aload, Argument::Local(0)).add_loads(1, parameters);
                bridge.add_with(invokevirtual, own).add(Kind::of(result).give_back());
                bridge
            })
        })
    }

    /// A `toString` for a built-in class that only wraps a text.
    pub(super) fn text_wrapper_method(&self, id: ClassId) -> Option<Method> {
        let class = &self.module.classes[id];
        let [field] = class.fields[..] else { return None };
        (class.kind == ClassKind::BuiltIn && self.module.fields[field].ty == Type::TEXT).then(|| {
            let mut method = Method::new(PUBLIC, "toString", "()Ljava/lang/String;");
            method.add_with(aload, Argument::Local(0)).add_with(getfield, self.names.field(field)).add(areturn);
            method
        })
    }

    /// Adds Java's `main`, which runs `entry` on a thread with a large stack. That takes a `Runnable`. A declared
    /// class is to have only what its author wrote, so for it this gives a second class.
    pub(super) fn add_launcher(&self, class: &mut Class, entry: FunctionId) -> Option<Class> {
        let mut separate = (class.name != self.names.program_class).then(|| Class {
            methods: vec![default_constructor()],
            span: class.span,
            ..Class::new(&format!("{}$Launcher", class.name), OBJECT)
        });
        let runnable = separate.as_mut().unwrap_or(class);
        runnable.interface = Some("java/lang/Runnable");
        runnable.methods.push(self.run_method(entry));
        let runnable = runnable.name.clone();

        let mut main = Method::new(PUBLIC | STATIC, "main", MAIN_DESCRIPTOR);
        main.add_with(new, Argument::Class(runnable.clone())).add(dup);
        main.add_with(invokespecial, Member::new(&runnable, CONSTRUCTOR, "()V"))
            .add_text(&self.top_of_file(class.span));
        main.add_with(invokestatic, self.support.member("$launch")).add(return_);
        class.methods.push(main);
        separate
    }

    fn run_method(&self, entry: FunctionId) -> Method {
        let mut run = Method::new(PUBLIC, "run", "()V");
        let from = run.label_here();
        run.add_with(invokestatic, self.names.function(entry, "")).add(return_);
        let target = run.label_here();
        run.add_with(invokestatic, self.support.member("$fail")).add(return_);
        run.handlers.push(Handler { class: "java/lang/Throwable".into(), from, to: target, target });
        run
    }
}

pub fn default_constructor() -> Method {
    let mut constructor = Method::new(PUBLIC, CONSTRUCTOR, "()V");
    add_object_constructor_call(&mut constructor);
    constructor.add(return_);
    constructor
}

pub fn add_object_constructor_call(constructor: &mut Method) {
    constructor.add_with(aload, Argument::Local(0)).add_with(invokespecial, Member::new(OBJECT, CONSTRUCTOR, "()V"));
}
