//! The patched dialect has the statement of docs/tutorial-statement.md, and is otherwise as it was.

use std::process::Command;

fn assert_succeeds(arguments: &str) {
    let output = Command::new(env!("CARGO_BIN_EXE_repeat")).args(arguments.split(' ')).output().expect("it starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
}

#[test]
fn the_new_cases_pass_on_every_back_end() {
    assert_succeeds("conform cases.toml");
}

#[test]
fn the_dialects_own_cases_still_pass() {
    assert_succeeds("conform --backend stack -O0");
}
