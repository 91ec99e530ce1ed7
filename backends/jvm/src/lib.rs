//! lcc's back end for JVM class files.
