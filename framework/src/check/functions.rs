//! Functions, and the top level of a file.

use super::flow::Flow;
use super::scope::Binding;
use super::{Body, Checker, MAIN};
use crate::ast::{self, Ident, Item, Mode};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{FunctionId, FunctionKind};
use crate::manifest::{Arrays, Entry, Functions, LintLevel, Unassigned};
use crate::source::Span;
use crate::typed::{Function, Stmt, VariableId};
use crate::types::Type;

impl Checker<'_> {
    /// Checks the statements and functions of the main file. The statements become the entry function.
    pub(super) fn top_level(&mut self, items: Vec<Item>) {
        let entry = self.add_function("program".into(), FunctionKind::Plain, Type::VOID);
        self.body = Body::new(entry, true);
        let are_anywhere = self.language.rules.functions == Functions::Anywhere;
        let mut declare_early = |item: &Item| match item {
            Item::Function(function) if are_anywhere => Some(self.declare_named_function(function)),
            _ => None,
        };
        let declared: Vec<Option<FunctionId>> = items.iter().map(&mut declare_early).collect();

        let (mut statements, mut main) = (Vec::new(), None);
        for (item, declared) in items.into_iter().zip(declared) {
            match item {
                Item::Statement(statement) => {
                    self.statement(&statement, &mut statements);
                    self.drop_unless_wanted(&mut statements);
                }
                Item::Function(function) => {
                    let id = declared.unwrap_or_else(|| self.declare_named_function(&function));
                    main = main.or((function.name.text == MAIN).then_some(id));
                    self.function_body(id, &function);
                }
                Item::Class(_) => {}
            }
        }
        self.warn_about_unused_globals();
        statements.extend(self.call_of_main(main));
        statements.splice(0..0, std::mem::take(&mut self.body.hoisted));
        self.program.functions[entry].body = statements;
        self.program.entry = Some(entry);
    }

    /// Code that will never be lowered is best freed at once, while it is in the cache and the memory can be used again.
    pub(super) fn drop_unless_wanted(&self, statements: &mut Vec<Stmt>) {
        if !self.goal.wants_code() {
            statements.clear();
        }
    }

    fn call_of_main(&mut self, main: Option<FunctionId>) -> Option<Stmt> {
        let takes_nothing = |&main: &FunctionId| self.program.functions[main].parameters.is_empty();
        match (self.language.rules.entry, main) {
            (Entry::Main, None) => {
                self.report_missing_main("the program has no function `main` to start at", self.start_of_file())
            }
            (Entry::Main, Some(main)) if !takes_nothing(&main) => {
                self.error(Code::BadMain, self.program.functions[main].name_span, "`main` cannot have parameters");
            }
            (Entry::Main | Entry::TopLevelThenMain, Some(main)) if takes_nothing(&main) && !self.is_main_called => {
                return Some(Stmt::Evaluate(self.call_expression(main, Vec::new(), false, Span::NONE)));
            }
            _ => {}
        }
        None
    }

    fn declare_named_function(&mut self, function: &ast::Function) -> FunctionId {
        let id = self.declare_function(function, FunctionKind::Plain);
        if self.language.rules.functions == Functions::InScope {
            self.bind(&function.name, Binding::Function(id), false);
            return id;
        }
        let first = *self.scopes.functions.entry(function.name.text.clone()).or_insert(id);
        if first != id {
            self.report_duplicate(&function.name, self.program.functions[first].name_span);
        }
        self.mention(function.name.span, |checker| checker.function_symbol(id));
        id
    }

    /// Adds a function without parameters, apart from the receiver that its kind may call for.
    pub(super) fn add_function(&mut self, name: ast::SmolStr, kind: FunctionKind, result: Type) -> FunctionId {
        let (parameters, body, span) = (Vec::new(), Vec::new(), Span::NONE);
        let id = self.program.functions.push(Function { name, kind, parameters, result, body, name_span: span, span });
        if let Some((class, classes)) =
            kind.class().filter(|_| kind.has_receiver()).zip(self.language.manifest().classes.as_ref())
        {
            let receiver = self.add_parameter(id, None, Type::object(class), Mode::Constant);
            self.program.variables[receiver].name = Some(classes.receiver.clone());
        }
        id
    }

    pub(super) fn add_parameter(
        &mut self,
        function: FunctionId,
        name: Option<&Ident>,
        ty: Type,
        mode: Mode,
    ) -> VariableId {
        let id = self.new_variable(name, ty);
        let variable = &mut self.program.variables[id];
        (variable.owner, variable.mode) = (function, Some(mode));
        self.program.functions[function].parameters.push(id);
        id
    }

    /// Resolves a function's signature.
    pub(super) fn declare_function(&mut self, function: &ast::Function, kind: FunctionKind) -> FunctionId {
        let mut result = function.result.as_ref().map_or(Type::VOID, |ty| self.result_type(ty));
        if result.is_array() && self.language.rules.arrays == Arrays::Fixed {
            self.error(Code::BadDeclaration, function.name.span, "an array is not a value, so it cannot be a result");
        }
        if self.findings.is_damaged(function.name.span) {
            result = Type::ERROR;
        }
        let id = self.add_function(function.name.text.clone(), kind, result);
        let declared = &mut self.program.functions[id];
        (declared.name_span, declared.span) = (function.name.span, function.span);
        for parameter in &function.parameters {
            self.reject_receiver_name(&parameter.name);
            let ty = self.value_type(&parameter.ty);
            let mode = self.parameter_mode(parameter, ty);
            let variable = self.add_parameter(id, Some(&parameter.name), ty, mode);
            self.program.variables[variable].is_mode_written = parameter.mode.is_some();
        }
        id
    }

    /// Whether a syntax error makes the function's signature a guess.
    pub(super) fn is_header_damaged(&self, function: FunctionId) -> bool {
        self.findings.is_damaged(self.program.functions[function].name_span)
    }

    pub(super) fn function_body(&mut self, id: FunctionId, function: &ast::Function) {
        let outer = std::mem::replace(&mut self.body, Body::new(id, false));
        let mut statements: Vec<Stmt> = self.super_constructor_call(id).into_iter().collect();
        let outer_assigned = std::mem::take(&mut self.assigned);
        let flow = self.in_function_scope(|checker| {
            for parameter in checker.program.functions[id].parameters.clone() {
                let variable = &checker.program.variables[parameter];
                let name = Ident { text: variable.name.clone().unwrap_or_default(), span: variable.span };
                checker.bind(&name, Binding::Variable(parameter), false);
                if checker.language.rules.unassigned == Unassigned::Checked {
                    checker.assigned.insert(parameter);
                }
            }
            checker.contents(&function.body, &mut statements)
        });
        self.assigned = outer_assigned;
        let body = std::mem::replace(&mut self.body, outer);
        statements.splice(0..0, body.hoisted);
        self.program.functions[id].body = statements;

        let (result, lints) = (self.program.functions[id].result, &self.language.manifest().lints);
        if flow != Flow::Continues
            || result == Type::VOID
            || result.is_error()
            || self.findings.overlaps_damage(function.span)
        {
            return;
        }
        let (level, problem) = match body.has_return || lints.no_return == LintLevel::Allow {
            true => (lints.missing_return, "can reach its end without returning a value"),
            false => (lints.no_return, "never returns a value"),
        };
        let diagnostic =
            Diagnostic::error(Code::MissingReturn, function.name.span, format!("`{}` {problem}", function.name.text));
        self.lint(level, diagnostic.with_hint(format!("its result has the type `{}`", self.show(result))));
    }
}
