//! Keeps the editor's diagnostics up to date: in open documents, and in the files that they depend on.

use std::collections::BTreeMap;
use std::path::Path;

use lcc_framework::Report;
use lcc_framework::diagnostic::{Code, Diagnostic, MAX_ERRORS};
use lcc_framework::source::{Sources, Span};
use serde_json::{Value, json};

use crate::documents::Documents;
use crate::navigation::location;
use crate::position::{Range, range_of};
use crate::transport::Outbox;

/// What the editor was last told, by URI.
#[derive(Default)]
pub(crate) struct Published(BTreeMap<String, Sheet>);

#[derive(Default, PartialEq)]
struct Sheet {
    version: Option<i64>,
    diagnostics: Vec<Value>,
}

impl Published {
    /// Sends what has changed.
    pub fn update(&mut self, documents: &mut Documents, outbox: &mut Outbox) {
        if !std::mem::take(&mut documents.has_news) {
            return;
        }
        let (sheets, empty) = (collect(documents), Sheet::default());
        let gone = self.0.keys().filter(|&uri| !sheets.contains_key(uri)).map(|uri| (uri, &empty));
        for (uri, sheet) in sheets.iter().filter(|&(uri, sheet)| self.0.get(uri) != Some(sheet)).chain(gone) {
            let mut params = json!({ "uri": uri, "diagnostics": sheet.diagnostics });
            sheet.version.iter().for_each(|&version| params["version"] = version.into());
            outbox.notify("textDocument/publishDiagnostics", params);
        }
        self.0 = sheets;
    }
}

fn collect(documents: &Documents) -> BTreeMap<String, Sheet> {
    let mut sheets: BTreeMap<String, Sheet> = BTreeMap::new();
    for (path, document) in documents.iter() {
        sheets.entry(document.uri.clone()).or_default().version = document.version;
        let found = match document.analysis.as_ref().map(|analysis| &analysis.outcome) {
            // A configuration file is no program. It is open only for the sake of its own mistakes.
            Some(Ok(_)) | None if is_configuration(path) => continue,
            Some(Ok(checked)) => placed(&checked.compilation.report, documents),
            Some(Err(report)) if is_configuration(path) => placed(report, documents),
            Some(Err(report)) => {
                let notices = report.diagnostics.iter().map(|it| (document.uri.clone(), notice(it, report, documents)));
                notices.chain(placed(report, documents)).collect()
            }
            None => continue,
        };
        for (uri, diagnostic) in found {
            let sheet = sheets.entry(uri).or_default();
            if !sheet.diagnostics.contains(&diagnostic) {
                sheet.diagnostics.push(diagnostic);
            }
        }
    }
    sheets
}

fn is_configuration(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "toml")
}

/// The diagnostics that are in a file, each with that file's URI.
fn placed(report: &Report, documents: &Documents) -> Vec<(String, Value)> {
    let (errors, warnings): (Vec<_>, Vec<_>) = report.diagnostics.iter().partition(|it| it.is_error());
    let shown = errors.into_iter().take(MAX_ERRORS).chain(warnings.into_iter().take(MAX_ERRORS));
    let place = |diagnostic: &Diagnostic| {
        let file = report.sources.file(diagnostic.span).filter(|_| !is_in_manifest(diagnostic, &report.sources))?;
        let range = range_of(file, diagnostic.span);
        Some((documents.uri_of(file.name()), convert(diagnostic, range, &report.sources, documents)))
    };
    shown.filter_map(place).collect()
}

/// A manifest is part of the executable, so an editor cannot open it.
fn is_in_manifest(diagnostic: &Diagnostic, sources: &Sources) -> bool {
    sources.file(diagnostic.span).is_some_and(|file| file.name() == "dialect.toml")
}

/// Says at the top of a document why it was not checked.
fn notice(cause: &Diagnostic, report: &Report, documents: &Documents) -> Value {
    let mut notice = Diagnostic::error(cause.code, Span::NONE, "this file is not checked: ");
    notice.message.extend(report.sources.locate(cause.span).map(|place| format!("{place}: ")));
    notice.message += &cause.message;
    if !is_in_manifest(cause, &report.sources) {
        notice = notice.with_label(cause.span, &cause.message);
    }
    notice.hint.clone_from(&cause.hint);
    convert(&notice, Range::default(), &report.sources, documents)
}

fn convert(diagnostic: &Diagnostic, range: Range, sources: &Sources, documents: &Documents) -> Value {
    const UNNECESSARY: u8 = 1;
    let hint = diagnostic.hint.as_ref().map(|hint| format!("\nhelp: {hint}")).unwrap_or_default();
    let related = diagnostic.labels.iter().filter_map(|(span, message)| {
        Some(json!({ "location": location(sources, *span, documents)?, "message": message }))
    });
    let is_faded = matches!(diagnostic.code, Code::UnusedVariable | Code::DeadCode) && !diagnostic.is_error();
    json!({
        "range": range,
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": diagnostic.code.id(),
        "source": "lcc",
        "message": format!("{}{hint}", diagnostic.message),
        "relatedInformation": related.collect::<Vec<_>>(),
        "tags": is_faded.then_some(UNNECESSARY).as_slice(),
    })
}
