//! Finds the function, method or constructor that a call means.

use super::scope::Binding;
use super::{Checker, MAIN};
use crate::ast::{self, Ident};
use crate::diagnostic::{Code, Diagnostic, alternatives};
use crate::ir::{ClassId, FunctionId, FunctionKind};
use crate::source::Span;
use crate::typed::{Argument, Expr, ExprKind};
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn call(&mut self, name: &Ident, arguments: &[ast::Expr]) -> Expr {
        let own_namespace = self.scopes.functions.get(&name.text).map(|&function| Binding::Function(function));
        let function = match own_namespace.or_else(|| self.scopes.lookup(&name.text)) {
            Some(Binding::Function(function)) => function,
            None if self.language.builtins.contains_key(&name.text)
                && self.language.grammar.index_of(&name.text).is_none() =>
            {
                return self.builtin(name, arguments);
            }
            binding => {
                let operands = arguments.iter().map(|argument| self.value(argument)).collect();
                if binding.is_none() {
                    return self.unknown_name("function", name, operands);
                }
                let error = Diagnostic::error(
                    Code::BadCall,
                    name.span,
                    format!("`{}` is a variable, not a function", name.text),
                );
                return self.fail(error, operands);
            }
        };
        self.is_main_called |= self.body.is_top_level && name.text == MAIN;
        let definition = self.program.functions[function].name_span;
        if definition.start > name.span.start && !name.span.is_none() {
            let warning = Diagnostic::error(
                Code::CallBeforeDefinition,
                name.span,
                format!("`{}` is called before its definition", name.text),
            );
            self.lint(
                self.language.manifest().lints.call_before_definition,
                warning.with_label(definition, "defined here"),
            );
        }
        match self.invoke(&[function], name, arguments) {
            Ok((function, arguments)) => self.call_expression(function, arguments, false, name.span),
            Err(error) => error,
        }
    }

    pub(super) fn method_call(&mut self, receiver: &ast::Expr, name: &Ident, arguments: &[ast::Expr]) -> Expr {
        let receiver = self.value(receiver);
        let candidates = receiver.ty.class().map(|class| self.find_methods(class, &name.text)).unwrap_or_default();
        if candidates.is_empty() {
            let operands: Vec<Expr> =
                std::iter::once(receiver).chain(arguments.iter().map(|it| self.value(it))).collect();
            if name.text != MAIN || operands[0].ty.is_error() {
                return self.unknown_member("method", name, operands);
            }
            return self.fail(
                Diagnostic::error(Code::BadMain, name.span, "`main` is where a program starts, and cannot be called"),
                operands,
            );
        }
        match self.invoke(&candidates, name, arguments) {
            Ok((method, mut arguments)) => {
                arguments.insert(0, Argument::Value(receiver));
                self.call_expression(method, arguments, true, name.span)
            }
            Err(error) => error,
        }
    }

    pub(super) fn new_object(&mut self, name: &Ident, arguments: &[ast::Expr]) -> Expr {
        let class = self.class_named(name);
        let candidates = class.map(|class| self.constructors(class)).unwrap_or_default();
        let (constructor, arguments) = match class {
            Some(ClassId::ROOT) if arguments.is_empty() => (None, Vec::new()),
            _ if candidates.is_empty() => {
                let operands: Vec<Expr> = arguments.iter().map(|argument| self.value(argument)).collect();
                let Some(class) = class.filter(|&class| !self.classes.is_doubtful(class)) else {
                    return Expr::error(operands, name.span);
                };
                let which = if class == ClassId::ROOT { " with parameters" } else { "" };
                let error = Diagnostic::error(
                    Code::MissingConstructor,
                    name.span,
                    format!("`{}` has no constructor{which}", name.text),
                );
                return self.fail(error.with_label(self.program.classes[class].span, "declared here"), operands);
            }
            _ => match self.invoke(&candidates, name, arguments) {
                Ok((constructor, arguments)) => (Some(constructor), arguments),
                Err(error) => return error,
            },
        };
        Expr::new(ExprKind::Construct(constructor, arguments), class.map_or(Type::ERROR, Type::object), name.span)
    }

    pub(super) fn call_expression(
        &self,
        function: FunctionId,
        arguments: Vec<Argument>,
        is_virtual: bool,
        span: Span,
    ) -> Expr {
        Expr::new(ExprKind::Call { function, arguments, is_virtual }, self.program.functions[function].result, span)
    }

    /// The types of the parameters that a call gives arguments for.
    pub(super) fn parameter_types(&self, function: FunctionId) -> impl Iterator<Item = Type> {
        let function = &self.program.functions[function];
        function.parameters[usize::from(function.kind.has_receiver())..].iter().map(|&it| self.program.variables[it].ty)
    }

    /// Picks the most specific candidate that takes the arguments, and passes them.
    fn invoke(
        &mut self,
        candidates: &[FunctionId],
        name: &Ident,
        written: &[ast::Expr],
    ) -> Result<(FunctionId, Vec<Argument>), Expr> {
        let arguments: Vec<Argument> = written.iter().map(|argument| self.place_or_value(argument)).collect();
        let types: Vec<Type> = arguments.iter().map(Argument::ty).collect();
        let applicable: Vec<FunctionId> = candidates.iter().copied().filter(|&it| self.accepts(it, &types)).collect();
        let is_as_specific = |first: FunctionId, second: FunctionId| {
            self.parameter_types(first)
                .zip(self.parameter_types(second))
                .all(|(first, second)| self.widens(first, second))
        };
        let best =
            applicable.iter().copied().find(|&first| applicable.iter().all(|&second| is_as_specific(first, second)));
        // A call that is wrong or unfinished still leads to what it was meant for.
        self.mention(name.span, |checker| checker.function_symbol(best.unwrap_or(candidates[0])));
        if let Some(only) = best
            && !self.is_header_damaged(only)
        {
            return Ok((only, self.pass_arguments(only, arguments, written)));
        }
        let operands: Vec<Expr> = arguments.into_iter().map(|argument| self.value_of(argument)).collect();
        let is_doubtful = |&function: &FunctionId| {
            let class = self.program.functions[function].kind.class();
            self.is_header_damaged(function) || class.is_some_and(|class| self.classes.is_doubtful(class))
        };
        if types.iter().any(|ty| ty.is_error()) || candidates.iter().any(is_doubtful) {
            return Err(Expr::error(operands, name.span));
        }
        let error = self.mismatch(
            name,
            if applicable.is_empty() { candidates } else { &applicable },
            &types,
            !applicable.is_empty(),
        );
        Err(self.fail(error, operands))
    }

    fn accepts(&self, function: FunctionId, types: &[Type]) -> bool {
        self.parameter_types(function).count() == types.len()
            && self
                .parameter_types(function)
                .zip(types)
                .all(|(parameter, &argument)| self.is_assignable(argument, parameter))
    }

    fn mismatch(&self, name: &Ident, candidates: &[FunctionId], types: &[Type], is_ambiguous: bool) -> Diagnostic {
        let signatures: Vec<String> = candidates.iter().map(|&it| self.show_list(self.parameter_types(it))).collect();
        let (required, found) = (alternatives(&signatures), self.show_list(types.iter().copied()));
        let callee = match self.program.functions[candidates[0]].kind {
            FunctionKind::Constructor(_) => format!("the constructor of `{}`", name.text),
            _ => format!("`{}`", name.text),
        };
        let error = match is_ambiguous {
            true => Diagnostic::error(
                Code::AmbiguousCall,
                name.span,
                format!("this call of {callee} is ambiguous: {found} fits {required} equally well"),
            ),
            false => Diagnostic::error(
                Code::BadCall,
                name.span,
                format!("this call does not match {callee}: required {required}, found {found}"),
            ),
        };
        candidates
            .iter()
            .take(4)
            .fold(error, |error, &it| error.with_label(self.program.functions[it].name_span, "defined here"))
    }
}
