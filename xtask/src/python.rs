//! The project's own Python environment, which is made on first use.

use crate::files::target_dir;
use crate::process::run;
use crate::system;
use anyhow::Result;
use std::fs;
use std::path::Path;
use std::process::Command;

/// What the checks and the plots need.
pub const TOOLS: &str = "requirements.txt";
/// What only `compare` needs as well: another synthesizer.
pub const PEERS: &str = "requirements-compare.txt";

/// The environment's interpreter, with the packages of these lists in `xtask/` installed.
pub fn with(lists: &[&str]) -> Result<Command> {
    let venv = target_dir()?.join("venv");
    let (system, own) = if cfg!(windows) {
        ("python", venv.join("Scripts/python.exe"))
    } else {
        ("python3", venv.join("bin/python"))
    };
    // A first try may have made the interpreter, and then failed for want of pip.
    if !own.exists() || !venv.join(TOOLS).exists() {
        system::require(system::PYTHON)?;
        run(Command::new(system).args(["-m", "venv"]).arg(&venv))?;
    }
    for list in lists {
        let (wanted, installed) = (Path::new("xtask").join(list), venv.join(list));
        if fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
            let pip = "-m pip install --quiet --disable-pip-version-check --no-compile -r";
            run(Command::new(&own).args(pip.split(' ')).arg(&wanted))?;
            fs::copy(wanted, installed)?;
        }
    }
    Ok(Command::new(own))
}

pub fn tools() -> Result<Command> {
    with(&[TOOLS])
}

pub fn pytest(tests: &str) -> Result<Command> {
    let mut python = tools()?;
    python.args(["-m", "pytest", "-q", "-p", "no:cacheprovider", tests]);
    Ok(python)
}
