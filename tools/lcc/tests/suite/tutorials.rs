//! The tutorials show the very code that the crates in `tutorials/` are built from.
#![allow(clippy::unwrap_used)]

use crate::support::repository;

fn read(path: &str) -> String {
    std::fs::read_to_string(repository().join(path)).unwrap()
}

/// The files that a page shows. Each block but a `console` one comes after a link to its file, and is all of it.
fn files_shown(page: &str) -> Vec<String> {
    let page = read(page);
    let pieces: Vec<&str> = page.split("```").collect();
    let file = |pair: &[&str]| {
        let (_, code) = pair[1].split_once('\n').filter(|(language, _)| *language != "console")?;
        let path = pair[0].rsplit("](../").next()?.split(')').next()?;
        assert_eq!(code, read(path), "the page does not show {path} as it is");
        Some(path.to_owned())
    };
    pieces.chunks_exact(2).filter_map(file).collect()
}

#[test]
fn the_language_is_shown_whole_and_is_under_200_lines() {
    let shown = files_shown("docs/tutorial-language.md");
    let sources = std::fs::read_dir(repository().join("tutorials/ladle/src")).unwrap();
    let sources = sources.map(|entry| format!("src/{}", entry.unwrap().file_name().display()));
    let names = sources.chain(["Cargo.toml".into(), "dialect.toml".into()]);
    let files: Vec<String> = names.map(|name| format!("tutorials/ladle/{name}")).collect();
    assert!(files.iter().all(|file| shown.contains(file)), "{shown:?}");
    assert!(files.iter().map(|file| read(file).lines().count()).sum::<usize>() < 200);
}

#[test]
fn the_statement_is_shown_whole_and_is_about_30_lines() {
    assert!(files_shown("docs/tutorial-statement.md").contains(&"tutorials/repeat/repeat.patch".into()));
    let patch = read("tutorials/repeat/repeat.patch");
    assert!(patch.lines().filter(|line| line.starts_with('+') && !line.starts_with("+++")).count() <= 30);
}
