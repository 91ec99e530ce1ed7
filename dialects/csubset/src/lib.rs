//! The csubset dialect of lcc.
