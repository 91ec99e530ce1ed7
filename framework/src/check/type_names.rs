//! Between types and the names that programs have for them.

use super::Checker;
use crate::ast::{Ident, TypeExpr};
use crate::diagnostic::Code;
use crate::ir;
use crate::types::{Base, Type};

/// The JVM's limit, which keeps every walk over a type's levels short.
const MAX_LEVELS: usize = 255;

impl Checker<'_> {
    /// The type of a variable, field or element.
    pub(super) fn value_type(&mut self, written: &TypeExpr) -> Type {
        let ty = self.result_type(written);
        if ty != Type::VOID { ty } else { self.void_misused(&written.name) }
    }

    /// The type of a function's result, which may be void.
    pub(super) fn result_type(&mut self, written: &TypeExpr) -> Type {
        for feature in &written.features {
            self.require(feature, written.name.span);
        }
        let base = self.named_type(&written.name);
        let levels = written.pointers as usize + written.dimensions.len();
        match base {
            _ if levels == 0 || base.is_error() => base,
            Type::VOID => self.void_misused(&written.name),
            _ => self.limit_levels(
                Type { pointers: written.pointers, ..base.arrays(written.dimensions.len() as u32) },
                written.name.span,
            ),
        }
    }

    pub(super) fn limit_levels(&mut self, ty: Type, span: crate::source::Span) -> Type {
        if (ty.pointers + ty.dimensions) as usize <= MAX_LEVELS {
            return ty;
        }
        self.error(Code::TooDeep, span, format!("a type has at most {MAX_LEVELS} dimensions and levels of pointer"));
        Type::ERROR
    }

    fn void_misused(&mut self, name: &Ident) -> Type {
        let message = format!("only a function's result can be `{}`", self.language.spelling(&name.text));
        self.error(Code::BadDeclaration, name.span, message);
        Type::ERROR
    }

    fn named_type(&mut self, name: &Ident) -> Type {
        let is_old_spelling =
            self.language.spelling(&name.text) != name.text && self.sources.text(name.span) == name.text;
        match self.language.manifest().types.get(&name.text).filter(|_| !is_old_spelling) {
            Some(canonical) => Type::from_canonical(canonical.get_ref()).unwrap_or(Type::ERROR),
            None if !is_old_spelling
                && (name.span.is_none() || self.language.grammar.index_of(&name.text).is_some())
                && self.language.manifest().classes.is_none() =>
            {
                self.report_missing_from_manifest(&format!("the type `{}`", name.text), name.span);
                Type::ERROR
            }
            None => self.class_named(name).map_or(Type::ERROR, Type::object),
        }
    }

    /// The type of float literals: the dialect's single, if it has one.
    pub(super) fn float_type(&self) -> Type {
        let has_single = self.language.manifest().types.values().any(|name| name.get_ref() == "float32");
        if has_single { Type::FLOAT32 } else { Type::FLOAT64 }
    }

    /// A type as the program would write it.
    pub(super) fn show(&self, ty: Type) -> String {
        let manifest = self.language.manifest();
        let is = |canonical: &toml::Spanned<String>| Type::from_canonical(canonical.get_ref()) == Some(ty);
        let own_name = manifest.type_names.iter().find(|(canonical, _)| is(canonical)).map(|(_, name)| name.as_str());
        let keyword = || manifest.types.iter().find(|(_, canonical)| is(canonical)).map(|(name, _)| name.as_str());
        if let Some(name) = own_name.or_else(keyword) {
            return self.language.spelling(name).to_owned();
        }
        match (ty.element(), ty.base) {
            (Some(element), _) if ty.is_array() => self.show(element) + "[]",
            (Some(target), _) => format!("*{}", self.show(target)),
            (None, Base::Value(ir::Base::Class(class))) => self.program.classes[class].name.to_string(),
            (None, Base::Value(base)) => format!("{base:?}").to_lowercase(),
            (None, Base::Nil) => self.language.spelling("nil").to_owned(),
            (None, Base::Void) => "void".to_owned(),
            (None, Base::Error) => "?".to_owned(),
        }
    }

    /// Types as a list in parentheses.
    pub(super) fn show_list(&self, types: impl IntoIterator<Item = Type>) -> String {
        format!("({})", types.into_iter().map(|ty| self.show(ty)).collect::<Vec<_>>().join(", "))
    }
}
