//! The file in which the app remembers: one JSON object of named parts, and a format number.
//!
//! Apps that run at once lock it in turn, and each writes only the parts that it has changed.

use crate::files::{atomic, json, text};
use serde_json::{Map, Value};
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub type Parts = Map<String, Value>;

/// Parts never change their meaning. This lets a later release tell which files need migrating.
const FORMAT: u64 = 1;
/// Unsaved pitches for 10,000 recordings take about a megabyte, and three full wavetables five.
const MAX_BYTES: u64 = 32 << 20;
/// A damaged file is searched this deep for what is whole: the parts, the sound, its parameters.
const SALVAGE_DEPTH: usize = 3;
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

/// A missing file has no parts, and a damaged one has those that can be read. `mend` takes the
/// damage out of a part, or leaves null if nothing else is left, and says what it was.
pub fn read(
    path: &Path,
    mend: impl Fn(&str, &mut Value) -> Option<String>,
) -> io::Result<Contents> {
    if !path.try_exists()? {
        return Ok(Contents::default());
    }
    let _lock = lock_file(path);
    let Contents { mut parts, damage } = read_locked(path)?;
    let mut causes = Vec::from_iter(damage.as_ref().map(|damage| damage.cause.clone()));
    parts.retain(|name, value| {
        causes.extend(mend(name, value).map(|flaw| format!("in '{name}': {flaw}")));
        !value.is_null()
    });
    if causes.is_empty() {
        return Ok(Contents { parts, damage });
    }
    let aside = match damage {
        Some(damage) => damage.aside,
        None => {
            let aside = free_name(path, "damaged");
            fs::copy(path, &aside)?;
            aside
        }
    };
    if !parts.is_empty() {
        parts.entry("format").or_insert(FORMAT.into());
        write_locked(path, &parts)?;
    }
    let cause = text::brief(&causes.join("; "));
    let damage = Some(Damage { cause, aside });
    Ok(Contents { parts, damage })
}

/// Writes the parts that have changed, and any others that the file lacks. The rest stay as they are.
pub fn update(path: &Path, parts: &Parts, has_changed: impl Fn(&str) -> bool) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let _lock = lock_file(path);
    let mut stored = read_locked(path)?.parts;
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
    write_locked(path, &stored)
}

fn read_locked(path: &Path) -> io::Result<Contents> {
    let (cause, salvaged) = match text::read(path, MAX_BYTES) {
        Ok(text) => match json::parse::<Parts>(&text) {
            Ok(parts) if parts.get("format").is_some_and(Value::is_u64) => {
                let damage = None;
                return Ok(Contents { parts, damage });
            }
            Ok(parts) => ("it has no format number".into(), Some(parts.into())),
            Err(cause) => (cause, json::salvage(&text, SALVAGE_DEPTH)),
        },
        Err(error) => match error.kind() {
            ErrorKind::NotFound => return Ok(Contents::default()),
            ErrorKind::FileTooLarge | ErrorKind::IsADirectory => (error.to_string(), None),
            _ => return Err(error),
        },
    };
    let mut parts = match salvaged {
        Some(Value::Object(parts)) => parts,
        _ => Parts::new(),
    };
    parts.retain(|name, value| name != "format" || value.is_u64());
    let aside = free_name(path, "damaged");
    fs::rename(path, &aside)?;
    let damage = Some(Damage { cause, aside });
    Ok(Contents { parts, damage })
}

fn write_locked(path: &Path, parts: &Parts) -> io::Result<()> {
    let json = serde_json::to_vec_pretty(parts)?;
    atomic::write(path, |file| file.write_all(&json))
}

/// The lock lasts until the file is dropped. If none can be had, each write is still atomic.
fn lock_file(path: &Path) -> Option<File> {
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
