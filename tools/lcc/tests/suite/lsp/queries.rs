//! Hover, definitions, completion, symbols and colours.

use serde_json::{Value, json};

use super::editor::{Editor, show};

const PET: &str =
    "class Pet {\n  field int age\n  constructor(int age) {}\n  method String greet(Pet other) return \"ciao\"\n}";
const CAT: &str = "class Cat extends Pet { method void purr() {} }";

fn start() -> Editor {
    Editor::start(&[("Pet.kit", PET), ("Cat.kit", CAT)], "")
}

/// A program of the dialect that has this extension, around some statements.
fn program(extension: &str, body: &str) -> (String, String) {
    let text = match extension {
        "kit" => format!("class Main {{\n  field int size\n  method void go(Cat cat) {{\n/*è😀*/ {body}\n  }}\n}}"),
        "stk" => format!("var count; ref list;\n/*è😀*/ {body}\nvar later;"),
        "csub" => format!("{{ int count; boolean[3] seen;\n{body}\n}}"),
        "cinc" => {
            format!("int count;\nfunc twice: int n -> int :\n  return 2 * n;\n.\nfunc main: void -> void :\n{body}\n.")
        }
        _ => format!("Int count;\nfunction half(Float x)\n  Int inner;\nend\nwriteString(\"è😀\"); {body}\n"),
    };
    (format!("Main.{extension}"), text)
}

#[test]
fn hover_gives_declarations_and_types() {
    let mut editor = start();
    for (extension, body, expected) in [
        ("kit", "cat.gr‸eet(cat)", "method greet(other: Pet) -> String"),
        ("kit", "cat.gr‸eet(1, 2)", "method greet(other: Pet) -> String"),
        ("kit", "‸cat.purr()", "parameter cat: Cat"),
        ("kit", "cat.‸age := 1", "field age: int"),
        ("kit", "C‸at c := cat", "class Cat extends Pet"),
        ("kit", "Pet p := new P‸et(1)", "constructor Pet(age: int)"),
        ("kit", "float f := 1 ‸+ 2.0", "float"),
        ("kit", "int f := 1 + /* h‸m */ 2", ""),
        ("stk", "li‸st = new 3;", "variable list: reference"),
        ("csub", "se‸en[0] = true;", "variable seen: boolean[]"),
        ("cinc", "print tw‸ice(1);", "function twice(n: int) -> int"),
        ("aul", "count = re‸adInt();", "function readInt() -> Int"),
        ("aul", "‸if true then end", ""),
    ] {
        let (name, text) = program(extension, body);
        let hover = editor.ask("hover", &name, &text);
        assert_eq!(
            hover["contents"]["value"].as_str().unwrap_or_default().trim_matches(['`', '\n']),
            expected,
            "{body}"
        );
    }
}

#[test]
fn definitions_are_found_across_files() {
    let mut editor = start();
    for (extension, body, file, range) in [
        ("kit", "cat.greet‸(cat)", "Pet.kit", "3:16-3:21"),
        ("kit", "Pet p := new ‸Pet(1)", "Pet.kit", "2:2-2:13"),
        ("kit", "‸Cat c := cat", "Cat.kit", "0:6-0:9"),
        ("kit", "int n := 1; n := ‸n", "Main.kit", "3:12-3:13"),
        ("stk", "write ‸count;", "Main.stk", "0:4-0:9"),
        ("csub", "print(c‸ount);", "Main.csub", "0:6-0:11"),
        ("cinc", "print ‸twice(1);", "Main.cinc", "1:5-1:10"),
        ("aul", "‸half(1);", "Main.aul", "1:9-1:13"),
    ] {
        let (name, text) = program(extension, body);
        let found = editor.ask("definition", &name, &text);
        assert_eq!((&found["uri"], show(&found["range"]).as_str()), (&json!(editor.uri(file)), range), "{body}");
    }
    let (name, text) = program("kit", "\"a\".out‸put()");
    assert_eq!(editor.ask("definition", &name, &text), Value::Null);
}

