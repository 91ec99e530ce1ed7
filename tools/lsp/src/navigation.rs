//! Hover, and go to definition.

use lcc_framework::index::{Symbol, SymbolKind};
use lcc_framework::source::{Sources, Span};
use lcc_framework::syntax::TokenClass;
use serde_json::{Value, json};

use crate::analysis::Checked;
use crate::documents::Documents;
use crate::position::range_of;

/// What the name at `offset` is, or else the type of the smallest expression there.
pub(crate) fn hover(checked: &Checked, offset: usize) -> Option<Value> {
    let (file, index) = (checked.file(), &checked.compilation.index);
    let cursor = file.span_of(offset..offset);
    let named = |(span, symbol): &(Span, Symbol)| (*span, describe(symbol));
    let typed = || {
        let token = checked.tokens().into_iter().find(|it| it.span.contains(cursor))?;
        let around = index.types.iter().filter(|(span, _)| span.contains(cursor));
        around.min_by_key(|(span, _)| span.end - span.start).filter(|_| token.class != TokenClass::Comment).cloned()
    };
    let (span, text) = mentions(checked, offset).find(|(span, _)| span.contains(cursor)).map(named).or_else(typed)?;
    let contents = json!({ "kind": "markdown", "value": format!("```\n{text}\n```") });
    Some(json!({ "contents": contents, "range": range_of(file, span) }))
}

pub(crate) fn definition(checked: &Checked, offset: usize, documents: &Documents) -> Option<Value> {
    let sources = &checked.compilation.report.sources;
    mentions(checked, offset).find_map(|(_, symbol)| location(sources, symbol.definition, documents))
}

pub(crate) fn location(sources: &Sources, span: Span, documents: &Documents) -> Option<Value> {
    let file = sources.file(span)?;
    Some(json!({ "uri": documents.uri_of(file.name()), "range": range_of(file, span) }))
}

/// The meanings of the name that touches `offset`, the most precise first: a constructor before its class.
fn mentions(checked: &Checked, offset: usize) -> impl Iterator<Item = &(Span, Symbol)> {
    let cursor = checked.file().span_of(offset..offset).start;
    checked.compilation.index.mentions.iter().rev().filter(move |(span, _)| (span.start..=span.end).contains(&cursor))
}

fn describe(Symbol { name, kind, detail, .. }: &Symbol) -> String {
    match kind {
        SymbolKind::Class => format!("class {name} {detail}").trim_end().to_owned(),
        SymbolKind::Function => format!("function {name}{detail}"),
        SymbolKind::Method => format!("method {name}{detail}"),
        SymbolKind::Constructor => format!("constructor {name}{detail}"),
        SymbolKind::Parameter => format!("parameter {name}: {detail}"),
        SymbolKind::Field => format!("field {name}: {detail}"),
        _ => format!("variable {name}: {detail}"),
    }
}
