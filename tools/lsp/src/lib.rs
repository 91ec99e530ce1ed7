//! The language server for every lcc dialect. It knows no dialect itself: all that it says comes from the
//! framework's diagnostics, tokens and [index](lcc_framework::index).

mod analysis;
mod completion;
mod diagnostics;
mod documents;
mod navigation;
mod position;
mod semantic_tokens;
mod server;
mod symbols;
mod transport;
mod uri;

use std::io::{Read, Write};
use std::path::Path;

use lcc_framework::{Language, Report};

/// Gives the text of a file that is open in the editor, saved or not.
pub type OpenFiles<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// Gives the configured language of a file, or what keeps it from having one.
pub type LanguageOf<'a> = &'a dyn Fn(&Path, OpenFiles) -> Result<Language, Report>;

/// Talks to an editor until it leaves, and says whether it asked for a shutdown first, as it should.
///
/// Like everything that compiles, it should run under [`lcc_framework::with_deep_stack`].
pub fn serve(input: impl Read + Send + 'static, output: &mut dyn Write, language_of: LanguageOf) -> bool {
    server::Server::new(transport::Outbox::new(output), language_of).run(transport::Inbox::new(input))
}
