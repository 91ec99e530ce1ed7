//! The front end, IR and passes that every lcc dialect and back end shares.
