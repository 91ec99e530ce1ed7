//! The stacklang dialect of lcc.
