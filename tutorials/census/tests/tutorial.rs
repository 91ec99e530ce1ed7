//! The back end of docs/tutorial-language.md works with any dialect.

use std::process::Command;

#[test]
fn it_counts_the_instructions_of_each_function() -> std::io::Result<()> {
    let arguments = ["--backend", "census", "../../dialects/cinc/examples/hanoi.cinc"];
    let output = Command::new(env!("CARGO_BIN_EXE_census")).args(arguments).output()?;
    let census = String::from_utf8_lossy(&output.stdout);
    let count = |name: &str| census.lines().find_map(|line| line.strip_suffix(name)?.trim().parse::<u32>().ok());
    assert!(output.status.success() && count(" move") > count(" main") && count(" main") > Some(0), "{output:?}");
    Ok(())
}
