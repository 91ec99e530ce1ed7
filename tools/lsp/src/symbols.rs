//! The outline of a document: its classes, members, functions and variables.

use std::collections::HashMap;

use lcc_framework::ast::{Class, Function, Ident, Item, Member, Span, Stmt, StmtKind};
use lcc_framework::source::SourceFile;
use serde::Serialize;
use serde_json::{Value, json};

use crate::analysis::Checked;
use crate::position::{Range, range_of};

const CLASS: u8 = 5;
const METHOD: u8 = 6;
const FIELD: u8 = 8;
const CONSTRUCTOR: u8 = 9;
const FUNCTION: u8 = 12;
const VARIABLE: u8 = 13;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Entry<'a> {
    name: &'a str,
    detail: &'a str,
    kind: u8,
    range: Range,
    selection_range: Range,
    children: Vec<Entry<'a>>,
}

pub(crate) fn tree(checked: &Checked) -> Value {
    json!(outline(checked))
}

/// The same, for an editor that takes no tree.
pub(crate) fn list(checked: &Checked, uri: &Value) -> Value {
    fn flatten(entries: &[Entry], container: &str, uri: &Value, out: &mut Vec<Value>) {
        for Entry { name, kind, range, children, .. } in entries {
            let location = json!({ "uri": uri, "range": range });
            out.push(json!({ "name": name, "kind": kind, "location": location, "containerName": container }));
            flatten(children, name, uri, out);
        }
    }
    let mut list = Vec::new();
    flatten(&outline(checked), "", uri, &mut list);
    list.into()
}

fn outline(checked: &Checked) -> Vec<Entry<'_>> {
    let file = checked.file();
    let mentions = checked.compilation.index.mentions.iter();
    let outliner = Outliner { file, details: mentions.map(|(span, symbol)| (*span, symbol.detail.as_str())).collect() };
    let unit = lcc_framework::parse(&checked.language, file.name(), file.text().to_owned()).0.unwrap_or_default();
    let mut entries = Vec::new();
    for item in &unit.items {
        match item {
            Item::Class(class) => entries.extend(outliner.class(class)),
            Item::Function(function) => entries.extend(outliner.function(function, FUNCTION)),
            Item::Statement(statement) => outliner.variables(statement, &mut entries),
            _ => {}
        }
    }
    entries
}

struct Outliner<'a> {
    file: &'a SourceFile,
    details: HashMap<Span, &'a str>,
}

impl<'a> Outliner<'a> {
    fn class(&self, class: &Class) -> Option<Entry<'a>> {
        let members = class.members.iter().filter_map(|member| match member {
            Member::Field(_, name) => self.entry(name, FIELD, name.span, Vec::new()),
            Member::Constructor(function) => self.function(function, CONSTRUCTOR),
            Member::Method(function) => self.function(function, METHOD),
            _ => None,
        });
        self.entry(&class.name, CLASS, class.span, members.collect())
    }

    fn function(&self, function: &Function, kind: u8) -> Option<Entry<'a>> {
        let mut variables = Vec::new();
        self.variables(&function.body, &mut variables);
        self.entry(&function.name, kind, function.span, variables)
    }

    fn variables(&self, statement: &Stmt, out: &mut Vec<Entry<'a>>) {
        if let StmtKind::Declare { names, .. } = &*statement.kind {
            out.extend(names.iter().filter_map(|name| self.entry(name, VARIABLE, name.span, Vec::new())));
        }
        statement.for_each_child(|child| self.variables(child, out));
    }

    /// Editors refuse an entry without a name, or with a name outside its range. Syntax errors can leave both.
    fn entry(&self, name: &Ident, kind: u8, whole: Span, children: Vec<Entry<'a>>) -> Option<Entry<'a>> {
        let whole = Span { start: whole.start.min(name.span.start), end: whole.end.max(name.span.end) };
        Some(Entry {
            name: Some(self.file.slice(name.span)).filter(|name| !name.is_empty())?,
            detail: self.details.get(&name.span).copied().unwrap_or_default(),
            kind,
            range: range_of(self.file, whole),
            selection_range: range_of(self.file, name.span),
            children,
        })
    }
}
