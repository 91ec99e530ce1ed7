//! Tests of the whole toolchain. They are one binary, because each binary has to link Cranelift.

mod stack;
mod support;
