//! Trees and graphs in Graphviz's `dot` language.

use lcc_framework::ast::Outline;

use crate::Graph;

/// Longer lines of a label are wrapped, because Graphviz refuses very wide nodes.
const WIDEST_LINE: usize = 100;

/// Graphviz refuses a quoted string of more than 16 KiB, so a longer label is a sum of strings.
const LONGEST_STRING: usize = 8000;

const STYLE: &str = r##"    graph [fontname="Courier-Bold", style=rounded, color="#94a3b8"]
    node [fontname=Courier, shape=box, style="rounded,filled", color="#475569", fillcolor="#f8fafc"]
    edge [fontname=Courier, color="#475569"]
"##;

/// A syntax tree, with each node's children in order from left to right and the leaves shaded.
pub fn tree_to_dot(root: &Outline) -> String {
    let mut text = format!("digraph ast {{\n{STYLE}    ordering=out\n");
    let mut pending = vec![(root, None)];
    let mut number = 0;
    while let Some((node, parent)) = pending.pop() {
        let shade = if node.children.is_empty() { ", fillcolor=\"#dbeafe\"" } else { "" };
        text += &format!("    n{number} [label={}{shade}]\n", label([node.label.as_str()], "\\n"));
        if let Some(parent) = parent {
            text += &format!("    n{parent} -> n{number}\n");
        }
        pending.extend(node.children.iter().rev().map(|child| (child, Some(number))));
        number += 1;
    }
    text + "}\n"
}

/// One picture with a frame for each function.
pub fn graphs_to_dot(graphs: &[Graph]) -> String {
    let mut text = format!("digraph blocks {{\n{STYLE}");
    for (function, graph) in graphs.iter().enumerate() {
        text += &format!("    subgraph cluster_{function} {{\n        label={}\n", label([&*graph.title], "\\n"));
        for (index, block) in graph.blocks.iter().enumerate() {
            let lines = block.lines.iter().map(|(line, _)| line.as_str());
            text += &format!("        f{function}b{index} [label={}]\n", label(lines, "\\l"));
        }
        for edge in &graph.edges {
            let style = match edge.when {
                Some(true) => r##" [label=" true", color="#15803d", fontcolor="#15803d"]"##,
                Some(false) => r##" [label=" false", color="#b91c1c", fontcolor="#b91c1c"]"##,
                None => "",
            };
            text += &format!("        f{function}b{} -> f{function}b{}{style}\n", edge.from, edge.to);
        }
        text += "    }\n";
    }
    text + "}\n"
}

/// A quoted label that Graphviz draws as exactly these lines. `line_end` also says how they are aligned.
fn label<'a>(lines: impl IntoIterator<Item = &'a str>, line_end: &str) -> String {
    let mut text = String::from('"');
    let mut string_start = 0;
    let mut end_line = |text: &mut String| {
        text.push_str(line_end);
        if text.len() - string_start > LONGEST_STRING {
            text.push_str("\" + \"");
            string_start = text.len();
        }
    };
    for line in lines {
        for (column, character) in line.chars().enumerate() {
            if column > 0 && column % WIDEST_LINE == 0 {
                end_line(&mut text);
            }
            match character {
                '"' | '\\' => text.extend(['\\', character]),
                '&' => text.push_str("&amp;"),
                _ if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') => {
                    text.push('\\');
                    text.extend(character.escape_unicode());
                }
                _ => text.push(character),
            }
        }
        end_line(&mut text);
    }
    text + "\""
}
