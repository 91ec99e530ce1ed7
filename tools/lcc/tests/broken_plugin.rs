//! Every command reports a mistake in a plugin's manifest. Run with `ROLE` set, this program is that plugin's `lcc`.

use std::process::{Command, ExitCode, Stdio};

use lcc::framework::Dialect;
use lcc::framework::syntax::Grammar;

const ROLE: &str = "LCC_TEST_PLUGIN";

/// stacklang's grammar, with another manifest.
struct Plugin(&'static str);

impl Dialect for Plugin {
    fn manifest(&self) -> &'static str {
        self.0
    }

    fn grammar(&self) -> Grammar {
        lcc_stacklang::Stacklang.grammar()
    }
}

fn main() -> std::io::Result<ExitCode> {
    let plugin = match std::env::var(ROLE).as_deref() {
        Ok("misspelt") => &Plugin("name = 'tiny'\nextensions = ['tiny']\n[rules]\nscope = 'flatt'"),
        Ok(_) => &Plugin("name = 'tiny'\nextensions = ['tiny']"),
        Err(_) => return test().map(|()| ExitCode::SUCCESS),
    };
    Ok(lcc::Toolchain::standard().with_dialect(plugin).main())
}

fn test() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("a.tiny"), "write 1;")?;
    let assert_refused = |role: &str, command: &str, message: &str| {
        let mut lcc = Command::new(std::env::current_exe()?);
        lcc.args(command.split(' ')).arg("--error-format=short").env(ROLE, role).current_dir(&folder);
        let output = lcc.stdin(Stdio::null()).output()?;
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && errors.starts_with(message), "{command}: {errors}");
        std::io::Result::Ok(())
    };
    let on_program = ["run a.tiny", "check a.tiny", "build a.tiny --backend jvm -o out", "emit ir a.tiny"];
    let others = [
        "dialects",
        "features",
        "init --dialect tiny",
        "explain",
        "conform",
        "lsp",
        "gen",
        "machine",
        "completions bash",
    ];
    for command in on_program.iter().chain(&others) {
        assert_refused("misspelt", command, "dialect.toml:4:9: error[C002]: unknown value `flatt`")?;
    }
    for command in on_program {
        assert_refused(
            "incomplete",
            command,
            "a.tiny:1:1: error[C002]: the grammar of tiny needs the built-in `write`",
        )?;
    }
    Ok(())
}
