//! Runs the real `lcc` in a scratch folder.
#![allow(dead_code, clippy::unwrap_used)]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use lcc_framework::{Configuration, Dialect, Language};

/// A scratch folder with an empty `lcc.toml`, so that none above it applies.
pub struct Project(tempfile::TempDir);

/// How a process ended.
#[derive(Debug, PartialEq, Eq)]
pub struct Finished {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project = Project(tempfile::tempdir().unwrap());
        project.write("lcc.toml", "");
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    /// A command that runs in this folder.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(if program == "lcc" { env!("CARGO_BIN_EXE_lcc") } else { program });
        command.current_dir(self.path());
        command
    }

    /// Runs `lcc` with arguments that are separated by spaces.
    pub fn lcc(&self, arguments: &str) -> Finished {
        self.lcc_with_input(arguments, "")
    }

    pub fn lcc_with_input(&self, arguments: &str, input: &str) -> Finished {
        finish(self.command("lcc").args(arguments.split_whitespace()), input)
    }
}

/// Runs a command to its end.
pub fn finish(command: &mut Command, input: &str) -> Finished {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut pipe, input) = (child.stdin.take().unwrap(), input.to_owned());
    std::thread::spawn(move || pipe.write_all(input.as_bytes()));
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Finished { status: output.status.code().unwrap_or(-1), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

/// Whether an outside tool is on the path. A test without it is skipped, unless `LCC_REQUIRE_TOOLS` is set.
pub fn has_tool(name: &str) -> bool {
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).any(|it| it.join(&file).is_file());
    assert!(found || std::env::var_os("LCC_REQUIRE_TOOLS").is_none(), "`{name}` is required, and missing");
    if !found {
        // The test harness captures `eprintln!`, and a skip should be seen.
        _ = writeln!(std::io::stderr(), "skipped: `{name}` is not installed");
    }
    found
}

/// The root of the repository.
pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

impl Finished {
    /// Checks the exit status, and that standard error has each of the fragments.
    #[track_caller]
    pub fn assert_error(&self, status: i32, fragments: &[&str]) {
        assert_eq!(self.status, status, "{self:#?}");
        fragments.iter().for_each(|it| assert!(self.stderr.contains(it), "no `{it}` in:\n{}", self.stderr));
    }

    /// Checks the exit status, and that standard output has each of the fragments, whatever the spacing.
    #[track_caller]
    pub fn assert_report(&self, status: i32, fragments: &[&str]) {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        let words = self.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
        fragments.iter().for_each(|it| assert!(words.contains(it), "no `{it}` in:\n{}", self.stdout));
    }

    /// Checks that the process succeeded, printed exactly this, and had nothing to complain of.
    #[track_caller]
    pub fn assert_prints(&self, stdout: &str) {
        assert_eq!((self.status, &*self.stdout, &*self.stderr), (0, stdout, ""));
    }
}

/// The manifests of the standard dialects.
pub fn manifests() -> Vec<lcc_framework::Manifest> {
    let load = |&dialect: &&'static dyn lcc_framework::Dialect| lcc_framework::Manifest::load(dialect).unwrap();
    lcc::Toolchain::standard().dialects().iter().map(load).collect()
}

/// A dialect with these features turned on.
pub fn language(dialect: &'static dyn Dialect, features: &[&str]) -> Language {
    let mut configuration = Configuration::default();
    configuration.enable = features.iter().map(|&name| name.to_owned()).collect();
    Language::new(dialect, &configuration).unwrap()
}

/// A dialect with all of its features turned on.
pub fn language_with_everything(dialect: &'static dyn Dialect) -> Language {
    language(dialect, &language(dialect, &[]).features().map(|(name, _)| name).collect::<Vec<_>>())
}
