//! The IR and the stack code of a module, as listings and as graphs of blocks.

use lcc_framework::ir::{self, EntityRef, FunctionId, Module};
use lcc_framework::listing::Listing;
use lcc_framework::source::{Sources, Span};
use lcc_framework::stack_code;

/// The code of a module, to be shown.
#[derive(Clone, Copy, Debug)]
pub struct Code<'a> {
    module: &'a Module,
    sources: Option<&'a Sources>,
    scope: Scope,
}

/// Which functions to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Those that the program defines.
    Own,
    /// Also those that the compiler supplies.
    All,
}

/// The blocks of one function, and the ways between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph {
    /// The function's name and type.
    pub title: String,
    /// The function's source.
    pub span: Span,
    /// The label and the lines of each block. The first is the entry.
    pub blocks: Vec<Listing>,
    /// The edges, by the order of their blocks.
    pub edges: Vec<Edge>,
}

/// A way from one block to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// The place in [`Graph::blocks`] of the block that it leaves.
    pub from: usize,
    /// The place of the block that it enters.
    pub to: usize,
    /// For a branch, the value of the condition that takes it.
    pub when: Option<bool>,
}

impl<'a> Code<'a> {
    /// The code of `module`. With `sources`, each instruction of the IR that can fail says where it stands.
    pub fn new(module: &'a Module, sources: Option<&'a Sources>, scope: Scope) -> Code<'a> {
        Code { module, sources, scope }
    }

    /// The IR. A last comment says how much was left out.
    pub fn ir(&self) -> Listing {
        let printer = ir::Printer::new(self.module, self.sources);
        if self.scope == Scope::All {
            return printer.module();
        }
        let mut listing = printer.own_code();
        let functions = self.module.functions.iter();
        let hidden = functions.filter(|(id, it)| !it.is_pruned() && self.module.is_supplied(*id)).count();
        if hidden > 0 {
            listing.separate();
            listing.push(format!("; library functions not shown: {hidden}"), Span::NONE);
        }
        listing
    }

    /// The control-flow graph of each function of the IR.
    pub fn ir_graphs(&self) -> Vec<Graph> {
        let printer = ir::Printer::new(self.module, self.sources);
        let graph = |id: FunctionId| {
            let ((title, blocks), function) = (printer.function(id), &self.module.functions[id]);
            let targets = function.blocks.values().map(|block| block.successors().map(EntityRef::index).collect());
            Graph { title, span: function.span, blocks, edges: edges(targets) }
        };
        self.functions().map(graph).collect()
    }

    /// The stack code. The module must have been through no passes but [these](crate::stack_code_passes).
    pub fn bytecode(&self) -> Listing {
        stack_code::Printer::new(self.module).listing(self.functions())
    }

    /// The graph of each function's [stack code](Code::bytecode).
    pub fn bytecode_graphs(&self) -> Vec<Graph> {
        let printer = stack_code::Printer::new(self.module);
        let graph = |id: FunctionId| {
            let body = stack_code::lower(self.module, id);
            Graph {
                title: printer.signature(id),
                span: self.module.functions[id].span,
                blocks: body.blocks.iter().enumerate().map(|(index, block)| printer.block(index, block)).collect(),
                edges: edges(body.blocks.iter().map(|block| block.exit.targets().to_vec())),
            }
        };
        self.functions().map(graph).collect()
    }

    fn functions(&self) -> impl Iterator<Item = FunctionId> {
        let is_shown = |&id: &FunctionId| self.scope == Scope::All || !self.module.is_supplied(id);
        self.module.functions.iter().filter(|(_, function)| !function.is_pruned()).map(|(id, _)| id).filter(is_shown)
    }
}

/// The edges, given the targets of each block. Of two targets, the first is for a true condition.
fn edges(targets: impl Iterator<Item = Vec<usize>>) -> Vec<Edge> {
    let leaving = |(from, targets): (usize, Vec<usize>)| {
        let is_branch = targets.len() > 1;
        targets.into_iter().enumerate().map(move |(index, to)| Edge { from, to, when: is_branch.then_some(index == 0) })
    };
    targets.enumerate().flat_map(leaving).collect()
}
