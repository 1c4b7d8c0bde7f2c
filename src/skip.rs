//! How a test says that it cannot run, since the harness counts an early return as a pass.
//!
//! `cargo xtask` names a file in `PIECEWISE_SKIPS`, and reports what the tests have added to it.

use std::ffi::OsString;
use std::fs::OpenOptions;
use std::io::{Write, stderr};

/// Records that the running test leaves out all or some of its work.
pub fn because(reason: &str) {
    let thread = std::thread::current();
    let test = thread.name().unwrap_or("a test");
    // Each is one write, so that the lines of parallel tests do not mix.
    let written = match std::env::var_os("PIECEWISE_SKIPS") {
        Some(path) => (OpenOptions::new().create(true).append(true).open(path))
            .and_then(|mut file| file.write_all(format!("{test}\t{reason}\n").as_bytes())),
        // The harness would hide an `eprintln!`.
        None => stderr().write_all(format!("skipped {test}: {reason}\n").as_bytes()),
    };
    written.expect("a skip must not go unrecorded");
}

/// The value of a variable that the test needs. Without one, the test is recorded as skipped.
pub fn unless_set(variable: &str) -> Option<OsString> {
    let value = std::env::var_os(variable);
    if value.is_none() {
        because(&format!("{variable} is not set"));
    }
    value
}
