//! The licences of all that the binaries contain.

use crate::cross;
use crate::process::{cargo, output};
use anyhow::{Context, Result};
use cargo_metadata::{CargoOpt, MetadataCommand};
use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::Path;

/// The crates that the standard library contains, on some system or other.
const INSIDE_STD: [&str; 10] = [
    "addr2line",
    "adler2",
    "cfg-if",
    "gimli",
    "hashbrown",
    "libc",
    "memchr",
    "miniz_oxide",
    "object",
    "rustc-demangle",
];
/// What MinGW links into each Windows binary, and where Debian keeps its terms.
const MINGW_RUNTIME: [(&str, &str); 2] = [
    (
        "The MinGW-w64 runtime",
        "/usr/share/doc/mingw-w64-common/copyright",
    ),
    (
        "GCC's runtime library",
        "/usr/share/doc/gcc-mingw-w64-base/copyright",
    ),
];

/// A list of the parts with their licences, and then each distinct licence text.
#[derive(Default)]
pub struct Notices {
    list: String,
    users_of_text: BTreeMap<String, Vec<String>>,
}

impl Notices {
    /// `targets` are flags for cargo. With none, it is this machine.
    pub fn of_crates(targets: &str) -> Result<Self> {
        let tree = "tree --features standalone --edges normal,no-proc-macro --prefix none";
        let linked = output(&mut cargo(&format!("{tree} {targets}")))?;
        let linked: HashSet<_> = linked.lines().collect();
        let metadata = MetadataCommand::new()
            .features(CargoOpt::AllFeatures)
            .exec()?;
        let mut notices = Self::default();
        notices.add("Rust's standard library", "MIT OR Apache-2.0", Vec::new());
        for package in metadata.packages.iter().filter(|p| p.source.is_some()) {
            let name = format!("{} v{}", package.name, package.version);
            if linked.contains(name.as_str()) {
                let folder = package.manifest_path.parent().context("no crate folder")?;
                let texts = licence_texts(folder.as_std_path(), 2)?;
                let mut terms = package.license.clone().unwrap_or("see below".into());
                if texts.is_empty() && !package.authors.is_empty() {
                    terms += &format!(", by {}", package.authors.join(", "));
                }
                notices.add(&name, &terms, texts);
            }
        }
        Ok(notices)
    }

    /// Adds what a build with Debian's Rust and MinGW contains besides.
    pub fn add_cross_runtime(&mut self) -> Result<()> {
        let library = Path::new(cross::LIBRARY_SOURCE);
        let builtins = licence_texts(&library.join("compiler-builtins"), 1)?;
        self.add("Rust's compiler-builtins", "see below", builtins);
        for entry in fs::read_dir(library.join("vendor"))? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if name
                .rsplit_once('-')
                .is_some_and(|(name, _)| INSIDE_STD.contains(&name))
            {
                let name = format!("{name}, in the standard library");
                self.add(&name, "see below", licence_texts(&entry.path(), 1)?);
            }
        }
        for (name, path) in MINGW_RUNTIME {
            let text =
                fs::read_to_string(path).with_context(|| format!("could not read {path}"))?;
            self.add(name, "see below", vec![text]);
        }
        Ok(())
    }

    fn add(&mut self, name: &str, terms: &str, texts: Vec<String>) {
        self.list += &format!("{name}: {terms}\n");
        for text in texts {
            self.users_of_text
                .entry(text)
                .or_default()
                .push(name.into());
        }
    }

    pub fn into_text(self) -> String {
        let mut text = format!(
            "Piecewise contains these parts, unchanged. The source of each crate is on crates.io,\n\
             under the name and version given. A part that brings no text of its own is under the\n\
             standard text of the licence that it names.\n\n{}",
            self.list
        );
        for (licence, users) in self.users_of_text {
            text += &format!("\n{:=<80}\n{}\n\n{licence}\n", "", users.join(", "));
        }
        text
    }
}

/// Fonts keep their licences a folder down, hence the depth.
fn licence_texts(folder: &Path, depth: usize) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        let is_licence = ["LICEN", "COPYING", "NOTICE", "OFL", "UFL"]
            .iter()
            .any(|word| name.starts_with(word));
        if entry.path().is_dir() {
            if depth > 1 {
                texts.extend(licence_texts(&entry.path(), depth - 1)?);
            }
        } else if is_licence {
            let bytes = fs::read(entry.path())?;
            texts.push(String::from_utf8_lossy(&bytes).trim().to_owned());
        }
    }
    Ok(texts)
}
