//! Colours: the lexer's classes of token, and what the checker knows of each name.

use std::collections::HashMap;

use lcc_framework::index::{Symbol, SymbolKind};
use lcc_framework::source::Span;
use lcc_framework::syntax::TokenClass;
use serde_json::{Value, json};

use crate::analysis::Checked;
use crate::position::{Position, utf16_length};

const TYPES: [&str; 11] = [
    "keyword",
    "operator",
    "number",
    "string",
    "comment",
    "variable",
    "parameter",
    "function",
    "class",
    "property",
    "method",
];

pub(crate) fn legend() -> Value {
    json!({ "tokenTypes": TYPES, "tokenModifiers": ["declaration", "defaultLibrary"] })
}

/// Five numbers for each line of each token, with positions relative to the token before.
pub(crate) fn encode(checked: &Checked) -> Value {
    let file = checked.file();
    let symbols: HashMap<Span, &Symbol> = checked.compilation.index.mentions.iter().map(|(at, it)| (*at, it)).collect();
    let (mut data, mut previous) = (Vec::new(), 0);
    for token in checked.tokens() {
        let symbol = symbols.get(&token.span).filter(|_| token.class == TokenClass::Name);
        let name = symbol.map(|it| type_of_name(it.kind)).or_else(|| type_of(token.class, file.slice(token.span)));
        let Some(kind) = TYPES.iter().position(|&known| Some(known) == name) else { continue };
        let modifiers = symbol.map_or(0, |it| {
            let is_supplied = it.definition.is_none() && it.kind != SymbolKind::Parameter;
            usize::from(it.definition == token.span) | usize::from(is_supplied) << 1
        });
        let mut start = file.range_of(token.span).start;
        for line in file.slice(token.span).split('\n') {
            if !line.is_empty() {
                let step = distance(&file.text()[std::mem::replace(&mut previous, start)..start]);
                data.extend([step.line, step.character, utf16_length(line), kind, modifiers]);
            }
            start += line.len() + 1;
        }
    }
    json!({ "data": data })
}

fn distance(text: &str) -> Position {
    let last_line = text.rsplit('\n').next().unwrap_or_default();
    Position { line: text.matches('\n').count(), character: utf16_length(last_line) }
}

fn type_of(class: TokenClass, text: &str) -> Option<&'static str> {
    match class {
        TokenClass::Keyword => Some("keyword"),
        TokenClass::Symbol if !matches!(text, "(" | ")" | "[" | "]" | "{" | "}" | "," | ";" | ".") => Some("operator"),
        TokenClass::Name => Some("variable"),
        TokenClass::Number => Some("number"),
        TokenClass::Text => Some("string"),
        TokenClass::Comment => Some("comment"),
        _ => None,
    }
}

fn type_of_name(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Parameter => "parameter",
        SymbolKind::Function => "function",
        SymbolKind::Class | SymbolKind::Constructor => "class",
        SymbolKind::Field => "property",
        SymbolKind::Method => "method",
        _ => "variable",
    }
}
