//! Links routines that are written in the IR's text form.

use super::parse::{ParseError, parse_into};
use super::{FunctionId, FunctionKind, Module};

/// The routines that every dialect may use.
pub(crate) const STANDARD_ROUTINES: &str = include_str!("routines.ir");

/// Adds the routine `name` to a module, with the routines that it calls, unless it is there already.
/// Only those are parsed. The first library that has a routine supplies it. A routine may call itself and those
/// above it in its library, or any in a later library.
pub fn link_routine(module: &mut Module, libraries: &[&str], name: &str) -> Result<Option<FunctionId>, ParseError> {
    let linked = |module: &Module| {
        let mut functions = module.functions.iter();
        functions
            .find(|(_, function)| function.kind == FunctionKind::Routine && function.name == name)
            .map(|(id, _)| id)
    };
    if let Some(routine) = linked(module) {
        return Ok(Some(routine));
    }
    let found = libraries.iter().enumerate().find_map(|(index, library)| Some((index, find_routine(library, name)?)));
    let Some((index, range)) = found else { return Ok(None) };
    let visible = [&[&libraries[index][..range.start]], &libraries[index + 1..]].concat();
    let text = &libraries[index][range];
    for callee in text.split("call @").skip(1).filter_map(|rest| rest.split_whitespace().next()) {
        if callee != name {
            link_routine(module, &visible, callee)?;
        }
    }
    parse_into(module, text)?;
    Ok(linked(module))
}

/// Where the routine `name` stands in a library.
fn find_routine(library: &str, name: &str) -> Option<std::ops::Range<usize>> {
    let start = library.find(&format!("routine @{name}("))?;
    let end = library[start..].find("\n}").map_or(library.len(), |length| start + length + 2);
    Some(start..end)
}
