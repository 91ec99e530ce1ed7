//! Describes declarations: for the editor's index, and for suggestions when a name is unknown.

use super::Checker;
use super::scope::Binding;
use crate::Goal;
use crate::ast::{Ident, Mode, SmolStr};
use crate::diagnostic::{Code, Diagnostic};
use crate::index::{Symbol, SymbolKind};
use crate::ir::{ClassId, FieldId, FunctionId, FunctionKind};
use crate::manifest::Overload;
use crate::source::Span;
use crate::typed::Expr;
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn mention(&mut self, span: Span, symbol: impl FnOnce(&Self) -> Symbol) {
        if self.goal == Goal::Index && !span.is_none() {
            let symbol = symbol(self);
            self.index.mentions.push((span, symbol));
        }
    }

    pub(super) fn note_type(&mut self, span: Span, ty: Type) {
        if self.goal == Goal::Index && !ty.is_error() {
            let name = self.show(ty);
            self.index.types.push((span, name));
        }
    }

    pub(super) fn note_gap(&mut self, span: Span) {
        if self.goal == Goal::Index && self.wants_suggestions() {
            let names = [self.visible_symbols(), self.type_symbols()].concat();
            self.index.gaps.push((span, names));
        }
    }

    /// Reports a variable or function that is not declared.
    pub(super) fn unknown_name(&mut self, what: &str, name: &Ident, operands: Vec<Expr>) -> Expr {
        if let Some((_, feature)) = self.language.dormant_keyword(&name.text) {
            self.require(feature, name.span);
            return Expr::error(operands, name.span);
        }
        let mut error =
            Diagnostic::error(Code::UnknownName, name.span, format!("the {what} `{}` is not declared", name.text));
        let kind = self.program.functions[self.body.function].kind;
        if let Some((class, classes)) = kind.class().zip(self.language.manifest().classes.as_ref()) {
            if self.is_receiver_name(&name.text) {
                error = Diagnostic::error(
                    Code::BadMain,
                    name.span,
                    format!("`main` runs on no object, so it has no `{}`", name.text),
                );
            } else if self.members(class).iter().any(|member| member.name == name.text) {
                error =
                    error.with_hint(format!("a member needs its object: write `{}.{}`", classes.receiver, name.text));
            }
        }
        self.unknown(error, name, |checker| checker.visible_symbols(), operands)
    }

    /// Reports a field or method that the first of `operands` does not have.
    pub(super) fn unknown_member(&mut self, what: &str, name: &Ident, operands: Vec<Expr>) -> Expr {
        let ty = operands[0].ty;
        if self.goal == Goal::Index {
            let members = ty.class().map(|class| self.members(class)).unwrap_or_default();
            self.index.unknown_members.push((name.span, members));
        }
        if ty.is_error() || ty.class().is_some_and(|class| self.ancestors(class).any(|it| self.classes.is_doubtful(it)))
        {
            return Expr::error(operands, name.span);
        }
        let mut error = Diagnostic::error(
            Code::UnknownMember,
            name.span,
            format!("`{}` has no {what} `{}`", self.show(ty), name.text),
        );
        let members = ty.class().map(|class| self.members(class)).unwrap_or_default();
        match members.iter().find(|member| member.name == name.text).map(|member| member.kind) {
            Some(SymbolKind::Field) => error = error.with_hint("it is a field: leave out the parentheses"),
            Some(_) => error = error.with_hint("it is a method: call it with parentheses"),
            None => {}
        }
        self.unknown(error, name, |_| members, operands)
    }

    /// Reports an unknown name with the nearest candidate, unless a syntax error may have hidden its declaration.
    pub(super) fn unknown(
        &mut self,
        mut error: Diagnostic,
        name: &Ident,
        candidates: impl FnOnce(&mut Self) -> Vec<Symbol>,
        operands: Vec<Expr>,
    ) -> Expr {
        let mut mistakes = self.language.manifest().mistakes.iter();
        if let Some(mistake) = mistakes.find(|mistake| mistake.name.as_deref() == Some(&name.text)) {
            error = error.with_hint(mistake.message.get_ref());
        }
        let is_excused = self.findings.may_have_declared(&name.text);
        let is_wanted = self.wants_suggestions() && (!is_excused || self.goal == Goal::Index);
        let candidates = if is_wanted { candidates(self) } else { Vec::new() };
        let error = error.with_suggestion(&name.text, candidates.iter().map(|symbol| symbol.name.as_str()));
        if self.goal == Goal::Index {
            self.index.unknown.push((name.span, candidates));
        }
        if is_excused { Expr::error(operands, name.span) } else { self.fail(error, operands) }
    }

    /// The variables and functions in scope, and the built-ins that are called like functions.
    fn visible_symbols(&self) -> Vec<Symbol> {
        let declared = self.scopes.bindings().map(|binding| self.binding_symbol(binding));
        let is_function = |name: &&SmolStr| {
            self.language.grammar.index_of(name).is_none()
                && self.scopes.lookup(name).is_none()
                && !self.scopes.functions.contains_key(*name)
        };
        let builtins = self.language.builtins.iter().filter(|(name, _)| is_function(name));
        let builtins = builtins.flat_map(|(name, overloads)| {
            overloads.iter().filter(|it| self.is_available(it)).map(|overload| self.builtin_symbol(name, overload))
        });
        declared.filter(|symbol| !symbol.name.is_empty()).chain(builtins).collect()
    }

    /// The types that have names, with the classes whose files have not been read.
    pub(super) fn type_symbols(&self) -> Vec<Symbol> {
        let manifest = self.language.manifest();
        let suffix = format!(".{}", manifest.extensions()[0]);
        let files = manifest.classes.as_ref().map(|_| self.loader.file_names()).unwrap_or_default();
        let names = (manifest.types.keys().map(|name| self.language.spelling(name)))
            .chain(self.classes.names())
            .chain(files.iter().filter_map(|file| file.strip_suffix(&suffix)));
        let (kind, definition) = (SymbolKind::Class, Span::NONE);
        names.map(|name| Symbol { name: name.into(), kind, detail: String::new(), definition }).collect()
    }

    pub(super) fn builtin_symbol(&self, name: &str, overload: &Overload) -> Symbol {
        let detail = self.show_patterns(&overload.parameters) + &self.show_result(self.surface_type(overload.result));
        Symbol { name: self.language.spelling(name).into(), kind: SymbolKind::Function, detail, definition: Span::NONE }
    }

    fn show_result(&self, result: Type) -> String {
        if result == Type::VOID { String::new() } else { format!(" -> {}", self.show(result)) }
    }

    pub(super) fn binding_symbol(&self, binding: Binding) -> Symbol {
        let variable = match binding {
            Binding::Function(function) => return self.function_symbol(function),
            Binding::Variable(variable) => &self.program.variables[variable],
        };
        let kind = if variable.mode.is_some() { SymbolKind::Parameter } else { SymbolKind::Variable };
        Symbol {
            name: variable.name.as_deref().unwrap_or_default().into(),
            kind,
            detail: self.show(variable.ty),
            definition: variable.span,
        }
    }

    pub(super) fn function_symbol(&self, id: FunctionId) -> Symbol {
        let function = &self.program.functions[id];
        let kind = match function.kind {
            FunctionKind::Constructor(_) => SymbolKind::Constructor,
            FunctionKind::Method { .. } | FunctionKind::Static(_) => SymbolKind::Method,
            FunctionKind::Plain | FunctionKind::Routine => SymbolKind::Function,
        };
        let parameters = function.parameters[usize::from(function.kind.has_receiver())..].iter().map(|&parameter| {
            let variable = &self.program.variables[parameter];
            let name = variable.name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
            let mode = match variable.mode.filter(|_| variable.is_mode_written) {
                Some(Mode::Constant) => " as a constant",
                Some(Mode::Reference) => " by reference",
                Some(Mode::Result) => " by result",
                Some(Mode::ValueResult) => " by value-result",
                Some(Mode::Value) => " by value",
                Some(Mode::Name) | None => "",
            };
            format!("{name}{}{mode}", self.show(variable.ty))
        });
        let detail = format!("({}){}", parameters.collect::<Vec<_>>().join(", "), self.show_result(function.result));
        let name = match function.kind {
            FunctionKind::Constructor(class) => &self.program.classes[class].name,
            _ => &function.name,
        };
        Symbol { name: name.to_string(), kind, detail, definition: function.name_span }
    }

    pub(super) fn field_symbol(&self, field: FieldId) -> Symbol {
        let field = &self.program.fields[field];
        Symbol {
            name: field.name.to_string(),
            kind: SymbolKind::Field,
            detail: self.show(field.ty),
            definition: field.span,
        }
    }

    pub(super) fn class_symbol(&self, class: ClassId) -> Symbol {
        let class = &self.program.classes[class];
        let detail =
            class.superclass.map(|it| format!("extends {}", self.program.classes[it].name)).unwrap_or_default();
        Symbol { name: class.name.to_string(), kind: SymbolKind::Class, detail, definition: class.span }
    }

    /// The fields and methods of a class, inherited ones included.
    fn members(&mut self, class: ClassId) -> Vec<Symbol> {
        self.declare_members(class);
        let fields = self.ancestors(class).flat_map(|class| &self.program.classes[class].fields);
        let fields = fields.map(|&field| self.field_symbol(field)).filter(|field| !field.definition.is_none());
        fields.chain(self.program.classes[class].methods.iter().map(|&method| self.function_symbol(method))).collect()
    }
}
