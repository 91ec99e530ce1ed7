//! Characters that PDFs and word processors put in place of plain ones.

/// The name of a typographic character, and what to type instead.
pub(crate) fn plain_form(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '“' | '”' | '„' | '″' => ("a curly quote", "\""),
        '«' | '»' => ("an angle quote", "\""),
        '‘' | '’' | '′' => ("a curly apostrophe", "'"),
        '−' => ("a Unicode minus", "-"),
        '‐' | '‑' | '‒' | '–' | '—' => ("a dash", "-"),
        '×' | '∗' => ("a multiplication sign", "*"),
        '÷' | '∕' => ("a division sign", "/"),
        'ˆ' => ("a circumflex accent", "^"),
        '˜' | '∼' => ("a typographic tilde", "~"),
        '≤' => ("a less-or-equal sign", "<="),
        '≥' => ("a greater-or-equal sign", ">="),
        '→' => ("an arrow", "->"),
        '…' => ("an ellipsis", "..."),
        'ﬀ' => ("a ligature", "ff"),
        'ﬁ' => ("a ligature", "fi"),
        'ﬂ' => ("a ligature", "fl"),
        'ﬃ' => ("a ligature", "ffi"),
        'ﬄ' => ("a ligature", "ffl"),
        'ﬅ' | 'ﬆ' => ("a ligature", "st"),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("a typographic space", " "),
        '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}' => ("an invisible character", ""),
        _ => return None,
    })
}

/// The message and the hint for a typographic character.
pub(crate) fn complaint(character: char) -> Option<(String, String)> {
    let (name, plain) = plain_form(character)?;
    let hint = match plain {
        "" => "delete it".to_owned(),
        " " => "type a plain space instead".to_owned(),
        _ => format!("type `{plain}` instead"),
    };
    Some((format!("`{character}` (U+{:04X}) is {name}", u32::from(character)), hint))
}
