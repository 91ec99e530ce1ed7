//! The interpreter shares its front end with the other back ends, so it is itself compared with a C compiler.

use lcc_conformance::{Ending, Recipe, generate, in_parallel};
use lcc_framework::ast::{ExprKind, Printer, StmtKind, TypeExpr};
use lcc_framework::backend::Limits;
use lcc_framework::passes::Level;
use lcc_framework::{Configuration, Goal, Language, parse};

use crate::support::{Project, finish, has_tool};

struct C;

impl Printer for C {
    /// A `static` variable starts as zero and is made once, as the subset's are.
    fn declarator(&self, ty: &TypeExpr, name: &str) -> String {
        format!("static int {name}{}", self.dimensions(ty))
    }

    fn own_statement(&self, statement: &StmtKind) -> Option<String> {
        let StmtKind::Print(_, values) = statement else { return None };
        Some(format!(r#"printf("%d\n", {});"#, self.list(values)))
    }

    fn own_expression(&self, expression: &ExprKind) -> Option<String> {
        match expression {
            // In C this literal is a `long`.
            ExprKind::Integer(0x8000_0000) => Some("INT_MIN".into()),
            ExprKind::Unary(operator, operand) => Some(format!("{operator} {}", self.expression(operand))),
            // Even with `-fwrapv`, `INT_MIN / -1` traps.
            ExprKind::Binary(left, operator, right) if ["/", "%"].contains(&operator.text.as_str()) => {
                Some(format!("(int) ((long long) ({}) {operator} {})", self.expression(left), self.expression(right)))
            }
            _ => None,
        }
    }
}

#[test]
fn generated_programs_print_the_same_as_they_do_in_c() {
    if !has_tool("gcc") {
        return;
    }
    let count = std::env::var("LCC_GCC_PROGRAMS").map_or(40, |count| count.parse().unwrap());
    let mut configuration = Configuration::default();
    configuration.enable = ["continue", "remainder", "numeric-booleans"].map(String::from).into();
    configuration.disable = ["deferred-errors", "unassigned-checks"].map(String::from).into();
    let language = Language::new(&lcc_csubset::CSubset, &configuration).unwrap();

    let programs = in_parallel(None, &Vec::from_iter(0..count), |&seed| {
        let trial = generate(&language, &Recipe::new(seed)).unwrap();
        let result =
            trial.compile(&language, Goal::Program).run(&lcc_interp::Interpreter, Level::Plain, &Limits::default());
        assert!(matches!(result.ending, Ending::Success | Ending::RuntimeError), "seed {seed}: {}", result.stderr);
        let body = C.unit(&parse(&language, "", trial.files[0].1.clone()).0.unwrap());
        // What is a run-time error here has no meaning in C.
        (result.ending == Ending::Success).then_some((seed, body, result.stdout))
    });
    let programs: Vec<_> = programs.into_iter().flatten().collect();
    assert!(programs.len() as u64 > count / 2);

    let mut source = String::from("#include <limits.h>\n#include <stdbool.h>\n#include <stdio.h>\n");
    source.extend(programs.iter().map(|(seed, body, _)| format!("void seed{seed}(void) {body}")));
    let calls: String = programs.iter().map(|(seed, ..)| format!("seed{seed}(); puts(\"end\");\n")).collect();
    let project = Project::new(&[("all.c", &format!("{source}int main(void) {{\n{calls}}}\n"))]);
    let compiled = finish(project.command("gcc").args(["-fwrapv", "-w", "all.c", "-o", "all"]), "");
    assert_eq!(compiled.status, 0, "{}", compiled.stderr);

    let output = finish(&mut std::process::Command::new(project.path().join("all")), "").stdout.replace('\r', "");
    let mut outputs = output.split_terminator("end\n");
    for (seed, body, expected) in &programs {
        assert_eq!(outputs.next(), Some(expected.as_str()), "seed {seed}:\n{body}");
    }
}
