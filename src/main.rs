//! The `piecewise` program.

// With its window, it must not bring a console along on Windows.
#![cfg_attr(all(feature = "standalone", not(test)), windows_subsystem = "windows")]

fn main() -> std::process::ExitCode {
    piecewise::run_command_line()
}
