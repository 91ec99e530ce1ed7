//! The kitten dialect of lcc.
