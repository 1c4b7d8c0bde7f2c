//! The file in which the app remembers: one JSON object of named parts, and a format number.
//!
//! Apps that run at once take turns at it, and each writes only the parts that it has changed.

use crate::files::{atomic, text};
use serde_json::{Map, Value};
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub type Parts = Map<String, Value>;

/// Parts never change their meaning. This lets a later release tell which files need migrating.
const FORMAT: u64 = 1;
/// Unsaved pitches for 10,000 recordings take about a megabyte.
const MAX_BYTES: u64 = 64 << 20;
/// A write takes milliseconds, so an app that holds the lock for this long is hung.
const LOCK_TRIES: usize = 100;
const LOCK_PAUSE: Duration = Duration::from_millis(20);

#[derive(Debug, Default, PartialEq)]
pub struct Contents {
    pub parts: Parts,
    pub damage: Option<Damage>,
}

#[derive(Debug, PartialEq)]
pub struct Damage {
    pub cause: String,
    /// Where the file was put.
    pub aside: PathBuf,
}

/// A missing file has no parts. Nor has a damaged one, and those with a `flaw` are left out.
pub fn read(path: &Path, flaw: impl Fn(&str, &Value) -> Option<String>) -> io::Result<Contents> {
    if !path.try_exists()? {
        return Ok(Contents::default());
    }
    let _turn = wait_for_turn(path);
    let mut contents = read_in_turn(path)?;
    let mut causes = Vec::new();
    contents.parts.retain(|name, value| {
        let cause = flaw(name, value).map(|flaw| format!("in '{name}': {flaw}"));
        cause.map(|cause| causes.push(cause)).is_none()
    });
    if !causes.is_empty() {
        let aside = free_name(path, "damaged");
        fs::copy(path, &aside)?;
        write_in_turn(path, &contents.parts)?;
        let cause = causes.join("; ");
        contents.damage = Some(Damage { cause, aside });
    }
    Ok(contents)
}

/// Writes the parts that have changed, and any others that the file lacks. The rest stay as they are.
pub fn update(path: &Path, parts: &Parts, has_changed: impl Fn(&str) -> bool) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let _turn = wait_for_turn(path);
    let mut stored = read_in_turn(path)?.parts;
    let format = stored.get("format").and_then(Value::as_u64);
    if let Some(newer) = format.filter(|format| *format > FORMAT) {
        // What a later release has put inside our own parts is about to be lost.
        fs::copy(path, free_name(path, &format!("format-{newer}")))?;
    }
    for (name, value) in parts {
        if has_changed(name) || !stored.contains_key(name) {
            stored.insert(name.clone(), value.clone());
        }
    }
    stored.insert("format".into(), FORMAT.into());
    write_in_turn(path, &stored)
}

fn read_in_turn(path: &Path) -> io::Result<Contents> {
    let cause = match text::read(path, MAX_BYTES) {
        Ok(text) => match serde_json::from_str::<Parts>(&text) {
            Ok(parts) if parts.get("format").is_some_and(Value::is_u64) => {
                let damage = None;
                return Ok(Contents { parts, damage });
            }
            Ok(_) => "it has no format number".into(),
            Err(error) => error.to_string(),
        },
        Err(error) => match error.kind() {
            ErrorKind::NotFound => return Ok(Contents::default()),
            ErrorKind::FileTooLarge | ErrorKind::IsADirectory => error.to_string(),
            _ => return Err(error),
        },
    };
    let aside = free_name(path, "damaged");
    fs::rename(path, &aside)?;
    Ok(Contents {
        parts: Parts::new(),
        damage: Some(Damage { cause, aside }),
    })
}

fn write_in_turn(path: &Path, parts: &Parts) -> io::Result<()> {
    let json = serde_json::to_vec_pretty(parts)?;
    atomic::write(path, |file| file.write_all(&json))
}

/// The turn lasts until the file is dropped. With no lock to be had, each write is still whole.
fn wait_for_turn(path: &Path) -> Option<File> {
    let file = File::create(path.with_extension("lock")).ok()?;
    for _ in 0..LOCK_TRIES {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_PAUSE),
            _ => break,
        }
    }
    Some(file)
}

/// `app.json` gives `app.WORD.json`, then `app.WORD-2.json`.
fn free_name(path: &Path, word: &str) -> PathBuf {
    let mut name = path.with_extension(format!("{word}.json"));
    for number in 2.. {
        if name.symlink_metadata().is_err() {
            break;
        }
        name = path.with_extension(format!("{word}-{number}.json"));
    }
    name
}
