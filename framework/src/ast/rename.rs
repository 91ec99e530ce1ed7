//! Visits the names in a syntax tree, to change them.

use super::*;

/// Calls its function on each name of a variable, function, member or class. Keywords and operators are left alone.
pub(crate) struct Renamer<'a> {
    pub rename: &'a dyn Fn(&mut Ident),
    /// Tells the keyword of a type from the name of a class.
    pub is_basic_type: &'a dyn Fn(&str) -> bool,
}

impl Renamer<'_> {
    pub fn unit(&self, unit: &mut Unit) {
        for item in &mut unit.items {
            match item {
                Item::Statement(statement) => self.statement(statement),
                Item::Function(function) => self.function(function, true),
                Item::Class(Class { name, superclass, members, .. }) => {
                    superclass.iter_mut().chain([name]).for_each(self.rename);
                    members.iter_mut().for_each(|member| self.member(member));
                }
            }
        }
    }

    fn member(&self, member: &mut Member) {
        match member {
            Member::Field(ty, name) => self.parts([name], [ty], []),
            Member::Constructor(function) => self.function(function, false),
            Member::Method(function) => self.function(function, true),
            Member::Error => {}
        }
    }

    fn function(&self, function: &mut Function, is_named: bool) {
        self.parts(is_named.then_some(&mut function.name), &mut function.result, []);
        function.parameters.iter_mut().for_each(|it| self.parts([&mut it.name], [&mut it.ty], []));
        self.statement(&mut function.body);
    }

    fn statement(&self, statement: &mut Stmt) {
        use StmtKind::*;
        match &mut *statement.kind {
            Block(statements) => self.nested([], statements),
            Declare { ty, names, value, .. } => self.parts(names, [ty], value),
            Assign(target, value) => self.nested([target, value], []),
            Evaluate(call) => self.expression(call),
            Print(_, values) => self.nested(values, []),
            Return(value) => self.nested(value, []),
            If(test, then, other) => self.nested([test], other.iter_mut().chain([then])),
            Switch { subject, cases, default, .. } => {
                cases.iter_mut().for_each(|(value, body)| self.nested([value], [body]));
                self.nested([subject], default);
            }
            While(test, body) | DoWhile(body, test) | RepeatUntil(body, test) => self.nested([test], [body]),
            For { start, condition, update, body } => self.nested([condition], [start, update, body]),
            Count { variable, start, limit, step, body } => {
                self.parts([variable], [], step);
                self.nested([start, limit], [body]);
            }
            ForEach { ty, variable, array, body } => {
                self.parts([variable], ty, [array]);
                self.statement(body);
            }
            Custom(custom) => self.nested(&mut custom.expressions, &mut custom.statements),
            Empty | Break | Continue | Error | TooDeep => {}
        }
    }

    fn expression(&self, expression: &mut Expr) {
        use ExprKind::*;
        match &mut *expression.kind {
            Integer(_) | Float(_) | Bool(_) | Char(_) | Text(_) | Nil | Error | TooDeep => {}
            Name(name) => (self.rename)(name),
            Paren(only) | Unary(_, only) | AddressOf(only) | Dereference(only) => self.expression(only),
            Binary(left, _, right) | Index(left, right) => self.nested([left, right], []),
            Conditional(test, first, second) => self.nested([test, first, second], []),
            Field(object, name) => self.parts([name], [], [object]),
            Call(name, arguments) | NewObject(name, arguments) => self.parts([name], [], arguments),
            MethodCall(receiver, name, arguments) => self.parts([name], [], arguments.iter_mut().chain([receiver])),
            Builtin(_, values) | List(values) => self.nested(values, []),
            NewArray(ty, sizes) => self.parts([], [ty], sizes),
            Cast(value, ty) => self.parts([], [ty], [value]),
        }
    }

    fn parts<'a>(
        &self,
        names: impl IntoIterator<Item = &'a mut Ident>,
        types: impl IntoIterator<Item = &'a mut TypeExpr>,
        values: impl IntoIterator<Item = &'a mut Expr>,
    ) {
        names.into_iter().for_each(self.rename);
        for ty in types {
            if !(self.is_basic_type)(&ty.name.text) {
                (self.rename)(&mut ty.name);
            }
            self.nested(ty.dimensions.iter_mut().flatten(), []);
        }
        self.nested(values, []);
    }

    fn nested<'a>(
        &self,
        values: impl IntoIterator<Item = &'a mut Expr>,
        bodies: impl IntoIterator<Item = &'a mut Stmt>,
    ) {
        values.into_iter().for_each(|value| self.expression(value));
        bodies.into_iter().for_each(|body| self.statement(body));
    }
}
