//! Writes syntax trees in the stack-machine language.

use lcc_framework::ast::{ExprKind as E, Printer, StmtKind as S};

impl Printer for crate::Stacklang {
    const ESCAPES: &[(char, char)] = &[];

    fn own_statement(&self, statement: &S) -> Option<String> {
        Some(match statement {
            S::Assign(target, value) if let E::Builtin(read, _) = &*value.kind => {
                format!("{read} {};", self.expression(target))
            }
            S::Print(write, values) if values.is_empty() => format!("{write};"),
            S::Print(write, values) => format!("{write} {};", self.list(values)),
            _ => return None,
        })
    }

    fn own_expression(&self, expression: &E) -> Option<String> {
        let E::NewArray(_, sizes) = expression else { return None };
        Some(format!("new {}", self.list(sizes)))
    }
}
