//! `lcc lsp`, over the real protocol.
#![allow(clippy::unwrap_used)]

mod diagnostics;
mod editor;
mod protocol;
mod queries;
