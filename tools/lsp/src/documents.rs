//! The documents that are open in the editor, and which of them need checking.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::LanguageOf;
use crate::analysis::{Analysis, Checked};
use crate::position::{Range, offset_at};
use crate::uri;

pub(crate) struct Documents<'a> {
    pub language_of: LanguageOf<'a>,
    /// By their [identities](uri::identity).
    open: BTreeMap<PathBuf, Document>,
    /// Whether anything has happened since the diagnostics were last published.
    pub has_news: bool,
}

pub(crate) struct Document {
    /// As the editor spells it.
    pub uri: String,
    pub version: Option<i64>,
    /// As the editor has it, with any line ends.
    text: String,
    /// None while it is stale.
    pub analysis: Option<Analysis>,
}

/// New text for a range, or for the whole document.
#[derive(Deserialize)]
pub(crate) struct Change {
    range: Option<Range>,
    text: String,
}

impl<'a> Documents<'a> {
    pub fn new(language_of: LanguageOf<'a>) -> Documents<'a> {
        Documents { language_of, open: BTreeMap::new(), has_news: false }
    }

    pub fn open(&mut self, uri: String, version: Option<i64>, text: String) {
        self.open.insert(identity_of(&uri), Document { uri, version, text, analysis: None });
        self.mark_all_stale();
    }

    pub fn change(&mut self, uri: &str, version: Option<i64>, changes: Vec<Change>) {
        let Some((identity, document)) = self.open.iter_mut().find(|(_, it)| it.uri == uri) else { return };
        for Change { range, text } in changes {
            let offsets = range.map(|range| [range.start, range.end].map(|it| offset_at(&document.text, it)));
            let [start, end] = offsets.unwrap_or([0, document.text.len()]);
            document.text.replace_range(start.min(end)..start.max(end), &text);
        }
        (document.version, document.analysis, self.has_news) = (version, None, true);
        let identity = identity.clone();
        for dependant in self.open.values_mut() {
            dependant.analysis.take_if(|analysis| analysis.inputs.contains(&identity));
        }
    }

    pub fn close(&mut self, uri: &str) {
        self.open.retain(|_, document| document.uri != uri);
        self.mark_all_stale();
    }

    /// For when files may have changed, come or gone.
    pub fn mark_all_stale(&mut self) {
        self.open.values_mut().for_each(|document| document.analysis = None);
        self.has_news = true;
    }

    /// Checks one stale document, and says whether there was one.
    pub fn check_one(&mut self) -> bool {
        let Some((identity, stale)) = self.open.iter().find(|(_, it)| it.analysis.is_none()) else { return false };
        let (identity, analysis) = (identity.clone(), Analysis::new(self, stale));
        self.open.entry(identity).and_modify(|document| document.analysis = Some(analysis));
        true
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Path, &Document)> {
        self.open.iter().map(|(identity, document)| (identity.as_path(), document))
    }

    pub fn at(&self, path: &Path) -> Option<&Document> {
        self.open.get(&uri::identity(path))
    }

    pub fn checked(&self, uri: &str) -> Option<&Checked> {
        let document = self.open.values().find(|it| it.uri == uri).or_else(|| self.open.get(&identity_of(uri)))?;
        document.analysis.as_ref()?.outcome.as_ref().ok()
    }

    /// The URI of a file that the compiler names. That of an open one is spelled as the editor spells it.
    pub fn uri_of(&self, name: &str) -> String {
        let path = Path::new(name.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(name));
        self.at(path).map_or_else(|| uri::from_path(path), |document| document.uri.clone())
    }
}

impl Document {
    /// The text for the compiler. A byte-order mark becomes a space, since it takes up a column in the editor.
    pub fn source(&self) -> String {
        let unmarked = self.text.strip_prefix('\u{feff}').map(|rest| format!(" {rest}"));
        lcc_framework::source::decode(unmarked.as_ref().unwrap_or(&self.text).as_bytes())
    }
}

fn identity_of(uri: &str) -> PathBuf {
    uri::to_path(uri).map_or_else(|| uri.into(), |path| uri::identity(&path))
}
