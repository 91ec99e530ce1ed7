//! Packs class files into a runnable jar.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

/// A manifest's lines have at most 72 bytes, with the space that starts a continuation.
const MANIFEST_LINE: usize = 70;

pub fn pack(main_class: &str, files: &[(String, Vec<u8>)]) -> zip::result::ZipResult<Vec<u8>> {
    let manifest = format!("Manifest-Version: 1.0\r\n{}\r\n", folded(&format!("Main-Class: {main_class}")));
    let manifest = ("META-INF/MANIFEST.MF".to_owned(), manifest.into_bytes());
    // A fixed date makes two builds give the same bytes.
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Stored)
        .last_modified_time(DateTime::DEFAULT);
    let mut jar = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in std::iter::once(&manifest).chain(files) {
        jar.start_file(path, options)?;
        jar.write_all(bytes)?;
    }
    Ok(jar.finish()?.into_inner())
}

fn folded(line: &str) -> String {
    match line.split_at(line.floor_char_boundary(MANIFEST_LINE)) {
        (first, "") => format!("{first}\r\n"),
        (first, rest) => format!("{first}\r\n {}", folded(rest)),
    }
}
