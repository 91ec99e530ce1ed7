//! Does what docs/tutorial-language.md says.

use std::process::Command;

/// The output of a command that must succeed.
fn ladle(arguments: &str) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_ladle")).args(arguments.split(' ')).output().expect("it starts");
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{arguments}: {stdout}{stderr}");
    stdout
}

#[test]
fn its_cases_pass_on_every_back_end() {
    // A back end that is asked for by name must be able to run. Otherwise one without its tool is skipped.
    let is_strict = std::env::var_os("LCC_REQUIRE_TOOLS").is_some();
    print!("{}", ladle(if is_strict { "conform --backend jit,jvm,stack,interp" } else { "conform" }));
}

#[test]
fn its_printer_writes_random_programs() {
    for seed in 1..=5 {
        assert!(ladle(&format!("gen --seed {seed}")).contains("say "));
    }
}

#[test]
fn the_example_prints_what_the_page_shows() {
    for backend in ["jit", "stack"] {
        let shown =
            format!("$ cargo run -q -- pancakes.ladle\n{}$", ladle(&format!("pancakes.ladle --backend {backend}")));
        assert!(include_str!("../../../docs/tutorial-language.md").contains(&shown), "{shown}");
    }
}
