//! Checks a manifest's own routines, whether anything uses them or not.

use super::{Action, Manifest, TomlFile};
use crate::diagnostic::Diagnostic;
use crate::ir;

/// Links the routines into `module`, and stops at the first mistake, since later routines may call that one.
pub(super) fn link_all(manifest: &Manifest, file: &TomlFile, module: &mut ir::Module) -> Result<(), Box<Diagnostic>> {
    let Some(routines) = &manifest.routines else { return Ok(()) };
    let lines: Vec<&str> = routines.get_ref().lines().collect();
    let mut next = 0;
    while let Some(first) = (next..lines.len()).find(|&line| !is_blank(lines[line])) {
        let length = lines[first..].iter().position(|line| line.starts_with('}')).map(|last| last + 1);
        let linked = length.ok_or((0, "this routine has no `}` at the start of a line to end it".to_owned()));
        let linked = linked.and_then(|length| link(manifest, &lines[first..first + length], module).map(|()| length));
        next = first
            + linked.map_err(|(line, problem)| {
                // The text in the file has a line more if it starts with a line end, and is not the same if it has escapes.
                let written = &file.text[routines.span()];
                let start = written.find(routines.get_ref().as_str()).map(|at| routines.span().start + at);
                let wrong = lines[first + line].trim();
                let offset: usize = routines.get_ref().split_inclusive('\n').take(first + line).map(str::len).sum();
                let start = start.map(|start| start + offset + lines[first + line].find(wrong).unwrap_or(0));
                Box::new(file.error(start.map_or(routines.span(), |start| start..start + wrong.len()), problem))
            })?;
    }
    Ok(())
}

/// Links one routine. A mistake comes with the index of its line.
fn link(manifest: &Manifest, lines: &[&str], module: &mut ir::Module) -> Result<(), (usize, String)> {
    let header = lines[0].trim().strip_prefix("routine @").and_then(|rest| rest.split_once('('));
    let (name, _) =
        header.ok_or((0, "expected a routine, which starts like `routine @twice(%n: int) -> int {`".into()))?;
    let is_taken = !matches!(Action::named(name), Action::Routine(_))
        || ir::STANDARD_ROUTINES.contains(&format!("routine @{name}("))
        || module.functions.values().any(|function| function.name == name);
    if is_taken {
        return Err((0, format!("there is an action or routine `{name}` already")));
    }
    let linked = ir::link_routine(module, &manifest.libraries(), name)
        .map_err(|error| ((error.line - 1).min(lines.len() - 1), error.message))?;
    let routine = linked.map(|id| &module.functions[id]).filter(|routine| !routine.is_pruned());
    let routine = routine.ok_or((0, "a routine needs a name and at least one block".to_owned()))?;
    if let Some((block, index)) = ir::first_ill_typed(module, routine) {
        // Each block is a label, its instructions and a terminator.
        let before = routine.blocks.iter().take_while(|&(id, _)| id != block).map(|(_, it)| it.instructions.len() + 2);
        let line = (1..lines.len()).filter(|&line| !is_blank(lines[line])).nth(before.sum::<usize>() + 1 + index);
        return Err((
            line.unwrap_or(0),
            "the operands or the result do not have the number and types that this needs".into(),
        ));
    }
    ir::verify(module).map_err(|problem| (0, problem))
}

fn is_blank(line: &str) -> bool {
    line.trim().is_empty() || line.trim_start().starts_with(';')
}
