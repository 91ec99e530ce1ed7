//! Writes syntax trees in auL.

use lcc_framework::ast::{Function, Mode, Parameter, Printer, Stmt, StmtKind as S, TypeExpr};

impl Printer for crate::Aul {
    const NIL: &str = "nil";
    const ESCAPES: &[(char, char)] = crate::lexer::ESCAPES;

    fn function(&self, function: &Function) -> String {
        let result = function.result.as_ref().map(|ty| format!("{}{}{}", stars(ty), ty.name, self.dimensions(ty)));
        let (name, parameters, body) = (&function.name, self.parameters(function), self.inside(&function.body));
        format!("{} function {name}({parameters})\n{body}end", result.unwrap_or_default())
    }

    fn parameter(&self, parameter: &Parameter) -> String {
        let mode = match parameter.mode {
            None => "",
            Some(Mode::Value) => "val ",
            Some(Mode::Constant) => "const ",
            Some(Mode::Reference) => "ref ",
            Some(Mode::Result) => "res ",
            Some(Mode::ValueResult) => "valres ",
            Some(_) => "name ",
        };
        format!("{mode}{}", self.declarator(&parameter.ty, &parameter.name.text))
    }

    fn declarator(&self, ty: &TypeExpr, name: &str) -> String {
        format!("{} {}{name}{}", ty.name, stars(ty), self.dimensions(ty))
    }

    fn block(&self, statements: &[Stmt]) -> String {
        format!("do\n{}end", self.lines(statements))
    }

    fn own_statement(&self, statement: &S) -> Option<String> {
        Some(match statement {
            S::Declare { ty, names, value, hides: true } => {
                let plain = Stmt::declare(ty.name.span, ty.clone(), names.clone(), value.clone());
                format!("local {}", self.statement(&plain))
            }
            S::If(test, then, other) => {
                let rest = match other {
                    None => "end".to_owned(),
                    Some(other) if matches!(*other.kind, S::If(..)) => format!("else{}", self.statement(other)),
                    Some(other) => format!("else\n{}end", self.inside(other)),
                };
                format!("if {} then\n{}{rest}", self.expression(test), self.inside(then))
            }
            S::While(test, body) => format!("while {} {}", self.expression(test), self.statement(body)),
            S::RepeatUntil(body, test) => format!("repeat\n{}until {};", self.inside(body), self.expression(test)),
            S::Count { variable, start, limit, step, body } => {
                format!(
                    "for {variable} = {} {}",
                    self.list([start, limit].into_iter().chain(step)),
                    self.statement(body)
                )
            }
            _ => return None,
        })
    }
}

fn stars(ty: &TypeExpr) -> String {
    "*".repeat(ty.pointers as usize)
}
