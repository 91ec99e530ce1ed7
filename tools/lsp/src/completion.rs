//! Completion. The document is compiled with a made-up name at the cursor, and the checker's index says what could
//! have stood there. So the candidates follow the dialect's own rules of scope, with nothing written twice.

use std::collections::BTreeSet;

use lcc_framework::index::{GAP, Symbol, SymbolKind};
use lcc_framework::source::Span;
use lcc_framework::syntax::TokenClass;
use serde_json::{Value, json};

use crate::analysis::Checked;
use crate::documents::Documents;

/// A name that is valid in any dialect, and near no keyword.
const MADE_UP: &str = "zqxjcursor";

/// What may have to follow the name before it parses: as an operand, as a call, and as the type in a declaration.
/// Recovery from syntax errors supplies a missing terminator.
const CONTINUATIONS: [&str; 3] = ["", "()", " zqxjcursor"];

const KEYWORD: u8 = 14;

enum Candidates {
    Members(Vec<Symbol>),
    /// These and the keywords.
    Names(Vec<Symbol>),
}

pub(crate) fn complete(checked: &Checked, offset: usize, documents: &Documents) -> Option<Value> {
    let language = &checked.language;
    let (symbols, keywords) = match candidates(checked, word_at(checked, offset)?, documents) {
        Candidates::Members(members) => (members, BTreeSet::new()),
        Candidates::Names(names) => (names, language.keywords().map(|it| language.spelling(it)).collect()),
    };
    let symbols = symbols.iter().filter(|it| it.name != MADE_UP && !keywords.contains(it.name.as_str()));
    let symbols: BTreeSet<_> = symbols.map(|it| (it.name.as_str(), item_kind(it.kind), it.detail.as_str())).collect();
    let item = |(label, kind, detail): (&str, u8, &str)| {
        let rank = u8::from(kind == KEYWORD);
        json!({ "label": label, "kind": kind, "detail": detail, "sortText": format!("{rank}{label}") })
    };
    Some(symbols.into_iter().chain(keywords.iter().map(|&keyword| (keyword, KEYWORD, ""))).map(item).collect())
}

/// The word that touches the cursor, which may be empty. There is none in a comment or a literal.
fn word_at(checked: &Checked, offset: usize) -> Option<Span> {
    let (file, tokens) = (checked.file(), checked.tokens());
    let cursor = file.span_of(offset..offset);
    let mut touching = tokens.iter().filter(|it| (it.span.start..=it.span.end).contains(&cursor.start));
    let is_after_or_in = |span: Span| span.start < cursor.start;
    match touching.find(|token| token.class != TokenClass::Symbol) {
        Some(token) if matches!(token.class, TokenClass::Name | TokenClass::Keyword) => Some(token.span),
        Some(token) if is_after_or_in(token.span) => None,
        _ => Some(cursor),
    }
}

fn candidates(checked: &Checked, word: Span, documents: &Documents) -> Candidates {
    let file = checked.file();
    let index_with = |span: Span, replacement: &str| {
        let mut text = file.text().to_owned();
        text.replace_range(file.range_of(span), &format!("{replacement} "));
        checked.compile_instead(text, documents).index
    };
    let mut names = None;
    for continuation in CONTINUATIONS {
        let index = index_with(word, &format!("{MADE_UP}{continuation}"));
        if let Some(members) = starting_at(word.start, index.unknown_members) {
            return Candidates::Members(members);
        }
        names = starting_at(word.start, index.unknown);
        if names.is_some() {
            break;
        }
    }
    let gaps = index_with(word, &GAP.to_string()).gaps;
    // A statement may start with more than the one kind of name that happened to parse.
    if let Some(names) = names {
        return Candidates::Names([names, starting_at(word.start, gaps).unwrap_or_default()].concat());
    }
    // The statement is too unfinished to parse. A call of the member alone may do in its place.
    let line = file.span_of(file.line_range(file.locate(word.start).line));
    let (statement, visible) = gaps.into_iter().find(|(span, _)| span.contains(word)).unwrap_or((line, Vec::new()));
    let members = receiver_before(checked, word).and_then(|receiver| {
        let replaced = Span { start: statement.start, end: word.end.max(line.end - 1) };
        let index = index_with(replaced, &format!("{receiver}{MADE_UP}()"));
        starting_at(statement.start + receiver.len() as u32, index.unknown_members)
    });
    members.map_or(Candidates::Names(visible), Candidates::Members)
}

fn starting_at(start: u32, places: Vec<(Span, Vec<Symbol>)>) -> Option<Vec<Symbol>> {
    places.into_iter().find(|(span, _)| span.start == start).map(|(_, symbols)| symbols)
}

/// The chain that leads up to a member's name, such as `shapes[i].corner().`.
fn receiver_before(checked: &Checked, word: Span) -> Option<&str> {
    let (file, mut depth) = (checked.file(), 0);
    let chain = checked.tokens().into_iter().rev().filter(|token| token.span.end <= word.start).take_while(|token| {
        let text = file.slice(token.span);
        depth += i32::from(matches!(text, ")" | "]")) - i32::from(matches!(text, "(" | "["));
        let is_link = matches!(token.class, TokenClass::Name | TokenClass::Text) || matches!(text, "." | "(" | "[");
        depth > 0 || depth == 0 && is_link
    });
    let receiver = file.slice(Span { start: chain.last()?.span.start, end: word.start });
    receiver.trim_end().ends_with('.').then_some(receiver)
}

fn item_kind(kind: SymbolKind) -> u8 {
    match kind {
        SymbolKind::Method => 2,
        SymbolKind::Function => 3,
        SymbolKind::Constructor => 4,
        SymbolKind::Field => 5,
        SymbolKind::Class => 7,
        _ => 6,
    }
}
