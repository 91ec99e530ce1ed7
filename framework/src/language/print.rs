//! From a syntax tree back to source text.

use super::Language;
use crate::ast::{Outline, Unit, outline};
use crate::syntax::Lexeme;

impl Language {
    /// Writes a syntax tree as source text, with the keywords as the course spells them. It gives None unless the
    /// text parses to the same tree, so also if the language has no such construct, or the dialect no printer.
    pub fn print(&self, unit: &Unit) -> Option<String> {
        let text = self.respell(self.dialect.print(unit)?);
        let (parsed, report) = crate::parse(self, "", text.clone());
        (!report.has_errors() && have_same_shape(&outline(&parsed?), &outline(unit))).then_some(text)
    }

    fn respell(&self, text: String) -> String {
        if self.respellings.is_empty() {
            return text;
        }
        let (mut respelled, mut rest) = (String::new(), text.as_str());
        while let Some(first) = rest.chars().next() {
            let lexeme = (self.grammar.lex)(rest).filter(|(_, after)| after.len() < rest.len());
            let (piece, after) = rest.split_at(lexeme.as_ref().map_or(first.len_utf8(), |it| rest.len() - it.1.len()));
            let is_keyword = matches!(lexeme, Some((Lexeme::Word, _))) && self.keywords().any(|it| it == piece);
            respelled += if is_keyword { self.spelling(piece) } else { piece };
            rest = after;
        }
        respelled
    }
}

fn have_same_shape(first: &Outline, second: &Outline) -> bool {
    first.label == second.label
        && first.children.len() == second.children.len()
        && first.children.iter().zip(&second.children).all(|(first, second)| have_same_shape(first, second))
}
