//! Building for other systems with Debian's Rust, which compiles their standard libraries from source.

use crate::files::target_dir;
use crate::process;
use anyhow::Result;
use std::path::PathBuf;
use std::process::Command;

pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
pub const ARM_LINUX: &str = "aarch64-unknown-linux-gnu";
pub const APPLE_SILICON: &str = "aarch64-apple-darwin";

/// The standard library's source, and in `vendor/` that of the crates which it contains.
pub const LIBRARY_SOURCE: &str = "/usr/lib/rustlib/src/rust/library";
const TOOLS: &str = "/usr/bin";

/// Two compilers in one folder would each rebuild the other's work.
pub fn folder() -> Result<PathBuf> {
    Ok(target_dir()?.join("ports"))
}

/// A cargo command for a target. The other arguments follow it, and are split at spaces.
pub fn cargo(command: &str, target: &str, args: &str) -> Result<Command> {
    // By way of cargo, the clippy that is found may be rustup's.
    let program = if command == "clippy" {
        "cargo-clippy"
    } else {
        "cargo"
    };
    let mut cargo = process::cargo_at(format!("{TOOLS}/{program}"), command);
    // The standard library counts as a dependency, and its checks would slow every test.
    cargo.args([
        "--config",
        r#"profile.dev.package."*".debug-assertions=false"#,
    ]);
    // The tests' trap for allocation exists only with them.
    cargo.args([
        "--config",
        "profile.dev.package.assert_no_alloc.debug-assertions=true",
    ]);
    cargo.args(["-Zbuild-std", "--target", target]);
    cargo.args(args.split_whitespace());
    let path = std::env::var("PATH").unwrap_or_default();
    cargo
        .env("PATH", format!("{TOOLS}:{path}"))
        .env("CARGO", format!("{TOOLS}/cargo"))
        .env("RUSTC_BOOTSTRAP", "1")
        .env("CARGO_TARGET_DIR", folder()?);
    for of_the_usual_toolchain in ["RUSTC", "RUSTDOC", "RUSTUP_TOOLCHAIN", "LD_LIBRARY_PATH"] {
        cargo.env_remove(of_the_usual_toolchain);
    }
    Ok(cargo)
}
