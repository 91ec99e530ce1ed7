//! The fixed part of data memory, and the room that the stack needs above it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use lcc_framework::ir::{EntityRef, FunctionId, GlobalId, Module};

use super::operands::greatest_depth;
use super::reach::{Reach, instructions};

/// The stack that run-time routines need: the digits of a number, or a message being printed on top of them.
const ROUTINE_STACK: usize = 40;

/// A word of data memory with a fixed address.
#[derive(Clone)]
pub struct Cell {
    pub address: i32,
    pub name: Cow<'static, str>,
}

const fn register(address: i32, name: &'static str) -> Cell {
    Cell { address, name: Cow::Borrowed(name) }
}

/// The address from which the running routine was called.
pub const LINK: Cell = register(1, "link");
/// The address at which the program last called a library function.
pub const SITE: Cell = register(2, "site");
/// The lowest word of the heap.
pub const HEAP: Cell = register(3, "heap");
/// The object or array that was made last.
pub const BLOCK: Cell = register(4, "block");
pub const A: Cell = register(5, "a");
pub const B: Cell = register(6, "b");
pub const C: Cell = register(7, "c");
/// Where the details of a fault's message are when it is raised.
pub const DETAILS: [Cell; 3] = [A, B, C];
/// The cells of the run-time routines. Cell 0 is not used, so that 0 can be nil.
pub static REGISTERS: [Cell; LAST_REGISTER as usize] =
    [LINK, SITE, HEAP, BLOCK, A, B, C, register(8, "from"), register(9, "to"), register(10, "count")];
pub const LAST_REGISTER: i32 = 10;

/// After the registers come the globals, each function's cells, and the arguments of a recursive call in transit.
pub struct Layout {
    frames: BTreeMap<FunctionId, usize>,
    arguments: usize,
    /// The first address after all of these.
    pub end: usize,
    /// How far the stack can grow between two checks. It is checked at each allocation and each recursive call.
    pub reserve: usize,
}

impl Layout {
    pub fn new(reach: &Reach) -> Layout {
        let module = reach.module;
        let mut next = 1 + REGISTERS.len() + module.globals.len();
        let mut frames = BTreeMap::new();
        for (&function, body) in &reach.bodies {
            next += usize::from(module.entry != Some(function));
            frames.insert(function, next);
            next += body.local_count;
        }
        let most_arguments = reach.recursive.iter().map(|&it| module.functions[it].parameter_count).max();
        Layout { frames, arguments: next, end: next + most_arguments.unwrap_or(0), reserve: reserve(reach) }
    }

    pub fn global(&self, module: &Module, global: GlobalId) -> Cell {
        cell(1 + REGISTERS.len() + global.index(), module.globals[global].name.to_string())
    }

    pub fn return_address(&self, function: FunctionId) -> Cell {
        cell(self.frames[&function] - 1, "return address")
    }

    pub fn local(&self, function: FunctionId, slot: usize, name: Option<&str>) -> Cell {
        cell(self.frames[&function] + slot, name.map_or("temporary".into(), |name| Cow::Owned(name.to_owned())))
    }

    pub fn argument(&self, index: usize) -> Cell {
        cell(self.arguments + index, "argument")
    }
}

fn cell(address: usize, name: impl Into<Cow<'static, str>>) -> Cell {
    Cell { address: address as i32, name: name.into() }
}

fn reserve(reach: &Reach) -> usize {
    let mut growths: BTreeMap<FunctionId, usize> = BTreeMap::new();
    for &function in reach.groups.iter().flatten() {
        let body = &reach.bodies[&function];
        let callees = instructions(body).flat_map(|instruction| reach.callees(&instruction.op));
        let unchecked = callees.filter(|callee| !reach.recursive.contains(callee)).map(|callee| growths[callee]).max();
        let saved = if reach.recursive.contains(&function) { 1 + body.local_count } else { 0 };
        // One more, for the heap pointer that a statement may save.
        growths.insert(function, saved + 1 + greatest_depth(reach.module, body) + unchecked.unwrap_or(0));
    }
    growths.into_values().max().unwrap_or(0) + ROUTINE_STACK
}
