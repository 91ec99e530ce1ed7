//! The front end, IR and passes that every lcc dialect and back end shares.

pub mod backend;
pub mod diagnostic;
pub mod ir;
pub mod listing;
pub mod passes;
pub mod source;
pub mod stack_code;
