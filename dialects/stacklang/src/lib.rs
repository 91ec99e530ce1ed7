//! The stack-machine language of the course "Linguaggi e Traduttori" at the University of Milan.

#[allow(clippy::unwrap_used, clippy::ptr_arg, clippy::redundant_closure_call, reason = "plex generates this code")]
mod grammar;
mod lexer;
mod printer;

use lcc_framework::ast::{Printer, Unit};
use lcc_framework::syntax::Grammar;
use lcc_framework::{Dialect, embed};

/// The `stacklang` dialect.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stacklang;

impl Dialect for Stacklang {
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
        embed!("examples": "factorial.stk", "factors.in", "factors.stk", "sort.in", "sort.stk")
    }
}
