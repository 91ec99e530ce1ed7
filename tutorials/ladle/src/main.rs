#[allow(clippy::ptr_arg, clippy::redundant_closure_call, reason = "plex writes this code")]
mod grammar;
mod lexer;
mod printer;

use lcc::framework::ast::{Printer, Unit};
use lcc::framework::{Dialect, embed, syntax::Grammar};

struct Ladle;

impl Dialect for Ladle {
    fn manifest(&self) -> &'static str {
        include_str!("../dialect.toml")
    }

    fn grammar(&self) -> Grammar {
        Grammar::new(lexer::next_lexeme, |tokens| grammar::parse(tokens))
    }

    fn print(&self, unit: &Unit) -> Option<String> {
        Some(self.unit(unit))
    }

    fn cases(&self) -> &'static [(&'static str, &'static str)] {
        embed!("cases": "kitchen.toml")
    }
}

fn main() -> std::process::ExitCode {
    lcc::Toolchain::without_dialects().with_dialect(&Ladle).main()
}
