//! Writes syntax trees in Cinc.

use lcc_framework::ast::{Function, Printer, Stmt, StmtKind as S};

impl Printer for crate::Cinc {
    fn function(&self, function: &Function) -> String {
        let parameters = if function.parameters.is_empty() { "void".into() } else { self.parameters(function) };
        let result = function.result.as_ref().map_or("void".into(), |ty| self.ty(ty));
        format!("func {}: {parameters} -> {result} {}", function.name, self.statement(&function.body))
    }

    fn block(&self, statements: &[Stmt]) -> String {
        format!(":\n{}.", self.lines(statements))
    }

    fn own_statement(&self, statement: &S) -> Option<String> {
        let (value, block) = (|it| self.expression(it), |it| self.statement(it));
        Some(match statement {
            S::Print(print, values) => format!("{print} {};", self.list(values)),
            S::If(test, then, None) => format!("if {} {}", value(test), block(then)),
            S::If(test, then, Some(other)) => format!("if {} {} else {}", value(test), block(then), block(other)),
            S::While(test, body) => format!("while {} {}", value(test), block(body)),
            S::Count { variable, start, limit, body, .. } => {
                format!("for {variable} {} -> {} {}", value(start), value(limit), block(body))
            }
            S::ForEach { variable, array, body, .. } => format!("for {variable} in {} {}", value(array), block(body)),
            _ => return None,
        })
    }
}
