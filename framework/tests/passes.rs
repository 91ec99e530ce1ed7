//! Each pass on the file of its name in `passes/`. A function called `keeps-…` must come out as it went in, every
//! other must change, and a snapshot shows those before and after.

use lcc_framework::ir::{self, Module, Printer};
use lcc_framework::passes::Pass;

fn functions(module: &Module) -> Vec<(String, String)> {
    let printer = Printer::new(module, None);
    let text = |id| {
        let (header, blocks) = printer.function(id);
        format!("{header}\n{}", blocks.iter().map(ToString::to_string).collect::<String>())
    };
    module.functions.iter().map(|(id, function)| (function.name.to_string(), text(id))).collect()
}

#[test]
fn each_pass_does_its_job_and_no_more() {
    for pass in Pass::ALL {
        let path = format!("{}/tests/passes/{}.ir", env!("CARGO_MANIFEST_DIR"), pass.name());
        let mut module = ir::parse(&std::fs::read_to_string(&path).expect(&path)).expect(&path);
        assert_eq!(ir::verify(&module), Ok(()), "{path}");
        let before = functions(&module);
        pass.run(&mut module);
        assert_eq!(ir::verify(&module), Ok(()), "after {}", pass.name());

        let mut changes = String::new();
        for ((name, before), (_, after)) in before.into_iter().zip(functions(&module)) {
            assert_eq!(name.starts_with("keeps"), before == after, "{}: {name} became\n{after}", pass.name());
            if before != after {
                changes += &format!("; before\n{before}; after\n{after}\n");
            }
        }
        insta::assert_snapshot!(pass.name(), changes);
    }
}
