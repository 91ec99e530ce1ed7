//! A compiler for five teaching languages, and the library to build one for yours.
