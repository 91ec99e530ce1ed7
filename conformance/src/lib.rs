//! lcc's case runner, program generator, reducer and grader.

mod case;
mod conform;
mod parallel;
mod suite;
mod text;
mod trial;

pub use case::Case;
pub use conform::{Conformance, Results};
pub use parallel::in_parallel;
pub use suite::Suite;
#[doc(hidden)]
pub use text::table;
pub use trial::{Compiled, Ending, Observation, Trial};
