//! From a syntax tree back to source text.

use super::Language;
use crate::ast::{Ident, Outline, Renamer, Unit, outline};
use crate::syntax::Lexeme;

/// Goes in front of each name while keywords are respelled, since a keyword's old spelling is free to be a name.
const NAME_MARK: char = '\u{e000}';

impl Language {
    /// Writes a syntax tree as source text, with the keywords as the course spells them. It gives None unless the
    /// text parses to the same tree, so also if the language has no such construct, or the dialect no printer.
    pub fn print(&self, unit: &Unit) -> Option<String> {
        let text = if self.respellings.is_empty() { self.dialect.print(unit) } else { self.print_respelled(unit) }?;
        let (parsed, report) = crate::parse(self, "", text.clone());
        (!report.has_errors() && have_same_shape(&outline(&parsed?), &outline(unit))).then_some(text)
    }

    fn print_respelled(&self, unit: &Unit) -> Option<String> {
        let rename = &|name: &mut Ident| name.text = format!("{NAME_MARK}{name}").into();
        let mut marked = unit.clone();
        Renamer { rename, is_basic_type: &|name| self.manifest.types.contains_key(name) }.unit(&mut marked);
        let text = self.dialect.print(&marked)?;

        let (mut respelled, mut rest) = (String::new(), text.as_str());
        while !rest.is_empty() {
            let is_name = rest.starts_with(NAME_MARK);
            rest = rest.strip_prefix(NAME_MARK).unwrap_or(rest);
            let lexeme = (self.grammar.lex)(rest).filter(|(_, after)| after.len() < rest.len());
            let length = lexeme.as_ref().map_or(rest.chars().next()?.len_utf8(), |it| rest.len() - it.1.len());
            let (piece, after) = rest.split_at(length);
            respelled +=
                if !is_name && matches!(lexeme, Some((Lexeme::Word, _))) { self.spelling(piece) } else { piece };
            rest = after;
        }
        Some(respelled)
    }
}

fn have_same_shape(first: &Outline, second: &Outline) -> bool {
    first.label == second.label
        && first.children.len() == second.children.len()
        && first.children.iter().zip(&second.children).all(|(first, second)| have_same_shape(first, second))
}
