//! What a language has, as far as its manifest says. `probe` finds out the rest.

use std::cell::RefCell;
use std::collections::BTreeMap;

use lcc_framework::ast::{Class, Function, Item, Member, Mode, TypeExpr, Unit};
use lcc_framework::{Language, Signature, Vocabulary};

use super::probe::Construct;
use super::tree::*;
use super::types::Type;

pub(super) const MAIN_CLASS: &str = "Main";

pub(super) struct Profile<'a> {
    pub language: &'a Language,
    pub vocabulary: Vocabulary,
    pub operations: Vec<Operation>,
    pub constructs: Vec<Construct>,
    /// The parameter modes that can be written.
    pub modes: Vec<Mode>,
    /// Whether each probed pair of operators goes without parentheses.
    pub groupings: RefCell<BTreeMap<String, bool>>,
}

/// One meaning of an operator, built-in or string method.
pub(super) struct Operation {
    pub name: Ident,
    pub does: String,
    pub operands: Vec<Operand>,
    pub result: Option<Type>,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operand {
    Exactly(Type),
    Array,
    Pointer,
    Reference,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Operator,
    /// A method of its first operand.
    Method,
    /// A built-in that has a keyword.
    Keyword,
    /// A built-in that is called like a function.
    Call,
}

impl<'a> Profile<'a> {
    /// Examines a language. An error names something that every generated program needs.
    pub fn of(language: &'a Language) -> Result<Profile<'a>, &'static str> {
        language.dialect().print(&Unit::default()).ok_or("the dialect has no printer")?;
        let vocabulary = language.vocabulary();
        let builtin_form = |it: &Signature| match language.keywords().any(|keyword| keyword == it.name) {
            true => Form::Keyword,
            false => Form::Call,
        };
        let operations = (vocabulary.operators.iter().map(|it| (it, Form::Operator)))
            .chain(vocabulary.builtins.iter().map(|it| (it, builtin_form(it))))
            .chain(vocabulary.string_methods.iter().map(|it| (it, Form::Method)))
            .filter_map(|(signature, form)| Operation::new(signature, form))
            .collect();
        let (constructs, modes, groupings) = Default::default();
        let mut profile = Profile { language, vocabulary, operations, constructs, modes, groupings };
        let has = |does, operands: &[Type]| profile.operation(does, operands).is_some();
        if !(profile.can_name(Type::INT) && has("add", &[Type::INT; 2]) && has("sub", &[Type::INT; 2])) {
            return Err("that takes integer variables, with addition and subtraction");
        }
        if !has("print", &[Type::INT]) && !has("print", &[Type::TEXT]) {
            return Err("that takes a way to print");
        }
        profile.probe()?;
        Ok(profile)
    }

    pub fn rule_is(&self, rule: &str, value: &str) -> bool {
        self.vocabulary.rules.get(rule).is_some_and(|it| it == value)
    }

    /// Whether an array is made by declaring it with a size, and not by `new`.
    pub fn has_sized_arrays(&self) -> bool {
        self.rule_is("arrays", "values") || self.rule_is("arrays", "fixed")
    }

    pub fn has_classes(&self) -> bool {
        self.rule_is("entry", "class-main")
    }

    /// The types that convert to `target`.
    pub fn sources_of(&self, target: Type) -> impl Iterator<Item = Type> {
        let conversions = self.vocabulary.conversions.iter().filter(move |(_, to)| Type::parse(to) == Some(target));
        conversions.filter_map(|(from, _)| Type::parse(from))
    }

    /// The operation that does this to operands of exactly these types.
    pub fn operation(&self, does: &str, operands: &[Type]) -> Option<&Operation> {
        let fits = |it: &&Operation| it.operands.iter().copied().eq(operands.iter().copied().map(Operand::Exactly));
        self.operations.iter().filter(fits).find(|it| it.does == does)
    }

    pub fn can_name(&self, ty: Type) -> bool {
        self.name_of(ty).is_some()
    }

    /// The word for a type, if the language has one.
    pub fn name_of(&self, ty: Type) -> Option<&String> {
        let named = self.vocabulary.types.iter().find(|(_, meaning)| Type::parse(meaning) == Some(ty));
        named.map(|(name, _)| name).or(match ty {
            Type::TEXT => self.vocabulary.string_class.as_ref(),
            Type::ROOT => self.vocabulary.root_class.as_ref(),
            _ => None,
        })
    }

    /// A type as it is written, with `size` in each dimension. `class` is the name of its class, if it has one.
    pub fn spell(&self, ty: Type, class: Option<&Ident>, mut size: impl FnMut() -> Option<Expr>) -> TypeExpr {
        if let Some(name) = self.name_of(ty) {
            return TypeExpr::named(Ident::new(name));
        }
        let base = class.cloned().unwrap_or_else(|| Ident::new(self.name_of(ty.base_type()).map_or("", |it| it)));
        let pointers = (0..ty.pointers).fold(TypeExpr::named(base), |inner, _| inner.pointer());
        (0..ty.dimensions).fold(pointers, |inner, _| inner.array(size()))
    }

    /// The result type of a function that has no result.
    pub fn void(&self) -> Option<TypeExpr> {
        let (name, _) = self.vocabulary.types.iter().find(|(_, meaning)| *meaning == "void")?;
        Some(TypeExpr::named(Ident::new(name)))
    }

    /// A main file, in the shape that the language wants. Where it has the choice, `prefers_function` makes it.
    pub fn unit(&self, globals: Vec<Stmt>, functions: Vec<Function>, main: Vec<Stmt>, prefers_function: bool) -> Unit {
        let as_function = |body| function(Ident::new("main"), Vec::new(), self.void(), block(body));
        let mut items: Vec<Item> = globals.into_iter().map(Item::Statement).collect();
        if self.has_classes() {
            let members = functions.into_iter().chain([as_function(main)]).map(Member::Method).collect();
            items.push(Item::Class(Class {
                name: Ident::new(MAIN_CLASS),
                superclass: None,
                members,
                span: Span::NONE,
            }));
            return Unit { items };
        }
        items.extend(functions.into_iter().map(Item::Function));
        if self.rule_is("entry", "main") || prefers_function && self.rule_is("entry", "top-level-then-main") {
            items.push(Item::Function(as_function(main)));
        } else if self.constructs.contains(&Construct::OuterBlock) {
            items.push(Item::Statement(block(main)));
        } else {
            items.extend(main.into_iter().map(Item::Statement));
        }
        Unit { items }
    }
}

impl Operation {
    pub fn compares_references(&self) -> bool {
        self.operands.iter().all(|operand| !matches!(operand, Operand::Exactly(ty) if ty.is_scalar()))
    }

    fn new(signature: &Signature, form: Form) -> Option<Operation> {
        let receiver = (form == Form::Method).then_some("text");
        let operands = receiver.into_iter().chain(signature.parameters.iter().map(String::as_str)).map(|it| match it {
            "array" => Some(Operand::Array),
            "pointer" => Some(Operand::Pointer),
            "reference" => Some(Operand::Reference),
            _ => Type::parse(it).map(Operand::Exactly),
        });
        Some(Operation {
            name: Ident::new(&signature.name),
            does: signature.does.clone(),
            operands: operands.collect::<Option<_>>()?,
            result: Type::parse(&signature.result),
            form,
        })
    }
}
