//! Gives the macOS bundles their own identifiers, our version and the icon, and signs them.

use crate::files::copy;
use crate::process::run;
use anyhow::{Context, Result};
use std::fs;
use std::path::Path;
use std::process::Command;

const ICON: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/icon.icns");

/// `signer` is `codesign`. Apple Silicon runs no code whose signature is missing or stale.
pub fn finish(bundles: &Path, version: &str, signer: &str) -> Result<()> {
    for kind in ["clap", "vst3", "app"] {
        let bundle = bundles.join(format!("Piecewise.{kind}"));
        let contents = bundle.join("Contents");
        copy(Path::new(ICON), &contents.join("Resources/Piecewise.icns"))?;
        fs::write(contents.join("Info.plist"), info(kind, version))?;
        run(Command::new(signer)
            .args(["--force", "--sign", "-"])
            .arg(&bundle))
        .with_context(|| format!("{} could not be signed", bundle.display()))?;
    }
    Ok(())
}

fn info(kind: &str, version: &str) -> String {
    // The system tells bundles apart by this alone. It starts with the plugin's CLAP id.
    let identifier = format!("piecewise.synth.{kind}");
    let mut entries = vec![
        ("CFBundleIdentifier", identifier.as_str()),
        ("CFBundleExecutable", "Piecewise"),
        ("CFBundleName", "Piecewise"),
        ("CFBundleIconFile", "Piecewise.icns"),
        ("CFBundleInfoDictionaryVersion", "6.0"),
        (
            "CFBundlePackageType",
            if kind == "app" { "APPL" } else { "BNDL" },
        ),
        ("CFBundleShortVersionString", version),
        ("CFBundleVersion", version),
    ];
    if kind == "app" {
        // macOS ends an app that opens an input without having given a reason.
        let reason = "The tuner listens to your instrument, and only when you ask it to.";
        entries.push(("NSMicrophoneUsageDescription", reason));
    }
    let line = |(key, text)| format!("  <key>{key}</key><string>{text}</string>\n");
    let lines: String = entries.into_iter().map(line).collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
{lines}  <key>NSHighResolutionCapable</key><true/>
</dict>
</plist>
"#
    )
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn each_bundle_has_its_own_identifier_our_version_and_the_icon() {
        let bundles = tempfile::tempdir().unwrap();
        finish(bundles.path(), "3.4.5", "true").unwrap();
        for kind in ["clap", "vst3", "app"] {
            let contents = bundles.path().join(format!("Piecewise.{kind}/Contents"));
            let info = fs::read_to_string(contents.join("Info.plist")).unwrap();
            assert!(info.contains(&format!("Identifier</key><string>piecewise.synth.{kind}<")));
            assert_eq!(info.matches("<string>3.4.5<").count(), 2);
            assert_eq!(info.contains("Microphone"), kind == "app");
            let icon = fs::read(contents.join("Resources/Piecewise.icns")).unwrap();
            assert!(icon.starts_with(b"icns"));
        }
    }

    #[test]
    fn a_signer_that_fails_or_is_missing_fails_the_build() {
        for signer in ["false", "/nowhere/codesign"] {
            let bundles = tempfile::tempdir().unwrap();
            let error = finish(bundles.path(), "3.4.5", signer).unwrap_err();
            assert!(
                error
                    .to_string()
                    .ends_with("Piecewise.clap could not be signed")
            );
        }
    }
}
