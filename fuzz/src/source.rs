//! Any bytes as a source file of the dialect that `LCC_DIALECT` names, with every feature on.
#![no_main]

use std::sync::LazyLock;

use lcc_framework::backend::{Backend, Limits, Program};
use lcc_framework::diagnostic::ErrorFormat;
use lcc_framework::passes::{Level, Pass};
use lcc_framework::{Configuration, Dialect, Goal, Language, compile, source, with_deep_stack};

static LANGUAGE: LazyLock<Language> = LazyLock::new(|| {
    let dialects: [&'static dyn Dialect; 5] =
        [&lcc_kitten::Kitten, &lcc_stacklang::Stacklang, &lcc_csubset::CSubset, &lcc_cinc::Cinc, &lcc_aul::Aul];
    let wanted = std::env::var("LCC_DIALECT").expect("LCC_DIALECT is set");
    let mut configuration = Configuration::default();
    let (dialect, plain) = (dialects.into_iter())
        .filter_map(|dialect| Some((dialect, Language::new(dialect, &configuration).ok()?)))
        .find(|(_, language)| language.manifest().name == wanted)
        .expect("LCC_DIALECT names a dialect");
    configuration.enable = plain.features().map(|(name, _)| name.to_owned()).collect();
    Language::new(dialect, &configuration).expect("all features can be on together")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| with_deep_stack(|| try_source(bytes)));

fn try_source(bytes: &[u8]) {
    let no_files: Vec<(&str, &str)> = Vec::new();
    let compile = |goal: Goal| compile(&LANGUAGE, "<stdin>", source::decode(bytes), &no_files, goal);
    compile(Goal::Index).report.render(ErrorFormat::Human, false);
    let compilation = compile(Goal::Program);
    assert_eq!(compilation.module.is_none(), compilation.report.has_errors());
    let Some(mut module) = compilation.module else { return };

    // A back end may refuse the program, but not panic.
    let program = Program::new(&module, &compilation.report.sources, Level::Plain);
    _ = lcc_jvm::Jvm.build(&program, "classes", &Limits::default());
    _ = lcc_stack::StackMachine.build(&program, "executable", &Limits::default());
    // cargo-fuzz turns debug assertions on, so the verifier runs after each pass.
    Pass::ALL.iter().for_each(|pass| pass.run(&mut module));
}