#[test]
fn completion_offers_what_can_stand_at_the_cursor() {
    const MEMBERS: &str = "age greet purr";
    const TYPES: &str = "Cat Main Object Pet String";
    let mut editor = start();
    let mut wrong = Vec::new();
    for (extension, body, expected) in [
        ("kit", "cat.‸", MEMBERS),
        ("kit", "cat.gr‸", MEMBERS),
        ("kit", "cat.gr‸eet(cat)", MEMBERS),
        ("kit", "cat.‸\n int n := 1", MEMBERS),
        ("kit", "cat.‸\n cat.purr()", MEMBERS),
        ("kit", "int n := 1 + cat.‸", MEMBERS),
        ("kit", "if (cat.‸) then {}", MEMBERS),
        ("kit", "if (cat.‸)", MEMBERS),
        ("kit", "cat.greet(cat.‸", MEMBERS),
        ("kit", "while (1 < (cat).‸ & \n cat.purr()", MEMBERS),
        ("kit", "this.‸", "go size"),
        ("kit", "cat.age.‸", ""),
        ("kit", "\"è\".‸", "concat equals input length output substring toFloat toInt"),
        ("kit", "int n := 1; n := ‸", "cat n this"),
        ("kit", "Pet p := new ‸", TYPES),
        ("kit", "‸", "Cat Main Object Pet String cat this"),
        ("kit", "cat.purr();\n ‸\n cat := nil", "Cat Main Object Pet String cat this"),
        ("kit", "/* ‸ */", ""),
        ("kit", "\"ca‸\".output()", ""),
        ("stk", "‸", "count list"),
        ("stk", "co‸", "count list"),
        ("stk", "write 1 + ‸", "count list"),
        ("stk", "while (‸", "count list"),
        ("csub", "‸", "count seen"),
        ("csub", "print(‸);", "count seen"),
        ("cinc", "int mine;\n‸", "count main mine twice"),
        ("cinc", "print tw‸", "count main twice"),
        ("aul", "wr‸", "count half"),
    ] {
        let (name, text) = program(extension, body);
        let items = editor.ask("completion", &name, &text);
        let mut names = labels(&items, |kind| kind != 14);
        names.dedup();
        if names.join(" ") != expected {
            wrong.push(format!("{extension}: {body:?} gave {names:?}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn keywords_are_completed_as_the_course_has_them_but_not_as_members() {
    let mut editor = start();
    editor.project.write("lcc.toml", "dialect = 'kitten'\n[features]\nbreak = true\n[keywords]\nwhile = 'mentre'");
    let mut keywords = |body: &str| {
        let (name, text) = program("kit", body);
        labels(&editor.ask("completion", &name, &text), |kind| kind == 14)
    };
    let offered = keywords("‸");
    assert_eq!(
        ["mentre", "break", "while", "continue"].map(|it| offered.contains(&it.into())),
        [true, true, false, false]
    );
    assert!(keywords("cat.‸").is_empty());
}

fn labels(items: &Value, is_wanted: fn(&Value) -> bool) -> Vec<String> {
    let wanted = items.as_array().into_iter().flatten().filter(|item| is_wanted(&item["kind"]));
    wanted.map(|item| item["label"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn symbols_outline_a_document_even_with_an_error_in_it() {
    fn outline(symbols: &Value) -> String {
        let entry = |it: &Value| {
            let children = Some(outline(&it["children"])).filter(|it| !it.is_empty()).map(|it| format!(" [{it}]"));
            format!("{} {}{}", it["kind"], it["name"].as_str().unwrap(), children.unwrap_or_default())
        };
        symbols.as_array().unwrap().iter().map(entry).collect::<Vec<_>>().join(", ")
    }
    let mut editor = start();
    for (extension, body, expected) in [
        ("kit", "int n := ;", "5 Main [8 size, 6 go [13 n]]"),
        ("stk", "", "13 count, 13 list, 13 later"),
        ("csub", "", "13 count, 13 seen"),
        ("cinc", "print 1;", "13 count, 12 twice, 12 main"),
        ("aul", "", "13 count, 12 half [13 inner]"),
    ] {
        let (name, text) = program(extension, body);
        assert_eq!(outline(&editor.ask("documentSymbol", &name, &text)), expected);
    }
    let greet = &editor.ask("documentSymbol", "Pet.kit", PET)[0]["children"][2];
    assert_eq!((show(&greet["range"]), show(&greet["selectionRange"])), ("3:2-3:46".into(), "3:16-3:21".into()));
    assert_eq!(greet["detail"], "(other: Pet) -> String");
}

#[test]
fn semantic_tokens_cover_their_text_line_by_line() {
    let text = "/* è\r\n\r\n😀 */ class A {\r\n  method int f(Cat c) { \"😀\".output(); return c.age + 1 } }";
    let mut editor = start();
    let answer = editor.ask("semanticTokens/full", "A.kit", text);
    let types = &editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let (mut line, mut column, mut shown) = (0, 0, Vec::new());
    for token in serde_json::from_value::<Vec<usize>>(answer["data"].clone()).unwrap().chunks(5) {
        (line, column) = (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        let units: Vec<u16> = text.lines().nth(line).unwrap().encode_utf16().collect();
        let covered = String::from_utf16(&units[column..column + token[2]]).unwrap();
        shown.push(format!("{}{}:{covered}", types[token[3]].as_str().unwrap(), ["", "!", "~"][token[4]]));
    }
    let expected = "comment:/* è|comment:😀 */|keyword:class|class!:A|keyword:method|keyword:int|method!:f|class:Cat|\
        parameter!:c|string:\"😀\"|method~:output|keyword:return|parameter:c|property:age|operator:+|number:1";
    assert_eq!(shown.join("|"), expected);
}
