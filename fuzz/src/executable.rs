//! Any bytes as an executable for the stack machine: loaded, listed and run.
#![no_main]

use std::time::Duration;

use lcc_framework::backend::{Limits, Streams};
use lcc_stack::Executable;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(executable) = Executable::from_bytes(bytes) else { return };
    assert_eq!(Executable::from_bytes(&executable.to_bytes()).as_ref(), Ok(&executable));
    executable.listing();
    let mut limits = Limits::default();
    limits.timeout = Some(Duration::from_millis(2));
    _ = executable.run(Streams::new(&b"12\n-7\nword\n"[..], &mut std::io::sink()), &limits);
});
