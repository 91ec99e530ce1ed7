//! Scans a large file on a second thread, while the parser takes the tokens as they come.

use std::sync::mpsc::{SyncSender, sync_channel};

use super::Findings;
use super::scan::{Scanned, scan_observed};
use super::token::Terminal;
use crate::Language;
use crate::ast::Unit;
use crate::source::{SourceFile, Span};

/// The size in bytes from which a file repays the start of a thread.
pub(super) const WORTH_A_THREAD: usize = 64 << 10;
/// Tokens travel in batches, and few of those wait at a time, so that they are still in the cache when parsed.
const BATCH: usize = 1024;
const WAITING_BATCHES: usize = 8;

type Batch = Vec<(Terminal, Span)>;

/// The tokens of a file, and its tree if it has no syntax error.
pub(super) fn scan_and_parse(
    language: &Language,
    file: &SourceFile,
    findings: &mut Findings,
) -> Option<(Scanned, Option<Unit>)> {
    let (sender, batches) = sync_channel(WAITING_BATCHES);
    std::thread::scope(|scope| {
        let scanner = scope.spawn(|| scan_and_send(language, file, findings, sender));
        let unit = (language.grammar.parse)(&mut batches.into_iter().flatten()).ok();
        let scanned = scanner.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        Some((scanned, unit))
    })
}

fn scan_and_send(
    language: &Language,
    file: &SourceFile,
    findings: &mut Findings,
    sender: SyncSender<Batch>,
) -> Option<Scanned> {
    let send = |scanned: &Scanned, range: std::ops::Range<usize>| {
        let tokens = scanned.tokens[range].iter();
        // A parser that met an error no longer listens, but recovery will need all the tokens.
        _ = sender.send(tokens.map(|token| (token.terminal(language, file, &scanned.texts), token.span)).collect());
    };
    let mut sent = 0;
    let scanned = scan_observed(language, file, findings, |scanned| {
        // The last token stays behind, since the next may join it.
        if scanned.tokens.len() > sent + BATCH {
            send(scanned, sent..sent + BATCH);
            sent += BATCH;
        }
    })?;
    send(&scanned, sent..scanned.tokens.len());
    Some(scanned)
}
