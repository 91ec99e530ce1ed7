use lcc::framework::ast::{Function, Printer, StmtKind as S};

impl Printer for crate::Ladle {
    const TERMINATOR: &str = ".";

    fn function(&self, recipe: &Function) -> String {
        let names: Vec<&str> = recipe.parameters.iter().map(|it| it.name.text.as_str()).collect();
        format!("recipe {}({}) do\n{}done", recipe.name, names.join(", "), self.inside(&recipe.body))
    }

    fn own_statement(&self, statement: &S) -> Option<String> {
        let (value, steps) = (|it| self.expression(it), |it| self.inside(it));
        Some(match statement {
            S::Declare { names, value: Some(first), .. } => format!("take {} = {}.", names[0], value(first)),
            S::Print(verb, values) => format!("{verb} {}.", self.list(values)),
            S::Return(Some(result)) => format!("serve {}.", value(result)),
            S::If(test, yes, None) => format!("if {} do\n{}done", value(test), steps(yes)),
            S::If(test, yes, Some(no)) => format!("if {} do\n{}else\n{}done", value(test), steps(yes), steps(no)),
            S::While(test, body) => format!("while {} do\n{}done", value(test), steps(body)),
            _ => return None,
        })
    }
}
