//! A shell command with holes for paths. Whatever fills a hole is quoted to suit the quotes around it.

use std::path::{MAIN_SEPARATOR, Path};

/// What ends a word, or a path inside one, as in `--lib=a:b`.
const SEPARATORS: &str = if cfg!(windows) { " \t\n\"&|<>();=" } else { " \t\n\"'&|<>();=:`" };

/// The word after one of these is something that the command writes.
const OUTPUT_MARKS: [&str; 4] = [">", "-o", "-d", "--output"];

const LIST_SEPARATOR: &str = if cfg!(windows) { ";" } else { ":" };

#[derive(Debug)]
pub(super) struct Template {
    pieces: Vec<(Piece, Quote)>,
    /// The anchored files that are named after the source. They may be outputs left over from a trial by hand.
    pub doubtful: Vec<String>,
}

#[derive(Debug, PartialEq)]
enum Piece {
    /// As it was typed.
    Typed(String),
    /// The folder that the command was typed in, in front of a path that starts there.
    Here(String),
    Source,
    Stem,
    Folder,
}

const HOLES: [(&str, Piece); 3] = [("{}", Piece::Source), ("{stem}", Piece::Stem), ("{dir}", Piece::Folder)];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Quote {
    None,
    Single,
    Double,
}

impl Template {
    /// Finds the holes, and anchors each word that names something in the folder `here`, except the `outputs`.
    pub fn parse(command: &str, here: &Path, outputs: &[String]) -> Template {
        let (mut pieces, mut doubtful, mut quote, mut rest) = (Vec::new(), Vec::new(), Quote::None, command);
        while let Some(first) = rest.chars().next() {
            let before = &command[..command.len() - rest.len()];
            if let Some((after, hole)) = HOLES.into_iter().find_map(|(mark, it)| Some((rest.strip_prefix(mark)?, it))) {
                pieces.push((hole, quote));
                rest = after;
                continue;
            }
            let anchor = (Piece::Here(format!("{}{MAIN_SEPARATOR}", here.display())), quote);
            let is_late = || HOLES.iter().any(|(mark, _)| before.contains(mark));
            match local_path(before, rest, quote, here).filter(|path| outputs.iter().all(|output| output != path)) {
                // The classes may be the compiler's output, or the machine that runs it.
                Some(".") if is_late() && is_in_class_path(before) => {
                    pieces.extend([(Piece::Typed(format!(".{LIST_SEPARATOR}")), quote), anchor]);
                }
                Some(".") if is_late() => {}
                Some(path) => {
                    doubtful.extend((is_late() && here.join(path).is_file()).then(|| path.to_owned()));
                    pieces.push(anchor);
                }
                None => {}
            }
            let is_escape = first == '\\' && quote != Quote::Single && !cfg!(windows);
            let typed: String = rest.chars().take(1 + usize::from(is_escape)).collect();
            rest = &rest[typed.len()..];
            pieces.push((Piece::Typed(typed), quote));
            quote = match (quote, first) {
                (Quote::None, '"') => Quote::Double,
                (Quote::None, '\'') if !cfg!(windows) => Quote::Single,
                (Quote::Double, '"') | (Quote::Single, '\'') => Quote::None,
                _ => quote,
            };
        }
        Template { pieces, doubtful }
    }

    pub fn names_the_source(&self) -> bool {
        self.pieces.iter().any(|(piece, _)| matches!(piece, Piece::Source | Piece::Stem | Piece::Folder))
    }

    /// The command for one source file.
    pub fn fill(&self, source: &Path) -> String {
        let fill = |(piece, quote): &(Piece, Quote)| match piece {
            Piece::Typed(text) => text.clone(),
            Piece::Here(folder) => quoted(folder, *quote),
            Piece::Source => quoted(&source.to_string_lossy(), *quote),
            Piece::Stem => quoted(&source.file_stem().unwrap_or_default().to_string_lossy(), *quote),
            Piece::Folder => quoted(&source.parent().unwrap_or(source).to_string_lossy(), *quote),
        };
        self.pieces.iter().map(fill).collect()
    }
}

