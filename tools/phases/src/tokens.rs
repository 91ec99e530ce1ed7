//! The lexer's output, in the form of chapter 2 of Fausto Spoto's book on compilers.

use lcc_framework::listing::Listing;
use lcc_framework::source::{SourceFile, Span};
use lcc_framework::syntax::{ScannedToken, TokenClass};

/// A line for each token but the comments, such as `ID(Led) from 6 to 8`, and one for the end of the file.
/// The offsets count characters from 0, and both belong to the token.
pub fn token_listing(file: &SourceFile, tokens: &[ScannedToken]) -> Listing {
    let mut listing = Listing::default();
    let (mut byte, mut character) = (0, 0);
    let mut advance_to = |target: usize| {
        character += file.text()[byte..target.max(byte)].chars().count();
        byte = target.max(byte);
        character
    };
    for token in tokens.iter().filter(|token| token.class != TokenClass::Comment) {
        let range = file.range_of(token.span);
        let (first, after) = (advance_to(range.start), advance_to(range.end));
        listing.push(format!("{} from {first} to {}", token.name, after.saturating_sub(1).max(first)), token.span);
    }
    let length = advance_to(file.text().len());
    listing.push(format!("EOF from {length} to {length}"), Span::NONE);
    listing
}
