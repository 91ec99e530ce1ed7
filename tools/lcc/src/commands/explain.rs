//! `lcc explain`.

use std::collections::HashMap;

use lcc_conformance::table;
use lcc_framework::diagnostic::Code;

use crate::error::{Error, Outcome, print};

const EXPLANATIONS: &str =
    concat!(include_str!("../explanations/front-end.toml"), include_str!("../explanations/others.toml"));

#[derive(clap::Args)]
pub(crate) struct Explain {
    /// A code such as T001 [default: list them all]
    code: Option<String>,
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Explanation {
    text: String,
    /// The example's files, by name.
    files: toml::Table,
    /// What shows the diagnostic on those files.
    command: Option<String>,
}

impl Explain {
    pub fn execute(&self) -> Outcome {
        let Some(id) = &self.code else {
            let rows: Vec<_> = Code::ALL.iter().map(|code| vec![code.to_string(), code.summary().into()]).collect();
            return print(&table(&rows));
        };
        // The code may have been copied with what surrounds it, as in `error[T001]:`.
        let code = id.split(['[', ']']).find_map(Code::from_id);
        let code = code.ok_or_else(|| Error::usage(format!("unknown code `{id}`; `lcc explain` lists them all")))?;
        let all: HashMap<String, Explanation> =
            toml::from_str(EXPLANATIONS).map_err(|error| Error::usage(error.to_string()))?;
        let explanation = all.get(code.id()).map(Explanation::to_text).unwrap_or_default();
        print(&format!("{code}: {}\n{explanation}", code.summary()))
    }
}

impl Explanation {
    fn to_text(&self) -> String {
        let mut text = format!("\n{}", self.text);
        for (index, (name, source)) in self.files.iter().enumerate() {
            text += &format!("\n{} {name}:\n\n", if index == 0 { "For example, in" } else { "And in" });
            text.extend(source.as_str().unwrap_or_default().lines().map(|line| format!("    {line}\n")));
        }
        text.extend(self.command.iter().map(|command| format!("\nTo see it: {command}\n")));
        text
    }
}
