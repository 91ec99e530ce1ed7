//! lcc's case runner, program generator, reducer and grader.

mod parallel;
mod trial;

pub use parallel::in_parallel;
pub use trial::{Compiled, Ending, Observation, Trial};
