//! `lcc.toml`, and the options that choose features.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use crate::Report;
use crate::diagnostic::Code;
use crate::manifest::TomlFile;
use crate::source::decode;

/// What a course chose. Later fields win over earlier ones.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Configuration {
    /// The `lcc.toml`. It is ignored if it is for another dialect.
    pub file: Option<ConfigFile>,
    /// `--preset`, which replaces the file's preset.
    pub preset: Option<String>,
    /// `--enable`.
    pub enable: Vec<String>,
    /// `--disable`.
    pub disable: Vec<String>,
}

/// An `lcc.toml`.
#[derive(Clone, Debug)]
pub struct ConfigFile {
    pub(super) toml: TomlFile,
    pub(super) keys: Keys,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Keys {
    dialect: Option<Spanned<String>>,
    main: Option<String>,
    backend: Option<Spanned<String>>,
    pub preset: Option<Spanned<String>>,
    pub features: BTreeMap<Spanned<String>, bool>,
    pub keywords: BTreeMap<Spanned<String>, Spanned<String>>,
}

impl ConfigFile {
    /// Reads the file, in any encoding that a source file may have.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<ConfigFile, Report> {
        let toml =
            TomlFile { name: name.into(), text: with_plain_spaces(&decode(bytes)), code: Code::BadConfiguration };
        Ok(ConfigFile { keys: toml.parse()?, toml })
    }

    /// Checks that the dialect and the back end that it names exist.
    pub fn check_names(&self, dialects: &[&str], backends: &[&str]) -> Result<(), Report> {
        let dialect = self.keys.dialect.iter().map(|name| ("dialect", name, dialects));
        let names = dialect.chain(self.keys.backend.iter().map(|name| ("back end", name, backends)));
        let mistakes = names.filter_map(|(what, name, valid)| self.toml.check_name(what, name, valid.iter().copied()));
        self.toml.conclude(mistakes.collect())
    }

    /// The text, from which the same configuration can be read again.
    pub fn text(&self) -> &str {
        &self.toml.text
    }

    /// The dialect that it is for.
    pub fn dialect(&self) -> Option<&str> {
        self.keys.dialect.as_ref().map(|name| name.get_ref().as_str())
    }

    /// The program to use when none is named, relative to the file's folder.
    pub fn main(&self) -> Option<&str> {
        self.keys.main.as_deref()
    }

    /// The back end to use when none is named.
    pub fn backend(&self) -> Option<&str> {
        self.keys.backend.as_ref().map(|name| name.get_ref().as_str())
    }
}

/// TOML allows neither no-break spaces nor form feeds between tokens, and people's files have both.
fn with_plain_spaces(text: &str) -> String {
    let mut quote = None;
    let plain = |character: char| {
        match (quote, character) {
            (_, '\n') => quote = None,
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            (None, '\u{a0}' | '\u{202f}') | (_, '\u{c}') => return ' ',
            _ => {}
        }
        character
    };
    text.chars().map(plain).collect()
}
