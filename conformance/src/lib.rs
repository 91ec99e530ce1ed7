//! lcc's case runner, program generator, reducer and grader.
