//! The course's stack machine, and lcc's back end for it.
