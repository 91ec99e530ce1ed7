//! Writes syntax trees in the C subset.

/// The framework's printer writes C, so there is nothing to add.
impl lcc_framework::ast::Printer for crate::CSubset {}
