//! Tests of the whole toolchain. They are one binary, because each binary has to link Cranelift.

mod emit;
mod explorer;
mod jvm;
mod lsp;
mod stack;
mod support;
