//! Tests of the whole toolchain. They are one binary, because each binary has to link Cranelift.

mod jvm;
mod emit;
mod stack;
mod support;
