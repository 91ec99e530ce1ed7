//! The cinc dialect of lcc.
