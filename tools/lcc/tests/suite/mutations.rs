//! Damaged programs and configurations: each gets a verdict, and never a panic.

use lcc::Toolchain;
use lcc_conformance::{Recipe, generate};
use lcc_framework::diagnostic::ErrorFormat;
use lcc_framework::passes::Pass;
use lcc_framework::{ConfigFile, Configuration, Goal, Language, Report, compile, ir, source, with_deep_stack};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::support::language_with_everything;

const STRAYS: [&[u8]; 16] = [
    b"\"",
    b"'",
    b"\\",
    b"/*",
    b"--[[",
    b"\0",
    b"\r",
    b"\x1a",
    b"\xff\xfe",
    b"\xe2\x80\x9c",
    b"\xf0\x9f\x98\x80",
    b"2147483648",
    b"99999999999999999999",
    b"1.5e999",
    b"[",
    b"(",
];

/// Something done to the pieces of a text. Each index picks a piece.
#[derive(Clone, Debug)]
enum Damage {
    Truncate(Index),
    Delete(Index, usize),
    Copy(Index, Index, usize),
    Swap(Index, Index),
    /// Replaces a word by another word, or a symbol by another symbol. This often gets past the parser.
    Confuse(Index, Index),
    Insert(Index, &'static [u8]),
    Byte(Index, u8),
}

fn damages() -> impl Strategy<Value = Vec<Damage>> {
    let at = any::<Index>;
    let damage = prop_oneof![
        1 => at().prop_map(Damage::Truncate),
        2 => (at(), 1..12usize).prop_map(|(at, count)| Damage::Delete(at, count)),
        2 => (at(), at(), 1..12usize).prop_map(|(from, to, count)| Damage::Copy(from, to, count)),
        1 => (at(), at()).prop_map(|(first, second)| Damage::Swap(first, second)),
        8 => (at(), at()).prop_map(|(at, other)| Damage::Confuse(at, other)),
        1 => (at(), proptest::sample::select(&STRAYS[..])).prop_map(|(at, stray)| Damage::Insert(at, stray)),
        1 => (at(), any::<u8>()).prop_map(|(at, byte)| Damage::Byte(at, byte)),
    ];
    proptest::collection::vec(damage, 1..4)
}

fn damaged(text: &str, damages: &[Damage]) -> Vec<u8> {
    let is_word = |piece: &[u8]| piece[0].is_ascii_alphanumeric();
    // A piece is a word or a symbol, with the white space after it.
    let belong_together =
        |first: &u8, second: &u8| second.is_ascii_whitespace() || is_word(&[*first]) && is_word(&[*second]);
    let mut pieces: Vec<Vec<u8>> = text.as_bytes().chunk_by(belong_together).map(Vec::from).collect();
    for damage in damages {
        let length = pieces.len();
        let run = |start: &Index, count: usize| start.index(length)..length.min(start.index(length) + count);
        match damage {
            _ if length == 0 => {}
            Damage::Truncate(at) => pieces.truncate(at.index(length)),
            Damage::Delete(at, count) => _ = pieces.drain(run(at, *count)),
            Damage::Copy(from, to, count) => _ = pieces.splice(run(to, 0), pieces[run(from, *count)].to_vec()),
            Damage::Swap(first, second) => pieces.swap(first.index(length), second.index(length)),
            Damage::Confuse(at, other) => {
                let alike: Vec<&Vec<u8>> =
                    pieces.iter().filter(|it| is_word(it) == is_word(&pieces[at.index(length)])).collect();
                pieces[at.index(length)] = [other.get(&alike), &b" "[..]].concat();
            }
            Damage::Insert(at, stray) => pieces.insert(at.index(length), stray.to_vec()),
            Damage::Byte(at, byte) => pieces[at.index(length)][0] = *byte,
        }
    }
    pieces.concat()
}

/// Runs a property on the same inputs every time. `LCC_MUTATIONS` asks for more of them.
fn check(property: impl Fn(Index, &[Damage]) + Sync) {
    let cases = std::env::var("LCC_MUTATIONS").map_or(40, |count| count.parse().expect("LCC_MUTATIONS is a number"));
    with_deep_stack(|| {
        let config = Config { cases, failure_persistence: None, max_shrink_iters: 50, ..Config::default() };
        let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
        let result = runner.run(&(any::<Index>(), damages()), |(original, damages)| {
            property(original, &damages);
            Ok(())
        });
        result.expect("the property holds");
    });
}

fn assert_renders(report: &Report) {
    for format in [ErrorFormat::Human, ErrorFormat::Short, ErrorFormat::Json, ErrorFormat::Course] {
        assert!(!report.has_errors() || !report.render(format, false).is_empty());
    }
}

#[test]
fn a_damaged_program_is_rejected_or_becomes_valid_ir() {
    for &dialect in Toolchain::standard().dialects() {
        let language = language_with_everything(dialect);
        let examples: Vec<(String, String)> =
            dialect.examples().iter().map(|&(name, text)| (name.into(), text.into())).collect();
        let mut projects = vec![examples];
        for seed in 0..4 {
            projects.push(with_deep_stack(|| generate(&language, &Recipe::new(seed).with_size(1))).unwrap().files);
        }
        let files = projects.iter().flat_map(|project| project.iter().map(move |file| (project, file)));
        let files: Vec<_> = files.filter(|(_, (name, _))| !name.ends_with(".in")).collect();
        check(|original, damages| {
            let (project, (name, text)) = *original.get(&files);
            let text = source::decode(&damaged(text, damages));
            assert_renders(&compile(&language, name, text.clone(), project, Goal::Index).report);
            let compilation = compile(&language, name, text.clone(), project, Goal::Library);
            assert_renders(&compilation.report);
            assert_eq!(compilation.module.is_none(), compilation.report.has_errors(), "{text}");
            if let Some(mut module) = compilation.module {
                assert_eq!(ir::verify(&module), Ok(()), "{text}");
                Pass::ALL.iter().for_each(|pass| pass.run(&mut module));
                assert_eq!(ir::verify(&module), Ok(()), "{text}");
            }
        });
    }
}

#[test]
fn a_damaged_configuration_is_rejected_or_configures_a_language() {
    let originals = [
        "dialect = \"stacklang\"\nmain = \"a.stk\"\nbackend = \"stack\"\npreset = \"handout\"\n\n\
         [features]\narrays = true\nfor-each = true\nbreak = false # later\n\n[keywords]\nwhile = \"mentre\"\nif = 'se'\n",
        "features = { arrays = false, comparisons = false }\nkeywords.var = \"ref\"\nkeywords.ref = \"var\"\n",
    ];
    check(|original, damages| {
        let mut configuration = Configuration::default();
        let language = ConfigFile::parse("lcc.toml", &damaged(originals[original.index(originals.len())], damages))
            .and_then(|file| {
                file.check_names(&["stacklang"], &["stack"])?;
                configuration.file = Some(file);
                Language::new(&lcc_stacklang::Stacklang, &configuration)
            });
        let no_files: Vec<(&str, &str)> = Vec::new();
        let starter =
            |it: &Language| compile(it, "a.stk", it.manifest().starter.clone(), &no_files, Goal::Program).report;
        assert!(language.as_ref().err().is_none_or(Report::has_errors));
        assert_renders(&language.map_or_else(|report| report, |it| starter(&it)));
    });
}
