//! Tests of the whole toolchain. They are one binary, because each binary has to link Cranelift.

mod cases;
mod command_line;
mod configuration;
mod conform;
mod coverage;
mod emit;
mod explain;
mod explorer;
mod features;
mod gcc;
mod grade;
mod invariants;
mod jit;
mod jvm;
mod limits;
mod lsp;
mod manifests;
mod mutations;
mod printers;
mod random;
mod stack;
mod support;
mod tutorials;
