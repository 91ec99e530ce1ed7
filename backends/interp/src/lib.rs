//! The plain IR interpreter that is lcc's oracle.