/// The relative path that `rest` starts with, if it names something in `here` that the command may read.
fn local_path<'a>(before: &str, rest: &'a str, quote: Quote, here: &Path) -> Option<&'a str> {
    if !before.chars().next_back().is_none_or(|last| SEPARATORS.contains(last)) || before.ends_with("\\ ") {
        return None;
    }
    let command = before.rsplit(['&', '|', ';', '(', '\n']).next().unwrap_or_default().trim_end_matches(['"', '\'']);
    let is_program = !command.ends_with(['=', ':']) && command.split_whitespace().all(|word| word.contains('='));
    let is_read = |word: &&str| {
        // A pattern such as `lib/*` is looked for by its folder.
        let path = word.split(['*', '?']).next().unwrap_or_default();
        let path = if path == *word { path } else { path.rsplit_once(['/', '\\']).map_or("", |(folder, _)| folder) };
        let is_on_search_path = is_program && !word.contains(['/', '\\']) && !cfg!(windows);
        let is_relative = !path.is_empty() && Path::new(path).is_relative();
        is_relative && !is_on_search_path && !is_written(word, &format!("{before}{word}")) && here.join(path).exists()
    };
    let opens_quote = quote != Quote::None && before.ends_with(['"', '\'']);
    let ends = opens_quote.then_some("\"'").into_iter().chain([SEPARATORS]);
    ends.filter_map(|ends| rest.split(|character| ends.contains(character)).next()).find(is_read)
}

/// Whether the command so far ends inside the value of Java's class path.
fn is_in_class_path(before: &str) -> bool {
    let (lead, word) = before.rsplit_once(' ').unwrap_or(("", before));
    word.starts_with("CLASSPATH=")
        || ["-cp", "-classpath", "--class-path"].iter().any(|it| lead.trim_end().ends_with(it))
}

/// Whether a word stands anywhere in the command so far as the name of an output.
fn is_written(word: &str, command: &str) -> bool {
    let name = word.strip_prefix("./").unwrap_or(word);
    command.match_indices(name).any(|(at, _)| {
        let lead = command[..at].trim_end_matches("./").trim_end_matches([' ', '"', '\'', '=']);
        let is_whole = command[at + name.len()..].chars().next().is_none_or(|next| SEPARATORS.contains(next));
        is_whole && OUTPUT_MARKS.iter().any(|mark| lead.ends_with(mark))
    })
}

fn quoted(text: &str, around: Quote) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "/._-".contains(character);
    match around {
        _ if text.chars().all(is_plain) => text.to_owned(),
        Quote::None if cfg!(windows) => format!("\"{text}\""),
        _ if cfg!(windows) => text.to_owned(),
        Quote::None => format!("'{}'", quoted(text, Quote::Single)),
        Quote::Single => text.replace('\'', r"'\''"),
        Quote::Double => format!("\"{}\"", quoted(text, Quote::None)),
    }
}

impl std::fmt::Display for Template {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.pieces.iter().try_for_each(|(piece, quote)| match piece {
            Piece::Typed(text) => formatter.write_str(text),
            Piece::Here(folder) => formatter.write_str(&quoted(folder, *quote)),
            hole => formatter.write_str(HOLES.iter().find(|(_, it)| it == hole).map_or("", |&(mark, _)| mark)),
        })
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_stays_one_word_of_text_in_any_quotes() {
        let path = "/a b/it's \"$HOME\" `echo x`; \\/Main.stk";
        for hole in ["{}", "'{}'", "\"{}\""] {
            let command =
                Template::parse(&format!("printf '[%s]' {hole}"), Path::new("/none"), &[]).fill(Path::new(path));
            let output = std::process::Command::new("sh").args(["-c", &command]).output().unwrap();
            assert_eq!(String::from_utf8_lossy(&output.stdout), format!("[{path}]"), "{command}");
        }
    }

    #[test]
    fn paths_that_are_read_start_from_where_the_command_was_typed() {
        let here = tempfile::tempdir().unwrap();
        std::fs::create_dir(here.path().join("lib")).unwrap();
        for file in ["cc", "java", "my cc.py", "out"] {
            std::fs::write(here.path().join(file), "").unwrap();
        }
        let rows = [
            ("./cc {} -o out && ./out", "@/./cc {} -o out && ./out"),
            ("java -cp .:lib/* Main {stem} > out", "java -cp @/.:@/lib/* Main {stem} > out"),
            ("python3 'my cc.py' --in=lib {dir}/x", "python3 '@/my cc.py' --in=@/lib {dir}/x"),
            ("X=lib java -cp \"lib:lib/*\" C {}", "X=@/lib java -cp \"@/lib:@/lib/*\" C {}"),
            ("./cc {} && ls . && java -cp . {stem}", "@/./cc {} && ls . && java -cp .:@/. {stem}"),
            ("/bin/sh missing {}", "/bin/sh missing {}"),
        ];
        for (typed, meant) in rows {
            let shown = Template::parse(typed, here.path(), &[]).to_string();
            assert_eq!(shown.replace(&here.path().display().to_string(), "@"), meant);
        }
    }
}
