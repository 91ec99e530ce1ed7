//! Words a syntax error, naming tokens as the user types them.

use super::Findings;
use super::recover::{Recovery, SyntaxError};
use super::repair::Repair;
use super::token::Kind;
use crate::diagnostic::{Code, Diagnostic, alternatives};

const MOST_LISTED: usize = 4;
const LONGEST_QUOTED: usize = 40;

impl Recovery<'_> {
    /// The diagnostic for an error, unless it only continues a construct whose feature was reported as off.
    pub(super) fn describe(
        &self,
        error: &SyntaxError,
        repair: Option<&Repair>,
        findings: &mut Findings,
    ) -> Option<Diagnostic> {
        let revived = repair.filter(|repair| self.revives_keyword(repair)).map(|repair| repair.range.start);
        if let Some((index, (keyword, feature))) = revived.and_then(|index| Some((index, self.dormant_keyword(index)?)))
        {
            let first_keyword = self.language.manifest().feature(feature)?.keywords().next();
            let is_first_use = findings.features.insert(feature.clone());
            let is_news = is_first_use || self.spelling_of(keyword) == first_keyword;
            return is_news.then(|| self.language.feature_off(feature, self.span_at(index)));
        }
        let diagnostic = self.usual_mistake(error).unwrap_or_else(|| self.unexpected(error, repair));
        let dormant = [Some(error.at), error.at.checked_sub(1)]
            .into_iter()
            .flatten()
            .find_map(|index| Some((self.file.slice(self.span_at(index)), self.dormant_keyword(index)?.1)));
        Some(match dormant {
            Some((word, feature)) => {
                let how = self.language.how_to_enable(feature);
                diagnostic.with_hint(format!("`{word}` is a keyword of the feature `{feature}`, which is off: {how}"))
            }
            None => diagnostic,
        })
    }

    fn usual_mistake(&self, error: &SyntaxError) -> Option<Diagnostic> {
        let before = error.at.checked_sub(1);
        let is = |wanted: &Option<toml::Spanned<String>>, index: Option<usize>| {
            wanted
                .as_ref()
                .is_none_or(|wanted| index.and_then(|index| self.spelling_at(index)) == Some(wanted.get_ref()))
        };
        let is_expected = |wanted: &str| error.expected.iter().any(|&kind| self.spelling_of(kind) == Some(wanted));
        let mistake = self.language.manifest().mistakes.iter().find(|mistake| {
            (mistake.found.is_some() || mistake.expected.is_some())
                && is(&mistake.found, Some(error.at))
                && is(&mistake.after, before)
                && mistake.expected.as_ref().is_none_or(|wanted| is_expected(wanted.get_ref()))
        })?;
        let culprit = before.filter(|_| mistake.after.is_some()).unwrap_or(error.at);
        Some(Diagnostic::error(Code::ForeignSyntax, self.span_at(culprit), mistake.message.get_ref()))
    }

    fn unexpected(&self, error: &SyntaxError, repair: Option<&Repair>) -> Diagnostic {
        let span = self.span_at(error.at);
        let found = match self.tokens.get(error.at).map(|token| (token.kind, self.file.slice(span))) {
            None => "the end of the file".to_owned(),
            Some((kind @ Kind::Text(_), _)) => self.name_of(kind),
            Some((kind, text)) if text.len() > LONGEST_QUOTED => self.name_of(kind),
            Some((Kind::Fixed(_), text)) if error.expected == [Kind::Id] && text.starts_with(char::is_alphabetic) => {
                format!("the keyword `{text}`")
            }
            Some((_, text)) => format!("`{text}`"),
        };
        let mut diagnostic = Diagnostic::error(Code::UnexpectedToken, span, "");
        let mut expected = self.summarise(error);
        match repair.map(|repair| (&repair.range, &repair.replacement[..])) {
            Some((range, &[kind])) if *range == (error.at..error.at) && self.is_punctuation(kind) => {
                expected = self.name_of(kind);
                if error.at > 0 && self.starts_line(error.at) {
                    diagnostic = diagnostic
                        .with_label(self.span_at(error.at - 1), format!("{expected} may be missing after this"));
                }
            }
            Some((range, &[keyword @ Kind::Fixed(_)]))
                if range.len() == 1 && self.is_misspelling(range.start, keyword) =>
            {
                let (word, meant) = (self.span_at(range.start), self.name_of(keyword));
                let message = format!("`{}` is not a keyword, and a name cannot stand here", self.file.slice(word));
                return Diagnostic::error(Code::UnexpectedToken, word, message)
                    .with_hint(format!("did you mean {meant}?"));
            }
            Some((range, &[closer])) if range.is_empty() && range.start < error.at && self.is_punctuation(closer) => {
                let message = format!("expected {} before this, to close a block", self.name_of(closer));
                return Diagnostic::error(Code::UnexpectedToken, self.span_at(range.start), message);
            }
            _ => {}
        }
        diagnostic.message = format!("expected {expected}, found {found}");
        diagnostic
    }

    fn is_misspelling(&self, index: usize, keyword: Kind) -> bool {
        let keyword = self.spelling_of(keyword).map(|keyword| self.language.spelling(keyword));
        self.tokens[index].kind == Kind::Id
            && crate::diagnostic::nearest(self.file.slice(self.span_at(index)), keyword).is_some()
    }

    /// Whether the token only ends, opens or separates things, so that nothing else could be meant in its place.
    fn is_punctuation(&self, kind: Kind) -> bool {
        let hints = &self.language.manifest().recovery;
        self.spelling_of(kind).is_some_and(|it| {
            hints.is_terminator(it) || hints.is_opener(it) || hints.is_closer(it) || matches!(it, ")" | "]" | ",")
        })
    }

    /// What could stand here, in a few words.
    fn summarise(&self, error: &SyntaxError) -> String {
        let is_stand_in = |kind: &Kind| matches!(kind, Kind::BadExpression | Kind::BadStatement);
        let mut kinds: Vec<Kind> = error.expected.iter().copied().filter(|kind| !is_stand_in(kind)).collect();
        let mut names = Vec::new();
        let is_operator = |kind: &Kind| self.spelling_of(*kind).is_some_and(|it| self.language.has_operator(it));
        if kinds.len() > MOST_LISTED
            || kinds.len() > 1 && kinds.iter().any(is_operator) && kinds.iter().any(|&it| self.is_punctuation(it))
        {
            match () {
                () if error.expected.contains(&Kind::BadStatement) => return "a statement".to_owned(),
                () if error.expected.contains(&Kind::BadExpression) => return "an expression".to_owned(),
                () if kinds.iter().any(is_operator) => {
                    kinds.retain(|&kind| self.is_punctuation(kind));
                    names.push("an operator".to_owned());
                }
                () => {}
            }
        }
        names.splice(0..0, kinds.into_iter().map(|kind| self.name_of(kind)));
        if error.may_end || names.is_empty() {
            names.push("the end of the file".to_owned());
        }
        alternatives(&names)
    }

    fn name_of(&self, kind: Kind) -> String {
        match kind {
            Kind::Id => "a name".into(),
            Kind::Integer => "an integer".into(),
            Kind::Float => "a float".into(),
            Kind::Text(_) => "a string".into(),
            Kind::Character(_) => "a character".into(),
            Kind::BadExpression => "an expression".into(),
            Kind::BadStatement => "a statement".into(),
            Kind::Fixed(index) => {
                let halves = self.language.grammar.fixed[index as usize].1.split(' ');
                format!("`{}`", halves.map(|half| self.language.spelling(half)).collect::<Vec<_>>().join(" "))
            }
        }
    }
}
