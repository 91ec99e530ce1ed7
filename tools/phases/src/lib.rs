//! What each phase of the compiler makes of a program, as text and as graphs. `lcc emit` prints these, and the
//! explorer shows them. Every line remembers the source that it came from.

mod code;
mod dot;
mod pipeline;
mod tokens;

pub use code::{Code, Edge, Graph, Scope};
pub use dot::{graphs_to_dot, tree_to_dot};
pub use pipeline::{ir_passes, stack_code_passes, step_names};
pub use tokens::token_listing;
