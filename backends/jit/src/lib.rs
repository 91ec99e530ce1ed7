//! lcc's native back end, on Cranelift.
