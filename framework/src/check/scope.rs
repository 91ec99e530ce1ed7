//! Which names are visible.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Checker;
use crate::ast::Ident;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::FunctionId;
use crate::manifest::{Redeclaration, Scope};
use crate::source::Span;
use crate::typed::{Variable, VariableId};
use crate::types::Type;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binding {
    Variable(VariableId),
    Function(FunctionId),
}

/// A binding, and its place in [`Scopes::declared`].
type Placed = (Binding, usize);

#[derive(Default)]
pub(super) struct Scopes {
    visible: FxHashMap<SmolStr, Placed>,
    /// The declarations that hold, oldest first, each with what it hides.
    declared: Vec<(SmolStr, Binding, Option<Placed>)>,
    /// Where the innermost scope, and the function, start in `declared`.
    scope_start: usize,
    function_start: usize,
    /// The functions that have a namespace of their own.
    pub functions: FxHashMap<SmolStr, FunctionId>,
}

impl Scopes {
    pub fn lookup(&self, name: &str) -> Option<Binding> {
        self.visible.get(name).map(|&(binding, _)| binding)
    }

    pub fn bindings(&self) -> impl Iterator<Item = Binding> {
        let own_namespace = self.functions.values().map(|&function| Binding::Function(function));
        self.visible.values().map(|&(binding, _)| binding).chain(own_namespace)
    }
}

impl Checker<'_> {
    /// Runs `check` in a new scope, unless scope is flat.
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        if self.language.rules.scope == Scope::Flat { check(self) } else { self.in_new_scope(check) }
    }

    pub(super) fn in_function_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scopes.function_start, self.scopes.declared.len());
        let result = self.in_new_scope(check);
        self.scopes.function_start = outer;
        result
    }

    fn in_new_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scopes.scope_start, self.scopes.declared.len());
        let result = check(self);
        while self.scopes.declared.len() > self.scopes.scope_start {
            let Some((name, binding, hidden)) = self.scopes.declared.pop() else { break };
            match hidden {
                Some(hidden) => self.scopes.visible.insert(name, hidden),
                None => self.scopes.visible.remove(&name),
            };
            self.warn_if_unused(binding);
        }
        self.scopes.scope_start = outer;
        result
    }

    /// Makes a variable of the function being checked. It has no name until it is bound.
    pub(super) fn new_variable(&mut self, name: Option<&Ident>, ty: Type) -> VariableId {
        let span = name.map_or(Span::NONE, |name| name.span);
        self.program.variables.push(Variable {
            name: name.filter(|name| !name.span.is_none()).map(|name| name.text.clone()),
            // After a syntax error, the type is only a guess.
            ty: if self.findings.is_damaged(span) { Type::ERROR } else { ty },
            span,
            owner: self.body.function,
            mode: None,
            is_mode_written: false,
            shape: Vec::new(),
            scope_position: None,
            is_mentioned: false,
            is_shared: false,
            is_addressed: false,
            is_referenced: false,
            is_tracked: false,
        })
    }

    /// Makes a name visible. Unless it `hides`, the rules may forbid another of that name in the same scope.
    pub(super) fn bind(&mut self, name: &Ident, binding: Binding, hides: bool) {
        let position = self.scopes.declared.len();
        let hidden = self.scopes.visible.insert(name.text.clone(), (binding, position));
        self.scopes.declared.push((name.text.clone(), binding, hidden));
        if let Binding::Variable(variable) = binding {
            self.program.variables[variable].scope_position = Some((position - self.scopes.function_start) as u32);
        }
        self.mention(name.span, |checker| checker.binding_symbol(binding));
        let Some((earlier, at)) = hidden else { return };
        let is_parameter = matches!(binding, Binding::Variable(it) if self.program.variables[it].mode.is_some());
        let is_allowed = hides || self.language.rules.redeclaration == Redeclaration::Allowed && !is_parameter;
        if self.is_receiver_name(&name.text) {
            self.scopes.visible.insert(name.text.clone(), (earlier, at));
        } else if at >= self.scopes.scope_start && !is_allowed {
            self.report_duplicate(name, self.binding_symbol(earlier).definition);
        }
    }

    pub(super) fn report_duplicate(&mut self, name: &Ident, earlier: Span) {
        if !self.findings.is_damaged(earlier) {
            let error = Diagnostic::error(Code::DuplicateName, name.span, format!("`{}` is declared twice", name.text));
            self.report(error.with_label(earlier, "first declared here"));
        }
    }

    pub(super) fn warn_about_unused_globals(&mut self) {
        for position in 0..self.scopes.declared.len() {
            self.warn_if_unused(self.scopes.declared[position].1);
        }
    }

    fn warn_if_unused(&mut self, binding: Binding) {
        let level = self.language.manifest().lints.unused_variable;
        if let Binding::Variable(variable) = binding
            && let Variable { name: Some(name), is_mentioned: false, mode: None, span, .. } =
                &self.program.variables[variable]
            && level != crate::manifest::LintLevel::Allow
        {
            self.lint(
                level,
                Diagnostic::error(Code::UnusedVariable, *span, format!("the variable `{name}` is never used")),
            );
        }
    }
}
