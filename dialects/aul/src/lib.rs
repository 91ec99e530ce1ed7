//! The aul dialect of lcc.
