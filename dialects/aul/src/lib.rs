//! auL, the typed Lua-like language by Filippo Callegari, Talissa Dreossi and Luca Rosso, from the University of Udine.

#[allow(clippy::unwrap_used, clippy::ptr_arg, clippy::redundant_closure_call, reason = "plex generates this code")]
mod grammar;
mod lexer;
mod printer;

use lcc_framework::ast::{Printer, Unit};
use lcc_framework::syntax::Grammar;
use lcc_framework::{Dialect, embed};

/// The `aul` dialect.
#[derive(Clone, Copy, Debug, Default)]
pub struct Aul;

impl Dialect for Aul {
    fn manifest(&self) -> &'static str {
        include_str!("../dialect.toml")
    }

    fn grammar(&self) -> Grammar {
        Grammar::new(lexer::next_lexeme, |tokens| grammar::parse(tokens))
    }

    fn print(&self, unit: &Unit) -> Option<String> {
        Some(self.unit(unit))
    }

    fn examples(&self) -> &'static [(&'static str, &'static str)] {
        embed!("examples": "modes.aul", "quicksort.aul", "roots.aul", "rot13.aul", "rot13.in")
    }
}
