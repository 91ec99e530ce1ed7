//! The executable file: a Java object stream that holds nothing but the code words.

const HEADER: [u8; 4] = [0xac, 0xed, 0x00, 0x05];
const SHORT_BLOCK: u8 = 0x77;
const LONG_BLOCK: u8 = 0x7a;
const WORDS_IN_A_BLOCK: usize = 256;

/// Why a file is not an executable.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The file does not start as a Java object stream does.
    #[error("it does not start with the bytes AC ED 00 05")]
    NoHeader,
    /// Something other than a block of data starts at this offset.
    #[error("byte {0} should start a block, with 77 or 7A")]
    NotABlock(usize),
    /// The file ends inside the block that starts at this offset.
    #[error("the block at byte {0} is shorter than it declares")]
    ShortBlock(usize),
}

pub fn encode(words: &[i32]) -> Vec<u8> {
    let mut bytes = HEADER.to_vec();
    for block in words.chunks(WORDS_IN_A_BLOCK) {
        let length = size_of_val(block);
        match u8::try_from(length) {
            Ok(length) => bytes.extend([SHORT_BLOCK, length]),
            Err(_) => bytes.extend([LONG_BLOCK].into_iter().chain((length as u32).to_be_bytes())),
        }
        bytes.extend(block.iter().flat_map(|word| word.to_be_bytes()));
    }
    bytes
}

/// A word may span blocks. Bytes after the last whole word are ignored.
pub fn decode(bytes: &[u8]) -> Result<Vec<i32>, FormatError> {
    let mut rest = bytes.strip_prefix(&HEADER).ok_or(FormatError::NoHeader)?;
    let mut data = Vec::with_capacity(rest.len());
    while !rest.is_empty() {
        let offset = bytes.len() - rest.len();
        let split = match *rest {
            [SHORT_BLOCK, length, ref after @ ..] => after.split_at_checked(length.into()),
            [LONG_BLOCK, a, b, c, d, ref after @ ..] => {
                after.split_at_checked(u32::from_be_bytes([a, b, c, d]) as usize)
            }
            [SHORT_BLOCK | LONG_BLOCK, ..] => None,
            _ => return Err(FormatError::NotABlock(offset)),
        };
        let (block, after) = split.ok_or(FormatError::ShortBlock(offset))?;
        data.extend_from_slice(block);
        rest = after;
    }
    Ok(data.as_chunks().0.iter().map(|&word| i32::from_be_bytes(word)).collect())
}
