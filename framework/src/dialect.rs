//! What a language brings to the framework.

use crate::ast::{Custom, Ident, Span, Stmt, Unit};
use crate::syntax::Grammar;

/// A language: a grammar and a manifest.
pub trait Dialect: Sync {
    /// The text of its `dialect.toml`.
    fn manifest(&self) -> &'static str;

    /// Its lexer and parser.
    fn grammar(&self) -> Grammar;

    /// Rewrites a statement that only this dialect has into others. `fresh` gives names that clash with none.
    fn expand(&self, _statement: &Custom, _span: Span, _fresh: &mut dyn FnMut() -> Ident) -> Option<Stmt> {
        None
    }

    /// Writes a syntax tree as source text, usually with a [`Printer`](crate::ast::Printer). Generating and reducing
    /// programs need this, and call it through [`Language::print`](crate::Language::print).
    fn print(&self, _unit: &Unit) -> Option<String> {
        None
    }

    /// Programs worth reading, as the names and texts of their files.
    fn examples(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }

    /// Conformance cases that the dialect brings along, as the names and texts of case files.
    fn cases(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }
}

/// Embeds files from a folder of the calling crate, as the list that [`Dialect::examples`] and [`Dialect::cases`] give.
#[macro_export]
macro_rules! embed {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $folder, "/", $name)))),*]
    };
}
